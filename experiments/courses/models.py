"""A course, its students and its load files."""

import secrets

from django.conf import settings
from django.db import models
from django.urls import reverse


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


class Student(models.Model):
    """Someone who hands in agents. A secret link stands in for an account."""

    course = models.ForeignKey(Course, on_delete=models.CASCADE, related_name="students")
    name = models.CharField(max_length=120)
    token = models.CharField(max_length=32, unique=True, default=new_token, editable=False)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["name", "pk"]

    def __str__(self) -> str:
        return self.name


class LoadFile(models.Model):
    """A load series as it was read from an uploaded file, for sessions and tournaments."""

    course = models.ForeignKey(Course, on_delete=models.CASCADE, related_name="load_files")
    name = models.CharField(max_length=200)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["name", "pk"]

    def __str__(self) -> str:
        return self.name
