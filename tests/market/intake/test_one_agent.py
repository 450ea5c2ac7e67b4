import pytest

from market.errors import InputError
from market.intake import read_agent, read_upload
from tests.market.intake.zips import agent, notebook, write, zipped

USES_HELPER = "import tools\n" + agent()


@pytest.mark.parametrize(
    ("filename", "name"),
    [
        ("My Bot (final) v2.1.py", "My Bot (final) v2.1"),
        ("BOT.PY", "BOT"),
        ("bot.py.txt", "bot"),
        ("bot.txt", "bot"),
        ("bot", "bot"),
        ("C:\\Users\\ann\\代理.py", "代理"),
        ("../../numpy.py", "numpy"),
    ],
)
def test_a_file_of_any_name_becomes_agent_py(filename, name):
    code = read_upload(filename, agent().encode())
    assert (code.name, code.files) == (name, {"agent.py": agent().encode()})


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_source_becomes_utf8_line_for_line(encoding):
    source = "# Café\n\n" + agent()
    code = read_upload("a.py", source.replace("\n", "\r\n").encode(encoding))
    assert code.files["agent.py"] == source.encode()


def test_a_folder_and_its_zip_give_the_same_agent(tmp_path):
    files = {"agent.py": USES_HELPER, "tools.py": "X = 1\n", "data/weights.bin": b"\0\xff\r\n"}
    extras = {".git/HEAD": "x", "__pycache__/tools.pyc": "x", "Report.pdf": "x"}
    folder = read_agent(write(tmp_path / "ann", files | extras))
    wrapped = {f"ann\\{path}": content for path, content in (files | extras).items()}
    archive = read_upload("ann.zip", zipped(wrapped | {"__MACOSX/ann/._agent.py": b"\0\5"}))
    assert folder == archive
    assert set(folder.files) == set(files)
    assert folder.files["data/weights.bin"] == b"\0\xff\r\n"


def test_the_file_that_defines_offer_is_the_entry():
    code = read_upload(
        "a.zip", zipped({"main.py": USES_HELPER, "tools.py": agent(1), "plot.py": ""})
    )
    assert code.files["agent.py"] == USES_HELPER.encode()
    assert set(code.files) == {"agent.py", "tools.py", "plot.py"}


def test_a_zip_in_a_zip_is_opened():
    code = read_upload("a.zip", zipped({"inner.zip": zipped({"x/bot.py": agent()})}))
    assert code.files == {"agent.py": agent().encode()}


def test_a_notebook_loses_its_magics_and_keeps_its_code():
    data = notebook(
        "%matplotlib inline\n!pip install numpy\nif True:\n    !ls",
        "%%bash\nrm -r x",
        "%%time\nPRICE = (47\n% 20)",
        "def offer(view):\n    return PRICE",
    )
    namespace = {}
    exec(read_upload("Untitled.ipynb", data).files["agent.py"], namespace)
    assert namespace["offer"](None) == 7


def test_a_notebook_that_writes_its_agent_gives_that_file():
    data = notebook("%%writefile tools.py\nX = 1", "%%writefile agent.py\n" + USES_HELPER, "try it")
    assert read_upload("n.ipynb", data).files == {
        "agent.py": USES_HELPER.encode(),
        "tools.py": b"X = 1",
    }


@pytest.mark.parametrize(
    ("filename", "data", "message"),
    [
        ("bot.py", b"\n\ndef offer(view)\n", r"bot\.py, line 3: SyntaxError"),
        ("bot.py", b"def offer(view):\n    pass\nreturn 1\n", "line 3: .*outside function"),
        ("bot.py", b"def bid(view):\n    pass\n", r"bot\.py defines no function offer"),
        ("bot.py", b"class A:\n    def offer(self): pass\n", "defines no function offer"),
        ("bot.py", b"", "defines no function offer"),
        ("bot.py", b"x = " + b"-" * 100_000 + b"1", "too deeply nested"),
        ("bot.py", b"x = " + b"(" * 100_000, "line 1"),
        ("n.ipynb", notebook(agent(), "x = 1\ny = = 2"), r"n\.ipynb, cell 3, line 2"),
        ("n.ipynb", b"[" * 100_000, "not a notebook"),
        ("n.ipynb", b'{"cells": [1]}', "not a notebook"),
        ("a.zip", zipped({"agent.py": USES_HELPER, "tools.py": "\nx ="}), r"tools\.py, line 2"),
        ("a.zip", zipped({"v1.py": agent(), "v2.py": agent()}), 'more than one agent: "v1.py"'),
        ("a.zip", zipped({"notes.txt": ""}), 'no Python file or notebook, only "notes.txt"'),
        ("a.zip", zipped({"agent.py": agent(), "d": "", "d/e": ""}), "both a file and a folder"),
        ("a.zip", b"not a zip", r"a\.zip is damaged"),
        ("a.rar", b"Rar!\x1a\x07\0", "Pack it as a zip"),
        ("essay.docx", zipped({"word/document.xml": ""}), "holds no Python"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_play_says_where_and_why(filename, data, message):
    with pytest.raises(InputError, match=message):
        read_upload(filename, data)


def test_a_broken_file_that_nothing_imports_does_no_harm():
    assert "old.py" in read_upload("a.zip", zipped({"agent.py": agent(), "old.py": "x ="})).files


@pytest.mark.parametrize("source", ["from tools import *", "from tools import (\n bid as offer)"])
def test_offer_may_come_from_a_helper(source):
    code = read_upload("a.zip", zipped({"agent.py": source, "tools.py": agent() + "bid = offer"}))
    assert code.files["agent.py"] == source.encode()


def test_no_code_is_run(tmp_path):
    trace = tmp_path / "ran"
    read_upload("a.py", f"open({str(trace)!r}, 'w')\n{agent()}".encode())
    assert not trace.exists()


def test_a_link_in_a_folder_is_not_followed(tmp_path):
    write(tmp_path, {"private.txt": "secret", "ann/agent.py": agent()})
    (tmp_path / "ann/data.txt").symlink_to(tmp_path / "private.txt")
    with pytest.raises(InputError, match=r"data\.txt is a link"):
        read_agent(tmp_path / "ann")
