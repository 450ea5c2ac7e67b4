"""The page on which an instructor makes and revokes tokens."""

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_POST

from experiments.api.models import issue_token
from experiments.web.forms import LineField
from experiments.web.requests import instructor, posted


class TokenForm(forms.Form):
    name = LineField(label="What it is for", max_length=80)


@require_http_methods(["GET", "HEAD", "POST"])
@login_required
@never_cache
def tokens(request: HttpRequest) -> HttpResponse:
    """The secret is shown in the answer to the post, so that it is never stored in a message."""
    user, form, secret = instructor(request), TokenForm(posted(request)), ""
    if form.is_valid():
        form, secret = TokenForm(), issue_token(user, form.cleaned_data["name"])
    context = {
        "form": form,
        "secret": secret,
        "tokens": user.api_tokens.all(),
        "example": request.build_absolute_uri(reverse("api:courses")),
    }
    return render(request, "api/tokens.html", context)


@require_POST
@login_required
def revoke(request: HttpRequest, pk: int) -> HttpResponse:
    get_object_or_404(instructor(request).api_tokens, pk=pk).delete()
    messages.success(request, "The token is revoked.")
    return redirect("api:tokens")
