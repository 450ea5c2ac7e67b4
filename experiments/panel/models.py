"""A control panel and its auction sessions.

The built-in traders always trade alike under one seed, so a job plays the whole week once and
stores it. The buttons then only decide how far it has come, which any server process can tell from
the row and the clock.
"""

from functools import cached_property

from django.db import models
from django.urls import reverse
from django.utils import timezone

from experiments.courses.models import Course
from experiments.jobs.models import Job
from market.dutch.rules import DutchRules
from market.dutch.snapshots import Snapshot
from market.dutch.terms import Terms

#: Run takes a second a session, but never longer than this for the week.
WEEK_SECONDS = 20


class Status(models.TextChoices):
    NEW = "new", "Not initialized"
    READY = "ready", "Ready"
    RUNNING = "running", "Running"
    STOPPED = "stopped", "Stopped"
    SHUT_DOWN = "shut-down", "Shut down"
    # These are worked out, and never stored.
    INITIALIZING = "initializing", "Initializing"
    FAILED = "failed", "Failed"
    FINISHED = "finished", "Finished"


class Panel(models.Model):
    course = models.ForeignKey(Course, models.CASCADE, related_name="panels")
    title = models.CharField(max_length=200)
    rules = models.JSONField()
    seed = models.PositiveBigIntegerField()
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")
    #: The sessions of the week; 0 until they are stored.
    sessions = models.PositiveSmallIntegerField(default=0)
    #: What the last button left, and when it was pressed.
    pressed_status = models.CharField(max_length=16, default=Status.NEW.value)
    pressed_cycle = models.PositiveSmallIntegerField(default=0)
    pressed_at = models.DateTimeField(default=timezone.now)
    created_at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("panel:detail", args=[self.pk])

    @cached_property
    def terms(self) -> Terms:
        return Terms(DutchRules.parse(self.rules))

    @cached_property
    def cycle(self) -> int:
        """The sessions held so far. It is read once, so that a page agrees with itself."""
        if self.pressed_status != Status.RUNNING:
            return self.pressed_cycle
        seconds = max((timezone.now() - self.pressed_at).total_seconds(), 0)
        held = 1 + int(seconds * max(1, self.sessions / WEEK_SECONDS))
        return min(self.pressed_cycle + held, self.sessions)

    @property
    def status(self) -> Status:
        if self.pressed_status in (Status.NEW, Status.SHUT_DOWN):
            return Status(self.pressed_status)
        if not self.sessions:
            return Status.FAILED if self.job is None or self.job.is_stopped else Status.INITIALIZING
        return Status.FINISHED if self.cycle == self.sessions else Status(self.pressed_status)

    @property
    def has_begun(self) -> bool:
        return self.sessions > 0 and self.pressed_status != Status.NEW

    def snapshot(self, cycle: int) -> Snapshot:
        return self.cycles.get(number=cycle).snapshot


class Cycle(models.Model):
    """One session. Number 0 is the week as it opens."""

    panel = models.ForeignKey(Panel, models.CASCADE, related_name="cycles")
    number = models.PositiveSmallIntegerField()
    data = models.BinaryField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["panel", "number"], name="one_cycle_each")]

    def __str__(self) -> str:
        return f"Cycle {self.number}"

    @property
    def snapshot(self) -> Snapshot:
        return Snapshot.from_bytes(bytes(self.data))
