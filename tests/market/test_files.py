import sys

import pytest

from market.errors import InputError
from market.files import TABLE_BYTES, parse_apart, read_file


def test_a_limit_is_a_setting(tmp_path, monkeypatch):
    file = tmp_path / "load.csv"
    file.write_bytes(b"1" * 1001)
    assert len(read_file(file, TABLE_BYTES)) == 1001
    monkeypatch.setenv("GRIDBID_MAX_TABLE_MB", "0.001")
    with pytest.raises(InputError, match=r"load.csv is over the limit of 0.001 MB \(GRIDBID_MAX"):
        read_file(file, TABLE_BYTES)


@pytest.mark.parametrize("value", ["many", "0", "-1", "nan", "inf"])
def test_a_bad_setting_is_named(monkeypatch, value):
    monkeypatch.setenv("GRIDBID_MAX_TABLE_MB", value)
    with pytest.raises(InputError, match="GRIDBID_MAX_TABLE_MB must be a positive number"):
        TABLE_BYTES.check(1, "a file")


def test_a_missing_file_and_a_folder_are_named(tmp_path):
    with pytest.raises(InputError, match=r"absent\.csv: No such file"):
        read_file(tmp_path / "absent.csv", TABLE_BYTES)
    with pytest.raises(InputError, match="directory"):
        read_file(tmp_path, TABLE_BYTES)


def test_a_stalled_parser_is_stopped(tmp_path):
    script = tmp_path / "stall.py"
    script.write_text("import time\ntime.sleep(600)")
    assert parse_apart(script, b"", seconds=0.2) == (b"", False)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux caps memory")
def test_a_parser_cannot_take_all_memory(tmp_path):
    script = tmp_path / "greedy.py"
    script.write_text("import sys\nbytes(int(sys.argv[1]))\nprint('held')")
    assert parse_apart(script, b"", "1000", seconds=60) == (b"held\n", True)
    assert parse_apart(script, b"", "2000000000", seconds=60) == (b"", False)
