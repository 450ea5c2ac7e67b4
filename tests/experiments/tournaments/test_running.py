import csv
import gzip
import io
from math import comb

import pytest
from django.urls import reverse

import tournament.runner
from experiments.jobs.models import Job
from experiments.submissions.library import store_agent
from experiments.tournaments.models import Checkpoint, Tournament
from market import AgentCode, LoadSeries, open_market
from market.designs import DESIGNS
from tests.support.site import AT_COST, marked_up, run_jobs, said, start_tournament, upload
from tournament import run_tournament
from tournament.plan import Method

CODES = [AgentCode.from_source(f"plus {n}", marked_up(n)) for n in range(0, 16, 2)]


@pytest.fixture
def agents(course):
    return [store_agent(course, code) for code in CODES]


@pytest.fixture
def played(monkeypatch):
    """The digests of the uploaded agents in each game that is really played."""
    games, play_batch = [], tournament.runner.play_batch

    def watched(market, sellers, lineups, *arguments, **options):
        games.extend(
            {getattr(sellers[index], "digest", None) for index in lineup} - {None}
            for lineup in lineups
        )
        return play_batch(market, sellers, lineups, *arguments, **options)

    monkeypatch.setattr(tournament.runner, "play_batch", watched)
    return games


def standings(stored):
    return [(one.rank, one.name, one.earnings) for one in stored.entrants.all()]


def expected(codes, market=None, **options):
    result = run_tournament(codes, market or open_market({"periods": 10}), seed=7, **options)
    return [(one.rank, one.name, one.earnings) for one in result.ranking]


def act(client, action, stored, **fields):
    return client.post(reverse(f"tournaments:{action}", args=[stored.pk]), fields)


@pytest.mark.parametrize("method", Method)
def test_each_method_gives_the_engines_ranking(owner, course, agents, method):
    start_tournament(owner, course, method=method)
    run_jobs()
    stored = Tournament.objects.get()
    assert standings(stored) == expected(CODES, method=method)
    assert "Open the report" in owner.get(stored.get_absolute_url()).text


def test_games_and_time_are_stated_before_the_run(owner, course, agents):
    page = owner.get(reverse("tournaments:new", args=[course.pk])).text
    assert f"Complete: {comb(8, 6)} games, likely " in page
    fields = {"entrants": [v.pk for v in agents[:7]], "market": "blocks", "pricing": "pay-as-bid"}
    update = owner.post(reverse("tournaments:estimate", args=[course.pk]), fields).text
    assert "Complete: 7 games, likely " in update
    assert update.count(", likely ") == 1 + len(Method)


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"entrants": []}, "Choose at least one agent"),
        ({"entrants": [10**6]}, "has been deleted"),
        ({"method": "complete", "sample": 5}, "choose the sampled method"),
        ({"method": "sampled", "sample": 1}, "at least 3 games"),
        ({"other": "sellers = 1"}, "two or more"),
        ({"market": "portfolio", "method": "expected"}, "needs labels"),
    ],
)
def test_a_tournament_that_cannot_be_played_is_not_queued(owner, course, agents, fields, message):
    assert message in start_tournament(owner, course, **fields).text
    assert not Job.objects.exists()


def test_another_courses_agent_cannot_be_entered(owner, course, agents, instructor):
    foreign = store_agent(instructor.owned_courses.create(name="Other"), CODES[0])
    start_tournament(owner, course, entrants=[foreign.pk])
    assert not Tournament.objects.exists()


def test_a_load_file_is_scaled_played_and_outlives_its_upload(owner, course, agents):
    megawatts = [4000, 5200, 4700, 4100]
    table = "\n".join(["load", *map(str, megawatts)])
    owner.post(reverse("courses:add_load", args=[course.pk]), {"file": upload("grid.csv", table)})
    load = course.load_files.get()
    assert "the box under Load" in start_tournament(owner, course, load=load.pk).text
    start_tournament(owner, course, load=load.pk, scale_load="on")
    load.delete()
    run_jobs()
    market = open_market({"periods": 10}, LoadSeries(megawatts), scale_load=True)
    assert standings(Tournament.objects.get()) == expected(CODES, market)


