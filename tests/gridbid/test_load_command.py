import json
import subprocess
import sys


def run(tmp_path, text, *options):
    file = tmp_path / "load.csv"
    file.write_text(text)
    command = [sys.executable, "-m", "gridbid", "load", str(file), *options]
    return subprocess.run(command, capture_output=True, text=True)


def test_json_is_all_that_standard_output_holds(tmp_path):
    done = run(tmp_path, "load,forecast\n470,465\nN/A,1\n480,\n", "--format", "json")
    document = json.loads(done.stdout)
    assert [document[key] for key in ("load", "forecast", "skipped")] == [
        [470, 480],
        [465, None],
        1,
    ]
    assert "Skipped 1 row" in done.stderr


def test_people_see_what_was_chosen_and_why(tmp_path):
    rows = "".join(f"{hour},{hour},1000,{1000 + hour}\n" for hour in range(1, 25))
    shown = run(tmp_path, "hour,A,B,GRID\n" + rows).stdout
    assert 'The load is "GRID": it is the sum of the other 2.' in shown
    assert "24 rows, 0 skipped" in shown
    assert "1,024.00" in shown


def test_two_readings_end_in_a_question_that_the_options_answer(tmp_path):
    text = "hour;north;south\n1;1.200;300\n"
    asked = run(tmp_path, text)
    assert (asked.returncode, asked.stdout) == (2, "")
    assert '"north", "south"' in asked.stderr
    assert "--column" in asked.stderr
    answered = run(tmp_path, text, "--column", "sum", "--decimal", "comma", "--format", "json")
    assert json.loads(answered.stdout)["load"] == [1500]
