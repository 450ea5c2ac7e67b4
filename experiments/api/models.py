"""Tokens that stand for an instructor. Only a hash of each is kept."""

import hashlib
import secrets
from datetime import timedelta

from django.conf import settings
from django.db import models
from django.utils import timezone

from experiments.accounts.models import User

#: Polling should not cost a write each time.
_USE_IS_NOTED_EVERY = timedelta(minutes=1)


class Token(models.Model):
    user = models.ForeignKey(
        settings.AUTH_USER_MODEL, on_delete=models.CASCADE, related_name="api_tokens"
    )
    name = models.CharField(max_length=80)
    digest = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(auto_now_add=True)
    used_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.name


def issue_token(user: User, name: str) -> str:
    """The secret, which cannot be had again."""
    secret = f"gridbid_{secrets.token_urlsafe(32)}"
    Token.objects.create(user=user, name=name, digest=_digest(secret))
    return secret


def holder_of(secret: str) -> User | None:
    found = Token.objects.filter(digest=_digest(secret), user__is_active=True)
    if (token := found.select_related("user").first()) is None:
        return None
    now = timezone.now()
    if token.used_at is None or now - token.used_at > _USE_IS_NOTED_EVERY:
        Token.objects.filter(pk=token.pk).update(used_at=now)
    return token.user


def _digest(secret: str) -> str:
    """A fast hash will do: the secret has 256 random bits."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