def test_another_market_design_is_played_too(owner, course):
    assert "portfolio" in DESIGNS
    codes = [AgentCode.from_source("at cost", AT_COST), CODES[1]]
    for code in codes:
        store_agent(course, code)
    start_tournament(owner, course, market="portfolio", periods=2)
    run_jobs()
    market = open_market({"market": "portfolio", "periods": 2})
    stored = Tournament.objects.get()
    assert standings(stored) == expected(codes, market)
    assert DESIGNS["portfolio"].title in owner.get(stored.get_absolute_url()).text


def test_a_cancelled_run_resumes_without_playing_anything_twice(
    owner, course, agents, played, monkeypatch
):
    start_tournament(owner, course)
    stored, create = Tournament.objects.get(), Checkpoint.objects.create

    def cancel_midway(**fields):
        if any(len(game) == 6 for game in played):
            act(owner, "cancel", stored)
        return create(**fields)

    with monkeypatch.context() as patch:
        patch.setattr(Checkpoint.objects, "create", cancel_midway)
        run_jobs()
    assert "Resume" in owner.get(stored.get_absolute_url()).text
    assert owner.get(reverse("tournaments:report", args=[stored.pk])).status_code == 404
    act(owner, "resume", stored)
    run_jobs()
    in_two_goes = len(played)
    played.clear()
    assert standings(stored) == expected(CODES, for_authors=True)
    assert in_two_goes == len(played)


def test_replacing_an_agent_plays_only_its_games_again(owner, course, agents, played):
    start_tournament(owner, course)
    run_jobs()
    first = Tournament.objects.get()
    before = standings(first)
    mended = AgentCode.from_source("plus 4", marked_up(5))
    store_agent(course, mended)
    store_agent(course, AgentCode.from_source("plus 6", marked_up(7)))
    assert "plus 4: version 2" in owner.get(first.get_absolute_url()).text

    played.clear()
    act(owner, "replace", first, entrants=first.entrants.get(name="plus 4").pk)
    run_jobs()
    full_games = [game for game in played if len(game) == 6]
    assert len({frozenset(game) for game in full_games}) == comb(7, 5)
    assert all(mended.digest in game for game in full_games)
    codes = [mended if code.name == mended.name else code for code in CODES]
    assert standings(Tournament.objects.get(title="Final (2)")) == expected(codes)
    assert standings(first) == before


def test_tables_and_replays_agree_with_the_standings(owner, course, agents):
    start_tournament(owner, course)
    run_jobs()
    stored = Tournament.objects.get()

    def fetch(path, **headers):
        assert "Waiting for its turn" in owner.get(stored.get_absolute_url() + path).text
        run_jobs()
        return owner.get(stored.get_absolute_url() + path, headers=headers)

    table = gzip.decompress(fetch("games.csv", accept_encoding="gzip").content)
    rows = list(csv.DictReader(io.StringIO(table.decode("utf-8-sig"))))
    winner = stored.entrants.first()
    own = [float(row["earnings"]) for row in rows if row["name"] == winner.name]
    assert (len(rows), sum(own) / len(own)) == (28 * 6, pytest.approx(winner.earnings))

    replay = fetch("games/28/")
    assert "Game 28 of 28" in replay.text
    assert all(row["name"] in replay.text for row in rows[-6:])
    assert replay["Content-Security-Policy"].startswith("default-src 'none'")
    assert owner.get(stored.get_absolute_url() + "games/29/").status_code == 404
    saved = owner.get(reverse("tournaments:report_file", args=[stored.pk]))
    assert saved["Content-Disposition"] == 'attachment; filename="final-report.html"'
    assert stored.get_absolute_url() not in saved.text


def test_what_a_tournament_played_is_kept_until_it_is_deleted(owner, course, agents):
    start_tournament(owner, course, method="groups")
    run_jobs()
    delete_agent = reverse("submissions:delete_agent", args=[agents[0].agent_id])
    assert "plays in a tournament" in said(owner.post(delete_agent))
    act(owner, "delete", Tournament.objects.get())
    owner.post(delete_agent)
    assert (course.agents.count(), Checkpoint.objects.count(), Job.objects.count()) == (7, 0, 0)


def test_a_course_can_be_deleted_with_a_tournament_waiting_in_it(owner, course, agents):
    start_tournament(owner, course)
    owner.post(reverse("courses:delete", args=[course.pk]), {"name": course.name})
    run_jobs()
    assert (Tournament.objects.count(), Job.objects.count()) == (0, 0)
