from datetime import datetime
from typing import Any
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from django import forms
from django.utils import timezone

from experiments.submissions.models import Agent, Assignment, typed_code
from experiments.web.forms import LineField, UploadField
from market.files import AGENT_BYTES, CLASS_BYTES

LARGEST_TEAM = 12


class AssignmentForm(forms.ModelForm):  # type: ignore[type-arg]
    """The deadline is typed in the zone beside it, which the browser fills in with its own."""

    deadline = forms.DateTimeField(
        required=False,
        widget=forms.DateTimeInput({"type": "datetime-local"}, format="%Y-%m-%dT%H:%M"),
        help_text="Leave it empty for none.",
    )
    team_size = forms.IntegerField(
        label="Largest team", min_value=1, max_value=LARGEST_TEAM, help_text="1: each works alone."
    )

    class Meta:
        model = Assignment
        fields = [
            "title",
            "instructions",
            "deadline",
            "time_zone",
            "team_size",
            "accept_late",
            "show_leaderboard",
            "open_to_code",
        ]
        field_classes = {"title": LineField}
        labels = {
            "accept_late": "Accept uploads after the deadline, and mark them as late",
            "show_leaderboard": "Show students the practice leaderboard",
            "open_to_code": "Let anyone with the assignment’s code take part",
        }
        help_texts = {
            "instructions": "Shown to students above the rules. Optional.",
            "open_to_code": "Otherwise students need their personal links from the roster.",
        }
        widgets = {
            "instructions": forms.Textarea({"rows": 4}),
            "time_zone": forms.TextInput({"data-time-zone": True}),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if deadline := self.instance.deadline:
            zone = _zone(self.instance.time_zone)
            self.initial["deadline"] = deadline.astimezone(zone).replace(tzinfo=None)

    def full_clean(self) -> None:
        with timezone.override(_zone(self.data.get("time_zone", "").strip())):
            super().full_clean()

    def clean_time_zone(self) -> str:
        name = self.cleaned_data["time_zone"] or timezone.get_default_timezone_name()
        if _zone(name) is None:
            raise forms.ValidationError("Name a time zone, such as Europe/Lisbon or UTC.")
        return str(name)

    def clean_deadline(self) -> datetime | None:
        deadline: datetime | None = self.cleaned_data["deadline"]
        if deadline and not 2000 <= deadline.year <= 2999:
            raise forms.ValidationError(f"The year {deadline.year} looks mistyped.")
        return deadline


def _zone(name: str) -> ZoneInfo | None:
    try:
        return ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        return None


class ClassUploadForm(forms.Form):
    files = UploadField(  # type: ignore[assignment]
        CLASS_BYTES,
        several=True,
        label="Agent files",
        help_text="Python files, notebooks, or a zip from Canvas, Moodle, Blackboard or "
        "Brightspace. You see what a zip holds before anything runs.",
    )


class EnrolForm(forms.Form):
    name = LineField(
        label="Your name", max_length=120, widget=forms.TextInput({"autocomplete": "name"})
    )
    identifier = LineField(
        label="University e-mail address or student number",
        max_length=200,
        required=False,
        help_text="So that your grade reaches you. Only your instructors see it.",
    )


class VersionForm(forms.Form):
    files = UploadField(  # type: ignore[assignment]
        AGENT_BYTES,
        several=True,
        label="Your agent",
        help_text="A Python file or a notebook. With helpers, choose all the files, or a zip.",
    )


class FirstVersionForm(VersionForm):
    name = LineField(
        label="A name for it",
        max_length=40,
        required=False,
        help_text="The class sees this name on the leaderboard. Leave it empty to stay anonymous.",
    )

    def __init__(self, assignment: Assignment, *args: Any) -> None:
        super().__init__(*args)
        self.assignment = assignment

    def clean_name(self) -> str:
        name: str = self.cleaned_data["name"]
        if self.assignment.agents.filter(name__iexact=name, name_is_public=True).exists():
            raise forms.ValidationError("Another agent has that name.")
        return name


class TeamForm(forms.Form):
    team_code = forms.CharField(
        max_length=40,
        widget=forms.TextInput({"class": "code-input", "autocomplete": "off"}),
        help_text="Your teammate sees it after their first upload.",
    )

    def team(self, assignment: Assignment) -> Agent | None:
        code = typed_code(self.cleaned_data["team_code"])
        return assignment.agents.exclude(authors=None).filter(team_code=code).first()
