from datetime import timedelta

import pytest
from django.utils import timezone
from django_tasks_db.models import DBTaskResult

from experiments.jobs import workers
from experiments.jobs.models import SILENCE, Job, Queue, Worker
from experiments.jobs.queue import JobStoppedError, Progress, cancel, enqueue, resume
from market.errors import InputError
from tests.support.site import run_jobs

pytestmark = pytest.mark.django_db

ran = []


@pytest.fixture(autouse=True)
def _forget_runs():
    ran.clear()


def count_to(progress, total):
    for done in range(total + 1):
        progress(done, total, "Counting")
    ran.append(total)


def fail(progress, kindly):
    raise InputError("Line 3 is wrong.") if kindly else KeyError("a secret")


def cancelled_on_first_run(progress):
    if progress.job.attempt == 1:
        cancel(progress.job)
    count_to(progress, 2)


def fresh(job):
    return Job.objects.get(pk=job.pk)


def taken_by(name):
    """Leave the next job as a worker of that name has it in mid-run."""
    task = DBTaskResult.objects.ready().first()
    task.claim(name)
    Job.objects.filter(pk=task.args_kwargs["args"][0]).update(state="running", attempt=1)


def test_jobs_run_by_priority_and_report_their_progress():
    job = enqueue(count_to, 3)
    enqueue(count_to, 5, priority=1)
    run_jobs()
    job = fresh(job)
    assert ran == [5, 3]
    assert (job.state, job.done, job.total, job.stage) == ("done", 3, 3, "Counting")


def test_only_errors_meant_for_users_are_shown(caplog):
    kind, unexpected = enqueue(fail, True), enqueue(fail, False)
    run_jobs()
    assert (fresh(kind).state, fresh(kind).error) == ("failed", "Line 3 is wrong.")
    assert fresh(unexpected).state == "failed"
    assert "a secret" not in fresh(unexpected).error
    assert "a secret" in caplog.text


def test_a_job_cancelled_while_waiting_never_starts():
    cancel(enqueue(count_to, 1))
    run_jobs()
    assert ran == []


def test_a_running_job_stops_at_its_next_report_and_resumes_once():
    job = enqueue(cancelled_on_first_run)
    run_jobs()
    assert (fresh(job).state, ran) == ("cancelled", [])
    resume(job)
    resume(job)
    run_jobs()
    assert (fresh(job).state, ran) == ("done", [2])


def test_only_a_silent_workers_job_is_taken_over():
    job = enqueue(count_to, 1)
    workers.beat(Queue.QUICK, "first")
    taken_by("first")
    superseded = Progress(fresh(job))
    workers.beat(Queue.QUICK, "second")
    assert fresh(job).state == "running"

    Worker.objects.filter(name="first").update(seen_at=timezone.now() - SILENCE - timedelta(0, 1))
    workers.beat(Queue.QUICK, "second")
    run_jobs()
    assert (fresh(job).state, ran) == ("done", [1])
    with pytest.raises(JobStoppedError):
        superseded(0, 9)
    superseded.finish(Job.State.FAILED)
    assert fresh(job).state == "done"


def test_a_job_that_keeps_killing_its_worker_is_given_up():
    job = enqueue(count_to, 1)
    for _ in range(workers.MOST_INTERRUPTIONS):
        assert fresh(job).state == "queued"
        taken_by("doomed")
        workers.beat(Queue.QUICK, "survivor")
    assert fresh(job).state == "failed"
    assert "interrupted" in fresh(job).error
    assert not DBTaskResult.objects.exists()


def test_the_site_is_healthy_only_with_a_worker_on_each_queue(client):
    workers.beat(Queue.QUICK, "one")
    answer = client.get("/healthz")
    assert (answer.status_code, answer.json()["workers"]) == (503, "none for long jobs")
    workers.beat(Queue.LONG, "two")
    assert client.get("/healthz").status_code == 200
