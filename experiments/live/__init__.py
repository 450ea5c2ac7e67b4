"""Live sessions: people and agents playing games together, a period at a time."""
