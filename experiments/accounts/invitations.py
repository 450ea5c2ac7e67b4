"""One-time links. Only their hashes are stored."""

import hashlib
import secrets
from datetime import timedelta

from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone

from experiments.accounts.models import Invitation, User
from experiments.courses.models import Course

LIFETIME = timedelta(days=7)


def invite(inviter: User | None, course: Course | None = None) -> str:
    """Make a link, and return its path."""
    token = secrets.token_urlsafe(24)
    Invitation.objects.create(
        token_hash=_hash(token),
        inviter=inviter,
        course=course,
        expires_at=timezone.now() + LIFETIME,
    )
    return reverse("accounts:invitation", args=[token])


def setup_path() -> str | None:
    """A link that makes the first account, or None once there is one."""
    return None if User.objects.exists() else invite(None)


def open_invitations() -> QuerySet[Invitation]:
    """A set-up link dies with the first account, and any other with its sender's account."""
    current = Invitation.objects.filter(expires_at__gt=timezone.now())
    if User.objects.exists():
        return current.filter(inviter__is_active=True)
    return current.filter(inviter=None)


def find(token: str) -> Invitation | None:
    return open_invitations().filter(token_hash=_hash(token)).first()


@transaction.atomic
def redeem(invitation: Invitation, user: User) -> bool:
    """Use the link up and save the user. False if someone else got there first."""
    if not open_invitations().filter(pk=invitation.pk).delete()[0]:
        return False
    user.is_admin |= invitation.inviter is None
    user.save()
    if invitation.course:
        invitation.course.instructors.add(user)
    return True


def _hash(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()
