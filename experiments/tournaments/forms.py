from collections.abc import Mapping
from typing import Any

from django import forms
from django.http import QueryDict

from experiments.courses.models import Course, LoadFile
from experiments.submissions.models import AgentVersion
from experiments.web.forms import LineField
from market.designs import open_market
from market.errors import InputError
from market.intake import Platform
from market.protocol import Market
from tournament.plan import MAX_GAMES, Method


class TournamentForm(forms.Form):
    title = LineField(max_length=120)
    entrants = forms.TypedMultipleChoiceField(
        coerce=int,
        error_messages={
            "required": "Choose at least one agent.",
            "invalid_choice": "One of the agents has been deleted. Check the list again.",
        },
    )
    method = forms.ChoiceField(required=False, choices=[("", ""), *((m, m) for m in Method)])
    sample = forms.IntegerField(
        label="Games in a sample",
        required=False,
        min_value=1,
        max_value=MAX_GAMES,
        help_text="For the sampled method. More games give narrower intervals.",
    )
    load = forms.ModelChoiceField(
        LoadFile.objects.none(), required=False, empty_label="Drawn at random"
    )
    scale_load = forms.BooleanField(
        label="Scale the file’s load onto the rules’ range", required=False, initial=True
    )
    seed = forms.IntegerField(
        required=False,
        min_value=0,
        max_value=2**63 - 1,
        help_text="Leave it empty for a secret one. Give one only to repeat a tournament.",
    )

    def __init__(
        self,
        data: QueryDict | None,
        course: Course,
        initial: dict[str, Any],
    ) -> None:
        super().__init__(data, initial=initial)
        # Any of the course's versions, since a student may upload while this form is open.
        self._versions = AgentVersion.objects.filter(agent__course=course)
        fields: Mapping[str, Any] = self.fields
        fields["entrants"].choices = [
            (pk, pk) for pk in self._versions.values_list("pk", flat=True)
        ]
        fields["load"].queryset = course.load_files

    def clean_entrants(self) -> list[AgentVersion]:
        chosen = self._versions.filter(pk__in=self.cleaned_data["entrants"])
        versions = list(chosen.select_related("agent").defer("archive", "trial"))
        if all(version.status == AgentVersion.Status.BROKEN for version in versions):
            raise forms.ValidationError("None of these agents can play.")
        if len({version.agent_id for version in versions}) < len(versions):
            raise forms.ValidationError("An agent can enter only once.")
        return versions

    def clean_sample(self) -> int | None:
        sample: int | None = self.cleaned_data["sample"]
        if sample and self.cleaned_data.get("method") not in ("", Method.SAMPLED):
            raise forms.ValidationError("Leave this empty, or choose the sampled method.")
        return sample

    def market(self, rules: Mapping[str, Any]) -> Market:
        load = self.cleaned_data.get("load")
        try:
            scale = self.cleaned_data["scale_load"]
            return open_market(rules, load.series() if load else None, scale_load=scale)
        except InputError as error:
            raise InputError(str(error).replace("--scale-load", "the box under Load")) from error


class GradesForm(forms.Form):
    platform = forms.ChoiceField(choices=[(one.value, one.title()) for one in Platform])
    title = LineField(label="Gradebook column", max_length=120)
    out_of = forms.FloatField(label="Points for the best", min_value=0.01, max_value=1e6)
    lowest = forms.FloatField(label="Points for the last", min_value=0)
    basis = forms.ChoiceField(
        label="Points follow", choices=[("rank", "Rank"), ("earnings", "Earnings")]
    )

    def __init__(self, data: Mapping[str, Any], method: str) -> None:
        super().__init__(data)
        self._method = method

    def clean_lowest(self) -> float:
        lowest: float = self.cleaned_data["lowest"]
        if lowest > self.cleaned_data.get("out_of", lowest):
            raise forms.ValidationError("That is more than the best gets.")
        return lowest

    def clean_basis(self) -> str:
        basis: str = self.cleaned_data["basis"]
        if basis == "earnings" and self._method in (Method.GROUPS, Method.SHORTLIST):
            raise forms.ValidationError("Earnings from different stages cannot be compared.")
        return basis
