"""Turns bytes into text, however an editor or a spreadsheet saved them."""

import codecs
import re
import unicodedata
from typing import NamedTuple

from market.errors import InputError

# UTF-32 first: its little-endian mark starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LATIN_PAGES = ("cp1252", "cp1250", "mac_roman", "cp850")
_ALPHABET_PAGES = ["cp1251", "cp1253", "cp1255", "cp1256"]
_EAST_ASIAN_PAGES = ["cp932", "gb18030", "cp949", "big5"]
_SAMPLE = 20_000
_CODING_LINE = re.compile(rb"^([ \t\f]*#[^\r\n]{0,200}?coding[:=][ \t]*)([-\w.]{1,40})")
_USUAL_SIGNS = "€£°§–—“”„«»’‘…×\N{NO-BREAK SPACE}"  # noqa: RUF001


class Decoded(NamedTuple):
    text: str
    #: The code page that was assumed, if the file did not show its encoding.
    guessed: str | None = None


def decode(name: str, data: bytes, declared: str | None = None) -> Decoded:
    """The text of a file, with `\\n` for line ends and no byte-order mark."""
    if wide := _wide_encoding(data):
        try:
            text, guessed = data.decode(wide), None
        except UnicodeDecodeError:
            raise InputError(f"{name} is not text, or is damaged {wide.upper()} text.") from None
    else:
        text, guessed = _decode_narrow(data.removeprefix(codecs.BOM_UTF8), declared)
    text = text.rstrip("\0\x1a").replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        raise InputError(f"{name} is not a text file.")
    # Files joined end to end keep a mark at the start of each part.
    return Decoded(text.lstrip("\ufeff").replace("\n\ufeff", "\n"), guessed)


def decode_text(data: bytes, name: str) -> str:
    """As `decode`, for callers that have no use for the encoding."""
    return decode(name, data).text


def source_as_utf8(name: str, data: bytes) -> bytes:
    """Python source as UTF-8, with every line where it was."""
    opening = [_CODING_LINE.match(line) for line in data[:1000].splitlines()[:2]]
    declared = next((found[2].decode() for found in opening if found), None)
    lines = decode(name, data, declared).text.encode(errors="replace").split(b"\n", 2)
    lines[:2] = [_CODING_LINE.sub(rb"\1utf-8", line) for line in lines[:2]]
    return b"\n".join(lines)


def words(text: str) -> list[str]:
    """The words of a name or a heading, in lower case and without accents."""
    letters = unicodedata.normalize("NFKD", text[:300].casefold())
    return re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c)))


def one_line(text: str, length: int = 80) -> str:
    """Users' text made fit for a name or a message: printable, on one line, and short."""
    visible = "".join(char if char.isprintable() else " " for char in text[: length * 4])
    line = unicodedata.normalize("NFC", " ".join(visible.split()))
    return line if len(line) <= length else line[: length - 1] + "…"


def listing(items: list[str], most: int = 12) -> str:
    """Quoted names for a message."""
    shown = ", ".join(f'"{one_line(item)}"' for item in items[:most])
    return shown if len(items) <= most else f"{shown} and {len(items) - most:,} more"


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:2000]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 5 > min(even, odd) * 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _decode_narrow(data: bytes, declared: str | None) -> Decoded:
    # Python's codecs include some, such as punycode, that are no code page and take for ever.
    is_page = declared and re.match(
        r"(?i)cp|windows|latin|iso|mac|koi|gb|big|euc|s\w*.jis", declared
    )
    for encoding in ("utf-8", declared) if declared and is_page else ("utf-8",):
        try:
            return Decoded(data.decode(encoding))
        except (UnicodeError, LookupError):
            continue
    if _is_mostly_utf8(data):
        # Text pasted in from a Windows program leaves its bytes among the UTF-8.
        strays = {0xDC00 + b: bytes([b]).decode("cp1252", "replace") for b in range(0x80, 0x100)}
        text = data.decode(errors="surrogateescape").translate(strays)
        return Decoded(text, "UTF-8 mixed with cp1252")
    page = _guess_page(data)
    return Decoded(data.decode(page, errors="replace"), page)


def _is_mostly_utf8(data: bytes) -> bool:
    text = data.decode(errors="replace")
    damaged = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", errors="ignore")) - damaged >= 3 * damaged


def _guess_page(data: bytes) -> str:
    first = re.search(rb"[\x80-\xff]", data)
    start = max(0, first.start() - 40) if first else 0
    lines = data[start : start + 50 * _SAMPLE].splitlines()
    sample = b"\n".join(line for line in lines if not line.isascii())[:_SAMPLE]
    runs = [len(run) for run in re.findall(rb"[\x80-\xff]+", sample)]
    # Latin scripts have an accent here and there; other scripts have whole words of high bytes.
    if sum(run for run in runs if run > 2) * 2 > sum(runs):
        from charset_normalizer import from_bytes

        # A few Cyrillic names are too little for statistics, but their capitals fall into place.
        spelt = _oddities(sample.decode("cp1251", errors="replace")) * 20 < sum(runs)
        pages = _ALPHABET_PAGES + ([] if spelt else _EAST_ASIAN_PAGES)
        if best := from_bytes(sample, cp_isolation=pages).best():
            return best.encoding
    return min(_LATIN_PAGES, key=lambda page: _oddities(sample.decode(page, errors="replace")))


def _oddities(text: str) -> int:
    """How many characters look out of place, as they do when read in the wrong code page."""
    count = 0
    for before, char, after in zip(" " + text, text, text[1:] + " ", strict=False):
        if char.isascii():
            continue
        if char.isalpha():
            count += char.isupper() and before.islower()
        elif before.isalpha() and after.isalpha():
            count += char not in "’–—\N{NO-BREAK SPACE}"
        else:
            count += char not in _USUAL_SIGNS
    return count
