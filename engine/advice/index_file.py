"""Which columns of a table are its biomass index, and which surveys are stacked in them."""

import re
from collections import defaultdict
from dataclasses import dataclass, replace
from itertools import groupby

from engine.advice.choice import CATCH_ONLY
from engine.advice.headings import WEIGHED, Kind, kinds_of, of_kind
from engine.advice.yearly import Warn, holds_numbers, printed_year
from engine.basics.errors import InputError, listed
from engine.readers.cells import is_missing, shown
from engine.readers.columns import (
    bare_name,
    columns_named,
    counts_rows,
    headings,
    not_found,
    one_of,
    other_columns,
    which_column,
    words_in,
)
from engine.readers.tables import Table

_SURELY = (one_of("index"), one_of("idx", "biomassindex", "surveyindex", "stocksize", "obsi"))
_A_SURVEY = re.compile(
    r"((survey|gear|fleet|series|index|cruise|campaign)( ?(name|id|no|number|code))?"
    r"|quarter|season|name)"
)
_A_LABEL = re.compile(r"vessel|ship|area|region|stratum|stock|species|country|sex|age|month|id")
_MOST_SERIES = 30


@dataclass(frozen=True)
class IndexColumn:
    """One index: a column, in the rows of its own survey."""

    name: str
    table: Table
    column: int
    year: int


@dataclass(frozen=True)
class Stack:
    """Several series in one column, told apart by the `label` column."""

    label: int
    series: dict[str, Table]
    are_surveys: bool


def holds_only_catches(table: Table, year: int) -> bool:
    kinds = kinds_of(table, year)
    return bool(kinds) and all(kind in WEIGHED for kind in kinds.values())


def guessed_index(table: Table, year: int) -> int:
    """The column that is surely the index."""
    kinds = kinds_of(table, year)
    possible = of_kind(kinds, Kind.INDEX, Kind.UNKNOWN)
    named = [column for column in columns_named(table, *_SURELY) if column in possible]
    named = named or of_kind(kinds, Kind.INDEX)
    if len(named) == 1 and not _may_be_a_label(table, named[0], year, possible):
        # A name such as "survey" or "Q1 biomass" is sure only where nothing else could be meant.
        usual = re.fullmatch(r"[cl]pue|biomass|ssb", bare_name(table.header[named[0]]))
        if usual or len(possible) == 1 or named == columns_named(table, *_SURELY):
            return named[0]
    if not named and len(possible) == len(kinds) - len(of_kind(kinds, Kind.ERROR)) == 1:
        return possible[0]
    if not possible and (effort := of_kind(kinds, Kind.EFFORT)):
        raise InputError(
            f"{table.source} holds fishing effort ({headings(table, effort)}) and no biomass "
            "index. Effort data are not offered: give catch divided by effort as the index."
        )
    if not kinds:
        raise not_found(table, "index", "index_column")
    advice = f"It seems to have none. {CATCH_ONLY}" * holds_only_catches(table, year)
    raise which_column(table, "index", "index_column", kinds, advice)


def _may_be_a_label(table: Table, column: int, year: int, possible: list[int]) -> bool:
    """A row number, or the number of a survey."""
    if counts_rows(table, column):
        return column < year or len(possible) > 1
    return len(possible) > 1 and len({row[column] for row in table.rows}) == 1 < len(table.rows)


def stack_in(table: Table, columns: list[int], year: int, warn: Warn) -> Stack | None:
    """The series that these columns hold one below another, if another column names them."""
    rows = [r for r, row in enumerate(table.rows) if not all(is_missing(row[c]) for c in columns)]
    times = [printed_year(table.rows[row][year]) or 0 for row in rows]
    repeats = len(set(map(int, times))) < len(times)
    for label in _label_columns(table, columns, year):
        names = [table.rows[row][label] for row in rows]
        if "" in names or not 1 < len(set(names)) <= min(_MOST_SERIES, len(names) - 1):
            continue
        are_surveys = bool(_A_SURVEY.fullmatch(words_in(table.header[label])))
        tells_apart = len(set(zip(names, map(int, times), strict=True))) == len(times)
        if are_surveys or (repeats and tells_apart):
            return Stack(label, _split(table, label, names), are_surveys)
        in_order = [name for _, name in sorted(zip(times, names, strict=True))]
        if len(list(groupby(in_order))) == len(set(names)) <= 4:
            warn(
                f"{table.source}: {shown(table.header[label])} changes over the years "
                f"({listed(map(shown, dict.fromkeys(in_order)))}). The index is taken as one "
                "series on one scale."
            )
    return None


def _label_columns(table: Table, columns: list[int], year: int) -> list[int]:
    """Those that could name a series, with any that name a survey first."""
    others = [column for column in other_columns(table, year) if column not in columns]
    words = {column: words_in(table.header[column]) for column in others}

    def holds_codes(column: int) -> bool:
        cells = [row[column] for row in table.rows]
        few = 2 * len(set(cells)) <= len(cells) and all(map(str.isdigit, cells))
        return few or not holds_numbers(table, column)

    surveys = [c for c in others if _A_SURVEY.fullmatch(words[c]) and holds_codes(c)]
    rest = [c for c in others if _A_LABEL.fullmatch(words[c]) or not holds_numbers(table, c)]
    return list(dict.fromkeys(surveys + rest))


def _split(table: Table, label: int, names: list[str]) -> dict[str, Table]:
    rows = defaultdict(list)
    for row, cells in enumerate(table.rows):
        rows[cells[label]].append(row)
    return {
        name: replace(
            table,
            rows=[table.rows[row] for row in rows[name]],
            row_numbers=[table.row_numbers[row] for row in rows[name]],
        )
        for name in dict.fromkeys(names)
    }
