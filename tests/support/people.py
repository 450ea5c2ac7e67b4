"""A course, and a test client for each kind of visitor."""

import pytest
from django.test import Client

PASSWORD = "a long test password"


def make_instructor(name, **extra):
    from experiments.accounts.models import User

    return User.objects.create_user(f"{name.lower()}@example.edu", PASSWORD, name=name, **extra)


def signed_in(user):
    client = Client()
    client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
    return client


@pytest.fixture
def instructor(db):
    return make_instructor("Owner", is_admin=True)


@pytest.fixture
def course(instructor):
    course = instructor.owned_courses.create(name="Power markets")
    course.instructors.add(instructor)
    return course


@pytest.fixture
def owner(instructor):
    """The client of the instructor who teaches `course`."""
    return signed_in(instructor)


@pytest.fixture
def outsider(db):
    """The client of an instructor who does not teach `course`."""
    return signed_in(make_instructor("Outsider"))


@pytest.fixture
def stranger(db):
    return Client()


@pytest.fixture(autouse=True)
def _forget_rate_limits():
    from django.core.cache import cache

    cache.clear()
