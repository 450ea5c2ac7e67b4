"""A course, its students and its load files."""

import secrets

from django.conf import settings
from django.db import models
from django.urls import reverse

from market.load import LoadSeries


def new_token() -> str:
    return secrets.token_urlsafe(18)


class Course(models.Model):
    name = models.CharField(max_length=120)
    #: Deletes the course and removes co-instructors. Always one of the instructors.
    owner = models.ForeignKey(
        settings.AUTH_USER_MODEL, on_delete=models.PROTECT, related_name="owned_courses"
    )
    instructors = models.ManyToManyField(settings.AUTH_USER_MODEL, related_name="courses")
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-created_at"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("courses:detail", args=[self.pk])

    @property
    def load_files(self) -> "models.QuerySet[LoadFile]":
        """Those that a game can use: the rest wait for someone to choose a column."""
        return self.load_uploads.filter(periods__gt=0).defer("content", "values")


class Student(models.Model):
    """Someone who hands in agents. A secret link stands in for an account."""

    course = models.ForeignKey(Course, on_delete=models.CASCADE, related_name="students")
    name = models.CharField(max_length=200)
    email = models.CharField(max_length=254, blank=True)
    username = models.CharField(max_length=200, blank=True)
    student_id = models.CharField(max_length=200, blank=True)
    platform_id = models.CharField(max_length=200, blank=True)
    #: The learning platform that gave `platform_id` or `username`.
    platform = models.CharField(max_length=20, blank=True)
    section = models.CharField(max_length=200, blank=True)
    team = models.CharField(max_length=200, blank=True)
    #: False for those who typed their own name, or were only found in a platform's zip.
    on_roster = models.BooleanField(default=False)
    token = models.CharField(max_length=32, unique=True, default=new_token, editable=False)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["name", "pk"]

    def __str__(self) -> str:
        return self.name

    @property
    def is_self_named(self) -> bool:
        """Nobody has vouched for what such a student typed."""
        return not (self.on_roster or self.platform)

    @property
    def identifier(self) -> str:
        return self.email or self.username or self.student_id or self.platform_id

    @property
    def personal_path(self) -> str:
        return reverse("courses:personal_link", args=[self.token])


class LoadFile(models.Model):
    """An uploaded load series, for sessions and tournaments. They keep copies of what they use."""

    course = models.ForeignKey(Course, on_delete=models.CASCADE, related_name="load_uploads")
    name = models.CharField(max_length=200)
    #: The file itself, compressed, so that another column can be chosen later.
    content = models.BinaryField()
    #: The instructor's answers where the file can be read in two ways: `column` and `decimal`.
    choices = models.JSONField(default=dict)
    #: What the reader did, or what it needs to be told.
    reading = models.JSONField(default=dict)
    #: `load` and `forecast`, in MW.
    values = models.JSONField(default=dict)
    periods = models.PositiveIntegerField(default=0)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["name", "pk"]

    def __str__(self) -> str:
        column = self.choices.get("column")
        return f"{self.name} ({column})" if column else self.name

    def get_absolute_url(self) -> str:
        return reverse("courses:load", args=[self.pk])

    def series(self) -> LoadSeries:
        return LoadSeries(self.values["load"], self.values["forecast"], source=str(self))
