"""What jobs work out from a session's record. All of it can be made again."""

from django.db import models

from experiments.jobs.models import Job
from experiments.live.models import Participant, Session


class Labelling(models.Model):
    """The latest run of the classifier over a session."""

    session = models.OneToOneField(Session, on_delete=models.CASCADE, primary_key=True)
    job = models.ForeignKey(Job, on_delete=models.PROTECT, related_name="+")
    #: How many games had finished when it was asked for.
    games = models.PositiveIntegerField()
    #: The paper's Figure 4: a standardized agent's earnings, and those of a person of its type.
    pairs = models.JSONField(default=list)
    correlation = models.FloatField(null=True)

    def __str__(self) -> str:
        return f"Labels of session {self.pk}"


class Label(models.Model):
    """One person's label. It holds nobody's name, so an erasure need not touch it."""

    participant = models.OneToOneField(Participant, on_delete=models.CASCADE, primary_key=True)
    #: The fields of `classifier.verdict.Verdict`.
    verdict = models.JSONField()
    #: For each game, the fields of a `Scenario`, with `round`, `own_offers` and `windows`.
    games = models.JSONField()

    def __str__(self) -> str:
        return str(self.verdict["label"])


class Workbook(models.Model):
    session = models.ForeignKey(Session, on_delete=models.CASCADE, related_name="workbooks")
    names = models.BooleanField()
    job = models.ForeignKey(Job, on_delete=models.PROTECT, related_name="+")
    content = models.BinaryField(null=True)

    def __str__(self) -> str:
        return f"Workbook of session {self.session_id}"
