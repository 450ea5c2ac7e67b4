"""Shortcuts for tests of the site that run in this process."""

import io
import zipfile

from django.contrib.messages import get_messages
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.urls import reverse
from django_tasks_db.management.commands.db_worker import Worker
from django_tasks_db.models import DBTaskResult

from market.designs import parse_rules

AT_COST = "def offer(view):\n    return [block.cost for block in view.blocks]\n"


def marked_up(dollars):
    return AT_COST.replace("block.cost for", f"block.cost + {dollars} for")


def upload(name, content):
    return SimpleUploadedFile(name, content.encode() if isinstance(content, str) else content)


def zipped(name, files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for path, content in files.items():
            archive.writestr(path, content)
    return upload(name, packed.getvalue())


def said(response):
    """The messages that the request left for the next page."""
    return " ".join(str(message) for message in get_messages(response.wsgi_request))


def run_jobs(most=None):
    """Do the waiting jobs as a worker would, in its order."""
    worker = Worker(
        queue_names=["*"],
        excluded_queue_names=[],
        interval=0,
        batch=True,
        backend_name="default",
        startup_delay=False,
        max_tasks=None,
        worker_id="test",
    )
    done = 0
    while done != most and (task := DBTaskResult.objects.ready().first()):
        task.claim("test")
        worker.run_task(task)
        done += 1


def make_assignment(course, **fields):
    rules = parse_rules({"periods": 20}).as_data()
    return course.assignments.create(**{"title": "Bidding", "rules": rules} | fields)


def browser_of(student):
    client = Client()
    client.get(student.personal_path)
    return client


def enrolled(assignment, name, identifier=""):
    """The client of a new student who came in by the assignment's code."""
    client = Client()
    client.post(assignment.student_path, {"name": name, "identifier": identifier})
    return client


def hand_in(client, assignment, source=AT_COST, **fields):
    return client.post(assignment.student_path, {"files": upload("mine.py", source), **fields})


def start_tournament(client, course, **fields):
    """Post the form as it first stands, with short games and `fields` changed."""
    path = reverse("tournaments:new", args=[course.pk])
    entrants = [version.pk for version in client.get(path).context["chosen"]]
    usual = {"title": "Final", "market": "blocks", "periods": 10, "pricing": "last-accepted"}
    return client.post(path, usual | {"entrants": entrants, "seed": 7} | fields)
