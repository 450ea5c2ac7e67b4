import csv
import io
from datetime import timedelta

import openpyxl
import pytest
from django.db.models import F
from django.urls import reverse

from experiments.jobs.models import Job
from experiments.jobs.queue import cancel
from experiments.panel.models import Cycle, Panel
from market.dutch.rules import DutchRules
from tests.support.site import run_jobs, upload

PAGES = ("detail", "messages", "log", "workbook")


@pytest.fixture
def panel(course):
    """Seven sessions, so Run takes a second for each."""
    rules = DutchRules.parse({"customers": [{"mw": 50, "name": "<b>Mill</b>"}]})
    return course.panels.create(title="Week", seed=1, rules=rules.as_data())


def url(name, panel):
    return reverse(f"panel:{name}", args=[panel.pk])


def standing(panel):
    """As another server process would find it."""
    stored = Panel.objects.get(pk=panel.pk)
    return stored.status.label, stored.cycle


def press(client, panel, *buttons):
    for button in buttons:
        assert client.post(url("press", panel), {"button": button}).status_code == 302
        run_jobs()
    return standing(panel)


def let_time_pass(seconds):
    Panel.objects.update(pressed_at=F("pressed_at") - timedelta(seconds=seconds))


def test_nothing_runs_until_it_is_initialized(owner, panel):
    assert press(owner, panel, "step", "run", "stop", "shutdown") == ("Not initialized", 0)
    assert owner.get(url("log", panel)).status_code == 404
    for _ in range(2):
        owner.post(url("press", panel), {"button": "initialize"})
    assert (standing(panel), Job.objects.count()) == (("Initializing", 0), 1)
    run_jobs()
    assert standing(panel) == ("Ready", 0)


def test_step_run_and_stop(owner, panel, monkeypatch):
    assert press(owner, panel, "initialize", "step", "step", "stop") == ("Ready", 2)
    monkeypatch.setattr("django.utils.timezone.now", lambda now=panel.created_at: now)
    assert press(owner, panel, "run", "step") == ("Running", 3)
    let_time_pass(2)
    assert press(owner, panel, "stop") == ("Stopped", 5)
    let_time_pass(60)
    assert press(owner, panel, "step") == ("Ready", 6)
    press(owner, panel, "run")
    let_time_pass(60)
    assert press(owner, panel, "step") == ("Finished", 7)
    assert press(owner, panel, "initialize") == ("Ready", 0)
    assert Job.objects.count() == 1


def test_shutdown_ends_the_run_and_keeps_its_log(owner, panel):
    assert press(owner, panel, "initialize", "step", "shutdown", "step", "run") == ("Shut down", 1)
    assert "Quit" in owner.get(url("messages", panel), {"agent": 0, "hour": ""}).text
    rows = list(csv.reader(io.StringIO(owner.get(url("log", panel)).text)))
    assert rows.count(["Session Information"]) == 1
    assert press(owner, panel, "initialize") == ("Ready", 0)


def test_a_set_up_that_failed_can_be_tried_again(owner, panel):
    owner.post(url("press", panel), {"button": "initialize"})
    cancel(Job.objects.get())
    assert "Press Initialize to try again" in owner.get(url("detail", panel)).text
    assert press(owner, panel, "initialize") == ("Ready", 0)


def test_a_panel_deleted_while_it_initializes_leaves_nothing(owner, panel):
    owner.post(url("press", panel), {"button": "initialize"})
    owner.post(url("delete", panel))
    run_jobs()
    assert (Cycle.objects.count(), Job.objects.get().state) == (0, Job.State.DONE)


def test_the_page_shows_the_chosen_traders_so_far(owner, panel):
    press(owner, panel, "initialize", "step", "step", "step")
    page = owner.get(url("detail", panel), {"supplier": 1, "buyer_hour": 3, "buyer": "nobody"})
    fixed, so_far = page.context["supplier"]
    assert (fixed["Generation Type"], so_far["Number of Offers"]) == ("Combined Cycle-Gas", "3")
    assert page.context["buyer"][0]["Desperation Type"] == "Even-handed"
    assert "Sat 10 Jul 1999, 00:00" in page.text
    assert "<b>Mill" not in page.text
    assert "&lt;b&gt;Mill" in page.text


def test_a_poll_is_answered_only_when_something_has_changed(owner, panel):
    press(owner, panel, "initialize", "step")

    def poll(cycle):
        shown = {"poll": "", "shown_status": "ready", "shown_cycle": cycle}
        return owner.get(url("detail", panel), shown, headers={"HX-Request": "true"})

    assert poll(1).status_code == 204
    assert 'id="clock"' in poll(0).text
    assert 'id="buttons"' not in poll(0).text


def test_the_viewer_filters_and_never_looks_ahead(owner, panel):
    press(owner, panel, "initialize", "step")
    page = owner.get(url("messages", panel), {"cycle": 5, "agent": 0, "hour": 15})
    assert page.context["cycle"] == 1
    offer = "Sells 120 MW at $60.50; next down by $4.76"
    assert page.context["rows"] == [("SA1", "Board", 15, "Offer", offer)]


def test_the_template_can_be_changed_and_uploaded(owner, course):
    workbook = openpyxl.load_workbook(io.BytesIO(owner.get(reverse("panel:template")).content))

    def send(peak):
        workbook["Buyers"]["B2"] = peak
        workbook.save(file := io.BytesIO())
        fields = {"workbook": upload("spring.xlsx", file.getvalue()), "seed": 3}
        return owner.post(reverse("panel:list", args=[course.pk]), fields)

    assert "spring.xlsx, sheet Buyers, cell B2: Peak load (MW) should be" in send("much").text
    assert not Panel.objects.exists()
    assert send(33).status_code == 302
    panel = Panel.objects.get()
    assert (panel.title, panel.seed, panel.terms.traders[5].mw) == ("spring.xlsx", 3, 33)
    again = openpyxl.load_workbook(io.BytesIO(owner.get(url("workbook", panel)).content))
    assert again["Buyers"]["B2"].value == 33


def test_without_a_workbook_the_panel_is_the_demonstration(owner, course):
    page = owner.post(reverse("panel:list", args=[course.pk]), {"seed": 1}, follow=True)
    assert "5 sellers and 5 buyers trade a summer day" in page.text


def test_only_the_courses_instructors_may_see_or_press(owner, outsider, stranger, panel):
    press(owner, panel, "initialize")
    pages = [*(url(name, panel) for name in PAGES), reverse("panel:list", args=[panel.course_id])]
    for client, status in ((owner, 200), (outsider, 404), (stranger, 302)):
        assert {client.get(page).status_code for page in pages} == {status}
    for client, status in ((outsider, 404), (stranger, 302)):
        for name in ("press", "delete"):
            assert client.post(url(name, panel), {"button": "step"}).status_code == status
    assert owner.post(url("press", panel), {"button": "rewind"}).status_code == 400
    assert standing(panel) == ("Ready", 0)
