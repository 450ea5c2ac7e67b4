"""The instructions and quiz of a whole session, whose treatments may differ in their rules.

Before people are seated, they are told what holds for all of them. Differences are spelled out
only if everyone will play every treatment: nobody learns of a treatment that they do not meet.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import TypeVar

from experiments.debrief.charts import figure
from experiments.live.models import Seat, Session, market_of, plan_of
from experiments.live.plan import SessionPlan
from experiments.research.models import procedure_of
from experiments.research.procedure import PaymentTerms
from experiments.setup.designs import guide_to
from experiments.setup.designs.general import Guide, Question, Topic

Item = TypeVar("Item")

_UNTIL_SEATED = (
    "This depends on the seat that you get. Once your game has begun, choose “Instructions” on "
    "the bidding page to read it."
)


def instructions(session: Session, seat: Seat | None = None) -> list[Topic]:
    """For the game that `seat` is in, or else for anyone who has yet to be seated."""
    procedure = procedure_of(session)
    topics = []
    if notes := tuple(filter(None, map(str.strip, procedure.notes.splitlines()))):
        topics.append(Topic("From your instructor", notes))
    if seat:
        topics += guide_to(seat.game.market).instructions(seat.position)
    else:
        topics += _common_topics(session.key)
    topics.append(_schedule(session))
    if procedure.payment:
        topics.append(_payment(procedure.payment))
    return topics


def quiz(session: Session) -> Sequence[Question]:
    return _common_questions(session.key)


@lru_cache(maxsize=64)
def _common_topics(key: str) -> tuple[Topic, ...]:
    topics = []
    for versions in _versions(key, lambda guide, seat: guide.instructions(seat)):
        first = next(iter(versions))
        if len(versions) == 1:
            topics.append(first)
        elif _can_be_told(plan_of(key), versions):
            topics += [replace(t, title=f"{t.title}: {_names(n)}") for t, n in versions.items()]
        else:
            topics.append(Topic(first.title, (_UNTIL_SEATED,)))
    return tuple(topics)


@lru_cache(maxsize=64)
def _common_questions(key: str) -> tuple[Question, ...]:
    questions: list[Question] = []
    for versions in _versions(key, lambda guide, seat: guide.quiz(seat)):
        if len(versions) == 1:
            questions += versions
        elif _can_be_told(plan_of(key), versions):
            questions += [replace(q, text=f"{_names(n)}: {q.text}") for q, n in versions.items()]
    return tuple(questions)


def _versions(
    key: str, write: Callable[[Guide, int], Sequence[Item]]
) -> list[dict[Item, set[str]]]:
    """For each topic or question, its wordings and the treatments in which each holds."""
    plan = plan_of(key)
    items: dict[tuple[str, int], dict[Item, set[str]]] = {}
    for index in sorted(_played(plan)):
        treatment, guide = plan.treatments[index], guide_to(market_of(key, index))
        for position, seat in enumerate(treatment.seats):
            for place, item in enumerate(write(guide, position) if seat.for_person else ()):
                versions = items.setdefault((treatment.rules["market"], place), {})
                versions.setdefault(item, set()).add(treatment.name)
    return list(items.values())


def _played(plan: SessionPlan) -> set[int]:
    return {at for round_ in plan.rounds for at in round_.treatments if plan.treatments[at].people}


def _can_be_told(plan: SessionPlan, versions: dict[Item, set[str]]) -> bool:
    """Whether the wording depends on the treatment alone, and everyone meets every treatment."""
    names = [name for names in versions.values() for name in names]
    played = _played(plan)
    return len(names) == len(set(names)) and all(
        {round_.treatments[group % len(round_.treatments)] for round_ in plan.rounds} >= played
        for group in range(max(len(round_.treatments) for round_ in plan.rounds))
    )


def _names(treatments: set[str]) -> str:
    return ", ".join(sorted(treatments))


def _schedule(session: Session) -> Topic:
    plan = session.plan
    counted = [round_ for round_ in plan.rounds if not round_.practice]
    lengths = {
        min(round_.periods or periods, periods)
        for round_ in counted
        for periods in (market_of(session.key, at).periods for at in round_.treatments)
    }
    games = "one game" if len(counted) == 1 else f"{len(counted)} games"
    length = f" of {lengths.pop():,} periods" if len(lengths) == 1 else ""
    lines = [f"You play {games}{length}."]
    if len(counted) < len(plan.rounds):
        lines.append("There is also a practice game, whose earnings do not count.")
    if len(plan.rounds) > 1 and not plan.is_solo:
        reshuffled = any(round_.reshuffle for round_ in plan.rounds[1:])
        lines.append(f"Groups {'are drawn anew' if reshuffled else 'are kept'} between games.")
    lines.append("Computer agents may hold some of the other seats.")
    if plan.period_seconds:
        lines.append(
            f"You have {figure(plan.period_seconds)} seconds for each offer. If time runs out, "
            "your last offer stands."
        )
    return Topic("This session", (" ".join(lines),))


def _payment(terms: PaymentTerms) -> Topic:
    unit = terms.currency
    text = (
        f"You get {terms.show_up_fee:,.2f} {unit} for taking part, and 1 {unit} for every "
        f"${terms.exchange_rate.normalize():,f} that you earn. Losses count against you, but you "
        f"are paid at least {terms.least:,.2f} {unit}."
    )
    return Topic("Your payment", (text,))
