import pytest

from market.errors import InputError
from market.intake import Author, Platform
from tournament.grades import Grade, can_import, write_grades
from tournament.roster import Student, read_roster

ANN = Student("Lee, Ann", "ann@example.org", "alee", "0042", "101", "A")
FORMS = {
    "canvas": [
        "Student,ID,SIS User ID,SIS Login ID,Section,Agents",
        "Points Possible,,,,,20",
        '"Lee, Ann",101,0042,alee,A,17.67',
    ],
    "moodle": [
        "Identifier,Full name,Email address,ID number,Username,Grade,Maximum Grade,"
        "Last modified (grade)",
        'Participant 101,"Lee, Ann",ann@example.org,0042,alee,17.67,20,',
    ],
    "blackboard": ['"Username","Agents"', '"alee","17.67"'],
    "brightspace": [
        "OrgDefinedId,Username,Agents Points Grade,End-of-Line Indicator",
        "0042,alee,17.67,#",
    ],
}


def lines(data):
    return data.decode("utf-8-sig").splitlines()


@pytest.mark.parametrize("platform", FORMS)
def test_each_platform_gets_its_own_form(platform):
    data = write_grades(platform, "Agents", [Grade(ANN, 17.666)], out_of=20)
    assert lines(data) == FORMS[platform]
    assert read_roster("grades.csv", data).students[0].username == "alee"


def test_zero_is_a_grade_and_none_is_not():
    data = write_grades("brightspace", "A", [Grade(ANN, 0.0), Grade(ANN, None)])
    assert lines(data)[1:] == ["0042,alee,0,#", "0042,alee,,#"]


def test_the_zip_alone_serves_all_but_brightspace():
    served = {p for p in Platform if can_import(p, Student.from_author(Author("Ann", p, "7")))}
    assert served == set(Platform) - {Platform.BRIGHTSPACE}


def test_one_platforms_id_is_never_sent_to_another():
    student = Student.from_author(Author("Ann", Platform.MOODLE, "7"))
    with pytest.raises(InputError, match=r'Canvas knows a student by ID.*"Ann"'):
        write_grades("canvas", "A", [Grade(student, 1)])


def test_names_and_titles_stay_text():
    data = write_grades("canvas", "=A1", [Grade(Student("=B2", platform_id="1"), 5)])
    assert lines(data)[0].endswith(",'=A1")
    assert lines(data)[2].startswith("'=B2,")


@pytest.mark.parametrize(
    ("platform", "points", "out_of", "message"),
    [
        ("sakai", 1, 10, "not a platform"),
        ("canvas", float("nan"), 10, "not a grade"),
        ("canvas", 1, 0, "positive"),
    ],
)
def test_bad_values_are_refused(platform, points, out_of, message):
    with pytest.raises(InputError, match=message):
        write_grades(platform, "A", [Grade(ANN, points)], out_of)
