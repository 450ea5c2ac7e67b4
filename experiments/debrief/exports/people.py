"""The tables about people."""

from collections.abc import Iterator

from experiments.debrief.exports.source import Record, Source, Table
from experiments.debrief.models import Label
from experiments.research.models import procedure_of


def participants(source: Source) -> Table:
    def records() -> Iterator[Record]:
        terms = procedure_of(source.session).payment
        for key, person in source.people.items():
            response = person.response
            yield {
                **source.person(key),
                "joined_at": person.participant.joined_at,
                "consented_at": response.consented_at,
                "consented": int(response.consented_at is not None),
                "quiz_attempts": response.quiz_attempts,
                "seated": int(person.participant.current_seat_id is not None),
                "earnings": person.earnings,
                "payment": None if person.payment is None else float(person.payment),
                "currency": terms and terms.currency,
                "erased": int(response.erased_at is not None),
            }

    columns = {
        **source.person_columns,
        **source.private(
            joined_at="When they joined, or their link was made, in UTC",
            consented_at="When they agreed to the consent form, in UTC",
        ),
        "consented": "1 if they were shown a consent form and agreed",
        "quiz_attempts": "How often they sent the quiz",
        "seated": "1 if they have had a seat",
        "earnings": "Their sum over the games that count, $",
        "payment": "The show-up fee plus converted earnings, and at least the floor",
        "currency": "The payment's currency",
        "erased": "1 if their personal data has been erased",
    }
    return Table(columns, records())


def survey(source: Source) -> Table:
    def records() -> Iterator[Record]:
        items = procedure_of(source.session).survey
        for key, person in source.people.items():
            for at, answer in enumerate(person.response.answers):
                asked = {"item": at + 1, "question": items[at].question, "answer": answer}
                yield source.person(key) | asked

    own = {
        "item": "The question's number",
        "question": "Its wording",
        "answer": "The answer as given; blank if skipped. Free text may identify its writer",
    }
    return Table(source.person_columns | own, records())


def labels(source: Source) -> Table:
    def records() -> Iterator[Record]:
        found = Label.objects.filter(participant__session=source.session).in_bulk()
        for key in source.people:
            if key not in found:
                continue
            person, label = source.person(key), found[key]
            yield person | _verdict(label.verdict) | {"scope": "overall"}
            for game in label.games:
                keys = person | {"round": game["round"], "treatment": game["name"]}
                twin = next(line for line in game["twins"] if line["name"] == game["label"])
                earned = {"earnings": game["earnings"], "twin_earnings": twin["earnings"]}
                yield keys | _verdict(game) | earned | {"scope": "game"}
                for window in game["windows"]:
                    span = {"first_period": window["first"], "last_period": window["last"]}
                    yield keys | _verdict(window) | span | {"scope": "periods"}

    own = {
        "scope": "What is labelled: overall, one game, or a stretch of periods",
        "round": "The game's round",
        "treatment": "The game's treatment",
        "first_period": "Where the stretch begins",
        "last_period": "Where it ends",
        "label": "The standardized agent whose earnings in the same seat come nearest",
        "confidence": "The chance that the label is right, for a player of one of the five types",
        "fits": "0 if even the nearest type is far",
        "tied_with": "Other types that these earnings cannot tell from the label",
        "earnings": "The person's mean a period, after the learning periods, $",
        "twin_earnings": "The same for the label's agent in that seat, $",
    }
    return Table(source.person_columns | own, records())


def _verdict(verdict: Record) -> Record:
    return {
        "label": verdict["label"],
        "confidence": round(verdict["confidence"], 4),
        "fits": int(verdict["fits"]),
        "tied_with": " ".join(verdict["tied_with"]),
    }
