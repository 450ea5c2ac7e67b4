"""Uploaded agents, with every version of each."""

import io
import zipfile

from django.db import models

from experiments.courses.models import Course, Student
from market.code import AgentCode


class Agent(models.Model):
    course = models.ForeignKey(Course, on_delete=models.CASCADE, related_name="agents")
    name = models.CharField(max_length=120)
    authors = models.ManyToManyField(Student, related_name="agents")

    def __str__(self) -> str:
        return self.name


class AgentVersion(models.Model):
    agent = models.ForeignKey(Agent, on_delete=models.CASCADE, related_name="versions")
    number = models.PositiveIntegerField()
    archive = models.BinaryField()

    def __str__(self) -> str:
        return f"{self.agent.name} (version {self.number})"

    @property
    def name(self) -> str:
        return self.agent.name

    def code(self) -> AgentCode:
        with zipfile.ZipFile(io.BytesIO(self.archive)) as archive:
            return AgentCode(self.name, {path: archive.read(path) for path in archive.namelist()})
