"""Instructors. Students never have an account."""

from typing import ClassVar

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.db import models


class UserManager(BaseUserManager["User"]):
    def get_by_natural_key(self, username: str | None) -> "User":
        return self.get(email=(username or "").lower())

    def create_user(
        self, email: str, password: str | None = None, *, name: str, is_admin: bool = False
    ) -> "User":
        user = self.model(email=email.lower(), name=name, is_admin=is_admin)
        user.set_password(password)
        user.save()
        return user

    def create_superuser(self, email: str, password: str | None = None, *, name: str) -> "User":
        return self.create_user(email, password, name=name, is_admin=True)


class User(AbstractBaseUser):
    email = models.EmailField("e-mail address", unique=True)
    name = models.CharField(max_length=100)
    #: May invite and suspend instructors. It opens nobody else's courses.
    is_admin = models.BooleanField(default=False)
    is_active = models.BooleanField(default=True)
    created_at = models.DateTimeField(auto_now_add=True)

    objects: ClassVar[UserManager] = UserManager()

    USERNAME_FIELD = "email"
    EMAIL_FIELD = "email"
    REQUIRED_FIELDS = ["name"]

    def __str__(self) -> str:
        return self.name


class Invitation(models.Model):
    """A link that makes an instructor's account, adds one to a course, or both."""

    token_hash = models.CharField(max_length=64, unique=True)
    #: None for the set-up link that the server prints.
    inviter = models.ForeignKey(User, null=True, on_delete=models.CASCADE, related_name="+")
    course = models.ForeignKey(
        "courses.Course", null=True, on_delete=models.CASCADE, related_name="invitations"
    )
    expires_at = models.DateTimeField()

    def __str__(self) -> str:
        return f"Invitation {self.pk}"
