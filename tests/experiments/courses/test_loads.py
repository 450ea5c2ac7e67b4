from django.urls import reverse

from experiments.courses.loads import plot
from tests.support.site import upload

ZONES = "time,North load,South load\n2024-01-01 00:00,100,300\n2024-01-01 01:00,110,320\n"


def add(owner, course, content):
    path = reverse("courses:add_load", args=[course.pk])
    return owner.post(path, {"file": upload("load.csv", content)}, follow=True)


def test_a_file_as_excel_saves_it_is_stored_and_plotted(owner, course):
    page = add(owner, course, "Load;Forecast\r\n470,5;480\r\nN/A;1\r\n430;\r\n".encode("utf-16"))
    series = course.load_files.get().series()
    assert (series.load, series.forecast) == ([470.5, 430], [480, None])
    assert '<polyline class="load" points="0.0,57.0 1000.0,300.0"/>' in page.text
    assert "Skipped 1 row" in page.text


def test_a_file_with_two_readings_is_unusable_until_one_is_chosen(owner, course):
    page = add(owner, course, ZONES)
    assert "Which reading do you mean?" in page.text
    assert not course.load_files.exists()
    path = course.load_uploads.get().get_absolute_url()
    for column, expected in (("South load", [300, 320]), ("North load", [100, 110])):
        owner.post(path, {"column": column})
        assert course.load_files.get().series().load == expected
    assert "Select a valid choice" in owner.post(path, {"column": "West"}).text
    assert course.load_files.get().series().load == [100, 110]


def test_a_bad_file_is_explained_and_not_kept(owner, course, monkeypatch):
    assert "the load is negative" in add(owner, course, "load\n470\n-3\n").text
    assert "load.csv" in add(owner, course, b"").context["form"].errors["file"][0]
    monkeypatch.setenv("GRIDBID_MAX_TABLE_MB", "0.001")
    assert "over the limit" in add(owner, course, "load\n" + "470\n" * 1000).text
    assert not course.load_uploads.exists()


def test_a_long_series_is_thinned_without_losing_a_spike():
    load = [100.0] * 100_000
    load[54_321] = 900
    points = plot(load, None).load.split()
    assert len(points) <= 2000
    assert "543.2,0.0" in points
