import pytest

from market.errors import InputError
from market.intake import Author, Platform, find_agents, find_in_zip
from tests.market.intake.zips import agent, notebook, reasons, sources, write, zipped

USES_HELPER = "from helpers import PRICE\n" + agent("PRICE")


def find(files):
    return find_in_zip("class.zip", zipped(files))


def ignored(found):
    return {item.path: item.reason for item in found.ignored}


def test_canvas():
    found = find(
        {
            "leeann_101_9001_agent.py": agent(1),
            "leeann_101_9005_agent-1.py": USES_HELPER + "# prices.csv",
            "leeann_101_9006_helpers-1.py": "PRICE = 2",
            "leeann_101_9007_prices-1.csv": "1",
            "okaforben_LATE_102_9002_my_bot_2_3.py": USES_HELPER,
            "okaforben_LATE_102_9003_helpers.py": "PRICE = 3",
            "parkcho_103_9004_work.zip": zipped({"work/bot.ipynb": notebook(agent(4))}),
            "quinndee_104_9008_report.pdf": "%PDF",
            "__MACOSX/._leeann_101_9001_agent.py": b"\0",
        }
    )
    ann, ben, cho = found.agents
    assert set(ann.files) == {"agent.py", "helpers.py", "prices.csv"}
    assert (ann.files["helpers.py"], ben.files["helpers.py"]) == (b"PRICE = 2", b"PRICE = 3")
    assert agent(4).encode() in cho.files["agent.py"]
    assert found.authors["okaforben"] == Author("okaforben", Platform.CANVAS, "102", late=True)
    assert not found.authors["leeann"].late
    assert "holds no Python" in reasons(found)["quinndee"]
    assert found.authors["quinndee"].id == "104"
    assert set(ignored(found)) == {
        "__MACOSX",
        "leeann_101_9001_agent.py",
        "quinndee_104_9008_report.pdf",
    }


def test_python_under_another_suffix_is_still_found():
    found = find({"leeann_1_20_agent.txt": agent(1), "roy_2_21_a.py": agent(2)})
    assert sources(found) == {"leeann": agent(1), "roy": agent(2)}


def test_canvas_takes_the_later_of_two_agents_and_says_so():
    found = find({"leeann_1_20_second.py": agent(2), "leeann_1_3_first.py": agent(1)})
    assert sources(found) == {"leeann": agent(2)}
    assert "handed in last" in found.notices[0]


@pytest.mark.parametrize("joint", ["/", "_/", "_"])
def test_moodle_in_folders_or_flat(joint):
    found = find(
        {
            f"José Núñez_31_assignsubmission_file{joint}bot_1_2_x.py": agent(1),
            f"Ann Lee_32_assignsubmission_file{joint}agent.py": agent(2),
            f"Ann Lee_32_assignsubmission_onlinetext{joint}onlinetext.html": "<p>",
            f"Ann Lee_33_assignsubmission_file{joint}agent.py": agent(3),
        }
    )
    assert sources(found) == {
        "José Núñez": agent(1),
        "Ann Lee (32)": agent(2),
        "Ann Lee (33)": agent(3),
    }
    assert found.authors["Ann Lee (33)"] == Author("Ann Lee", Platform.MOODLE, "33")


def test_blackboard():
    found = find(
        {
            "HW_2_a_lee_attempt_2025-03-01-09-00-00_agent.py": agent(1),
            "HW_2_a_lee_attempt_2025-03-02-08-30-00_bot.py": agent(2),
            "HW_2_a_lee_attempt_2025-03-02-08-30-00.txt": "Name: Ann Lee (a_lee)\nAssignment: HW_2",
            "HW_2_b_ok7_attempt_2025-03-01-10-00-00_agent.py": agent(3),
            "HW_2_b_ok7_attempt_2025-03-05-10-00-00_report.pdf": "%PDF",
            "HW_2_cho_attempt_2025-03-01-10-00-00.txt": "Name: Cho Park (cho)\n",
        }
    )
    assert sources(found) == {"Ann Lee": agent(2), "b_ok7": agent(3)}
    assert found.authors["Ann Lee"] == Author(
        "Ann Lee", Platform.BLACKBOARD, "a_lee", submitted="2025-03-02 08:30:00"
    )
    assert list(reasons(found)) == ["Cho Park"]
    assert "2025-03-02 08:30" in ignored(found)["HW_2_a_lee_attempt_2025-03-01-09-00-00_agent.py"]


