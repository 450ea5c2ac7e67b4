"""The small forms of joining and of the monitor."""

from collections.abc import Iterable
from typing import Any

from django import forms
from django.utils.crypto import salted_hmac

from experiments.live.models import Session, new_token
from experiments.submissions.models import AgentVersion


class CodeForm(forms.Form):
    code = forms.CharField(
        label="Session code",
        max_length=40,
        widget=forms.TextInput(
            {"class": "code-input", "autocomplete": "off", "autocapitalize": "characters"}
        ),
    )

    def clean_code(self) -> str:
        return "".join(filter(str.isalnum, self.cleaned_data["code"])).upper()


class NameForm(forms.Form):
    name = forms.CharField(
        label="Your name",
        max_length=60,
        help_text="Only your instructor sees it.",
        widget=forms.TextInput({"autofocus": True, "autocomplete": "name"}),
    )
    #: The same when a form is sent twice, as it is on poor Wi-Fi, so that one person gets one seat.
    attempt = forms.CharField(widget=forms.HiddenInput, initial=new_token, required=False)

    def clean_name(self) -> str:
        return " ".join(self.cleaned_data["name"].split())

    def token(self, session: Session) -> str:
        attempt = self.cleaned_data["attempt"] or new_token()
        secret = f"{session.key}:{attempt}:{self.cleaned_data['name']}"
        return salted_hmac("live.join", secret, algorithm="sha256").hexdigest()[:32]


class AnnouncementForm(forms.Form):
    text = forms.CharField(label="Announcement", max_length=500, required=False)


class StandInForm(forms.Form):
    """The choice of an agent to play a participant's seat."""

    def __init__(self, data: Any, builtin: Iterable[str], uploaded: Iterable[AgentVersion]) -> None:
        super().__init__(data)
        self._uploaded = {f"uploaded:{version.pk}": version for version in uploaded}
        self.choices = [(name, name) for name in builtin]
        self.choices += [(key, str(version)) for key, version in self._uploaded.items()]
        self.fields["stand_in"] = forms.ChoiceField(label="Agent", choices=self.choices)

    def chosen(self) -> tuple[str, AgentVersion | None]:
        """A built-in agent's name, or else an uploaded agent."""
        choice = self.cleaned_data["stand_in"]
        return ("", self._uploaded[choice]) if choice in self._uploaded else (choice, None)
