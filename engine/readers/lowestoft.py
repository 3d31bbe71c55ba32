"""The Lowestoft (VPA) suite: one table to a file, under five lines that give its shape."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from itertools import takewhile
from pathlib import PurePosixPath

import numpy as np

from engine.basics.errors import InputError
from engine.readers.assessment import AtAge, at_age, check_size, role_named
from engine.readers.cells import is_missing, is_number, is_year, plain_name
from engine.readers.columns import unit_in
from engine.readers.grids import SPACES
from engine.readers.tables import Reading, Table

NO_DATA = (-1, -9, -99, -999)
# The order of an index file, which is also the code on each file's second line.
_ROLES = (
    "total_catch",
    "catch_numbers",
    "catch_weight",
    "stock_weight",
    "m",
    "maturity",
    "f_before_spawning",
    "m_before_spawning",
)
_LANDINGS_OF = {
    "total_catch": "total_landings",
    "catch_numbers": "landings_numbers",
    "catch_weight": "landings_weight",
}
# FLR's export goes on with discards, and then with the catch that they make with the landings.
_LATER_CODES = dict(
    enumerate(("total_discards", "discards_numbers", "discards_weight", *_LANDINGS_OF), 21)
)
_RESULTS = ("f", "numbers")
# Layout code: whether values vary by year, and by age.
_LAYOUTS = {1: (True, True), 2: (False, True), 3: (False, False), 5: (True, False)}


@dataclass(frozen=True)
class Heading:
    title: str
    code: int
    years: range
    ages: range
    layout: int
    lines: int  # how many the heading takes
    commas: bool  # whether they separate values


def heading_of(text: str) -> Heading | None:
    """The heading, if the text starts like a Lowestoft file."""
    numbered = [(n, line) for n, line in enumerate(text[:20_000].split("\n"), 1) if _words(line)]
    for start in range(min(4, len(numbered) - 3)):
        lines = [line for _, line in numbered[start : start + 4]]
        parts = [[int(float(w)) for w in takewhile(_is_whole, _words(line))] for line in lines]
        if [len(part) for part in parts] != [2, 2, 2, 1]:
            continue
        (_, code), (first_year, last_year), (first_age, last_age), (layout,) = parts
        if is_year(first_year) and is_year(last_year) and not is_year(last_age):
            return Heading(
                title=" ".join(line.strip() for _, line in numbered[:start]),
                code=code,
                years=range(first_year, last_year + 1),
                ages=range(first_age, last_age + 1),
                layout=layout,
                lines=numbered[start + 3][0],
                commas="," in lines[1],
            )
    return None


def _words(line: str, commas: bool = True) -> list[str]:
    return re.findall(r'[^\s;,"]+' if commas else r'[^\s;"]+', line)


def _is_whole(word: str) -> bool:
    return bool(re.fullmatch(r"[0-9]{1,4}(\.0*)?", word))


def read_lowestoft(text: str, source: str, heading: Heading, reading: Reading) -> AtAge:
    if heading.layout not in _LAYOUTS:
        raise InputError(
            f"{source}, line {heading.lines}: the layout code is {heading.layout}. It must be 1 "
            "(by year and age), 2 (by age), 3 (one value) or 5 (by year)."
        )
    if not heading.years or not heading.ages:
        raise InputError(f"{source}: its first year or age comes after its last.")
    check_size(source, len(heading.years), len(heading.ages))
    by_year, by_age = _LAYOUTS[heading.layout]
    years, ages = list(heading.years) * by_year, list(heading.ages) * by_age
    lines = [
        (number, words)
        for number, line in enumerate(text.split("\n")[heading.lines :], heading.lines + 1)
        if (words := _values_in(line, heading.commas))
    ]
    rows = _shaped(lines, len(years) or 1, len(ages) or 1, source)
    header = tuple(f"age {age}" for age in ages) or ("",)
    table = Table(source, header, [row for _, row in rows], [n for n, _ in rows], SPACES, reading)
    values = np.column_stack([table.numbers(column) for column in range(len(header))])
    values[np.isin(values, NO_DATA)] = np.nan
    spare = sum(len(words) for _, words in lines) - values.size
    remarks = (f"{source} has {spare} more values than its heading says; they are left out.",)
    result = at_age(source, years, ages, values, unit_in(heading.title))
    return replace(result, remarks=remarks * bool(spare))


def _values_in(line: str, commas: bool) -> list[str]:
    """A line's values, without the remark that may follow them."""
    words = _words(re.split("[#!]|```", line, maxsplit=1)[0], commas)
    while words and not any(map(str.isdigit, words[-1])) and not is_missing(words[-1]):
        words.pop()
    if words and not any(is_number(word) or is_missing(word) for word in words[:2]):
        return []
    return words


