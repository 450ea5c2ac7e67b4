import pytest

from experiments.debrief.charts import Axis
from experiments.debrief.models import Label, Labelling
from experiments.live.play import controls
from tests.experiments.live.helpers import AT_COST, client_of, let_time_pass, seat_of, submit
from tests.experiments.research.studies import STEADY, begin, play, study, table
from tests.support.site import run_jobs


def debrief(owner, session, query=""):
    return owner.get(f"/sessions/{session.pk}/debrief/{query}")


def play_as(person, strategy, periods):
    for _ in range(periods):
        seat = seat_of(person)
        submit(person, seat.game.engine.builtin_offer(strategy, seat.game.period, seat.position))


def label(owner, session):
    owner.post(f"/sessions/{session.pk}/labels/start/")
    assert not Label.objects.exists()
    run_jobs()


def against(*rivals, periods):
    lineup = [{}, *({"builtin": name} for name in rivals)]
    return {"name": " ".join(rivals), "rules": {"periods": periods}, "lineup": lineup}


def test_measures_of_treatments_side_by_side_match_a_reckoning_by_hand(course, owner):
    rules = {"periods": 2, "load": STEADY}
    treatments = [
        {"name": "Uniform", "rules": rules},
        {"name": "As bid", "rules": rules | {"pricing": "pay-as-bid"}},
    ]
    rounds = [{"practice": True, "periods": 1}, {"treatments": [0]}, {"treatments": [1]}]
    session = study(course, treatments=treatments, rounds=rounds)
    people = begin(session, "Ada Adams")
    play(people, [AT_COST], 1)
    assert "Only practice periods" in debrief(owner, session).text
    play(people, [[None] * 5], 2)
    play(people, [AT_COST], 2)

    page = debrief(owner, session)
    # The least fuel is 120 × (20 + 30 + 40) + 110 × 50 = 16,300. With one seller out, it is
    # 100 × (20 + 30 + 40 + 50) + 70 × 60 = 18,200.
    assert {measure.name: values for measure, values in page.context["measures"]} == {
        "Price": ["$60.00", "$34.68"],
        "Competitive price": ["$50.00", "$50.00"],
        "Markup": ["20.0%", "−30.6%"],
        "Withheld": ["16.7%", "0.0%"],
        "Efficiency": ["89.6%", "100.0%"],
        "Earnings": ["$583", "−$1,100"],
    }
    assert page.context["comparison"].series[0].points == [(1, 60), (2, 60)]
    assert "Ada Adams" not in page.text


def test_any_period_has_its_supply_curve(course, owner):
    session = study(course, periods=5)
    assert "No period has been played" in debrief(owner, session).text
    people = begin(session, "Ada")
    play(people, [[None, None, None, None, 77]], 1)
    play(people, [AT_COST], 1)
    ends = {
        asked: debrief(owner, session, f"?period={asked}").context["period_charts"][0]
        for asked in ("1", "2", "-4", "99", "x")
    }
    assert {asked: chart.series[0].points[-1] for asked, chart in ends.items()} == {
        "1": (520, 77),
        "2": (600, 60),
        "-4": (520, 77),
        "99": (600, 60),
        "x": (600, 60),
    }


def test_people_are_labelled_overall_and_by_scenario_in_a_job(course, owner):
    treatments = [against("SS", "SS", "SS", "SS", "MC", periods=14)]
    treatments += [against("SS", "SS", "SS", "MC", "MC", periods=14)]
    rounds = [{"treatments": [0, 1]}, {"treatments": [1, 0]}]
    session = study(course, treatments=treatments, rounds=rounds, same_load="session")
    for person, strategy in zip(begin(session, "Ada", "Bo"), ("SS2", "MC"), strict=True):
        play_as(person, strategy, 28)
    label(owner, session)

    rows = [row for row in table(owner, session, "labels") if row["scope"] != "periods"]
    assert [(row["name"], row["label"]) for row in rows] == [("Ada", "SS2")] * 3 + [
        ("Bo", "MC")
    ] * 3
    assert all(row["earnings"] == row["twin_earnings"] for row in rows)
    assert Labelling.objects.get().correlation == pytest.approx(1)
    page = debrief(owner, session)
    assert {name: n for name, _, n in page.context["tally"] if n} == {"MC": 1, "SS2": 1}
    assert len(page.context["same_type"].series[0].points) == 4
    assert not page.context["can_label"]


def test_a_label_moves_when_a_person_changes_strategy(course, owner):
    session = study(course, treatments=[against("SS", "SS", "SS", "SS", "MC", periods=20)])
    (ada,) = begin(session, "Ada")
    play_as(ada, "MC", 10)
    play_as(ada, "SS3", 10)
    label(owner, session)
    moves = [r for r in table(owner, session, "labels") if r["scope"] == "periods"]
    assert [(row["last_period"], row["label"]) for row in moves] == [
        ("5", "MC"),
        ("10", "MC"),
        ("15", "SS3"),
        ("20", "SS3"),
    ]
    client = client_of(ada)
    assert "Your strategy" in client.get(f"{session.play_url}done/").text
    own = client.get(f"{session.play_url}label/").text
    assert "Periods 16–20" in own
    assert "The rivals" not in own


def test_a_game_ended_early_is_labelled_but_not_for_someone_who_was_away(course, owner):
    session = study(course, periods=50)
    ada, _ = begin(session, "Ada", "Away")
    for _ in range(3):
        submit(ada)
        let_time_pass(100)
    owner.post(f"/sessions/{session.pk}/labels/start/")
    assert not Labelling.objects.exists()
    submit(ada)
    controls.end(session)
    label(owner, session)
    assert Label.objects.get().games[0]["own_offers"] == 3
    assert "half the offers: Away." in owner.get(f"/sessions/{session.pk}/labels/").text


def test_nobody_sees_their_label_while_games_remain(course, owner):
    session = study(course, rounds=[{}, {}])
    (ada,) = begin(session, "Ada")
    play([ada], [AT_COST], 2)
    label(owner, session)
    assert Label.objects.exists()
    assert client_of(ada).get(f"{session.play_url}label/").status_code == 404


@pytest.mark.parametrize("values", [[], [0], [1, 2], [-1100, 2350.5], [0.003], [-5, -4], [1e9]])
def test_an_axis_takes_in_its_values_with_a_few_ticks(values):
    axis = Axis.around(values)
    assert all(0 <= axis.place(value) <= 1000 for value in values)
    assert 2 <= len(axis.ticks) <= 8
