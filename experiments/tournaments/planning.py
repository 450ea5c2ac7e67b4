"""Who can enter a tournament, what it will take, and putting it on the queue."""

import re
from collections.abc import Iterable, Mapping, Sequence
from statistics import fmean

from django.db import transaction

from classifier.agents import can_classify
from experiments.courses.models import Course
from experiments.jobs.models import Queue
from experiments.jobs.queue import enqueue
from experiments.submissions import library
from experiments.submissions.models import AgentVersion
from experiments.submissions.uploads import require_sandbox
from experiments.tournaments.models import Entrant, Tournament
from experiments.tournaments.running import play_tournament, worker_count
from market.errors import InputError
from market.protocol import Market
from tournament.plan import PLAIN_CALL_SECONDS, Method, Plan, plan_tournament


def candidates(course: Course, *, on_time_only: bool = False) -> list[AgentVersion]:
    """One version of each agent. One that cannot play enters too, to be listed as rejected."""
    usable = library.usable_agents(course, on_time_only=on_time_only)
    others = AgentVersion.objects.filter(agent__course=course).exclude(
        agent__in=usable.values("agent")
    )
    broken = library.newest(others.filter(late=False) if on_time_only else others)
    found = [
        v for some in (usable, broken) for v in some.select_related("agent__assignment", "job")
    ]
    return sorted(found, key=lambda version: (version.name.casefold(), version.pk))


def plan(
    versions: Sequence[AgentVersion], market: Market, role: str, method: str, sample: int | None
) -> Plan:
    """The likely time rests on how long the agents took in their trials."""
    if method in (Method.EXPECTED, Method.SHORTLIST) and not can_classify(market):
        raise InputError(f"The {method} method needs labels, which only the block auction has.")
    playing = [version for version in versions if version.status != AgentVersion.Status.BROKEN]
    timed = [version.call_seconds or PLAIN_CALL_SECONDS for version in playing]
    return plan_tournament(
        len(playing),
        method or None,
        market=market,
        role=role or None,
        games=sample,
        workers=worker_count(),
        call_seconds=fmean(timed or [0]),
    )


@transaction.atomic
def start(tournament: Tournament, entrants: Mapping[str, AgentVersion]) -> Tournament:
    require_sandbox()
    terms = tournament.market(), tournament.role, tournament.method, tournament.sample
    planned = plan(list(entrants.values()), *terms)
    tournament.method, tournament.games = planned.method, planned.games
    tournament.likely_seconds = planned.seconds
    tournament.save()
    Entrant.objects.bulk_create(
        Entrant(tournament=tournament, version=version, name=name)
        for name, version in entrants.items()
    )
    tournament.job = enqueue(play_tournament, tournament.pk, queue=Queue.LONG)
    tournament.save(update_fields=["job"])
    return tournament


def named(versions: Iterable[AgentVersion]) -> dict[str, AgentVersion]:
    """Agents of different assignments may share a name."""
    entrants: dict[str, AgentVersion] = {}
    taken: set[str] = set()
    for version in versions:
        name = library.distinct_name(version.name, taken)
        entrants[name] = version
        taken.add(name.casefold())
    return entrants


def entrants_of(tournament: Tournament) -> list[Entrant]:
    entrants = tournament.entrants.select_related("version__agent")
    return list(entrants.defer("version__archive", "version__trial"))


def newer_versions(tournament: Tournament) -> dict[Entrant, AgentVersion]:
    counting = {version.agent_id: version for version in library.usable_agents(tournament.course)}
    return {
        entrant: version
        for entrant in entrants_of(tournament)
        if (version := counting.get(entrant.version.agent_id))
        and version.number > entrant.version.number
    }


def start_with(earlier: Tournament, replacements: Mapping[Entrant, AgentVersion]) -> Tournament:
    """The same seed, rules and names, so that only the replaced agents' games are new."""
    kept = ("course", "assignment", "method", "sample", "seed", "rules", "role", "load")
    titles = {
        title.casefold() for title in earlier.course.tournaments.values_list("title", flat=True)
    }
    tournament = Tournament(
        title=library.distinct_name(re.sub(r" \(\d+\)$", "", earlier.title), titles),
        **{field: getattr(earlier, field) for field in kept},
    )
    entrants = {one.name: replacements.get(one, one.version) for one in entrants_of(earlier)}
    return start(tournament, entrants)
