"""Tells django-axes whose password is being tried."""

from django.http import HttpRequest


def attempted_email(request: HttpRequest, credentials: dict[str, str] | None) -> str:
    """In lower case, or each spelling of one address would get its own count."""
    given = (credentials or {}).get("username") or (credentials or {}).get("email")
    return (given or request.POST.get("username", "")).strip().lower()[:254]
