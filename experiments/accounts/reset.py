"""A new password by e-mail, on a server that can send it."""

from typing import Any

from axes.utils import reset as lift_lockout
from django.conf import settings
from django.contrib import messages
from django.contrib.auth import views as auth_views
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse_lazy
from django.views import View

from experiments.accounts.forms import NewPasswordForm, ResetForm
from experiments.web.limits import Limit, client_address

_FROM_ONE_ADDRESS = Limit("resets-from", times=20, seconds=3600)
_TO_ONE_INBOX = Limit("resets-to", times=3, seconds=3600)


class _NeedsEmail(View):
    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if not settings.SENDS_EMAIL:
            raise Http404
        return super().dispatch(request, *args, **kwargs)


class AskForLink(_NeedsEmail, auth_views.PasswordResetView):
    form_class = ResetForm
    template_name = "accounts/reset.html"

    def form_valid(self, form: ResetForm) -> HttpResponse:
        inbox = form.cleaned_data["email"].lower()
        counted = {_FROM_ONE_ADDRESS: client_address(self.request), _TO_ONE_INBOX: inbox}
        if any(limit.reached(key) for limit, key in counted.items()):
            form.add_error(None, "Too many links have been asked for. Try again in an hour.")
            return self.form_invalid(form)
        for limit, key in counted.items():
            limit.count(key)
        # From the configured address: a request's Host header could point the link anywhere.
        scheme, _, host = settings.PUBLIC_URL.partition("://")
        form.save(
            domain_override=host,
            use_https=scheme == "https",
            subject_template_name="accounts/reset_subject.txt",
            email_template_name="accounts/reset_email.txt",
        )
        messages.success(self.request, "If that address has an account, a link is on its way.")
        return redirect("accounts:sign_in")


class ChoosePassword(_NeedsEmail, auth_views.PasswordResetConfirmView):
    form_class = NewPasswordForm
    template_name = "accounts/reset_link.html"
    success_url = reverse_lazy("accounts:sign_in")

    def form_valid(self, form: NewPasswordForm) -> HttpResponse:
        lift_lockout(username=form.user.email)
        messages.success(self.request, "Your password is changed. Sign in with it.")
        return super().form_valid(form)
