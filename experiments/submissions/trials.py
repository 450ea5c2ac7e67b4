"""The trial of an upload: games against standardized agents, on the assignment's practice seed."""

import itertools
import re
from typing import TYPE_CHECKING, Any

from django.db import transaction

from experiments.jobs.queue import Progress, cancel, enqueue
from experiments.submissions.models import AgentVersion
from market.code import AgentCode
from market.designs import open_market
from market.protocol import Market
from market.sellers import Fault

if TYPE_CHECKING:
    from classifier.classification import Classification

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
    role = assignment.role if assignment else ""
    current.update(**_outcome(version.code(), market, role, seed, progress))


def _outcome(
    code: AgentCode, market: Market, role: str, seed: int, progress: Progress
) -> dict[str, Any]:
    from tournament import trials  # only workers need the engine

    periods = itertools.cycle(range(1, market.periods + 1))
    trial = trials.run_trial(
        code,
        market,
        seed,
        each_period=lambda: progress(next(periods), market.periods, _STAGE),
        role=role or None,
    )
    if trial.rejection:
        fault = _located(Fault(0, trial.rejection), code)
        return {"status": _Status.BROKEN, "trial": {"fault": fault}}
    first = min(trial.first_faults, key=lambda fault: fault.period, default=None)
    details = {
        "periods": trial.periods,
        "faults": trial.faults,
        "fault": first and _located(first, code),
        "printed": storable(trial.printed),
    }
    found = trial.classification
    return {
        "status": _Status.FAULTY if first else _Status.SOUND,
        "earnings": round(trial.earnings, 2),
        "label": found.label if found and found.fits else "",
        "call_seconds": trial.call_seconds,
        "trial": details | (_labelled(found) if found else {}),
    }


def _labelled(found: "Classification") -> dict[str, Any]:
    return {
        "nearest": found.label,
        "confidence": found.confidence,
        "tied_with": found.tied_with,
        "scenarios": [
            {
                "rivals": scenario.name,
                "earnings": scenario.earnings,
                "twins": [(twin.name, twin.earnings) for twin in scenario.twins],
            }
            for scenario in found.scenarios
        ],
    }


def _located(fault: Fault, code: AgentCode) -> dict[str, Any]:
    located: dict[str, Any] = {"period": fault.period, "message": storable(fault.message)}
    for place in re.finditer(r", line (\d{1,9}): ", fault.message):
        before = fault.message[: place.start()]
        if file := max(filter(before.endswith, code.files), key=len, default=None):
            return located | {"file": file, "line": int(place[1])}
    return located


def storable(text: str) -> str:
    """PostgreSQL's JSON takes neither NUL nor half a surrogate pair, and agents print both."""
    return text.replace("\0", "\ufffd").encode(errors="replace").decode()
