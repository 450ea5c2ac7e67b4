import pytest

from market.errors import InputError
from market.intake import Author, Platform
from market.tables import to_xlsx
from tournament.roster import Student, read_roster

EXPORTS = {
    Platform.CANVAS: (
        "Student,ID,SIS User ID,SIS Login ID,Section,Quiz (41),Current Score\n"
        ",,,,,Manual Posting,\n"
        "    Points Possible,,,,,10.00,(read only)\n"
        '"Núñez, José",101,0042,jn1,A,9.00,90\n'
        '"Student, Test",999,,4f1c,A,,\n',
        {"name": "Núñez, José", "username": "jn1", "platform_id": "101", "section": "A"},
        Author("nunezjose", Platform.CANVAS, "101"),
    ),
    Platform.MOODLE: (
        '"First name","Last name","ID number",Institution,"Email address","Course total (Real)"\n'
        "José,Núñez,0042,,jn1@example.org,-\n",
        {"name": "José Núñez", "email": "jn1@example.org"},
        Author("Jose Nunez", Platform.MOODLE, "7"),
    ),
    Platform.BLACKBOARD: (
        '"Last Name"\t"First Name"\t"Username"\t"Student ID"\t"Last Access"\t"Availability"\n'
        '"Núñez"\t"José"\t"jn1"\t"0042"\t"2025-03-01 10:00:00"\t"Yes"\n',
        {"name": "José Núñez", "username": "jn1"},
        Author("JN1", Platform.BLACKBOARD, "JN1"),
    ),
    Platform.BRIGHTSPACE: (
        "OrgDefinedId,Username,Last Name,First Name,Quiz Points Grade,End-of-Line Indicator\n"
        "#0042,#jn1,Núñez,José,9,#\n",
        {"name": "José Núñez", "username": "jn1"},
        Author("José Núñez", Platform.BRIGHTSPACE, "5001"),
    ),
}


def read(*lines):
    return read_roster("class.csv", "\n".join(lines).encode())


@pytest.mark.parametrize("platform", EXPORTS)
def test_a_gradebook_export_is_a_roster_that_matches_the_zip(platform):
    text, fields, author = EXPORTS[platform]
    roster = read_roster("export.xls", text.encode("utf-16"))
    assert roster.platform is platform
    assert roster.students == (Student(student_id="0042", platform=platform, **fields),)
    assert roster.match(author).student_id == "0042"


def test_moodles_grading_worksheet_gives_participant_numbers():
    roster = read("Identifier,Full name,Email address,Grade", "Participant 31,Ann Lee,a@b.org,")
    assert roster.students[0].platform_id == "31"


def test_a_spreadsheet_of_ones_own():
    rows = [["Power markets, spring"], [], ["Name", "E-mail", "Student No.", "Group"]]
    rows += [["Ann Lee", "ann@example.org", 20250001, 3], ["Ben Roy"], ["Ben Roy"]]
    roster = read_roster("class.xlsx", to_xlsx({"Class": rows}))
    ann = Student("Ann Lee", "ann@example.org", student_id="20250001", team="3")
    assert roster.students == (ann, Student("Ben Roy"))
    assert roster.notices == ("Left out row 6, which repeats Ben Roy.",)


def test_one_column_keeps_its_commas_and_every_name():
    names = ["Lee, Ann", "Na", "Total", "Roy, Ben"]
    assert [student.name for student in read("Name", *names).students] == names
    assert read("Vorname;Name", "Ann;Lee").students == (Student("Ann Lee"),)


def test_namesakes_are_matched_by_id_or_not_at_all():
    roster = read("Student,ID,Section", '"Lee, Ann",1,A', '"Lee, Ann",2,B', '"Roy, Ben",3,B')
    assert roster.match(Author("leeann", Platform.CANVAS, "2")).section == "B"
    assert roster.match(Author("royben", Platform.CANVAS, "4")) is None
    assert roster.match(Author("Ann Lee", Platform.MOODLE, "1")) is None


def test_a_match_by_name_brings_the_id_from_the_zip():
    student = read("name", "Ann van Lee").match(Author("vanleeann", Platform.CANVAS, "8"))
    assert student == Student("Ann van Lee", platform_id="8", platform=Platform.CANVAS)


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["Ann Lee,a@b.org", "Ben Roy,b@b.org"], 'needs a header with "name"'),
        (["name,email", "Ann,a@b.org", "Ben,A@b.org"], "line 3: the email .* also on line 2"),
        (["name,email", "Ann,a.b.org"], "line 2: .* is not an email address"),
        (["name,team", ",Red"], "lists no students"),
    ],
)
def test_errors_name_the_cause(lines, message):
    with pytest.raises(InputError, match=message):
        read(*lines)
