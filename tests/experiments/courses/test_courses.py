from django.urls import reverse

from experiments.accounts import invitations
from experiments.courses.models import Course
from tests.support.people import make_instructor, signed_in


def test_a_new_course_is_its_makers_alone_and_its_name_stays_text(owner, outsider):
    page = owner.post("/courses/", {"name": " <b>Power</b>\n101 "}, follow=True)
    assert "<h1>&lt;b&gt;Power&lt;/b&gt; 101</h1>" in page.text
    assert "Power" not in outsider.get("/courses/").text


def test_a_co_instructor_can_leave_but_not_remove_others_or_delete(course, instructor):
    first, second = make_instructor("First"), make_instructor("Second")
    course.instructors.add(first, second)
    client, own_link = signed_in(first), invitations.invite(first, course)

    def remove(user):
        return client.post(reverse("courses:remove_instructor", args=[course.pk, user.pk]))

    assert (remove(second).status_code, remove(instructor).status_code) == (403, 404)
    deleting = client.post(reverse("courses:delete", args=[course.pk]), {"name": course.name})
    assert deleting.status_code == 403
    remove(first)
    assert client.post(own_link).status_code == 410
    assert set(course.instructors.all()) == {instructor, second}


def test_deleting_a_course_takes_its_name(owner, course):
    owner.post(reverse("courses:delete", args=[course.pk]), {"name": "Power"})
    assert Course.objects.exists()
    owner.post(reverse("courses:delete", args=[course.pk]), {"name": course.name})
    assert not Course.objects.exists()
