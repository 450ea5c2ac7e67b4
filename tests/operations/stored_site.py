"""What it means to open a stored site whole. This runs in a process of that site's own."""

import json
import re
from html import unescape

from django.contrib.auth import authenticate
from django.test import Client, RequestFactory
from django.urls import resolve

from experiments.courses.models import LoadFile, Student
from experiments.live.models import Offer, Participant, Session
from experiments.live.server.clerk import Clerk
from experiments.research.models import pseudonym
from experiments.submissions.models import AgentVersion
from experiments.tournaments.documents import ask_for_games_table
from experiments.tournaments.models import Entrant, Tournament
from tests.experiments.live.helpers import assert_equals_replay, submit
from tests.support.people import PASSWORD, signed_in
from tests.support.server import EMAIL, wait_until
from tests.support.site import run_jobs


def facts():
    """Each key is compared with the stored value. Add keys freely; change none."""
    offers = Offer.objects.exclude(result=None).order_by("pk")
    known = {
        "agents": [
            (v.name, v.status, v.code().digest) for v in AgentVersion.objects.order_by("pk")
        ],
        "loads": [list(map(float, load.series().load)) for load in LoadFile.objects.all()],
        "students": [(each.name, each.personal_path) for each in Student.objects.all()],
        "sessions": list(Session.objects.order_by("pk").values_list("code", "status")),
        "participants": [
            (each.name, each.personal_url, pseudonym(each.session, each.number))
            for each in Participant.objects.order_by("pk")
        ],
        "earnings": list(offers.values_list("earnings", flat=True)),
        "ranking": list(Entrant.objects.values_list("name", "rank", "earnings")),
    }
    return json.loads(json.dumps(known))


def play_beside_agent(session, last_period):
    game, person = session.games.get(), session.participants.get()

    def cleared():
        return session.games.get().cleared

    clerk = Clerk()
    clerk.start()
    try:
        for period in range(game.period, last_period + 1):
            submit(person)
            wait_until(lambda period=period: cleared() == period, "the agent's offer")
    finally:
        clerk.stop()


def crawl(client, *starts):
    """Follow the site's own links, a few of each route. Returns the routes' names."""
    waiting, seen, routes = list(starts), set(), []
    while waiting:
        address = waiting.pop(0)
        route = resolve(address.partition("?")[0]).view_name
        if address in seen or routes.count(route) == 4:
            continue
        seen.add(address)
        routes.append(route)
        response = client.get(address, follow=True)
        assert response.status_code == 200, f"{address} answers {response.status_code}"
        content = response.getvalue()
        if "html" in response["Content-Type"]:
            links = re.findall(r'href="(/(?!static/)[^"#]*)', content.decode())
            waiting += map(unescape, links)
    return set(routes)


def open_whole(folder):
    known, found = json.loads((folder / "facts.json").read_text()), facts()
    for key, value in known.items():
        assert found[key] == value, f"{key}: {found[key]} was {value}"

    instructor = authenticate(RequestFactory().get("/"), username=EMAIL, password=PASSWORD)
    routes = crawl(signed_in(instructor), "/courses/")
    wanted = {"submissions:version", "tournaments:detail", "live:monitor", "debrief:table"}
    assert routes >= wanted, wanted - routes
    for path in [each[1] for each in known["students"] + known["participants"]]:
        assert Client().get(path, follow=True).status_code == 200, path

    # This is made from the tournament's stored record.
    table = ask_for_games_table(Tournament.objects.get())
    run_jobs()
    table.refresh_from_db()
    assert table.content, table.job.error

    unfinished = Session.objects.get(status=Session.Status.RUNNING)
    play_beside_agent(unfinished, 4)
    agents_offers = Offer.objects.filter(source=Offer.Source.UPLOADED).order_by("period")
    assert [each.offer[0] for each in agents_offers] == [1, 2, 3, 4], "the agent lost its memory"
    for session in Session.objects.all():
        assert_equals_replay(session.games.get())
