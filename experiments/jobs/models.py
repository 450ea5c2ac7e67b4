"""Work that runs outside requests, and the processes that do it."""

from datetime import timedelta

from django.db import models
from django.utils import timezone

#: A worker that has been silent for this long is taken for dead.
SILENCE = timedelta(seconds=30)


class Queue(models.TextChoices):
    """Each has workers of its own, so that a tournament never holds up a trial game."""

    QUICK = "quick"
    LONG = "long"


class Job(models.Model):
    """What people see of a task: its state and its progress. django-tasks does the queueing."""

    class State(models.TextChoices):
        QUEUED = "queued", "Waiting"
        RUNNING = "running", "Running"
        DONE = "done", "Finished"
        FAILED = "failed", "Failed"
        CANCELLED = "cancelled", "Cancelled"

    function = models.CharField(max_length=200)
    arguments = models.JSONField(default=list)
    queue = models.CharField(max_length=16, choices=Queue)
    priority = models.SmallIntegerField(default=0)
    state = models.CharField(max_length=16, choices=State, default=State.QUEUED)
    #: Counts the starts, so that a run which has been superseded can write nothing.
    attempt = models.PositiveIntegerField(default=0)
    done = models.PositiveBigIntegerField(default=0)
    total = models.PositiveBigIntegerField(default=0)
    stage = models.CharField(max_length=200, blank=True)
    seconds_left = models.FloatField(null=True)
    error = models.TextField(blank=True)
    created_at = models.DateTimeField(auto_now_add=True)
    finished_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return f"Job {self.pk} ({self.state})"

    @property
    def is_active(self) -> bool:
        return self.state in {Job.State.QUEUED, Job.State.RUNNING}

    @property
    def is_stopped(self) -> bool:
        """Ended without its result, so it can be resumed."""
        return self.state in {Job.State.FAILED, Job.State.CANCELLED}


class WorkerQuerySet(models.QuerySet["Worker"]):
    def alive(self) -> "WorkerQuerySet":
        return self.filter(seen_at__gte=timezone.now() - SILENCE)


class Worker(models.Model):
    name = models.CharField(max_length=64, primary_key=True)
    queue = models.CharField(max_length=16, choices=Queue)
    seen_at = models.DateTimeField()

    objects = WorkerQuerySet.as_manager()

    def __str__(self) -> str:
        return self.name
