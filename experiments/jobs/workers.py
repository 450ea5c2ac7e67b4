"""A worker's life: it takes tasks, shows that it is alive, and rescues those of dead workers."""

import logging
import threading
import time
import uuid
from typing import Any

from django.db import Error as DatabaseError
from django.db import connection, transaction
from django.db.models import QuerySet
from django.utils import timezone
from django_tasks import TaskResultStatus
from django_tasks_db.management.commands import db_worker
from django_tasks_db.models import DBTaskResult

from experiments.jobs.models import SILENCE, Job, Queue, Worker

logger = logging.getLogger(__name__)

_POLL_SECONDS = 0.3
_BEAT_SECONDS = 5
#: A job that takes its worker down, by running out of memory say, must not do so for ever.
MOST_INTERRUPTIONS = 10
_GAVE_UP = f"It was interrupted {MOST_INTERRUPTIONS} times. The server may be short of memory."


def work(queue: Queue, name: str) -> None:
    """Run the queue's jobs until the process ends."""
    beat(queue, name)
    threading.Thread(target=_keep_beating, args=(queue, name), daemon=True).start()
    db_worker.Worker(
        queue_names=[queue.value],
        excluded_queue_names=[],
        interval=_POLL_SECONDS,
        batch=False,
        backend_name="default",
        startup_delay=False,
        max_tasks=None,
        worker_id=name,
    ).run()


def retire(name: str) -> None:
    """Say that a worker is gone, so that its job need not wait out the silence."""
    try:
        with transaction.atomic():
            Worker.objects.filter(name=name).delete()
            _tidy_up()
    except DatabaseError as error:
        logger.warning("The database could not be told that a worker has ended: %s", error)
    finally:
        connection.close()


def unserved_queues() -> list[str]:
    served = set(Worker.objects.alive().values_list("queue", flat=True))
    return [queue for queue in Queue.values if queue not in served]


@transaction.atomic
def beat(queue: Queue, name: str) -> None:
    Worker.objects.update_or_create(name=name, defaults={"queue": queue, "seen_at": timezone.now()})
    _tidy_up()


def _tidy_up() -> None:
    _delete_unlocked(Worker.objects.filter(seen_at__lt=timezone.now() - SILENCE))
    _delete_unlocked(DBTaskResult.objects.successful())
    # A job's own errors are recorded on the job, so a failed task means that the database failed.
    unfinished = [TaskResultStatus.RUNNING, TaskResultStatus.FAILED]
    tasks = list(
        DBTaskResult.objects.filter(status__in=unfinished).select_for_update(skip_locked=True)
    )
    # Read after the tasks, or a worker that has only just started would pass for dead.
    alive = set(Worker.objects.alive().values_list("name", flat=True))
    for task in tasks:
        if task.status == TaskResultStatus.FAILED or task.worker_ids[-1] not in alive:
            _rescue(task)


def _delete_unlocked(rows: QuerySet[Any]) -> None:
    """Workers tidy up at the same time, and would deadlock if they waited for each other."""
    free = rows.select_for_update(skip_locked=True).values_list("pk", flat=True)
    rows.filter(pk__in=list(free)).delete()


def _rescue(task: "DBTaskResult[..., None]") -> None:
    job = Job.objects.filter(
        pk=task.args_kwargs["args"][0], state__in=[Job.State.QUEUED, Job.State.RUNNING]
    )
    if len(task.worker_ids) >= MOST_INTERRUPTIONS:
        job.update(state=Job.State.FAILED, error=_GAVE_UP, finished_at=timezone.now())
        task.delete()
    else:
        job.update(state=Job.State.QUEUED, seconds_left=None)
        # As a new row, which the old worker cannot mark as finished if it is only slow.
        DBTaskResult.objects.filter(pk=task.pk).delete()
        task.pk, task.status = uuid.uuid4(), TaskResultStatus.READY
        task.save(force_insert=True)


def _keep_beating(queue: Queue, name: str) -> None:
    while True:
        time.sleep(_BEAT_SECONDS)
        try:
            beat(queue, name)
        except DatabaseError as error:
            logger.warning("The worker cannot reach the database: %s", error)
            connection.close()
