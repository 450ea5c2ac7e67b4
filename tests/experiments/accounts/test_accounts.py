import re
from datetime import timedelta

import pytest
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from experiments.accounts import invitations
from experiments.accounts.models import Invitation, User
from tests.support.people import PASSWORD, make_instructor, signed_in

pytestmark = pytest.mark.django_db


def new_account(email="New@Example.edu", password=PASSWORD):
    return {"name": "New", "email": email, "password1": password, "password2": password}


def link_in(response):
    return re.search(r'value="http://testserver(/invitations/[^"]+)"', response.text)[1]


def sign_in(email, password, address="127.0.0.1"):
    fields = {"username": email, "password": password}
    return Client().post(reverse("accounts:sign_in"), fields, REMOTE_ADDR=address)


def test_the_set_up_link_makes_one_admin_and_ends_all_other_set_up_links(client):
    earlier, path = invitations.setup_path(), invitations.setup_path()
    assert path.split("/")[2] not in str(list(Invitation.objects.values()))
    assert client.post(path, new_account()).url == "/courses/"
    assert client.get("/courses/").status_code == 200
    user = User.objects.get()
    assert (user.email, user.is_admin) == ("new@example.edu", True)
    for used in (path, earlier):
        assert Client().post(used, new_account("other@example.edu")).status_code == 410
    assert invitations.setup_path() is None


def test_a_weak_password_does_not_use_the_link_up(client):
    path = invitations.setup_path()
    assert "too common" in client.post(path, new_account(password="password1")).text
    assert client.post(path, new_account()).status_code == 302


def test_an_invited_instructor_is_no_admin_and_sees_no_course(owner, course, client):
    path = link_in(owner.post(reverse("accounts:invite")))
    assert "has an account already" in client.post(path, new_account("OWNER@example.edu")).text
    client.post(path, new_account())
    assert client.get(course.get_absolute_url()).status_code == 404
    assert client.post(reverse("accounts:invite")).status_code == 403


def test_a_course_invitation_serves_a_newcomer_or_an_existing_account(owner, course, outsider):
    newcomer = Client()
    for visitor, fields in ((newcomer, new_account()), (outsider, {})):
        path = link_in(owner.post(reverse("courses:invite", args=[course.pk])))
        visitor.get(path)
        assert visitor.get(course.get_absolute_url()).status_code != 200
        visitor.post(path, fields)
        assert visitor.get(course.get_absolute_url()).status_code == 200
        assert Client().get(path).status_code == 410


def test_links_expire_and_can_be_withdrawn(owner, instructor, course, client):
    old = invitations.invite(instructor)
    Invitation.objects.update(expires_at=timezone.now() - timedelta(seconds=1))
    assert client.get(old).status_code == 410
    to_site, to_course = invitations.invite(instructor), invitations.invite(instructor, course)
    owner.post(reverse("accounts:withdraw"))
    assert [client.get(path).status_code for path in (to_site, to_course)] == [410, 200]
    owner.post(reverse("courses:withdraw", args=[course.pk]))
    assert client.get(to_course).status_code == 410


def test_an_address_signs_in_in_any_letter_case(instructor):
    assert sign_in(" OWNER@example.edu ", PASSWORD).url == "/courses/"
    assert "do not match" in sign_in("owner@example.edu", "wrong").text


def test_guessing_locks_out_that_account_from_that_address_only(instructor, settings):
    make_instructor("Colleague")
    for attempt in range(settings.AXES_FAILURE_LIMIT):
        sign_in("owner@example.edu".upper() if attempt % 2 else "owner@example.edu", "wrong")
    locked = sign_in("owner@example.edu", PASSWORD)
    assert (locked.status_code, "Too many wrong passwords" in locked.text) == (429, True)
    assert sign_in("colleague@example.edu", PASSWORD).status_code == 302
    assert sign_in("owner@example.edu", PASSWORD, address="127.0.0.2").status_code == 302


def test_a_new_password_signs_other_browsers_out(owner, instructor):
    elsewhere, new = signed_in(instructor), "another long password"
    fields = {"old_password": PASSWORD, "new_password1": new, "new_password2": new}
    owner.post(reverse("accounts:password"), fields)
    assert [one.get("/courses/").status_code for one in (owner, elsewhere)] == [200, 302]
    assert sign_in("owner@example.edu", new).status_code == 302


def test_the_account_page_changes_name_and_address_but_not_rank(outsider):
    fields = {"name": "Renamed", "email": "Moved@example.edu", "is_admin": "on"}
    outsider.post(reverse("accounts:account"), fields)
    user = User.objects.get()
    assert (user.name, user.email, user.is_admin) == ("Renamed", "moved@example.edu", False)


def test_a_suspended_instructor_is_shut_out_along_with_their_invitations(owner, instructor):
    colleague = make_instructor("Colleague")
    theirs, path = signed_in(colleague), invitations.invite(colleague)
    assert theirs.post(reverse("accounts:suspend", args=[instructor.pk])).status_code == 403
    assert owner.post(reverse("accounts:suspend", args=[instructor.pk])).status_code == 404
    owner.post(reverse("accounts:suspend", args=[colleague.pk]))
    assert (theirs.get("/courses/").status_code, Client().get(path).status_code) == (302, 410)
    owner.post(reverse("accounts:restore", args=[colleague.pk]))
    assert sign_in("colleague@example.edu", PASSWORD).status_code == 302
