"""A tournament, its entrants, and all that it leaves behind."""

from typing import Any

from django.db import models
from django.db.models.signals import post_delete
from django.dispatch import receiver
from django.urls import reverse

from experiments.courses.models import Course
from experiments.jobs.models import Job
from experiments.submissions.models import AgentVersion, Assignment
from market.designs import open_market
from market.load import LoadSeries
from market.protocol import Market


class Tournament(models.Model):
    """What it is to play never changes. With other entrants it is another tournament."""

    course = models.ForeignKey(Course, on_delete=models.CASCADE, related_name="tournaments")
    assignment = models.ForeignKey(
        Assignment, null=True, on_delete=models.SET_NULL, related_name="tournaments"
    )
    title = models.CharField(max_length=120)
    method = models.CharField(max_length=20)
    #: The size of a sample, if the instructor chose one.
    sample = models.PositiveIntegerField(null=True)
    seed = models.BigIntegerField()
    rules = models.JSONField()
    role = models.CharField(max_length=40, blank=True)
    #: A `LoadSeries` as it is played, cut and scaled. None for drawn load.
    load = models.JSONField(null=True)
    #: As planned, and once it is finished, as played.
    games = models.PositiveIntegerField()
    likely_seconds = models.FloatField()
    job = models.OneToOneField(Job, null=True, on_delete=models.SET_NULL, related_name="+")
    finished_at = models.DateTimeField(null=True)
    #: Whether authors may open their own pages.
    published = models.BooleanField(default=False)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-created_at"]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("tournaments:detail", args=[self.pk])

    def market(self) -> Market:
        return open_market(self.rules, LoadSeries(**self.load) if self.load else None)


class Entrant(models.Model):
    tournament = models.ForeignKey(Tournament, on_delete=models.CASCADE, related_name="entrants")
    version = models.ForeignKey(AgentVersion, on_delete=models.RESTRICT, related_name="entries")
    #: Unique in the tournament.
    name = models.CharField(max_length=140)
    #: None until the end, and then for an entrant that was rejected.
    rank = models.PositiveIntegerField(null=True)
    earnings = models.FloatField(null=True)
    low = models.FloatField(null=True)
    high = models.FloatField(null=True)
    label = models.CharField(max_length=32, blank=True)
    faults = models.PositiveBigIntegerField(default=0)
    #: Why it was rejected or withdrawn.
    note = models.TextField(blank=True)
    #: Its row in the report, from 0.
    position = models.PositiveIntegerField(null=True)

    class Meta:
        ordering = ["position", "name"]

    def __str__(self) -> str:
        return self.name


class Document(models.Model):
    """A file that a worker made, so that no request ever runs an agent or draws a plot.

    The one named `result.zip` is the record. Every other can be made again from it.
    """

    tournament = models.ForeignKey(Tournament, on_delete=models.CASCADE, related_name="documents")
    name = models.CharField(max_length=60)
    #: Gzipped. None while its job is under way.
    content = models.BinaryField(null=True)
    #: A page's Content-Security-Policy, which names the script that this very page holds.
    policy = models.TextField(blank=True)
    job = models.OneToOneField(Job, null=True, on_delete=models.SET_NULL, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["tournament", "name"], name="one_document")]

    def __str__(self) -> str:
        return self.name


class Checkpoint(models.Model):
    """Finished games, shared by a course's tournaments of one seed. Losing them costs only time."""

    course = models.ForeignKey(Course, on_delete=models.CASCADE, related_name="+")
    seed = models.BigIntegerField()
    key = models.CharField(max_length=100, db_index=True)
    piece = models.BinaryField()

    def __str__(self) -> str:
        return self.key


@receiver(post_delete, sender=Tournament)
def _clear_up(instance: Tournament, **_: Any) -> None:
    """However it was deleted, its run stops and checkpoints that nothing else needs go."""
    Job.objects.filter(pk=instance.job_id or 0).delete()
    same_seed = {"course": instance.course_id, "seed": instance.seed}
    if not Tournament.objects.filter(**same_seed).exists():
        Checkpoint.objects.filter(**same_seed).delete()
