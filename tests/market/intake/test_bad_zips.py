import stat
import struct
import zipfile
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from market.errors import InputError
from market.intake import find_in_zip, read_upload
from tests.market.intake.zips import agent, notebook, reasons, sources, zipped


def link():
    entry = zipfile.ZipInfo("data.txt")
    entry.external_attr = (stat.S_IFLNK | 0o777) << 16
    return entry


def with_index_field(data, offset, form, value):
    changed = bytearray(data)
    struct.pack_into(form, changed, data.rindex(b"PK\x01\x02") + offset, value)
    return bytes(changed)


REFUSED = {
    "up": (zipped({"agent.py": agent(), "a/../../x.py": ""}), "points outside"),
    "up on Windows": (zipped({"agent.py": agent(), "..\\x.py": ""}), "points outside"),
    "absolute": (zipped({"agent.py": agent(), "/x.py": ""}), "points outside"),
    "drive": (zipped({"agent.py": agent(), "C:\\x.py": ""}), "points outside"),
    "link": (zipped({"agent.py": agent(), link(): "../private"}), "is a link"),
    "password": (with_index_field(zipped({"agent.py": agent()}), 8, "<H", 1), "needs a password"),
    "bzip2": (zipped({"agent.py": agent()}, zipfile.ZIP_BZIP2), "unusual method"),
    "cut short": (zipped({"agent.py": agent()})[:-30], "damaged"),
    "huge": (with_index_field(zipped({"agent.py": agent()}), 24, "<I", 2**31), "over the limit"),
}


@pytest.mark.parametrize("read", [read_upload, find_in_zip])
@pytest.mark.parametrize("case", REFUSED)
def test_a_bad_zip_is_refused_whole(read, case):
    data, message = REFUSED[case]
    with pytest.raises(InputError, match=message):
        read("bad.zip", data)


@pytest.mark.parametrize("case", REFUSED)
def test_one_students_bad_zip_costs_the_class_nothing(case):
    data, message = REFUSED[case]
    found = find_in_zip("c.zip", zipped({"ann_1_1_a.py": agent(), "ben_2_2_b.zip": data}))
    assert list(sources(found)) == ["ann"]
    assert message in reasons(found)["ben"]


def test_a_size_that_lies_is_not_believed():
    data = with_index_field(zipped({"agent.py": "#" * 5_000_000}), 24, "<I", 10)
    with pytest.raises(InputError, match="damaged"):
        read_upload("a.zip", data)


def test_zips_nest_only_so_deep():
    data = zipped({"agent.py": agent()})
    for _ in range(9):
        data = zipped({"again.zip": data})
    assert "zips within zips" in reasons(find_in_zip("a.zip", data))["again"]


def test_an_agent_may_have_200_files_and_clutter_is_not_counted():
    files = {"agent.py": agent()} | {f"d/{n}": "" for n in range(199)}
    assert len(read_upload("a.zip", zipped(files | {".git/x": ""})).files) == 200
    with pytest.raises(InputError, match="GRIDBID_MAX_AGENT_FILES"):
        read_upload("a.zip", zipped(files | {"more": ""}))


@pytest.mark.parametrize(
    ("setting", "value"), [("GRIDBID_MAX_CLASS_MB", "0.05"), ("GRIDBID_MAX_CLASS_FILES", "25")]
)
def test_the_limits_on_a_class_count_inner_zips(monkeypatch, setting, value):
    inner = zipped({"agent.py": agent(), "data": "0" * 10_000, "more": ""})
    data = zipped({f"s{n}_{n}_1_a.zip": inner for n in range(1, 11)})
    assert len(find_in_zip("c.zip", data).agents) == 10
    monkeypatch.setenv(setting, value)
    with pytest.raises(InputError, match=setting):
        find_in_zip("c.zip", data)


def test_one_students_many_files_do_not_use_up_the_limit_of_the_class(monkeypatch):
    monkeypatch.setenv("GRIDBID_MAX_CLASS_FILES", "301")
    many = zipped({f"{n}.py": "" for n in range(300)})
    files = {"ann_1_1_a.py": agent(), "ben_2_2_b.zip": many, "cho_3_3_c.zip": many}
    found = find_in_zip("c.zip", zipped(files))
    assert (list(sources(found)), list(reasons(found))) == (["ann"], ["ben", "cho"])


PIECES = [
    *("/", "\\", ".", "..", "_", " - ", "agent", ".py", ".zip", ".ipynb", "__MACOSX", "é" * 130),
    *("ann_1_2_", "A B_3_assignsubmission_file", "hw_u_attempt_2025-01-02-03-04-05", ".txt"),
    "1-2 - A B - Jan 5, 2025 101 PM",
]
paths = st.tuples(
    st.lists(st.sampled_from(PIECES) | st.text(max_size=2), max_size=4).map("".join),
    st.sampled_from(["agent.py", "b.py", "c.zip", "d.ipynb", "e"]),
).map("".join)
contents = st.sampled_from([agent().encode(), notebook(agent())]) | st.binary(max_size=20)
archives = st.recursive(
    contents, lambda inner: st.dictionaries(paths, inner, max_size=4).map(zipped), max_leaves=8
)


def check_what_is_found(data):
    with suppress(InputError):
        found = find_in_zip("class.zip", data)
        names = [entrant.name for entrant in (*found.agents, *found.rejected)]
        assert len(set(names)) == len(names)
        assert all(name and name.isprintable() for name in names)
        for code in found.agents:
            code.files["agent.py"].decode()
            for path in code.files:
                assert not {"", ".", ".."} & set(path.split("/"))


@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.dictionaries(paths, archives, max_size=5))
def test_any_zip_gives_sound_agents_or_our_own_error(files):
    check_what_is_found(zipped(files))


@settings(max_examples=200, derandomize=True, deadline=None)
@given(st.lists(st.tuples(st.integers(0, 999), st.integers(0, 255)), min_size=1, max_size=6))
def test_a_damaged_zip_raises_only_our_own_error(damage):
    data = bytearray(zipped({"é_1_2_a.zip": zipped({"agent.py": agent()})}, zipfile.ZIP_STORED))
    for place, byte in damage:
        data[place % len(data)] = byte
    check_what_is_found(bytes(data))
