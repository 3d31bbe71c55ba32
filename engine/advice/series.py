"""From an assessor's tables to yearly series of index, catch, advice and lengths."""

import math
from collections.abc import Sequence

import pandas as pd

from engine.advice.length_file import length_counts
from engine.advice.settings import DataSettings
from engine.advice.years import years_text
from engine.basics.errors import InputError
from engine.basics.lazy import lazy
from engine.readers.cells import is_missing, shown
from engine.readers.columns import (
    Test,
    bare_name,
    containing,
    guessed_column,
    headings,
    named_columns,
    not_found,
    one_of,
    other_columns,
    year_column,
    year_in,
)
from engine.readers.tables import Table

_INDEX = (
    one_of("index"),
    one_of("idx", "biomassindex", "surveyindex", "survey", "cpue", "lpue", "stocksize", "obsi"),
    one_of("biomass", "ssb"),
)
_NOT_CAUGHT = ("advi", "categ", "rate", "effort", "sd", "cv")
_CATCH = (
    one_of("catch", "catches", "totalcatch", "totalcatches", "obsc"),
    containing("catch", but=_NOT_CAUGHT),
    one_of("landings", "totallandings"),
    containing("landing", but=_NOT_CAUGHT),
)
_ADVICE = (one_of("advice"), containing("advi", but=("landing", "discard", "year", "change")))
_ADVISED_LANDINGS = (containing("advi", "landing"),)
_DISCARDS = (one_of("discards", "discard"), containing("discard", but=(*_NOT_CAUGHT, "surviv")))
_COMBINED = {"sum": "sum", "mean": "mean", "standardised-mean": "mean, each over its own mean,"}


