"""Where the debrief joins the rest of a session."""

from typing import Any

from django.urls import reverse

from experiments.debrief.models import Label
from experiments.live.hooks import Link
from experiments.live.models import Participant, Session
from experiments.setup.designs import GUIDES


def for_monitor(session: Session) -> list[Link]:
    if session.status == Session.Status.LOBBY:
        return []
    guides = (GUIDES.get(each.rules["market"]) for each in session.plan.treatments)
    monitor = Link("Market monitor", reverse("debrief:market", args=[session.pk]))
    return [
        *([monitor] if any(guide and guide.has_monitor for guide in guides) else []),
        Link("Debrief", reverse("debrief:debrief", args=[session.pk])),
        Link("Download CSV", reverse("debrief:table", args=[session.pk, "named", "offers"])),
        Link("All data", reverse("debrief:data", args=[session.pk])),
    ]


def for_participant(participant: Participant) -> list[Link]:
    session = participant.session
    if session.finished_at and Label.objects.filter(participant=participant).exists():
        return [Link("Your strategy", reverse("debrief:own_label", args=[session.key]))]
    return []


def drop_workbooks(session: Session, **_: Any) -> None:
    session.workbooks.all().delete()
