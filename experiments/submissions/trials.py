"""The trial of an upload: the six scenarios, on the assignment's practice seed."""

import re
from typing import Any

from django.db import transaction

from classifier.agents import Testbed
from classifier.classification import summarize
from experiments.jobs.queue import Progress, cancel, enqueue
from experiments.submissions.models import AgentVersion
from market.code import AgentCode
from market.designs import open_market
from market.protocol import Market
from market.sandbox.player import loading_fault
from market.sellers import Fault

#: For the instructors' own agents, so that their trials can be compared too.
_COURSE_SEED = 1
_STAGE = "Periods played"
_Status = AgentVersion.Status


@transaction.atomic
def queue_trial(version: AgentVersion, *, urgent: bool = False) -> None:
    """`urgent` is for someone who is watching: it goes before the trials of a whole class."""
    if version.job:
        cancel(version.job)
    version.job = enqueue(run_trial, version.pk, priority=int(urgent))
    version.status, version.earnings, version.label, version.trial = _Status.PENDING, None, "", {}
    version.save(update_fields=["job", "status", "earnings", "label", "trial"])


def run_trial(progress: Progress, version_id: int) -> None:
    current = AgentVersion.objects.filter(pk=version_id, job=progress.job)
    version = current.select_related("agent__assignment").first()
    if version is None:
        return
    assignment = version.agent.assignment
    # Load is always drawn: an agent could learn a load file by heart from its trials.
    market = open_market(assignment.rules if assignment else None)
    seed = assignment.practice_seed if assignment else _COURSE_SEED
    current.update(**_outcome(version.code(), market, seed, progress))


def _outcome(code: AgentCode, market: Market, seed: int, progress: Progress) -> dict[str, Any]:
    if fault := loading_fault(code, market):
        return {"status": _Status.BROKEN, "trial": {"fault": _located(fault, code)}}
    periods = 0

    def count_period() -> None:
        nonlocal periods
        periods = periods % market.periods + 1
        progress(periods, market.periods, _STAGE)

    games, played = Testbed(market, seed).play(code, each_period=count_period)
    found = summarize(code.name, games)
    first = min(played.first_faults.values(), key=lambda fault: fault.period, default=None)
    scenarios = [
        {
            "rivals": scenario.name,
            "earnings": float(played.earnings[game, 0]),
            "label": scenario.label if scenario.fits else "",
            "twins": [(twin.name, twin.earnings) for twin in scenario.twins],
        }
        for game, scenario in enumerate(found.scenarios)
    ]
    return {
        "status": _Status.FAULTY if first else _Status.SOUND,
        "earnings": round(float(played.earnings[:, 0].mean()), 2),
        "label": found.label if found.fits else "",
        "trial": {
            "nearest": found.label,
            "confidence": found.confidence,
            "tied_with": found.tied_with,
            "scenarios": scenarios,
            "periods": len(games) * market.periods,
            "faults": int(played.faults[:, 0].sum()),
            "fault": first and _located(first, code),
            "printed": _storable("".join(played.printed.values())),
        },
    }


def _located(fault: Fault, code: AgentCode) -> dict[str, Any]:
    located: dict[str, Any] = {"period": fault.period, "message": _storable(fault.message)}
    for place in re.finditer(r", line (\d{1,9}): ", fault.message):
        before = fault.message[: place.start()]
        if file := max(filter(before.endswith, code.files), key=len, default=None):
            return located | {"file": file, "line": int(place[1])}
    return located


def _storable(text: str) -> str:
    """PostgreSQL's JSON takes neither NUL nor half a surrogate pair, and agents print both."""
    return text.replace("\0", "\ufffd").encode(errors="replace").decode()
