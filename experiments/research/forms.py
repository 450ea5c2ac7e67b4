"""The instructor's forms for a procedure, and the participants' quiz and survey."""

import random
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

from django import forms

from experiments.research import procedure as limits
from experiments.research.procedure import PaymentTerms, Procedure, SurveyItem
from experiments.setup.designs.general import Question
from experiments.web.forms import LineField
from market.text import one_line

_MOST_ANSWER_CHARACTERS = 2000


def _text(label: str, help_text: str, placeholder: str = "") -> forms.CharField:
    return forms.CharField(
        label=label,
        help_text=help_text,
        required=False,
        max_length=limits.MAX_TEXT,
        widget=forms.Textarea({"rows": 3, "placeholder": placeholder}),
    )


def _amount(label: str, **options: Any) -> forms.DecimalField:
    bounds: dict[str, Any] = {"min_value": 0, "max_value": limits.MAX_AMOUNT, "decimal_places": 2}
    return forms.DecimalField(label=label, **(bounds | options))


class ProcedureForm(forms.Form):
    instructions = forms.BooleanField(label="Show instructions", required=False)
    quiz = forms.BooleanField(label="Check understanding with a short quiz", required=False)
    consent = _text("Consent form", "Only those who agree to it take part. Blank to ask nobody.")
    notes = _text("Your own notes", "Shown above what is written from the rules.")
    survey = _text(
        "Exit survey",
        "One question to a line. To offer choices, put a | before each.",
        "How did you choose your prices?\nHave you studied auctions? | Yes | No",
    )
    paid = forms.BooleanField(label="Pay the participants", required=False)

    def clean_survey(self) -> tuple[SurveyItem, ...]:
        items = []
        for number, line in enumerate(self.cleaned_data["survey"].splitlines(), 1):
            question, *choices = (part.strip() for part in line.split("|"))
            try:
                if line.strip():
                    distinct = tuple(dict.fromkeys(filter(None, choices)))
                    items.append(SurveyItem(question=question, choices=distinct))
            except ValueError:
                raise forms.ValidationError(
                    f"Line {number} needs a question of at most {limits.MAX_QUESTION_LENGTH} "
                    f"characters, with at most {limits.MAX_QUESTIONS} choices."
                ) from None
        if len(items) > limits.MAX_QUESTIONS:
            raise forms.ValidationError(f"A survey has at most {limits.MAX_QUESTIONS} questions.")
        return tuple(items)

    def procedure(self, payment: PaymentTerms | None) -> Procedure:
        given = {key: value for key, value in self.cleaned_data.items() if key != "paid"}
        return Procedure(**given, payment=payment)


class PaymentForm(forms.Form):
    currency = LineField(max_length=8, initial="USD")
    show_up_fee = _amount("Show-up fee", initial=5)
    exchange_rate = _amount(
        "Exchange rate",
        min_value=Decimal("0.0001"),
        decimal_places=4,
        initial=2000,
        help_text="Dollars earned in the game for one unit of the currency",
    )
    floor = _amount(
        "Floor", required=False, help_text="The least anyone is paid. Blank for the show-up fee."
    )

    def terms(self) -> PaymentTerms:
        return PaymentTerms(**self.cleaned_data)


class NamesForm(forms.Form):
    names = forms.CharField(
        label="Names or codes",
        help_text="One to a line. Each gets a link of their own.",
        max_length=500_000,
        widget=forms.Textarea({"rows": 4}),
    )

    def clean_names(self) -> list[str]:
        lines = self.cleaned_data["names"].splitlines()
        return [name for line in lines if (name := one_line(line, 1000).strip())]


class QuizForm(forms.Form):
    def __init__(self, data: Mapping[str, Any] | None, questions: Sequence[Question]) -> None:
        super().__init__(data)
        self._questions = {f"q{number}": each for number, each in enumerate(questions, 1)}
        for name, question in self._questions.items():
            options = [question.answer, *question.wrong]
            random.Random(question.text).shuffle(options)
            self.fields[name] = _choice(question.text, options, required=True)

    def clean(self) -> None:
        for name, given in list(self.cleaned_data.items()):
            if given != self._questions[name].answer:
                self.add_error(name, f"Not quite. {self._questions[name].hint}")


class SurveyForm(forms.Form):
    def __init__(self, data: Mapping[str, Any] | None, items: Sequence[SurveyItem]) -> None:
        super().__init__(data)
        for number, item in enumerate(items, 1):
            self.fields[f"q{number}"] = (
                _choice(item.question, item.choices, required=False)
                if item.choices
                else forms.CharField(
                    label=item.question,
                    required=False,
                    max_length=_MOST_ANSWER_CHARACTERS,
                    widget=forms.Textarea({"rows": 3}),
                )
            )

    def answers(self) -> list[str]:
        return [self.cleaned_data[name] for name in self.fields]


def _choice(label: str, options: Sequence[str], *, required: bool) -> forms.ChoiceField:
    choices = [(option, option) for option in options]
    return forms.ChoiceField(
        label=label, choices=choices, required=required, widget=forms.RadioSelect
    )
