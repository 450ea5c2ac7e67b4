"""Starting, running, cancelling and resuming jobs.

A job is a module-level function `f(progress, *arguments)`. It runs again after a kill, so it
must be safe to repeat.
"""

import logging
import time
from collections.abc import Callable
from typing import Any

from django.db import transaction
from django.db.models import F, QuerySet
from django.utils import timezone
from django.utils.module_loading import import_string
from django_tasks import task

from experiments.jobs.models import Job, Queue
from market.errors import GridbidError

logger = logging.getLogger(__name__)

_REPORT_SECONDS = 0.5
_UNEXPECTED = "Something went wrong on the server. The details are in its log."


class JobStoppedError(Exception):
    """The job was cancelled, or another worker has taken it over."""


class Progress:
    """Call it with how far the work is. It raises JobStoppedError when the work should end."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self._reported_at = float("-inf")
        self._stage: str | None = None
        self._stage_start = (0.0, 0)

    def __call__(self, done: int, total: int, stage: str = "") -> None:
        now = time.monotonic()
        if stage != self._stage or done < self._stage_start[1]:
            self._stage, self._stage_start = stage, (now, done)
        elif done < total and now - self._reported_at < _REPORT_SECONDS:
            return
        self._reported_at = now
        since, done_then = self._stage_start
        left = (now - since) / (done - done_then) * (total - done) if done > done_then else None
        if not self._own_run().update(done=done, total=total, stage=stage, seconds_left=left):
            raise JobStoppedError

    def finish(self, state: Job.State, error: str = "") -> None:
        self._own_run().update(state=state, error=error, finished_at=timezone.now())

    def _own_run(self) -> QuerySet[Job]:
        return Job.objects.filter(pk=self.job.pk, attempt=self.job.attempt, state=Job.State.RUNNING)


@transaction.atomic
def enqueue(
    function: Callable[..., None], *arguments: Any, queue: Queue = Queue.QUICK, priority: int = 0
) -> Job:
    """Queue `function(progress, *arguments)`. Arguments are JSON; a higher priority goes first."""
    job = Job.objects.create(
        function=f"{function.__module__}.{function.__qualname__}",
        arguments=list(arguments),
        queue=queue,
        priority=priority,
    )
    _submit(job)
    return job


def cancel(job: Job) -> None:
    """A running job stops when it next reports its progress."""
    Job.objects.filter(pk=job.pk, state__in=[Job.State.QUEUED, Job.State.RUNNING]).update(
        state=Job.State.CANCELLED, finished_at=timezone.now()
    )


@transaction.atomic
def resume(job: Job) -> None:
    """Queue a cancelled or failed job again."""
    stopped = Job.objects.filter(pk=job.pk, state__in=[Job.State.CANCELLED, Job.State.FAILED])
    if stopped.update(state=Job.State.QUEUED, error="", finished_at=None, seconds_left=None):
        _submit(job)


def _submit(job: Job) -> None:
    run_job.using(queue_name=job.queue, priority=job.priority).enqueue(job.pk)


@task(queue_name=Queue.QUICK.value)
def run_job(job_id: int) -> None:
    with transaction.atomic():
        waiting = Job.objects.filter(pk=job_id, state=Job.State.QUEUED)
        if not waiting.update(state=Job.State.RUNNING, attempt=F("attempt") + 1):
            return
        job = Job.objects.get(pk=job_id)
    progress = Progress(job)
    try:
        import_string(job.function)(progress, *job.arguments)
    except JobStoppedError:
        return
    except GridbidError as error:
        progress.finish(Job.State.FAILED, str(error))
    except Exception:
        logger.exception("Job %s (%s) failed", job.pk, job.function)
        progress.finish(Job.State.FAILED, _UNEXPECTED)
    else:
        progress.finish(Job.State.DONE)
