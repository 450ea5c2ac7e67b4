import csv
import io

from django.urls import reverse

from tests.support.site import browser_of, said, upload

ROSTER = "Name,Email,Team\nStudent A,a@example.edu,Red\nStudent B,b@example.edu,Red\n"


def bring(owner, course, content):
    path = reverse("courses:students", args=[course.pk])
    return owner.post(path, {"file": upload("class.csv", content)})


def test_a_second_roster_updates_students_and_keeps_their_links(owner, course):
    bring(owner, course, ROSTER)
    link = course.students.get(name="Student A").personal_path
    answer = bring(owner, course, "name;e-mail\nRenamed A;A@example.edu\nStudent C;c@example.edu\n")
    assert "1 added, 1 updated" in said(answer)
    assert "Kept 1 from the earlier roster" in said(answer)
    renamed = course.students.get(name="Renamed A")
    assert (renamed.personal_path, renamed.team, course.students.count()) == (link, "Red", 3)


def test_namesakes_stay_two_people(owner, course):
    namesakes = "name,email\nSame Name,one@example.edu\nSame Name,two@example.edu\n"
    bring(owner, course, namesakes)
    bring(owner, course, namesakes + "Same Name,three@example.edu\n")
    assert sorted(student.email[:3] for student in course.students.all()) == ["one", "thr", "two"]


def test_typing_a_classmates_address_does_not_make_one_that_classmate(owner, course):
    pretender = course.students.create(name="Student A", email="a@example.edu")
    bring(owner, course, ROSTER)
    pretender.refresh_from_db()
    assert (pretender.on_roster, pretender.team) == (False, "")


def test_a_bad_roster_changes_nothing(owner, course):
    assert "is also on" in bring(owner, course, ROSTER + "Student C,a@example.edu,\n").text
    assert not course.students.exists()


def test_the_list_of_links_signs_each_student_in_and_holds_no_formula(owner, course, client):
    course.students.create(name="=1+1")
    table = owner.get(reverse("courses:links", args=[course.pk])).content.decode("utf-8-sig")
    [row] = csv.DictReader(io.StringIO(table))
    assert row["name"] == "'=1+1"
    assert "You are =1+1." in client.get(row["personal_link"], follow=True).text


def test_a_new_link_shuts_out_the_old_one_and_its_browsers(owner, course, client):
    student = course.students.create(name="Student A")
    browser = browser_of(student)
    owner.post(reverse("courses:renew_link", args=[student.pk]))
    assert "Student A" not in browser.get("/mine/").text
    assert client.get(student.personal_path).status_code == 404


def test_a_shared_computer_can_forget_a_student(course):
    browser = browser_of(course.students.create(name="Student A"))
    assert "Student A" in browser.get("/mine/").text
    browser.post(reverse("courses:leave"))
    assert "Student A" not in browser.get("/mine/").text
