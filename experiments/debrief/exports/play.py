"""The tables of what was played. Their columns come from each market's own."""

import json
from collections.abc import Iterator
from typing import Any

from experiments.debrief.exports.source import (
    GAME_COLUMNS,
    Record,
    Source,
    Table,
    add_columns,
    renamed,
    seconds_between,
)
from experiments.live.models import Game, Offer

_PERIOD = {"period": "The period, from 1"}
_SEAT = {"seat": "The seat in the market, from 1"}


def offers(source: Source) -> Table:
    columns = {
        **GAME_COLUMNS,
        **_PERIOD,
        **_SEAT,
        **source.person_columns,
        "source": "Who made the offer: person, builtin (a built-in agent) or uploaded",
        "offer": "The offer as it was cleared, in JSON",
        **source.private(submitted_at="When the offer was stored, in UTC"),
        "elapsed": "Seconds from the session's start until the offer was stored",
        "seconds_taken": "Seconds from the period's opening until then, pauses included",
        "timed_out": "1 if no offer came in time, so that the seat's last one stood",
        "faulted": "1 if an uploaded agent failed, so that the default offer stood",
        **source.private(fault="Why the agent failed"),
        "cleared": "0 if the period has not cleared; its results are then blank",
    }
    guides = source.guides
    spelled = add_columns(columns, (guide.offer_columns() for guide in guides), "offer_")
    seen = add_columns(columns, (guide.market.observation_columns for guide in guides), "seen_")
    results = add_columns(columns, (guide.market.result_columns for guide in guides), "result_")

    def records() -> Iterator[Record]:
        for game in source.games:
            made = list(_offers_of(source, game))
            opened = dict(game.cleared_periods.values_list("number", "opened_at"))
            for keys, offer in made:
                opened_at = opened.get(offer.period, game.opened_at)
                yield {
                    **keys,
                    "source": offer.source,
                    "offer": json.dumps(offer.offer),
                    "submitted_at": offer.submitted_at,
                    "elapsed": source.elapsed(offer.submitted_at),
                    "seconds_taken": seconds_between(opened_at, offer.submitted_at),
                    "timed_out": int(offer.timed_out),
                    "faulted": int(bool(offer.fault)),
                    "fault": offer.fault,
                    "cleared": int(offer.result is not None),
                    **renamed(spelled, guides[game.treatment_index].offer_cells(offer.offer)),
                    **renamed(seen, offer.observation),
                    **renamed(results, offer.result),
                }

    return Table(columns, records())


def steps(source: Source) -> Table:
    def records() -> Iterator[Record]:
        for game in source.games:
            for keys, offer in _offers_of(source, game):
                curve = game.market.offer_curve(keys["seat"] - 1, offer.offer)
                for step, (mw, price) in enumerate(curve, 1):
                    yield keys | {"step": step, "mw": mw, "price": price}

    own = {
        "step": "The step, from 1 for the cheapest. Withheld capacity has none",
        "mw": "Its size, MW",
        "price": "Its price, $ a MWh",
    }
    return Table(GAME_COLUMNS | _PERIOD | _SEAT | source.person_columns | own, records())


def periods(source: Source) -> Table:
    columns = GAME_COLUMNS | _PERIOD | {"seconds_open": "Seconds from its opening to its clearing"}
    columns |= source.private(cleared_at="When it cleared, in UTC")
    groups = ({**guide.market.total_columns, **guide.derived_columns} for guide in source.guides)
    totals = add_columns(columns, groups, "market_")

    def records() -> Iterator[Record]:
        for game in source.games:
            keys, guide = source.game(game), source.guides[game.treatment_index]
            for period in game.cleared_periods.order_by("number"):
                yield {
                    **keys,
                    "period": period.number,
                    "seconds_open": seconds_between(period.opened_at, period.cleared_at),
                    "cleared_at": period.cleared_at,
                    **renamed(totals, period.totals | guide.derive(period.totals)),
                }

    return Table(columns, records())


def seats(source: Source) -> Table:
    def records() -> Iterator[Record]:
        for game in source.games:
            for seat in game.seats.select_related("agent__agent").defer("agent__archive"):
                agent = seat.builtin
                if seat.agent:
                    agent = seat.agent.name if source.names else f"Uploaded {seat.agent_id}"
                yield {
                    **source.game(game),
                    **source.person(seat.participant_id),
                    "seat": seat.position + 1,
                    "role": game.market.roles[seat.position],
                    "agent": agent,
                    "first_period": seat.first_period,
                    "periods": game.cleared,
                    "draw": game.draw,
                    "earnings": round(seat.earnings, 5),
                }

    own = {
        "role": "The seat's role, such as seller",
        "agent": "The agent that holds the seat, or held it at the end",
        "first_period": "When the person took the seat; later than 1 for a latecomer",
        "periods": "How many periods of the game have cleared",
        "draw": "With the seed, this fixes the game's load and ties",
        "earnings": "The sum from first_period on, $",
    }
    return Table(GAME_COLUMNS | _SEAT | source.person_columns | own, records())


def rules(source: Source) -> Table:
    def records() -> Iterator[Record]:
        plan = source.session.plan
        shared = plan.model_dump(mode="json", exclude={"treatments"})
        for key, value in _flat(shared | {"seed": source.session.seed}):
            yield {"setting": key, "value": value}
        for treatment in plan.treatments:
            own = {"filler": treatment.filler, "load_from_file": treatment.load is not None}
            for key, value in _flat(treatment.rules | own):
                yield {"treatment": treatment.name, "setting": key, "value": value}

    columns = {
        "treatment": "The treatment's name; blank for the whole session",
        "setting": "The key, as in a rules file or a plan",
        "value": "Its value; lists are in JSON",
    }
    return Table(columns, records())


def _offers_of(source: Source, game: Game) -> Iterator[tuple[Record, Offer]]:
    """A game at a time, so that no query stays open while a download is under way."""
    keys = source.game(game)
    made = list(Offer.objects.filter(seat__game=game).order_by("period", "seat__position"))
    held = {seat.pk: seat for seat in game.seats.all()}
    for offer in made:
        seat = held[offer.seat_id]
        person = source.person(seat.participant_id) if offer.period >= seat.first_period else {}
        yield keys | person | {"period": offer.period, "seat": seat.position + 1}, offer


def _flat(data: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in data.items():
        if isinstance(value, dict):
            yield from _flat(value, f"{prefix}{key}.")
        else:
            yield prefix + key, json.dumps(value) if isinstance(value, list | bool) else value
