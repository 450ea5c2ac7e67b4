"""The rules of an assignment or a tournament: as a form, and as a rules file."""

import json
import tomllib
from collections.abc import Mapping
from typing import Any

from django import forms
from django.http import QueryDict

from market.designs import parse_rules
from market.errors import InputError
from market.rules import MAX_PERIODS

PRICING = {
    "last-accepted": "Uniform: the last accepted offer",
    "first-rejected": "Uniform: the first rejected offer",
    "pay-as-bid": "Pay as bid",
}
_OWN_FIELDS = ("periods", "pricing")
_BLOCKS_ONLY = "This page is for the block auction. For other markets, use gridbid tournament."


class RulesForm(forms.Form):
    """The two rules that are often changed have fields. The rest are typed as in a rules file."""

    periods = forms.IntegerField(min_value=1, max_value=MAX_PERIODS, label="Periods in a game")
    pricing = forms.ChoiceField(choices=PRICING.items())
    other = forms.CharField(
        label="Other rules",
        required=False,
        max_length=100_000,
        widget=forms.Textarea(
            {"rows": 5, "class": "monospace", "spellcheck": "false"}
            | {"placeholder": "price_cap = 100\nrecall_cost = 5\nload = { mean = 500 }"}
        ),
        help_text="As in a rules file (TOML). Keys: sellers, blocks, price_cap, speculation_price, "
        "standby_cost, recall_cost, interest, reveal_load, and load with mean, spread and error.",
    )

    def __init__(self, data: QueryDict | None, rules: Mapping[str, Any] | None = None) -> None:
        #: Those given at the start or, once the form is valid, those typed.
        self.rules = current = parse_rules(rules or {}).as_data()
        initial = {name: current.get(name) for name in _OWN_FIELDS}
        super().__init__(data, initial=initial | {"other": as_toml(_unusual(current))})

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        if self.errors:
            return given
        try:
            typed = tomllib.loads(given["other"])
        except (ValueError, RecursionError) as error:
            raise forms.ValidationError({"other": f"This is not valid TOML: {error}"}) from error
        if typed.get("market", "blocks") != "blocks":
            raise forms.ValidationError({"other": _BLOCKS_ONLY})
        for name in _OWN_FIELDS:
            if typed.setdefault(name, given[name]) != given[name]:
                raise forms.ValidationError({"other": f"'{name}' differs from its own field."})
        try:
            self.rules = parse_rules(typed, "Rules").as_data()
        except InputError as error:
            raise forms.ValidationError({"other": str(error)}) from error
        return given


def _unusual(rules: dict[str, Any]) -> dict[str, Any]:
    usual = parse_rules({"sellers": rules["sellers"]}).as_data() | {
        "sellers": parse_rules({}).sellers
    }
    return {
        key: value
        for key, value in rules.items()
        if key not in _OWN_FIELDS and value != usual.get(key)
    }


def as_toml(rules: Mapping[str, Any]) -> str:
    return "".join(f"{key} = {_toml_value(value)}\n" for key, value in rules.items())


def _toml_value(value: Any) -> str:
    if isinstance(value, dict):
        return f"{{ {', '.join(f'{key} = {_toml_value(item)}' for key, item in value.items())} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(_toml_value, value))}]"
    return json.dumps(int(value) if isinstance(value, float) and value.is_integer() else value)
