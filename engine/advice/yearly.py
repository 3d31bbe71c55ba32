"""One column by year, read as advice sheets print it. A bad cell matters only if it is used."""

import re
from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
import pandas as pd

from engine.advice.years import years_text
from engine.basics.arrays import Floats
from engine.basics.errors import InputError
from engine.readers.cells import is_missing, is_number, shown
from engine.readers.columns import TONNES, column_unit, unit_in, without_footnote, year_in
from engine.readers.tables import Table

Warn = Callable[[str], None]

_NOTHING = re.compile(
    r"no (specific |catch )?(advice|survey|data|tac)( given)?|not (available|assessed|given|known)"
    r"|unknown|unquantified|n\.? ?[ad]\.?|[-–—−…?.]*",
    re.IGNORECASE,
)
_ZERO = re.compile(r"zero( catch(es)?| advice| tac)?|no catch|nil|negligible", re.IGNORECASE)
_BOUND = re.compile(r"^(<=|[≤⩽≦<~≈]|up to|no more than)\s*")
_WORD_AFTER = re.compile(r"(?<=\d)\s*([A-Za-z]+)$")
_QUARTER = re.compile(r"(\d{4})[ _-]?Q([1-4])", re.IGNORECASE)
_SPLIT_YEAR = re.compile(r"(\d{4}) ?[/–-] ?(\d{2}|\d{4})")


@dataclass(frozen=True)
class Yearly:
    """A series by rising year, with NaN where a cell is blank or bad."""

    values: pd.Series
    warn: Warn
    # By calendar year: why it cannot be used, and what to say if it is.
    faults: Mapping[int, InputError] = field(default_factory=dict)
    cautions: Mapping[int, str] = field(default_factory=dict)

    @property
    def years(self) -> list[int]:
        """The calendar years that have an entry, good or bad."""
        return sorted({*map(int, self.values.dropna().index), *self.faults})

    def over(self, years: Iterable[int]) -> pd.Series:
        """The values in these calendar years, which are now in use."""
        used = set(years)
        for year in sorted(used & self.faults.keys()):
            raise self.faults[year]
        for text in self.cautions_about(used):
            self.warn(text)
        return self.values[self.values.index.astype(int).isin(used)]

    def cautions_about(self, years: Iterable[int]) -> list[str]:
        about = defaultdict(list)
        for year in sorted(set(years) & self.cautions.keys()):
            about[self.cautions[year]].append(year)
        return [f"{text} in {years_text(found)}." for text, found in about.items()]

    def until(self, last: int) -> Self:
        faults = {year: fault for year, fault in self.faults.items() if year <= last}
        return replace(self, values=self.values[self.values.index < last + 1], faults=faults)


def _as_number(cell: str, units: Container[str]) -> str:
    """`≤ 1 000*` is 1000, and `No advice` is blank. One of these `units` may follow a number."""
    cell = without_footnote(cell)
    if (word := _WORD_AFTER.search(cell[:60])) and unit_in(word[1]) in units:
        cell = cell[: word.start()]
    if _NOTHING.fullmatch(cell):
        return ""
    return "0" if _ZERO.fullmatch(cell) else _BOUND.sub("", cell)


def holds_numbers(table: Table, column: int) -> bool:
    cells = {row[column] for row in table.rows}
    return any(is_number(_as_number(cell, TONNES)) and not _ZERO.fullmatch(cell) for cell in cells)


def printed_numbers(table: Table, column: int) -> tuple[Floats, dict[int, InputError]]:
    """The column's values, and by row the faults of those that are text or negative."""
    rows, faults, unit = [], {}, column_unit(table, column) or "t"
    for row, cells in enumerate(table.rows):
        cell = _as_number(cells[column], [unit])
        if not (is_missing(cell) or is_number(cell)):
            faults[row] = table.error(row, column, f"{shown(cells[column])} is not a number.")
            cell = ""
        rows.append([*cells[:column], cell, *cells[column + 1 :]])
    values = replace(table, rows=rows).numbers(column)
    for row in np.flatnonzero(values < 0).tolist():
        faults[row] = table.error(row, column, f"{shown(table.rows[row][column])} is negative.")
        values[row] = np.nan
    return values, faults


def printed_year(cell: str) -> float | None:
    """A year, a quarter such as `2006 Q2`, or the first year of a season such as `2020/21`."""
    if quarter := _QUARTER.fullmatch(cell):
        return int(quarter[1]) + (int(quarter[2]) - 1) / 4
    return _season(cell) or year_in(cell)


def _season(cell: str) -> int | None:
    split = _SPLIT_YEAR.fullmatch(without_footnote(cell))
    return int(split[1]) if split and str(int(split[1]) + 1).endswith(split[2]) else None


@dataclass(frozen=True)
class Entry:
    """One row of a column."""

    row: int
    time: float
    value: float
    fault: InputError | None

    @property
    def is_blank(self) -> bool:
        return bool(np.isnan(self.value)) and self.fault is None


def entries_of(table: Table, column: int, at: int, warn: Warn) -> list[Entry]:
    """The rows that have a year. `at` is the column of years."""
    if column == at:
        raise InputError(
            f"{table.source}: {shown(table.header[at])} holds the years, not a series."
        )
    values, faults = printed_numbers(table, column)
    entries = []
    for row, cells in enumerate(table.rows):
        if is_missing(cells[at]) and np.isnan(values[row]):
            continue
        if (time := printed_year(cells[at])) is None:
            raise table.error(row, at, f"{shown(cells[at])} is not a year.")
        entries.append(Entry(row, time if time % 1 else int(time), values[row], faults.get(row)))
    if all(entry.is_blank for entry in entries):
        raise InputError(f"{table.source}, column {shown(table.header[column])} has no values.")
    if split := next((cells[at] for cells in table.rows if _season(cells[at])), None):
        warn(f"{table.source}: a split year such as {shown(split)} counts as its first year.")
    return entries


def duplicate(table: Table, first: Entry, second: Entry) -> InputError:
    rows = " and ".join(str(table.row_numbers[entry.row]) for entry in (first, second))
    return InputError(f"{table.source}: duplicate year {first.time:g}, in rows {rows}.")


def one_each(table: Table, entries: list[Entry], warn: Warn) -> Yearly:
    """The series of a column that has one entry for each time."""
    kept: dict[float, Entry] = {}
    faults = {int(entry.time): entry.fault for entry in entries if entry.fault}
    for entry in entries:
        other = kept.get(entry.time)
        if other is None or other.is_blank:
            kept[entry.time] = entry
        elif not entry.is_blank:
            faults[int(entry.time)] = duplicate(table, other, entry)
            kept[entry.time] = replace(other, value=np.nan, fault=faults[int(entry.time)])
    values = pd.Series([entry.value for entry in kept.values()], index=list(kept), dtype=float)
    return Yearly(values.sort_index(), warn, faults)