@pytest.mark.parametrize(
    ("earlier", "later"),
    [
        ("Feb 9, 2025 1159 PM", "Apr 1, 2025 900 AM"),
        ("Mar 1, 2025 1205 AM", "Mar 1, 2025 105 AM"),
        ("March 1, 2025 11:00 AM", "March 1, 2025 1:00 PM"),
        ("9 March 2025 2300", "10 March 2025 0800"),
        ("2025-03-01 0900", "2025-03-02 0800"),
    ],
)
@pytest.mark.parametrize("joint", ["/", " - "])
def test_brightspace_takes_the_latest_attempt(earlier, later, joint):
    found = find(
        {
            f"501-77 - Mary-Ann Lee - {later}{joint}bot.py": agent(2),
            f"501-77 - Mary-Ann Lee - {earlier}{joint}agent.py": agent(1),
            "index.html": "<html>",
        }
    )
    assert sources(found) == {"Mary-Ann Lee": agent(2)}
    assert found.authors["Mary-Ann Lee"].id == "501"
    assert "index.html" in ignored(found)


def test_attempts_that_cannot_be_ordered_are_not_guessed_at():
    found = find(
        {
            "5-7 - Luc Roy - 2 févr. 2025 10h00/agent.py": agent(1),
            "5-7 - Luc Roy - 1 avr. 2025 10h00/agent.py": agent(2),
        }
    )
    assert "Two different files" in reasons(found)["Luc Roy"]


def test_a_file_name_cannot_enter_a_student_twice():
    found = find(
        {
            "leeann_1_10_agent.py": agent(),
            "roy_2_11_agent.py": agent(),
            "roy_2_12_Ann_9_assignsubmission_file_x.py": agent(),
        }
    )
    assert set(found.authors) == {"leeann", "roy"}


def test_a_class_reads_alike_zipped_twice_wrapped_or_unpacked(tmp_path):
    files = {
        "Ann_1_assignsubmission_file/a.py": agent(1),
        "Ben_2_assignsubmission_file/a.py": "x =",
    }
    plain = find(files)
    assert (list(sources(plain)), list(reasons(plain))) == (["Ann"], ["Ben"])
    assert find({"download.zip": zipped(files)}) == plain
    assert find({f"week 3/{path}": text for path, text in files.items()}) == plain
    assert find_agents(write(tmp_path, files)) == plain


def test_a_folder_of_agents(tmp_path):
    files = {
        "ann.py": USES_HELPER,
        "helpers.py": "PRICE = 1",
        "ben/agent.py": USES_HELPER,
        "ben/helpers.py": "PRICE = 2",
        "Ben.zip": zipped({"agent.py": agent()}),
        "cho.ipynb": notebook(agent()),
        "spy.py": "import ann\n" + agent(),
        "lost.py": "print('hello')",
        "torn.zip": "PK",
        "load_2020_10_north.csv": "load\n1",
        "plots/a.png": "",
    }
    found = find_agents(write(tmp_path, files))
    codes = {code.name: code.files for code in found.agents}
    assert list(codes) == ["ann", "Ben", "ben (2)", "cho", "spy"]
    assert (codes["ann"]["helpers.py"], codes["ben (2)"]["helpers.py"]) == (
        b"PRICE = 1",
        b"PRICE = 2",
    )
    assert list(codes["spy"]) == ["agent.py"]
    assert list(reasons(found)) == ["lost", "torn"]
    assert set(ignored(found)) == {"load_2020_10_north.csv", "plots/"}
    assert found.authors == {}


def test_one_agent_is_found_as_one(tmp_path):
    write(tmp_path, {"ann/agent.py": agent(1), "ann/old.py": agent(2), "bad.py": "x ="})
    found = find_agents(tmp_path / "ann")
    assert sources(found) == {"ann": agent(1)}
    assert found.notices == ('ann: "agent.py" plays, and not "old.py" beside it.',)
    assert "line 1" in reasons(find_agents(tmp_path / "bad.py"))["bad"]
    (code,) = find({"bot.py": agent(), "data/w.csv": "1"}).agents
    assert set(code.files) == {"agent.py", "data/w.csv"}


def test_nothing_to_find_is_an_error(tmp_path):
    with pytest.raises(InputError, match="holds no agents"):
        find_agents(tmp_path)
    with pytest.raises(InputError, match="No such file"):
        find_agents(tmp_path / "absent")


def test_a_name_in_utf8_without_the_flag_is_read_as_meant():
    data = zipped({"Zoxx.py": agent(), "b.py": agent()}).replace(b"Zoxx", "Zoë".encode())
    assert "Zoë" in sources(find_in_zip("mac.zip", data))
