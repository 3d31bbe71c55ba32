"""Length frequencies, long or wide, as one table of counts."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from engine.advice.settings import DataSettings
from engine.advice.yearly import Warn, holds_numbers, printed_numbers
from engine.advice.years import years_text
from engine.basics.arrays import Floats
from engine.basics.errors import InputError
from engine.readers.cells import is_missing, is_year, readings, shown
from engine.readers.columns import (
    counts_rows,
    guessed_column,
    matching,
    named_columns,
    not_found,
    one_of,
    other_columns,
    which_column,
    year_column,
    year_in,
)
from engine.readers.tables import Table

MAX_COUNTS = 1_000_000
# Of the years in a file, those that a calculation reads.
YearsUsed = Callable[[list[int]], Iterable[int]]

_OF_A_FISH = "(total|fork|carapace|mantle|standard|fish|class|group|bin|lower|mid(point)?|[cm]m)*"
_LENGTH = (
    one_of("length", "lengthclass", "lngt", "lngtclass", "len", "l", "size", "meanlength"),
    matching(f"{_OF_A_FISH}(lengths?|talla|taille){_OF_A_FISH}"),
)
_OF_A_CATCH = "(of|fish|at|length|total|raised|catch|caught|measured|individuals)*"
_NUMBERS = matching(f"n|{_OF_A_CATCH}(numbers?|freq(uency)?|counts?|canum){_OF_A_CATCH}")
_CLASS = re.compile(
    r"(?:x|l|len|length)?[_ ]?(?P<sign>[<>]=?|[≤≥+]|over |under )? ?(?P<length>\d[\d.,]*?)"
    r"(?: ?[-–] ?\d[\d.,]*)? ?(?:[cm]m)? ?(?P<plus>\+|\.|_?plus|and over|or more)? ?(?:[cm]m)?",
    re.IGNORECASE,
)
_NO_COUNT = re.compile(
    r"weight|wt|kg|biomass|peso|poids|gewicht|vekt|tonnes|\([tg]\)|cumul|matur|haul|age|station|id\b",
    re.IGNORECASE,
)
_DERIVED = re.compile(r"tot|sum|mean|all|^n$|sample", re.IGNORECASE)


class LengthFile:
    """Counts are added up over fleets, categories and any other columns."""

    def __init__(self, table: Table, settings: DataSettings, warn: Warn) -> None:
        self._table, self._settings, self._warn = table, settings, warn
        self._faults: dict[int, InputError] = {}
        # The settings that have had an effect, with the columns that they stand for.
        self.read: dict[str, list[str]] = {}

    def counts(self, data_year: int, last_year: int, years_used: YearsUsed | None) -> pd.DataFrame:
        """Numbers of fish [length, year] up to `last_year`. A bad year is refused if it is used."""
        source, records = self._table.source, self._records(data_year)
        records = records[(records["numbers"] > 0) & (records["year"] <= last_year)]
        years = sorted(year for year in {*records["year"], *self._faults} if year <= last_year)
        for year in years_used(years) if years_used and years else years:
            if year in self._faults:
                raise self._faults[year]
        records = records[~records["year"].isin(self._faults)]
        if records.empty:
            raise InputError(f"{source} holds no fish: every count in use is zero or blank.")
        if records["length"].nunique() * records["year"].nunique() > MAX_COUNTS:
            raise InputError(f"{source} is over the limit of {MAX_COUNTS:,} classes x years.")
        return records.pivot_table("numbers", "length", "year", aggfunc="sum", fill_value=0.0)

    def _records(self, data_year: int) -> pd.DataFrame:
        table, settings = self._table, self._settings
        if settings.length_column:
            length: int | None = table.column(settings.length_column, setting="length_column")
        else:
            length = guessed_column(table, "length_column", *_LENGTH)
        year = year_column(table, settings.year_column)
        if settings.year_column and table.find(settings.year_column) is not None:
            self.read["year_column"] = [settings.year_column]
        across = {c: int(y) for c, h in enumerate(table.header) if is_year(y := year_in(h)) and y}
        if year is not None and length is None:
            return self._lengths_across(year)
        if length is None and across and min(across) > 0:
            length = min(across) - 1
        if length is None:
            raise not_found(table, "length classes", "length_column")
        self.read["length_column"] = [table.header[length]]
        lengths = self._lengths_down(length)
        if year is None and across:
            self._refuse_repeats("year", list(across.values()))
            return pd.concat(self._column(c, lengths, y) for c, y in across.items())
        if year is not None:
            return self._long(length, year, lengths, table.years(year))
        if settings.length_year is None:
            self._warn(f"{table.source} has no years. Its lengths are taken as {data_year}'s.")
        self.read["length_year"] = []
        return self._long(length, None, lengths, settings.length_year or data_year)

    def _long(
        self, length: int, year: int | None, lengths: Floats, years: int | list[int]
    ) -> pd.DataFrame:
        table = self._table
        others = [column for column in other_columns(table, length) if column != year]
        columns = self._numbers_columns(others)
        self.read["numbers_column"] = [table.header[column] for column in columns]
        parts = [self._column(column, lengths, years) for column in columns]
        records = pd.concat(parts)
        if blank := int(records["numbers"][~records["year"].isin(self._faults)].isna().sum()):
            self._warn(f"{table.source}: blank counts are taken as zero ({blank} of them).")
        repeated = parts[0].duplicated(["year", "length"])
        if set(others) <= set(columns) and repeated.any():
            self._warn(
                f"{table.source} has duplicate rows for a year and length, first in row "
                f"{table.row_numbers[int(repeated.argmax())]}. They are added up."
            )
        return records

    def _numbers_columns(self, others: list[int]) -> list[int]:
        table = self._table
        if named := self._settings.numbers_column:
            return named_columns(table, named, "numbers_column")
        numeric = [column for column in others if holds_numbers(table, column)]
        guess = guessed_column(table, "numbers_column", _NUMBERS)
        if guess is not None and not (len(numeric) > 1 and counts_rows(table, guess)):
            return [guess]
        if len(numeric) == 1 and not _NO_COUNT.search(table.header[numeric[0]]):
            return numeric
        raise which_column(table, "numbers of fish", "numbers_column", numeric)

    def _lengths_down(self, column: int) -> Floats:
        table = self._table
        cells = [row[column] for row in table.rows]
        for row in (row for row, cell in enumerate(cells) if is_missing(cell)):
            raise table.error(row, column, "the length is missing.")
        # The table settles the decimal mark, and refuses what is no class.
        bare = [match["length"] if (match := _CLASS.fullmatch(cell)) else cell for cell in cells]
        rows = [
            [*r[:column], cell, *r[column + 1 :]] for r, cell in zip(table.rows, bare, strict=True)
        ]
        return self._placed(cells, replace(table, rows=rows).numbers(column, negative=False))

    def _lengths_across(self, year: int) -> pd.DataFrame:
        table = self._table
        classes = {
            column: min(values.values())
            for column, heading in enumerate(table.header)
            if (match := _CLASS.fullmatch(heading)) and (values := readings(match["length"]))
        }
        if len(classes) < 2:
            raise not_found(table, "length classes", "length_column")
        others = [column for column in other_columns(table, year) if column not in classes]
        for column in others:
            heading = table.header[column]
            among_them = column > min(classes) or re.search(r"\d", heading)
            if among_them and holds_numbers(table, column) and not _DERIVED.search(heading):
                raise InputError(
                    f"{table.source}, column {column + 1}: the heading {shown(heading)} is not a "
                    "length. Write a plus group like 30+, or remove the column."
                )
        years = table.years(year)
        lengths = self._placed([table.header[c] for c in classes], np.array([*classes.values()]))
        self._refuse_repeats("length", lengths.tolist())
        if not others:
            self._refuse_repeats("year", years)
        return pd.concat(
            self._column(column, size, years) for column, size in zip(classes, lengths, strict=True)
        )

    def _placed(self, labels: list[str], lengths: Floats) -> Floats:
        """Put an open class such as `>30` at its bound, or one class on if that is taken."""
        ends = {label: _open_end(label) for label in set(labels)}
        sides = np.array([ends[label] for label in labels])
        closed = np.unique(lengths[sides == 0])
        if len(closed) < 2:
            return lengths
        highest, lowest = 2 * closed[-1] - closed[-2], max(0, 2 * closed[0] - closed[1])
        placed = np.where((sides > 0) & (lengths == closed[-1]), highest, lengths)
        placed = np.where((sides < 0) & (lengths == closed[0]), lowest, placed)
        for at in np.flatnonzero(sides > 0)[:1]:
            self._warn(
                f"{self._table.source}: the plus group {shown(labels[at])} is counted at a length "
                f"of {placed[at]:g}. If many of its fish are longer, the mean length is too low."
            )
        return np.asarray(np.round(placed, 9), dtype=float)

    def _column(self, column: int, lengths: object, years: int | list[int]) -> pd.DataFrame:
        numbers, faults = printed_numbers(self._table, column)
        for row, fault in faults.items():
            self._faults.setdefault(years if isinstance(years, int) else years[row], fault)
        return pd.DataFrame({"numbers": numbers, "length": lengths, "year": years})

    def _refuse_repeats(self, what: str, labels: Sequence[float]) -> None:
        index = pd.Index(labels)
        if index.has_duplicates:
            raise InputError(
                f"{self._table.source}: duplicate {what} {years_text(index[index.duplicated()])}."
            )


def _open_end(label: str) -> int:
    """1 for a plus group, -1 for a class of all below a length, and otherwise 0."""
    match = _CLASS.fullmatch(label)
    if not match or not (match["sign"] or match["plus"]):
        return 0
    return -1 if (match["sign"] or "+")[0].lower() in "<≤u" else 1
