"""Takes in agents as students and learning platforms deliver them, and runs none of their code."""

from market.intake.find import Found, find_agents, find_in_zip, read_agent, read_upload
from market.intake.members import Ignored
from market.intake.platforms import Author, Platform

__all__ = [
    "Author",
    "Found",
    "Ignored",
    "Platform",
    "find_agents",
    "find_in_zip",
    "read_agent",
    "read_upload",
]
