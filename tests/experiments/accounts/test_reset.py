import re

import pytest
from django.test import Client

NEW = "another long password"


@pytest.fixture
def mail(settings, instructor, mailoutbox):
    settings.SENDS_EMAIL, settings.PUBLIC_URL = True, "https://gridbid.example.edu"
    return mailoutbox


def test_a_server_without_e_mail_offers_no_reset(stranger):
    assert "/reset/" not in stranger.get("/sign-in/").text
    assert [stranger.get(path).status_code for path in ("/reset/", "/reset/a/b/")] == [404, 404]


def test_the_link_points_to_the_site_works_once_and_lifts_a_lockout(mail, client, settings):
    for _ in range(settings.AXES_FAILURE_LIMIT):
        client.post("/sign-in/", {"username": "owner@example.edu", "password": "wrong"})
    client.post("/reset/", {"email": "Owner@example.edu"})
    path = re.search(r"https://gridbid\.example\.edu(/reset/\S+)", mail[0].body)[1]
    client.post(client.get(path).url, {"new_password1": NEW, "new_password2": NEW})
    signing_in = client.post("/sign-in/", {"username": "owner@example.edu", "password": NEW})
    assert signing_in.url == "/courses/"
    assert "has been used" in Client().get(path).text


def test_asking_tells_nobody_who_has_an_account_and_cannot_flood_an_inbox(mail, client):
    assert client.post("/reset/", {"email": "nobody@example.edu"}).url == "/sign-in/"
    answers = [client.post("/reset/", {"email": "owner@example.edu"}) for _ in range(5)]
    assert (answers[0].url, len(mail)) == ("/sign-in/", 3)
