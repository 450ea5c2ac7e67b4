"""A session as it stands on the page that creates it: several forms, and the plan they make."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from django import forms

from experiments.courses.models import Course
from experiments.live.plan import MAX_ROUNDS, Round, SessionPlan, counterbalanced
from experiments.research.forms import PaymentForm, ProcedureForm
from experiments.research.procedure import Procedure
from experiments.setup.forms import PlayForm, RulesForm, TreatmentForm, fill
from experiments.setup.rule_fields import read_rules
from experiments.submissions.library import usable_agents
from market.designs import open_market
from market.errors import InputError
from market.load import LoadSeries
from market.protocol import Market
from market.rules import Rules

MAX_TREATMENTS = 12


@dataclass
class TreatmentDraft:
    form: TreatmentForm
    rules: RulesForm
    #: The design's default market stands in while the rules have a mistake.
    market: Market


class Draft:
    def __init__(self, course: Course, design: str, data: Mapping[str, Any]) -> None:
        self.design = design
        #: What is wrong that belongs to no one field.
        self.problems: list[str] = []
        self._usual = open_market({"market": design})
        self._uploaded = list(usable_agents(course))
        self.rules = RulesForm(data, design, "rules", None)
        self.play = PlayForm(data, course, self.rules, self._usual)
        self.procedure_form = ProcedureForm(data)
        self.payment_form = PaymentForm(prefix="pay")
        fill(self.payment_form, data)
        count = treatment_count(data)
        varied = data.get("varied", ()) if count > 1 else ()
        shared = {key: self.rules[key].data for key in self.rules.fields if key in varied}
        self.varied = [self.rules[key].label for key in shared]
        self.treatments = [self._treatment(data, index, shared) for index in range(count)]
        self.plan = None if self.mistakes else self._plan()

    @property
    def mistakes(self) -> list[str]:
        parts: list[forms.Form] = [self.play, self.rules, self.procedure_form]
        parts += [form for each in self.treatments for form in (each.form, each.rules)]
        if self.procedure_form["paid"].data:
            parts.append(self.payment_form)
        in_fields = (
            f"{field.label}: {error}" for form in parts for field in form for error in field.errors
        )
        return list(dict.fromkeys([*in_fields, *self.problems]))

    def has_seats_of(self, data: Mapping[str, Any]) -> bool:
        seats = {seat.html_name for each in self.treatments for seat in each.form.seats}
        return seats == {key for key in data if re.fullmatch(r"t\d+-seat\d+", key)}

    def procedure(self) -> Procedure:
        paid = self.procedure_form.cleaned_data["paid"]
        return self.procedure_form.procedure(self.payment_form.terms() if paid else None)

    def _treatment(
        self, data: Mapping[str, Any], index: int, shared: Mapping[str, Any]
    ) -> TreatmentDraft:
        own, market = RulesForm(data, self.design, f"t{index}-rules", shared), self._usual
        if self.rules.is_valid() and own.is_valid():
            try:
                market = open_market(
                    read_rules(self.design, self.rules.cleaned_data | own.cleaned_data)
                )
            except InputError as error:
                self.problems.append(str(error))
        seats = market.seats
        if market is self._usual:
            # Keep the seats that the page has, so that a slip in a rule loses none of them.
            seats = sum(key.startswith(f"t{index}-seat") for key in data) or seats
        form = TreatmentForm(data, index, seats, market, self._uploaded)
        return TreatmentDraft(form, own, market)

    def _plan(self) -> SessionPlan | None:
        given = self.play.cleaned_data
        series = given["load_file"].series() if given["load_file"] else None
        try:
            treatments = [
                {
                    "name": each.form.cleaned_data["name"] if len(self.treatments) > 1 else "Main",
                    "rules": each.market.rules.as_data(),
                    "load": _load_as_played(each.market.rules, series, given["scale_load"]),
                    "lineup": each.form.lineup(),
                    "filler": given["filler"],
                }
                for each in self.treatments
            ]
            same = ("period_seconds", "together", "same_load", "own_agents", "max_people", "seed")
            plan = SessionPlan.parse(
                {key: given[key] for key in same}
                | {"treatments": treatments, "rounds": self._rounds()}
                | {"join_by_code": not given["links_only"]}
            )
            _check(plan, given)
        except InputError as error:
            cause = re.sub(r"(treatments\.\d+|plan): ", "", str(error).split("; treatments.")[0])
            self.problems.append(cause.replace("--scale-load", "the box under the load file"))
            return None
        return plan

    def _rounds(self) -> list[Round]:
        given, indexes = self.play.cleaned_data, tuple(range(len(self.treatments)))
        turns = {
            "markets": [indexes],
            "sequence": [(index,) for index in indexes],
            "counterbalanced": [round_.treatments for round_ in counterbalanced(indexes)],
        }[given["arrangement"]] * given["repeats"]
        rounds = [
            Round(treatments=turn, reshuffle=at > 0 and given["groups"] == "reshuffled")
            for at, turn in enumerate(turns)
        ]
        if given["practice"]:
            rounds.insert(0, Round(treatments=turns[0], periods=given["practice"], practice=True))
        if len(rounds) > MAX_ROUNDS:
            raise InputError(f"That makes {len(rounds)} games each, and the most is {MAX_ROUNDS}.")
        return rounds


def _load_as_played(rules: Rules, series: LoadSeries | None, scale: bool) -> dict[str, Any] | None:
    """Cut and scaled by the design, which alone knows how many rows a period takes."""
    played = series and open_market(rules, series, scale_load=scale).load
    return played.as_data() if played else None


def _check(plan: SessionPlan, given: Mapping[str, Any]) -> None:
    if len({each.name for each in plan.treatments}) < len(plan.treatments):
        raise InputError("Give each treatment a name of its own.")
    if given["arrangement"] == "counterbalanced" and len(plan.treatments) > 1:
        sizes = {each.people for each in plan.treatments}
        if given["groups"] == "reshuffled" or len(sizes) > 1:
            raise InputError(
                "Counterbalanced orders need fixed groups, and the same number of people in "
                "every treatment. Otherwise some would miss a treatment."
            )


def treatment_count(data: Mapping[str, Any]) -> int:
    return next((n for n in range(1, MAX_TREATMENTS) if f"t{n}-name" not in data), MAX_TREATMENTS)


def with_treatment_added(data: Mapping[str, Any]) -> dict[str, Any]:
    """The new treatment is a copy of the last."""
    count = treatment_count(data)
    last, new = f"t{count - 1}-", f"t{count}-"
    copy = {new + key.removeprefix(last): data[key] for key in data if key.startswith(last)}
    return {**data, **copy, f"{new}name": f"Treatment {count + 1}"}


def without_treatment(data: Mapping[str, Any], index: int) -> dict[str, Any]:
    kept = {}
    for key, value in data.items():
        found = re.fullmatch(r"t(\d\d?)-(.*)", key)
        if not found or int(found[1]) < index:
            kept[key] = value
        elif int(found[1]) > index:
            kept[f"t{int(found[1]) - 1}-{found[2]}"] = value
    return kept
