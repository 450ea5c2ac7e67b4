"""What surrounds the games: consent, instructions, a quiz, a survey and payment."""

from decimal import ROUND_HALF_UP, Decimal

from pydantic import Field

from market.rules import Section

MAX_TEXT = 20_000
MAX_QUESTIONS = 50
MAX_QUESTION_LENGTH = 500
MAX_AMOUNT = 1_000_000_000

_CENT = Decimal("0.01")


class SurveyItem(Section):
    question: str = Field(min_length=1, max_length=MAX_QUESTION_LENGTH)
    #: With none, the answer is free text.
    choices: tuple[str, ...] = Field((), max_length=MAX_QUESTIONS)


class PaymentTerms(Section):
    currency: str = Field("USD", min_length=1, max_length=8)
    show_up_fee: Decimal = Field(Decimal(0), ge=0, le=MAX_AMOUNT, decimal_places=2)
    #: The dollars of earnings that make one unit of the currency.
    exchange_rate: Decimal = Field(ge=Decimal("0.0001"), le=MAX_AMOUNT)
    #: The least that anyone is paid; the show-up fee if None.
    floor: Decimal | None = Field(None, ge=0, le=MAX_AMOUNT, decimal_places=2)

    @property
    def least(self) -> Decimal:
        return self.show_up_fee if self.floor is None else self.floor

    def converted(self, earnings: float) -> Decimal:
        exact = Decimal(f"{earnings:.2f}") / self.exchange_rate
        return exact.quantize(_CENT, ROUND_HALF_UP) + 0

    def amount(self, earnings: float) -> Decimal:
        return max(self.show_up_fee + self.converted(earnings), self.least).quantize(_CENT)


class Procedure(Section):
    #: Nobody is asked for consent if this is blank.
    consent: str = Field("", max_length=MAX_TEXT)
    instructions: bool = False
    #: The instructor's own words, above the generated instructions.
    notes: str = Field("", max_length=MAX_TEXT)
    quiz: bool = False
    survey: tuple[SurveyItem, ...] = Field((), max_length=MAX_QUESTIONS)
    payment: PaymentTerms | None = None
