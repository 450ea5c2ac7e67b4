"""The five buttons, and the job that Initialize starts."""

from django.db import transaction
from django.utils import timezone

from experiments.jobs.queue import Progress, enqueue
from experiments.panel.models import Cycle, Panel, Status
from market.dutch.demonstration import play_day
from market.dutch.snapshots import take_snapshots

_WAITING = {Status.READY, Status.STOPPED}

#: When each button may be pressed.
BUTTONS = {
    "initialize": set(Status),
    "step": _WAITING,
    "run": _WAITING,
    "stop": {Status.RUNNING},
    "shutdown": set(Status) - {Status.NEW, Status.SHUT_DOWN},
}


@transaction.atomic
def press(panel_id: int, button: str) -> None:
    """As in the paper, a button that is not legal at that moment does nothing."""
    panel = Panel.objects.select_for_update().filter(pk=panel_id).first()
    if panel is None or panel.status not in BUTTONS[button]:
        return
    panel.pressed_status, panel.pressed_cycle = {
        "initialize": (Status.READY, 0),
        "step": (Status.READY, panel.cycle + 1),
        "run": (Status.RUNNING, panel.cycle),
        "stop": (Status.STOPPED, panel.cycle),
        "shutdown": (Status.SHUT_DOWN, panel.cycle),
    }[button]
    panel.pressed_at = timezone.now()
    if button == "initialize" and not panel.sessions and not (panel.job and panel.job.is_active):
        panel.job = enqueue(play_week, panel.pk)
    panel.save()


def play_week(progress: Progress, panel_id: int) -> None:
    waiting = Panel.objects.filter(pk=panel_id, sessions=0)
    if (panel := waiting.first()) is None:
        return
    terms, cycles = panel.terms, []
    for number, snapshot in enumerate(take_snapshots(terms, play_day(terms, panel.seed))):
        cycles.append(Cycle(panel=panel, number=number, data=snapshot.to_bytes()))
        progress(number, len(terms.timetable), "Setting the agents up")
    with transaction.atomic():
        if waiting.update(sessions=len(terms.timetable)):
            Cycle.objects.bulk_create(cycles, batch_size=20)
