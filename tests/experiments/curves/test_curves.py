import csv
import io

import pytest
from django.urls import reverse

from experiments.curves.models import CurveFile, FittedCurve
from experiments.submissions.library import usable_agents
from tests.market.diffusion.samples import three_curves
from tests.support.site import run_jobs, said, upload


def send(client, course, text):
    return client.post(reverse("curves:files", args=[course.pk]), {"file": upload("c.csv", text)})


@pytest.fixture
def file(owner, course):
    send(owner, course, three_curves("=<b>Steep"))
    run_jobs()
    return CurveFile.objects.get()


def test_fitting_waits_for_a_worker(owner, course):
    page = send(owner, course, three_curves()).url
    assert "Waiting for its turn" in owner.get(page).text
    assert not FittedCurve.objects.exists()
    run_jobs()
    assert owner.get(page, headers={"HX-Request": "true"})["HX-Refresh"] == "true"
    text = owner.get(page, {"fair_share": 650}).text
    for shown in ("<dd>600.0</dd>", "<dd>-50.0</dd>", "show no knee", "too few points", "Lone"):
        assert shown in text


def test_names_stay_text_in_the_page_the_plot_and_the_table(owner, file):
    plot = owner.get(reverse("curves:plot", args=[file.curves.first().pk]))
    for response in (owner.get(file.get_absolute_url(), {"fair_share": "x"}), plot):
        assert "=&lt;b&gt;Steep" in response.text
        assert "<b>" not in response.text
    table = owner.get(reverse("curves:table", args=[file.pk])).content.decode("utf-8-sig")
    steep, plain, _ = csv.DictReader(io.StringIO(table))
    assert (steep["name"], plain["q_b"]) == ("'=<b>Steep", "")


def test_a_file_in_doubt_is_kept_and_fitted_again(owner, course):
    page = send(owner, course, "name;mw;price\nA;1.500;20\n").url
    run_jobs()
    assert "Choose the decimal mark below" in owner.get(page).text
    for mark in ("point", "comma"):
        owner.post(f"{page}fit/", {"decimal": mark})
    run_jobs()
    assert FittedCurve.objects.get().fit.q_c == 1500


def test_a_curve_becomes_an_agent_that_outlives_its_file(owner, course, file):
    steep, _, lone = file.curves.all()
    assert "too few points" in said(owner.post(reverse("curves:add_agent", args=[lone.pk])))
    for _ in range(2):
        owner.post(reverse("curves:add_agent", args=[steep.pk]))
    owner.post(reverse("curves:delete", args=[file.pk]))
    assert not FittedCurve.objects.exists()
    names = {version.name for version in usable_agents(course)}
    assert names == {"Curve =<b>Steep", "Curve =<b>Steep (2)"}


def test_only_the_courses_instructors_get_in(outsider, stranger, course, file):
    curve = file.curves.first()
    reads = {"files": course, "file": file, "table": file, "plot": curve}
    writes = {"files": course, "fit_again": file, "delete": file, "add_agent": curve}
    for method, routes in (("get", reads), ("post", writes)):
        for name, subject in routes.items():
            url = reverse(f"curves:{name}", args=[subject.pk])
            assert getattr(outsider, method)(url).status_code == 404
            assert getattr(stranger, method)(url).url.startswith(reverse("accounts:sign_in"))
