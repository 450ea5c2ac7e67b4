from typing import Any

from django import forms
from django.http import QueryDict

from experiments.web.forms import LineField, Upload, UploadField
from market.dutch.curves import HOURS
from market.dutch.demonstration import demonstration_rules
from market.dutch.messages import OTHER_NAMES
from market.dutch.rules import DutchRules
from market.dutch.terms import Terms
from market.dutch.workbook import WORKBOOK_BYTES, read_workbook
from market.errors import InputError

_HOURS = [(hour, str(hour)) for hour in range(HOURS)]
_BUSY_HOUR = 15


class _WorkbookField(UploadField):
    def clean(self, data: Any, initial: Any = None) -> list[Upload]:
        return super().clean(data, initial) if data else []


class PanelForm(forms.Form):
    workbook = _WorkbookField(
        WORKBOOK_BYTES,
        required=False,
        help_text="Without one, you get the demonstration: five sellers and five buyers.",
    )
    title = LineField(max_length=200, required=False, help_text="By default, the workbook’s name.")
    seed = forms.IntegerField(
        min_value=0,
        max_value=2**53,
        initial=1,
        help_text="Decides the day’s load, the order in which bids arrive, and chance outages.",
    )

    #: Set once the form is valid.
    rules: DutchRules

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        workbook: Upload | None = next(iter(given.get("workbook", ())), None)
        try:
            self.rules = read_workbook(*workbook) if workbook else demonstration_rules()
        except InputError as error:
            raise forms.ValidationError({"workbook": str(error)}) from error
        given["title"] = given.get("title") or (workbook.name if workbook else "Demonstration")
        return given


class Choices(forms.Form):
    """What a page shows. A choice that is missing or out of range is taken as the usual one."""

    def __init__(self, data: QueryDict, **options: tuple[list[tuple[Any, str]], Any]) -> None:
        """Each option has its choices, and the usual one."""
        self.chosen = {
            name: next((value for value, _ in choices if str(value) == data.get(name)), usual)
            for name, (choices, usual) in options.items()
        }
        super().__init__(initial=self.chosen, use_required_attribute=False)
        for name, (choices, _) in options.items():
            self.fields[name] = forms.ChoiceField(choices=choices)


def panel_choices(data: QueryDict, terms: Terms) -> Choices:
    seats, sellers = list(enumerate(terms.names)), terms.rules.sellers
    return Choices(
        data,
        supplier=(seats[:sellers], 0),
        supplier_hour=(_HOURS, _BUSY_HOUR),
        buyer=(seats[sellers:], sellers),
        buyer_hour=(_HOURS, _BUSY_HOUR),
    )


def message_choices(data: QueryDict, terms: Terms, held: int) -> Choices:
    cycles = [(0, "Set-up"), *((cycle, str(cycle)) for cycle in range(1, held + 1))]
    return Choices(
        data,
        cycle=(cycles, held),
        agent=([("", "All"), *OTHER_NAMES.items(), *enumerate(terms.names)], ""),
        hour=([("", "All"), *_HOURS], ""),
    )
