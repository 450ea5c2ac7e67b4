import codecs

import pytest

from market.errors import InputError
from market.text import decode, one_line, source_as_utf8

NAMES = "name\nJosé Müller\nFrançoise Lefèvre\n"


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_unicode_reads_alike_with_no_guess(encoding, line_end):
    assert decode("f", NAMES.replace("\n", line_end).encode(encoding)) == (NAMES, None)


@pytest.mark.parametrize(
    ("text", "page"),
    [
        (NAMES, "cp1252"),
        ("price (€)\n", "cp1252"),
        (NAMES, "mac_roman"),
        (NAMES, "cp850"),
        ("name\nMichał Wałęsa\n", "cp1250"),
        ("Иван Петров, Мария Смирнова", "cp1251"),
        ("name\nこれは電力市場の実験です。よろしくおねがいします。\n", "cp932"),
    ],
)
def test_a_code_page_is_guessed_and_named(text, page):
    assert decode("f", text.encode(page)) == (text, page)


def test_one_stray_byte_does_not_spoil_utf8():
    text, guessed = decode("f", NAMES.encode() + b"\xe9")
    assert text == NAMES + "é"
    assert "mixed" in guessed


@pytest.mark.parametrize(
    "data", [b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", codecs.BOM_UTF16_LE + b"\0\xd8a"]
)
def test_binary_is_refused_by_name(data):
    with pytest.raises(InputError, match=r"photo\.csv is not"):
        decode("photo.csv", data)


def test_a_declared_code_page_is_obeyed_and_then_corrected():
    source = source_as_utf8("a.py", "# -*- coding: koi8-r -*-\r\nword = 'да'\r\n".encode("koi8-r"))
    namespace = {}
    exec(source, namespace)
    assert namespace["word"] == "да"
    assert source.splitlines()[1].startswith(b"word")


def test_a_codec_that_is_no_code_page_is_never_used():
    source = source_as_utf8("a.py", b"# coding: unicode_escape\nx = '\\n\xe9'\n")
    assert source == "# coding: utf-8\nx = '\\né'\n".encode()


def test_names_are_printable_and_short():
    assert one_line(" a\x1b\n\u202eb ") == "a b"
    assert one_line("x" * 500, 10) == "xxxxxxxxx…"
