"""The rules of an assignment or a tournament: as a form."""

import tomllib
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from django import forms
from django.http import QueryDict

from market.designs import DESIGNS, MAX_RULES_BYTES, open_market, parse_rules
from market.errors import InputError
from market.rules import MAX_PERIODS
from market.toml import as_toml
from tournament.plan import seats_of

PRICING = {
    "last-accepted": "Uniform: the last accepted offer",
    "first-rejected": "Uniform: the first rejected offer",
    "pay-as-bid": "Pay as bid",
}


class RulesForm(forms.Form):
    """The rules that are often changed have fields. The rest are typed as in a rules file."""

    market = forms.ChoiceField(choices=[(name, design.title) for name, design in DESIGNS.items()])
    periods = forms.IntegerField(
        label="Periods in a game",
        required=False,
        min_value=1,
        max_value=MAX_PERIODS,
        widget=forms.NumberInput({"placeholder": "As usual"}),
    )
    pricing = forms.ChoiceField(choices=PRICING.items())
    other = forms.CharField(
        label="Other rules",
        required=False,
        max_length=MAX_RULES_BYTES,
        widget=forms.Textarea(
            {"rows": 5, "class": "monospace", "spellcheck": "false"}
            | {"placeholder": "price_cap = 100\nrecall_cost = 5\nload = { mean = 500 }"}
        ),
        help_text="As in a rules file (TOML). The block auction has sellers, blocks, price_cap, "
        "speculation_price, standby_cost, recall_cost, interest, reveal_load and load.",
    )
    role = forms.CharField(
        label="Role that the agents play",
        required=False,
        max_length=40,
        help_text="For a market with several, such as seller and buyer. Empty: its first.",
    )

    def __init__(
        self, data: QueryDict | None, rules: Mapping[str, Any] | None = None, role: str = ""
    ) -> None:
        #: Those given at the start or, once the form is valid, those typed.
        self.rules, self.chosen_role = parse_rules(rules or {}).as_data(), role
        other, market = _unusual(self.rules), self.rules["market"]
        initial = {name: other.pop(name, None) for name in _with_fields(market)}
        initial |= {"market": market, "role": role, "other": as_toml(other)}
        super().__init__(data, initial=initial)

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        if self.errors:
            return given
        try:
            typed = tomllib.loads(given["other"])
        except (ValueError, RecursionError) as error:
            raise forms.ValidationError({"other": f"This is not valid TOML: {error}"}) from error
        for name in _with_fields(given["market"]):
            if given[name] and typed.setdefault(name, given[name]) != given[name]:
                raise forms.ValidationError({"other": f"'{name}' differs from its own field."})
        try:
            market = open_market(parse_rules(typed, "Rules"))
        except InputError as error:
            raise forms.ValidationError({"other": str(error)}) from error
        try:
            seats_of(market, given["role"])
        except InputError as error:
            raise forms.ValidationError({"role": str(error).capitalize()}) from error
        self.rules, self.chosen_role = market.rules.as_data(), given["role"].lower()
        return given


def _with_fields(market: str) -> list[str]:
    return ["market", "periods", "pricing"] if market == "blocks" else ["market", "periods"]


def _unusual(rules: dict[str, Any]) -> dict[str, Any]:
    """Only the keys that make a difference. Some defaults follow from other keys."""
    kept = dict(rules)
    for key in reversed(rules):
        fewer = {name: value for name, value in kept.items() if name != key}
        with suppress(InputError):
            if parse_rules(fewer).as_data() == rules:
                kept = fewer
    return kept
