"""Tells the other processes, and the monitor, that this one is alive and who is connected to it."""

import secrets
from collections.abc import Collection
from datetime import datetime, timedelta

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from experiments.live.models import Host, Participant

_HEARTBEAT = Host.SILENCE / 4
_FORGOTTEN_AFTER = timedelta(days=1)


class Presence:
    def __init__(self) -> None:
        self.name = secrets.token_hex(8)
        self._last_beat: datetime | None = None

    def beat(self) -> None:
        now = timezone.now()
        if self._last_beat and timedelta(0) <= now - self._last_beat < _HEARTBEAT:
            return
        if not Host.objects.filter(name=self.name).update(seen_at=now):
            Host.objects.filter(seen_at__lt=now - _FORGOTTEN_AFTER).delete()
            Host.objects.create(name=self.name, seen_at=now)
        self._last_beat = now

    def record(self, connected: Collection[int]) -> None:
        """An idle process writes nothing."""
        people = Participant.objects.order_by()
        recorded = set(people.filter(host=self.name).values_list("pk", flat=True))
        if connected:
            self.beat()
        if left := recorded.difference(connected):
            _move(people.filter(pk__in=left, host=self.name), "")
        if arrived := set(connected) - recorded:
            _move(people.filter(pk__in=arrived).exclude(host__in=Host.alive()), self.name)


@transaction.atomic
def _move(people: QuerySet[Participant], host: str) -> None:
    # A row that is locked is left for the next time, so that this can never deadlock.
    free = people.select_for_update(skip_locked=True, no_key=True).values_list("pk", flat=True)
    Participant.objects.filter(pk__in=list(free)).update(host=host)
