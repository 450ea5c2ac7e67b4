"""Tabular reinforcement learning, for the built-in agents of every design."""