class StockData:
    """A stock's files. A series is read when it is asked for, so only what is used must be clear.

    Series are indexed by rising year, with NaN for a blank. Without a catch table, catches and
    advice are looked for beside the index.
    """

    def __init__(
        self,
        index: Sequence[Table],
        catch: Table | None,
        lengths: Table | None,
        settings: DataSettings,
    ) -> None:
        if not index:
            raise InputError("A biomass index is needed: a table with a year and an index column.")
        self._index, self._lengths, self._settings = index, lengths, settings
        self._catch, self._has_catch_file = catch or index[0], catch is not None
        self.has_lengths = lengths is not None
        self.warnings = [note for t in (*index, catch, lengths) if t for note in t.notes]
        # Where each series that was read came from.
        self.sources: dict[str, str] = {}

    @lazy
    def indices(self) -> dict[str, pd.Series]:
        """Each index column by name. Its years may be decimal."""
        found: dict[str, pd.Series] = {}
        places = []
        for table, columns in zip(self._index, self._index_columns(), strict=True):
            places.append(_place(table, columns))
            for column in columns:
                name = table.header[column] or "index"
                name = f"{name} {len(found) + 1}" if name in found else name
                found[name] = self._yearly(table, column, whole_years=False)
        self.sources["Index"] = "; ".join(places)
        return found

    @lazy
    def index(self) -> pd.Series:
        """One index, with a row for every calendar year from its first value to the data year."""
        settings = self._settings
        parts = pd.DataFrame({name: _by_calendar_year(name, s) for name, s in self.indices.items()})
        years = settings.index_years or [year for year in parts.index if year <= self._data_year()]
        parts = parts.reindex(range(min(years), max(years) + 1))
        parts = parts.where(parts.index.to_series().isin(years), axis=0)
        if parts.dropna().empty:
            raise InputError(f"The index has no complete year in {years_text(years)}.")
        how = settings.index_combine or "sum"
        if parts.shape[1] > 1:
            self.sources["Index"] = f"The {_COMBINED[how]} of {self.sources['Index']}"
            if settings.index_combine is None:
                self.warnings.append(
                    "The index columns are added up, as suits the ages of one survey. For separate "
                    "surveys, set index_combine=standardised-mean."
                )
        if how == "standardised-mean":
            if not (parts.mean() > 0).all():
                raise InputError(
                    "An index column is zero in every year and cannot be standardised."
                )
            parts = parts / parts.mean()
        # A year that lacks one part is missing: what is left would read as a change in the stock.
        index = parts.sum(axis=1, skipna=False) / (1 if how == "sum" else parts.shape[1])
        return index.loc[index.first_valid_index() :]

    def catch(self) -> pd.Series | None:
        table, named = self._catch, self._settings.catch_column
        columns = self._columns("catch_column", _CATCH)
        if not columns and self._has_catch_file:
            columns = self._only_column(table, unless=(*_INDEX, *_ADVICE, one_of("tac")))
            if not columns and not self._columns("advice_column", _ADVICE):
                raise not_found(table, "catch", "catch_column")
        if columns and not named and _CATCH[-1](bare_name(table.header[columns[0]])):
            names = map(bare_name, table.header)
            if any(_DISCARDS[-1](name) for name in names):
                self.warnings.append(
                    "Landings stand in for the catch. To add the discards, name both columns in "
                    "catch_column."
                )
        return self._total("Catch", columns)

    def advice(self) -> pd.Series | None:
        return self._total("Past advice", self._columns("advice_column", _ADVICE))

    def advised_landings(self) -> pd.Series | None:
        columns = self._columns("advice_landings_column", _ADVISED_LANDINGS)
        return self._total("Advised landings", columns)

    def discards(self) -> pd.Series | None:
        return self._total("Discards", self._columns("discards_column", _DISCARDS))

    def length_counts(self) -> pd.DataFrame | None:
        """Numbers of fish [length, year], both rising."""
        if self._lengths is None:
            return None
        self.sources["Lengths"] = self._lengths.source
        return length_counts(self._lengths, self._settings, self.index.index[-1], self.warnings)

    def _index_columns(self) -> list[list[int]]:
        named = self._settings.index_column
        if named and len(self._index) == 1:
            return [named_columns(self._index[0], named, "index_column")]
        if not named:
            return [self._guessed_index(table) for table in self._index]
        names = [name.strip() for name in named.split(",")]
        for name in names:
            if all(table.find(name) is None for table in self._index):
                raise InputError(f"index_column: no index file has a column {shown(name)}.")
        found = [
            [c for c in map(t.find, dict.fromkeys(names)) if c is not None] for t in self._index
        ]
        return [c or self._guessed_index(t) for t, c in zip(self._index, found, strict=True)]

    def _guessed_index(self, table: Table) -> list[int]:
        column = guessed_column(table, "index_column", *_INDEX)
        if column is not None:
            return [column]
        columns = self._only_column(table, unless=(*_CATCH, *_ADVICE))
        if not columns:
            raise not_found(table, "index", "index_column")
        return columns

    def _only_column(self, table: Table, unless: tuple[Test, ...]) -> list[int]:
        """The one column beside the years, unless its name says that it is something else."""
        others = other_columns(table, self._year_column(table))
        if len(others) != 1 or any(test(bare_name(table.header[others[0]])) for test in unless):
            return []
        return others

    def _columns(self, key: str, tests: tuple[Test, ...]) -> list[int]:
        if named := getattr(self._settings, key):
            return named_columns(self._catch, named, key)
        column = guessed_column(self._catch, key, *tests)
        return [] if column is None else [column]

    def _total(self, what: str, columns: list[int]) -> pd.Series | None:
        if not columns:
            return None
        self.sources[what] = _place(self._catch, columns)
        parts = pd.concat([self._yearly(self._catch, column) for column in columns], axis=1)
        total = parts.sum(axis=1, skipna=False)
        if total.isna().all():
            raise InputError(f"{self.sources[what]}: no year has a value in every column.")
        return total

    def _year_column(self, table: Table) -> int:
        column = year_column(table, self._settings.year_column)
        if column is None:
            raise not_found(table, "year", "year_column")
        return column

    def _yearly(self, table: Table, column: int, whole_years: bool = True) -> pd.Series:
        at = self._year_column(table)
        if column == at:
            raise InputError(f"{_place(table, [column])} holds the years, not a series.")
        values = table.numbers(column, negative=False)
        rows: dict[float, int] = {}
        for row, cells in enumerate(table.rows):
            if is_missing(cells[at]) and math.isnan(values[row]):
                continue
            year = year_in(cells[at])
            if year is None or (whole_years and year % 1):
                raise table.error(row, at, f"{shown(cells[at])} is not a year.")
            if year in rows:
                first, second = table.row_numbers[rows[year]], table.row_numbers[row]
                raise InputError(
                    f"{table.source}: duplicate year {year:g}, in rows {first} and {second}."
                )
            rows[year if year % 1 else int(year)] = row
        series = pd.Series(values[list(rows.values())], index=list(rows)).sort_index()
        if series.isna().all():
            raise InputError(f"{_place(table, [column])} has no values.")
        return series

    def _data_year(self) -> int:
        """The last year with data. A blank index there is a missing year, not the series' end.

        A table that also holds catches often runs on for a year to carry the advice. Those rows
        have neither index nor catch, and are not years with data.
        """
        last = max(series.last_valid_index() for series in self.indices.values())
        for table in self._index:
            names = list(map(bare_name, table.header))
            caught = [c for c, name in enumerate(names) if any(test(name) for test in _CATCH)]
            advised = any(test(name) for test in _ADVICE for name in names)
            at = self._year_column(table)
            for row in table.rows:
                if not (caught or advised) or any(not is_missing(row[c]) for c in caught):
                    last = max(last, year_in(row[at]) or 0)
        return int(last)


def _by_calendar_year(name: str, series: pd.Series) -> pd.Series:
    series = series.set_axis(series.index.astype(int))
    if twice := years_text(series.index[series.index.duplicated()]):
        raise InputError(
            f"Duplicate year {twice} in {shown(name)}: this rule reads one value a year."
        )
    return series


def _place(table: Table, columns: list[int]) -> str:
    names = headings(table, columns)
    return f"{table.source}, column{'s' * (len(columns) > 1)} {names}" if names else table.source
