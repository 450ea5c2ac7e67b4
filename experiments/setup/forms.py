"""The parts of the page that creates a session."""

from collections.abc import Iterable, Mapping
from typing import Any

from django import forms

from experiments.courses.models import Course, LoadFile
from experiments.live.plan import MAX_PEOPLE, MAX_ROUNDS, SeatPlan
from experiments.setup.rule_fields import rule_fields
from experiments.submissions.models import AgentVersion
from experiments.web.forms import LineField
from market.protocol import Market
from market.rules import MAX_PERIODS

ARRANGEMENTS = {
    "markets": "By market: each group plays one",
    "sequence": "In sequence: all play each in turn",
    "counterbalanced": "In sequence, in counterbalanced orders",
}
_SAME_LOAD = {
    "round": "The same for all markets in a round",
    "session": "The same in every game",
    "never": "Different in every game",
}


def fill(form: forms.Form, data: Mapping[str, Any]) -> None:
    """Bind the form. A field that the page did not have yet takes its initial value."""
    initial = {
        form.add_prefix(name): field.initial
        for name, field in form.fields.items()
        if field.initial is not None
    }
    form.data, form.is_bound = {**initial, **data}, True


class PlayForm(forms.Form):
    title = LineField(max_length=120)
    period_seconds = forms.FloatField(
        label="Seconds for an offer",
        min_value=1,
        max_value=86_400,
        initial=30,
        required=False,
        help_text="Blank for no limit",
    )
    practice = forms.IntegerField(
        label="Practice first",
        min_value=0,
        max_value=MAX_PERIODS,
        initial=0,
        required=False,
        help_text="Periods that do not count",
    )
    arrangement = forms.ChoiceField(
        label="Treatments are played", choices=ARRANGEMENTS.items(), initial="markets"
    )
    varied = forms.MultipleChoiceField(
        label="Rules that differ between treatments",
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )
    repeats = forms.IntegerField(
        label="Times to play it all", min_value=1, max_value=MAX_ROUNDS, initial=1
    )
    groups = forms.ChoiceField(
        choices=[("fixed", "Fixed"), ("reshuffled", "Reshuffled for each game")], initial="fixed"
    )
    filler = forms.ChoiceField(label="Empty seats go to")
    together = forms.BooleanField(label="Keep all markets in the same period", required=False)
    own_agents = forms.BooleanField(
        label="Students may hand their seat to their own uploaded agent", required=False
    )
    links_only = forms.BooleanField(label="Admit by personal link only", required=False)
    max_people = forms.IntegerField(
        label="Most participants", min_value=1, max_value=MAX_PEOPLE, initial=1000
    )
    load_file: "forms.ModelChoiceField[LoadFile]" = forms.ModelChoiceField(
        None, required=False, empty_label="None: draw the load"
    )
    scale_load = forms.BooleanField(label="Scale the file onto the rules' range", required=False)
    same_load = forms.ChoiceField(label="Drawn load", choices=_SAME_LOAD.items(), initial="round")
    seed = forms.IntegerField(
        min_value=0, max_value=2**53 - 1, required=False, help_text="Blank to draw one"
    )

    def __init__(
        self, data: Mapping[str, Any], course: Course, rules: "RulesForm", market: Market
    ) -> None:
        super().__init__()
        fields: dict[str, Any] = self.fields
        fields["load_file"].queryset = course.load_files
        fields["varied"].choices = [(key, field.label) for key, field in rules.fields.items()]
        fields["filler"].choices = [(name, name) for name in market.strategies]
        fields["filler"].initial = market.standardized[0]
        fill(self, data)


class RulesForm(forms.Form):
    """Every rule of a design, or `only` those in which one treatment differs."""

    def __init__(
        self, data: Mapping[str, Any], design: str, prefix: str, only: Mapping[str, Any] | None
    ) -> None:
        super().__init__(prefix=prefix)
        self.fields = rule_fields(design)
        if only is not None:
            self.fields = {key: field for key, field in self.fields.items() if key in only}
            for key, field in self.fields.items():
                field.initial = only[key]
        fill(self, data)


class TreatmentForm(forms.Form):
    name = LineField(label="Treatment's name", max_length=80)

    def __init__(
        self,
        data: Mapping[str, Any],
        index: int,
        seats: int,
        market: Market,
        uploaded: Iterable[AgentVersion],
    ) -> None:
        super().__init__(prefix=f"t{index}")
        self.fields["name"].initial = f"Treatment {index + 1}"
        choices: list[Any] = [
            ("person", "A person"),
            ("Standardized agents", [(f"builtin:{name}", name) for name in market.standardized]),
        ]
        if others := [name for name in market.strategies if name not in market.standardized]:
            choices.append(("Other built-in agents", [(f"builtin:{n}", n) for n in others]))
        if versions := [(f"agent:{version.pk}", version.name) for version in uploaded]:
            choices.append(("Uploaded agents", versions))
        self._seat_names = [f"seat{number}" for number in range(1, seats + 1)]
        roles = dict(enumerate(market.roles, 1)) if len(set(market.roles)) > 1 else {}
        for number, name in enumerate(self._seat_names, 1):
            role = f" ({roles[number]})" if number in roles else ""
            self.fields[name] = forms.ChoiceField(
                label=f"Seat {number}{role}", choices=choices, initial="person"
            )
        fill(self, data)

    @property
    def seats(self) -> list[forms.BoundField]:
        return [self[name] for name in self._seat_names]

    def lineup(self) -> list[SeatPlan]:
        chosen = (self.cleaned_data[name].partition(":") for name in self._seat_names)
        return [SeatPlan.model_validate({kind: who} if who else {}) for kind, _, who in chosen]
