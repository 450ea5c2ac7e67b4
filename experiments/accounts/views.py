from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth import views as auth_views
from django.contrib.auth.decorators import login_required
from django.contrib.messages.views import SuccessMessageMixin
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse_lazy
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_POST

from experiments.accounts import invitations
from experiments.accounts.forms import NewAccountForm, PasswordForm, ProfileForm, SignInForm
from experiments.accounts.models import Invitation, User
from experiments.web.links import public_url
from experiments.web.requests import instructor, posted


class SignIn(auth_views.LoginView):
    form_class = SignInForm
    template_name = "accounts/sign_in.html"
    redirect_authenticated_user = True
    extra_context = {
        "has_accounts": User.objects.exists,
        "sends_email": lambda: settings.SENDS_EMAIL,
    }


class ChangePassword(SuccessMessageMixin, auth_views.PasswordChangeView):  # type: ignore[type-arg]
    form_class = PasswordForm
    template_name = "accounts/password.html"
    success_url = reverse_lazy("accounts:account")
    success_message = "Your password is changed."


@never_cache
@sensitive_post_parameters()
def accept_invitation(request: HttpRequest, token: str) -> HttpResponse:
    invitation = invitations.find(token)
    if invitation is None:
        return render(request, "accounts/link_expired.html", status=410)
    user = request.user if isinstance(request.user, User) else None
    form = None if user else NewAccountForm(posted(request))
    if form is not None and form.is_valid():
        return _redeem(request, invitation, form.save(commit=False))
    if user and invitation.course and request.method == "POST":
        return _redeem(request, invitation, user)
    return render(request, "accounts/invitation.html", {"invitation": invitation, "form": form})


def _redeem(request: HttpRequest, invitation: Invitation, user: User) -> HttpResponse:
    if not invitations.redeem(invitation, user):
        return render(request, "accounts/link_expired.html", status=410)
    login(request, user, backend="django.contrib.auth.backends.ModelBackend")
    return redirect(invitation.course or "courses:list")


@login_required
def account(request: HttpRequest) -> HttpResponse:
    # A copy, so that a refused name does not show up in the rest of the page.
    user = User.objects.get(pk=instructor(request).pk)
    form = ProfileForm(posted(request), instance=user)
    if form.is_valid():
        form.save()
        messages.success(request, "Your account is saved.")
        return redirect("accounts:account")
    context = {
        "form": form,
        "instructors": User.objects.order_by("name") if user.is_admin else None,
        "open_invitations": invitations.open_invitations().filter(inviter=user, course=None),
    }
    return render(request, "accounts/account.html", context)


@login_required
@require_POST
@never_cache
def invite_instructor(request: HttpRequest) -> HttpResponse:
    link = public_url(request, invitations.invite(_admin(request)))
    return render(request, "accounts/link.html", {"link": link})


@login_required
@require_POST
def withdraw_invitations(request: HttpRequest) -> HttpResponse:
    Invitation.objects.filter(inviter=_admin(request), course=None).delete()
    messages.success(request, "The unused links no longer work.")
    return redirect("accounts:account")


@login_required
@require_POST
def set_active(request: HttpRequest, pk: int, active: bool) -> HttpResponse:
    user = get_object_or_404(User.objects.exclude(pk=_admin(request).pk), pk=pk)
    user.is_active = active
    user.save(update_fields=["is_active"])
    messages.success(request, f"{user} can {'sign in again' if active else 'no longer sign in'}.")
    return redirect("accounts:account")


def _admin(request: HttpRequest) -> User:
    user = instructor(request)
    if not user.is_admin:
        raise PermissionDenied("Only the instructor who set this site up can do that.")
    return user
