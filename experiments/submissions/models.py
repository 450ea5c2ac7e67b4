"""Assignments, and uploaded agents with every version of each."""

import secrets

from django.db import models
from django.urls import reverse
from django.utils import timezone

from experiments.courses.models import Course, Student
from experiments.jobs.models import Job
from experiments.submissions.archives import unpack
from market.code import AgentCode
from market.draws import new_seed

# No vowels, so that no code spells a word, and nothing that is misread from a projector.
_CODE_LETTERS = "BCDFGHJKMNPQRSTVWXZ23456789"
CODE_LENGTH = 8


def new_code() -> str:
    return "".join(secrets.choice(_CODE_LETTERS) for _ in range(CODE_LENGTH))


def typed_code(text: str) -> str:
    """A code as it is stored, however it was typed."""
    return "".join(char for char in text[:100].upper() if char.isalnum())


class Assignment(models.Model):
    course = models.ForeignKey(Course, on_delete=models.CASCADE, related_name="assignments")
    title = models.CharField(max_length=120)
    instructions = models.TextField(blank=True, max_length=20_000)
    rules = models.JSONField(default=dict)
    #: Empty for the market's first.
    role = models.CharField(max_length=40, blank=True)
    deadline = models.DateTimeField(null=True, blank=True)
    #: The zone in which the deadline was typed.
    time_zone = models.CharField(max_length=64, blank=True)
    accept_late = models.BooleanField(default=False)
    team_size = models.PositiveSmallIntegerField(default=1)
    show_leaderboard = models.BooleanField(default=True)
    #: Otherwise only personal links admit students.
    open_to_code = models.BooleanField(default=True)
    code = models.CharField(max_length=16, unique=True, default=new_code, editable=False)
    #: Of the trial games alone. A tournament draws a seed of its own when it is started.
    practice_seed = models.BigIntegerField(default=new_seed, editable=False)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-created_at"]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("submissions:assignment", args=[self.pk])

    @property
    def student_path(self) -> str:
        return reverse("submissions:hand_in", args=[self.code])

    @property
    def is_overdue(self) -> bool:
        return self.deadline is not None and timezone.now() > self.deadline

    @property
    def is_closed(self) -> bool:
        return self.is_overdue and not self.accept_late


class Agent(models.Model):
    """One student's or team's entry to an assignment, or one of the instructors' own agents."""

    course = models.ForeignKey(Course, on_delete=models.CASCADE, related_name="agents")
    assignment = models.ForeignKey(
        Assignment, null=True, on_delete=models.CASCADE, related_name="agents"
    )
    name = models.CharField(max_length=120)
    #: Its authors chose the name, knowing that the class would see it.
    name_is_public = models.BooleanField(default=False)
    authors = models.ManyToManyField(Student, related_name="agents")
    #: Who handed it in on a learning platform: the fields of `market.intake.Author`.
    platform_author = models.JSONField(null=True)
    team_code = models.CharField(max_length=16, default=new_code, editable=False)

    class Meta:
        ordering = ["name", "pk"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("submissions:agent", args=[self.pk])

    @property
    def public_name(self) -> str:
        return self.name if self.name_is_public else f"Entry {self.pk}"


class AgentVersion(models.Model):
    """Its files never change. Only the outcome of its trial is written later."""

    class Status(models.TextChoices):
        PENDING = "pending", "Being tried"
        SOUND = "sound", "Plays"
        FAULTY = "faulty", "Has faults"
        BROKEN = "broken", "Cannot play"

    agent = models.ForeignKey(Agent, on_delete=models.CASCADE, related_name="versions")
    number = models.PositiveIntegerField()
    #: A zip of the files. In the database, so that servers and backups need no shared disk.
    archive = models.BinaryField()
    digest = models.CharField(max_length=64)
    #: None if an instructor uploaded it.
    uploaded_by = models.ForeignKey(Student, null=True, on_delete=models.SET_NULL, related_name="+")
    late = models.BooleanField(default=False)
    created_at = models.DateTimeField(auto_now_add=True)

    status = models.CharField(max_length=16, choices=Status, default=Status.PENDING)
    job = models.OneToOneField(Job, null=True, on_delete=models.SET_NULL, related_name="+")
    #: Mean earnings a period in the trial.
    earnings = models.FloatField(null=True)
    label = models.CharField(max_length=32, blank=True)
    #: The time that one offer took, from which a tournament's length is foretold.
    call_seconds = models.FloatField(null=True)
    #: The rest of the trial's outcome; see `trials.py`.
    trial = models.JSONField(default=dict)

    class Meta:
        ordering = ["agent__name", "agent_id", "-number"]
        constraints = [models.UniqueConstraint(fields=["agent", "number"], name="one_version")]

    def __str__(self) -> str:
        return self.name if self.number == 1 else f"{self.name} (version {self.number})"

    def get_absolute_url(self) -> str:
        return reverse("submissions:version", args=[self.pk])

    @property
    def name(self) -> str:
        return self.agent.name

    @property
    def is_being_tried(self) -> bool:
        return self.status == self.Status.PENDING and bool(self.job and self.job.is_active)

    def code(self) -> AgentCode:
        return AgentCode(self.name, unpack(self.archive))


class ClassUpload(models.Model):
    """A zip that has been read but not yet accepted. None of its code has run."""

    course = models.ForeignKey(Course, on_delete=models.CASCADE, related_name="+")
    assignment = models.ForeignKey(
        Assignment, null=True, on_delete=models.CASCADE, related_name="+"
    )
    filename = models.CharField(max_length=200)
    #: `entrants` (each with `name`, `problem`, `author`, `files`), `ignored` and `notices`.
    findings = models.JSONField()
    #: A zip with a folder for each entrant, named by its position.
    archive = models.BinaryField()
    created_at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return self.filename

    def get_absolute_url(self) -> str:
        return reverse("submissions:preview", args=[self.pk])
