from decimal import Decimal

import pytest

from experiments.live.play.sessions import add_participant
from experiments.research import briefing
from experiments.research.models import Response
from experiments.research.procedure import PaymentTerms
from tests.experiments.live.helpers import AT_COST, client_of
from tests.experiments.research.studies import PAYMENT, begin, play, read_csv, study, table

SURVEY = [{"question": "Why?"}, {"question": "Fun?", "choices": ["Yes", "No"]}]


def lands_on(client, url):
    return client.get(url, follow=True).request["PATH_INFO"].split("/")[3]


def test_no_step_before_the_lobby_can_be_skipped(course):
    session = study(course, {"consent": "May we?", "quiz": True})
    person = add_participant(session, "Ada")
    client, at = client_of(person), session.play_url
    right = {f"q{n}": each.answer for n, each in enumerate(briefing.quiz(session), 1)}

    client.post(f"{at}instructions/")
    client.post(f"{at}quiz/", right)
    client.post(f"{at}consent/")
    assert lands_on(client, at) == "consent"
    client.post(f"{at}consent/", {"answer": "agree"})
    assert lands_on(client, f"{at}quiz/") == "instructions"
    client.post(f"{at}instructions/")
    wrong = client.post(f"{at}quiz/", right | {"q1": "$40"})
    assert list(wrong.context["form"].errors) == ["q1"]
    assert "Not quite. Every accepted offer is paid the same price" in wrong.text
    assert lands_on(client, at) == "quiz"
    person.refresh_from_db()
    assert person.ready_at is None

    client.post(f"{at}quiz/", right)
    assert lands_on(client, at) == ""
    person.refresh_from_db()
    assert person.ready_at
    assert person.response.quiz_attempts == 2


def test_declining_leaves_no_trace(course):
    session = study(course, {"consent": "May we?"})
    client = client_of(add_participant(session, "Ada"))
    page = client.post(f"{session.play_url}consent/", {"answer": "decline"})
    assert "You are not taking part" in page.text
    assert not session.participants.exists()


def test_the_survey_comes_once_after_the_last_period_and_then_the_payment(course, owner):
    session = study(course, {"survey": SURVEY, "payment": PAYMENT})
    (person,) = begin(session, "Ada")
    client, at = client_of(person), session.play_url
    client.post(f"{at}survey/", {"q1": "Too early"})
    assert lands_on(client, f"{at}payment/") == ""
    play([person], [AT_COST], 2)

    assert lands_on(client, f"{at}payment/") == "survey"
    assert client.post(f"{at}survey/", {"q2": "Maybe"}).context["form"].errors
    client.post(f"{at}survey/", {"q1": "Curiosity"})
    client.post(f"{at}survey/", {"q1": "Second thoughts"})
    assert [row["answer"] for row in table(owner, session, "survey")] == ["Curiosity", ""]
    # At a price of $50: 20 MW × (30 + 20 + 10) − 100 of standby − 1,000 of interest, twice.
    assert "7.00 EUR" in client.get(f"{at}done/", follow=True).text


@pytest.mark.parametrize(
    ("earnings", "floor", "paid"),
    [
        (250.5, None, "7.51"),
        (-300, None, "5.00"),
        (-300, 0, "2.00"),
        (-900, 0, "0.00"),
        (100, 8, "8.00"),
    ],
)
def test_payment_is_the_fee_plus_converted_earnings_with_a_floor(earnings, floor, paid):
    assert PaymentTerms(**PAYMENT, floor=floor).amount(earnings) == Decimal(paid)


def test_practice_and_absentees_are_not_paid_and_terms_can_be_mended(course, owner):
    rounds = [{"practice": True, "periods": 1}, {}]
    session = study(course, {"payment": PAYMENT}, rounds=rounds)
    add_participant(session, "Never came")
    play(begin(session, "Ada"), [AT_COST], 3)
    at = f"/sessions/{session.pk}/people"

    def paid():
        return [(row["name"], row["payment"]) for row in read_csv(owner.get(f"{at}/payments.csv"))]

    assert paid() == [("Ada", "7.00")]
    assert "greater than" in owner.post(f"{at}/terms/", PAYMENT | {"exchange_rate": 0}).text
    owner.post(f"{at}/terms/", PAYMENT | {"exchange_rate": 50})
    assert paid() == [("Ada", "9.00")]


def test_personal_links_come_from_a_list_or_the_roster(course, owner, stranger):
    session = study(course, join_by_code=False, max_people=4)
    for name in ("Ada", "Cy"):
        course.students.create(name=name, on_roster=True)
    at = f"/sessions/{session.pk}/people"
    owner.post(f"{at}/invite/", {"names": "Ada\r\n\r\n  Bo  "})
    for _ in range(2):
        owner.post(f"{at}/invite/", {"roster": ""})
    full = owner.post(f"{at}/invite/", {"names": "Di\nEd"})
    assert "Nobody was added. This session is full." in full.text
    assert "Di\nEd" in full.text
    links = {row["name"]: row["link"] for row in read_csv(owner.get(f"{at}/links.csv"))}
    assert list(links) == ["Ada", "Bo", "Cy"]
    assert "You are in, Bo" in stranger.get(links["Bo"], follow=True).text


def test_erasure_in_play_shuts_the_link_and_holds_nobody_up(course, owner):
    session = study(course)
    ada, bo = begin(session, "Ada", "Bo")
    client = client_of(ada)
    owner.post(f"/sessions/{session.pk}/people/1/erase/")
    assert client.get(ada.personal_url).status_code == 404
    assert client.get(f"{session.play_url}instructions/").status_code == 404
    play([bo], [AT_COST], 2)
    assert session.games.get().cleared == 2
    assert Response.objects.get().erased_at
