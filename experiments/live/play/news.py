"""Hints that something has changed. Each process also looks for itself, so one may be lost."""

from collections.abc import Callable
from dataclasses import dataclass, field

from django.db import transaction


@dataclass
class News:
    games: set[int] = field(default_factory=set)
    sessions: set[int] = field(default_factory=set)

    def __bool__(self) -> bool:
        return bool(self.games or self.sessions)

    def add(self, other: "News") -> None:
        self.games |= other.games
        self.sessions |= other.sessions


listeners: list[Callable[[News], None]] = []


def publish(news: News) -> None:
    """Tell this process's listeners, once the change is committed."""

    def tell() -> None:
        for listener in listeners:
            listener(news)

    if news:
        transaction.on_commit(tell)