def _shaped(
    lines: list[tuple[int, list[str]]], height: int, width: int, source: str
) -> list[tuple[int, list[str]]]:
    """Rows of `width` values. Fortran lets a row run over several lines, or hold spare values."""
    values = [(number, word) for number, words in lines for word in words]
    lengths = [len(words) for _, words in lines]
    if len(lines) != height and len(values) == height * width:
        return [
            (values[start][0], [word for _, word in values[start : start + width]])
            for start in range(0, len(values), width)
        ]
    if len(lines) < height:
        raise InputError(
            f"{source} has {len(lines)} rows of values, but its heading says {height}."
        )
    for number, words in lines[:height]:
        if len(words) < width or len(words) != lengths[0]:
            raise InputError(
                f"{source}, line {number}: there are {len(words)} values where "
                f"{max(width, lengths[0])} are expected."
            )
    rows = [(number, words[:width]) for number, words in lines[:height]]
    if width == 1 and lengths[0] > 1 and height > 1:
        raise InputError(f"{source}, line {lines[0][0]}: its layout code means one value a line.")
    return rows


def index_entries(text: str) -> tuple[str, list[str]] | None:
    """If the text is an index file: its title, and the file names that it lists, in lower case."""
    lines = [line.strip(' \t",;') for line in text[:5000].split("\n") if line.strip()]
    if len(lines) < 8 or not _is_whole(lines[1]) or len(lines) > 30:
        return None
    names = [re.split(r"[\\/]", line)[-1].casefold() for line in lines[2:]]
    if any(map(is_number, names)) or not all(re.search(r"[a-z*]", name) for name in names[:6]):
        return None
    return lines[0], names


def suite_roles(codes: dict[str, int], indexes: list[list[str]]) -> dict[str, str]:
    """The role of each file in one folder, from its name, its code and its line in an index.

    Codes are often copied from another file, and a line left out of an index shifts all below it.
    So a name counts for most, and an index only where its files bear it out.
    """
    of_code = _roles_of_codes(set(codes.values()))
    named = {name: _role_in_name(name, of_code.get(code)) for name, code in codes.items()}
    uses = Counter(codes.values())
    coded = {name: of_code.get(code) for name, code in codes.items() if uses[code] == 1}
    placed: dict[str, str] = {}
    for index in indexes:
        lines = {name: of_code[at] for at, name in enumerate(index[: len(_ROLES)], 1)}
        shifted = any(
            role not in (named[name], of_code.get(codes[name])) and (named[name] or coded.get(name))
            for name, role in lines.items()
            if name in codes
        )
        if len(index) >= len(_ROLES) and not shifted:
            placed |= lines
    roles = {
        name: placed.get(name) or named[name] or of_code.get(code) or "other"
        for name, code in codes.items()
    }
    for catch, landings in _LANDINGS_OF.items():
        if catch not in roles.values():  # a suite without discards calls its catch landings
            same = [name for name in coded if (roles[name], coded[name]) == (landings, catch)]
            roles |= dict.fromkeys(same, catch)
    return roles


def _roles_of_codes(used: set[int]) -> dict[int, str]:
    """F and numbers are 11 and 12, but 12 and 13 as FLR writes them."""
    roles = dict(enumerate(_ROLES, 1))
    if used & {24, 25, 26}:
        roles = {code: _LANDINGS_OF.get(role, role) for code, role in roles.items()}
    return roles | dict(enumerate(_RESULTS, 12 if 13 in used else 11)) | _LATER_CODES


def _role_in_name(name: str, coded: str | None) -> str | None:
    stem = PurePosixPath(name).stem
    role, label = role_named(stem) or (None, "")
    # One letter among other words, as in `cod_m`, may mean anything.
    weak = label and len(plain_name(stem)) - len(plain_name(label)) < 2
    return None if weak and coded and not {role, coded} <= set(_RESULTS) else role
