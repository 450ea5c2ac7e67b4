"""Runs code that nobody has read, in confined processes. See docs/sandbox.md."""

from market.sandbox.launch import refusal
from market.sandbox.limits import Limits

__all__ = ["Limits", "refusal"]
