"""Small things that views do with a request."""

from typing import cast

from django.http import HttpRequest, QueryDict

from experiments.accounts.models import User


def instructor(request: HttpRequest) -> User:
    """The user, in a view under `login_required`."""
    return cast(User, request.user)


def posted(request: HttpRequest) -> QueryDict | None:
    """What to bind a form to. Unlike `request.POST or None`, an empty post still counts."""
    return request.POST if request.method == "POST" else None
