"""Short ways to make a session with a procedure, and to read its tables."""

import csv
import io

from experiments.live.plan import SessionPlan
from experiments.live.play.sessions import start_session
from experiments.research.models import create_study
from experiments.research.procedure import Procedure
from tests.experiments.live.helpers import arrive, submit

#: With no spread and no error, results can be worked out by hand.
STEADY = {"mean": 470, "spread": 0, "error": 0}
PAYMENT = {"currency": "EUR", "show_up_fee": 5, "exchange_rate": 100}


def study(course, procedure=None, periods=2, **plan):
    plan.setdefault("treatments", [{"rules": {"periods": periods, "load": STEADY}}])
    parsed = SessionPlan.parse({"seed": 7, **plan})
    return create_study(course, "Study", parsed, Procedure.model_validate(procedure or {}))


def begin(session, *names):
    people = [arrive(session, name) for name in names]
    start_session(session)
    session.refresh_from_db()
    return people


def play(people, offers, periods):
    for _ in range(periods):
        for person, offer in zip(people, offers, strict=True):
            submit(person, offer)


def read_csv(response):
    assert response.status_code == 200
    return list(csv.DictReader(io.StringIO(response.getvalue().decode("utf-8-sig"))))


def table(client, session, name, kind="named"):
    return read_csv(client.get(f"/sessions/{session.pk}/data/{kind}/{name}.csv"))
