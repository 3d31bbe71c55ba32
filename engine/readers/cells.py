"""What one cell holds: nothing, a number in any country's spelling, or a label."""

import re
import unicodedata
from typing import Literal

Mark = Literal["point", "comma"]

_MISSING = frozenset(
    {"", "na", "n/a", "n.a.", "nan", "null", "none", "#n/a", "<na>", "-", "–", "."}
)
_EXPONENT = r"(?:[eEdD][+-]?\d+)?"
_WHOLE = re.compile(rf"[+-]?(?:\d+{_EXPONENT}|\d{{1,3}}(?:[ '’]\d{{3}})+)")
_MARKS: tuple[tuple[Mark, str, str], ...] = (("point", r"\.", ","), ("comma", ",", "."))
_SPELLINGS: dict[Mark, re.Pattern[str]] = {
    mark: re.compile(
        rf"[+-]?(?:(?:\d+{decimal}\d*|{decimal}\d+){_EXPONENT}"
        rf"|[1-9]\d{{0,2}}(?:[ '’{group}]\d{{3}})+(?:{decimal}\d+)?)"
    )
    for mark, decimal, group in _MARKS
}
_TO_PYTHON = {
    "point": str.maketrans("dD", "ee", " '’,"),
    "comma": str.maketrans("dD,", "ee.", " '’."),
}
_LABEL = re.compile(
    r"(?:x|y|a|age|year|yr|edad|alter|âge)?[ _.]?(\d{1,4})(?:[.,]0+)? ?[+＋]?"
    r"(?:[歳才岁歲세年년]魚?|yrs?|years?|ans?|años?)?(\+|＋|\.|以上| ?gp|_?plus)?",
    re.IGNORECASE,
)


def tidy(cell: str) -> str:
    """Without padding, and with one spelling of each accent."""
    return cell.strip() if cell.isascii() else unicodedata.normalize("NFC", cell).strip()


def printable(name: str) -> str:
    """A name on one line. A control character or a line break parts two words, as a space does."""
    visible = "".join(c for c in name if unicodedata.category(c) != "Cf")
    parts = "".join(c if c.isprintable() else "\n" for c in visible).split("\n")
    return " ".join(filter(None, map(str.strip, parts)))


def plain_name(text: str) -> str:
    """A header or a file name without case, accents, spaces or punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text).casefold()))


def is_missing(cell: str) -> bool:
    return len(cell) < 5 and cell.lower() in _MISSING


def readings(cell: str) -> dict[Mark, float]:
    """The cell's value under each decimal mark that makes it a number. `1,234` has two values."""
    if len(cell) > 60:
        return {}
    if not cell.isascii():
        if any(unicodedata.category(c) == "No" for c in cell):
            return {}  # a footnote's mark, as in 450¹, would become one more digit
        cell = unicodedata.normalize("NFKC", cell).replace("−", "-")
    if _WHOLE.fullmatch(cell):
        value = float(cell.translate(_TO_PYTHON["point"]))
        return {"point": value, "comma": value}
    return {
        mark: float(cell.translate(_TO_PYTHON[mark]))
        for mark, spelling in _SPELLINGS.items()
        if spelling.fullmatch(cell)
    }


def is_number(cell: str) -> bool:
    return bool(readings(cell))


def label_number(cell: str) -> int | None:
    """The age or year in a heading such as `3`, `6+`, `age 2` or `X2002`."""
    match = _LABEL.fullmatch(cell)
    return int(match[1]) if match else None


def is_year(number: float | None) -> bool:
    return number is not None and 1500 <= number <= 2500


def shown(cell: str) -> str:
    """A cell as it is quoted in a message."""
    text = "".join(c if c.isprintable() else " " for c in cell[:60])
    return f"'{text}{'...' if len(cell) > 60 else ''}'"
