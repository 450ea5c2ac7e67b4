"""What one cell holds: nothing, a number in either notation, or a time."""

import re
from typing import Literal

Mark = Literal["point", "comma"]

_BLANKS = frozenset(
    {"", "-", "--", "---", "–", "—", "−", ".", "..", "...", "?"}
    | {"n/a", "#n/a", "#nv", "na", "n.a.", "n/e", "n/d", "nd", "nan", "null", "none", "missing"}
)
_LONGEST_NUMBER = 60
_CURRENCY = r"(?:US\$|A\$|C\$|[$€£¥]|USD|EUR|GBP|AUD|CAD|CHF)"
_DRESSED = re.compile(
    rf"(?i)'?(?P<open>\()?(?P<sign>[+-]?) ?{_CURRENCY}? ?(?P<digits>[+-]?[\d.,][\d.,' e+-]*?) ?"
    rf"(?:MW|{_CURRENCY}?(?: ?/ ?MWh)?)(?(open)\))"
)
_PLAIN_SIGNS = str.maketrans("−–’\xa0\u202f\u2009", "--'   ") | {
    wide: wide - 0xFEE0
    for wide in range(0xFF01, 0xFF5F)  # East Asian full-width forms
}
_WHEN = re.compile(
    r"(?i)\d{1,4}([-/.]) ?\d\d?\1 ?\d{2}|\d{4}[-/.]\d\d?[-/.]\d|\d\d?:\d\d|\d{4}-\d\d$"
    r"|\d\d?[-. ]{0,2}[a-z]{3,9}[-., ]{0,2}\d\d|[a-z]{3,9}\.? \d\d?,? \d{4}"
)


class StoredNumber(str):
    """A workbook's numeric cell, which has no notation to be unsure of."""

    __slots__ = ()


def _notation(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = (
        rf"[1-9]\d{{0,2}}(?:(?:[{thousands}]\d\d)*[{thousands}]\d{{3}}|(?:[{thousands} ']\d{{3}})+)"
    )
    return re.compile(
        rf"[+-]?(?:(?:\d+|{grouped})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+-]?\d+)?"
    )


_NOTATIONS: dict[Mark, tuple[re.Pattern[str], dict[int, int | None]]] = {
    "point": (_notation(".", ","), str.maketrans("", "", ", '")),
    "comma": (_notation(",", "."), str.maketrans(",", ".", ". '")),
}


def is_blank(cell: str) -> bool:
    return cell.lower() in _BLANKS


def to_number(cell: str, mark: Mark) -> float | None:
    """The cell's value if `mark` is the decimal mark, or None if it is then no number."""
    if len(cell) > _LONGEST_NUMBER:
        return None
    if cell.isdecimal() or isinstance(cell, StoredNumber):
        return float(cell)
    notation, to_python = _NOTATIONS[mark]
    if notation.fullmatch(cell):
        return float(cell.translate(to_python))
    if dressed := _DRESSED.fullmatch(cell.translate(_PLAIN_SIGNS)):
        # Accountants put a negative number in brackets.
        bare = ("-" if dressed["open"] else "") + dressed["sign"] + dressed["digits"]
        if notation.fullmatch(bare):
            return float(bare.translate(to_python))
    return None


def is_number(cell: str) -> bool:
    return to_number(cell, "point") is not None or to_number(cell, "comma") is not None


def is_time(cell: str) -> bool:
    return bool(_WHEN.match(cell)) and not is_number(cell)


def is_value(cell: str) -> bool:
    return bool(_WHEN.match(cell)) or is_number(cell)
