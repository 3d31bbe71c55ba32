"""From an assessor's tables to yearly series of index, catch, advice and lengths."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from copy import copy
from typing import Self

import pandas as pd

from engine.advice.catch_file import CatchFile
from engine.advice.headings import CAUGHT, Kind, kind_of, kinds_of, of_kind
from engine.advice.index_file import IndexColumn, guessed_index, holds_only_catches, stack_in
from engine.advice.length_file import LengthFile, YearsUsed
from engine.advice.settings import DataSettings
from engine.advice.yearly import Warn, Yearly, entries_of, one_each, printed_year
from engine.advice.years import years_text
from engine.basics.errors import InputError
from engine.basics.lazy import lazy
from engine.readers.cells import is_missing, shown
from engine.readers.columns import (
    TONNES,
    Question,
    column_unit,
    headings,
    named_columns,
    not_found,
    year_column,
    years_down,
)
from engine.readers.tables import Table

# The answer that keeps surveys which follow one another as one series.
JOINED = "joined"
_COMBINED = {"sum": "sum", "mean": "mean", "standardised-mean": "mean, each over its own mean,"}
_SOURCES = {
    "catch_column": "Catch",
    "advice_column": "Past advice",
    "advice_landings_column": "Advised landings",
    "discards_column": "Discards",
}


class StockData:
    """A stock's files. A series is read when it is asked for, so only what is used must be clear.

    Without a catch table, catches and advice are looked for beside the index. `fits_surveys` says
    that the method gives each survey a scale of its own.
    """

    def __init__(
        self,
        index: Sequence[Table],
        catch: Table | None,
        lengths: Table | None,
        settings: DataSettings,
        fits_surveys: bool = False,
    ) -> None:
        self.index_tables = [years_down(table) for table in index]
        self.catch_table = years_down(catch) if catch else next(iter(self.index_tables), None)
        self.length_table, self._has_catch_file = lengths, catch is not None
        self._settings, self._fits_surveys = settings, fits_surveys
        self._last_year = 9999
        self.warnings = [note for t in (*index, catch, lengths) if t for note in t.notes]
        # Where each series that was read came from.
        self.sources: dict[str, str] = {}
        # The settings about files that have had an effect, with the columns that they stand for.
        self.read: dict[str, list[str]] = {}

    def warn(self, text: str) -> None:
        self.warnings.append(text)

    def until(self, last_year: int) -> Self:
        """The data as they stood when this year ended. Past advice is left whole."""
        earlier = copy(self)
        earlier._last_year = last_year
        vars(earlier).pop("index", None)
        return earlier

    @property
    def has_index(self) -> bool:
        tables = self.index_tables
        only_catches = all(holds_only_catches(table, self._year_column(table)) for table in tables)
        return bool(tables) and (bool(self._settings.index_column) or not only_catches)

    @lazy
    def index_columns(self) -> list[IndexColumn]:
        if not self.index_tables:
            raise InputError("A biomass index is needed: a table with a year and an index column.")
        found: list[IndexColumn] = []
        places = []
        for table, columns in zip(self.index_tables, self._columns_of_index(), strict=True):
            year = self._year_column(table)
            surveys = self._surveys(table, columns, year)
            stacked = ", ".join(map(shown, filter(None, surveys)))
            places.append(_place(table, columns) + (f", for {stacked}" if stacked else ""))
            self.read.setdefault("index_column", []).extend(table.header[c] for c in columns)
            for survey, rows in surveys.items():
                for column in columns:
                    name = table.header[column] or "index"
                    name = f"{survey} {name}".strip() if len(columns) > 1 else survey or name
                    taken = any(name == other.name for other in found)
                    name = f"{name} {len(found) + 1}" if taken else name
                    found.append(IndexColumn(name, rows, column, year))
            if effort := [c for c in columns if kind_of(table.header[c]) is Kind.EFFORT]:
                self.warn(f"{headings(table, effort)} looks like effort, but is read as biomass.")
        self.sources["Index"] = "; ".join(places)
        return found

    @lazy
    def indices(self) -> dict[str, Yearly]:
        """Each index by name. Its years may be decimal."""
        return {part.name: self.beside(part, part.column) for part in self.index_columns}

    def beside(self, index: IndexColumn, column: int) -> Yearly:
        """A column in the rows of this index."""
        entries = entries_of(index.table, column, index.year, self.warn)
        return one_each(index.table, entries, self.warn)

    @lazy
    def index(self) -> pd.Series:
        """One index, with a row for every calendar year from its first value to the data year.

        A bad value is NaN here, until `use_index` refuses it.
        """
        parts = pd.DataFrame({name: _by_calendar_year(name, s) for name, s in self.indices.items()})
        last = min(self._data_year(), self._last_year)
        years = self._settings.index_years or [year for year in parts.index if year <= last]
        if not years:
            raise InputError(f"The index has no year up to {last}.")
        parts = parts.reindex(range(min(years), max(years) + 1))
        parts = parts.where(parts.index.to_series().isin(years), axis=0)
        if parts.dropna().empty:
            self.use_index(years)
            raise InputError(f"The index has no complete year in {years_text(years)}.")
        index = self._combined(parts) if parts.shape[1] > 1 else parts.iloc[:, 0]
        return index.loc[index.first_valid_index() :]

    def use_index(self, years: Iterable[int] | None = None) -> None:
        """Refuse a bad value in these years, or in any."""
        chosen = set(self._settings.index_years or range(self._last_year + 1))
        for series in self.indices.values():
            series.over(chosen if years is None else chosen & set(years))

    def _combined(self, parts: pd.DataFrame) -> pd.Series:
        how = self._settings.index_combine or "sum"
        if "index_combine" not in self.read:
            self.sources["Index"] = f"The {_COMBINED[how]} of {self.sources['Index']}"
        self.read["index_combine"] = []
        if self._settings.index_combine is None:
            self.warn(
                "The index columns are added up, as suits the ages of one survey. For separate "
                "surveys, set index_combine=standardised-mean."
            )
        if all(unit in TONNES for unit in self.index_units):
            parts = parts * [TONNES[u] / TONNES[self.index_units[0]] for u in self.index_units]
        if how == "standardised-mean":
            self.use_index()
            if not (parts.mean() > 0).all():
                raise InputError(
                    "An index column is zero in every year and cannot be standardised."
                )
            parts = parts / parts.mean()
        # A year that lacks one part is missing: what is left would read as a change in the stock.
        return parts.sum(axis=1, skipna=False) / (1 if how == "sum" else parts.shape[1])

    @lazy
    def index_units(self) -> list[str]:
        return [column_unit(part.table, part.column) for part in self.index_columns]

    def catch(self) -> Yearly | None:
        return self._before_the_end(self._total("catch_column"))

    def discards(self) -> Yearly | None:
        return self._before_the_end(self._total("discards_column"))

    def advice(self) -> Yearly | None:
        return self._total("advice_column")

    def advised_landings(self) -> Yearly | None:
        return self._total("advice_landings_column")

    def beside_catch(self, column: int) -> Yearly:
        assert self.catch_table
        year = self._year_column(self.catch_table)
        return self.beside(IndexColumn("", self.catch_table, column, year), column)

    def glance(self, key: str) -> pd.Series:
        """The good values of a series that only a warning needs. It asks nothing."""
        with suppress(InputError):
            file = self._open_catch(lambda text: None)
            if file and (columns := file.columns(key)):
                return file.total(key, columns)[0].values.dropna()
        return pd.Series(dtype=float)

    def length_counts(self, years_used: YearsUsed | None = None) -> pd.DataFrame | None:
        """Numbers of fish [length, year], both rising."""
        if self.length_table is None:
            return None
        file = LengthFile(self.length_table, self._settings, self.warn)
        counts = file.counts(self.index.index[-1], self._last_year, years_used)
        self.read |= file.read
        self.sources["Lengths"] = self.length_table.source
        return counts

    def _columns_of_index(self) -> list[list[int]]:
        named, tables = self._settings.index_column, self.index_tables
        if named and len(tables) == 1:
            return [named_columns(tables[0], named, "index_column")]
        names = list(dict.fromkeys(filter(None, map(str.strip, named.split(",")))))
        for name in names:
            if all(table.find(name) is None for table in tables):
                raise InputError(f"index_column: no index file has a column {shown(name)}.")
        return [
            [column for column in map(table.find, names) if column is not None]
            or [guessed_index(table, self._year_column(table))]
            for table in tables
        ]

    def _surveys(self, table: Table, columns: list[int], year: int) -> dict[str, Table]:
        """The rows of each survey to use, by its name. A table of one survey has no name."""
        stack = stack_in(table, columns, year, self.warn)
        if stack is None:
            return {"": table}
        self.read["index_series"] = []
        wanted, series = self._settings.index_series, stack.series
        names = [wanted] if wanted in series else map(str.strip, wanted.split(","))
        if chosen := {name: series[name] for name in names if name in series}:
            unknown = set(map(str.strip, wanted.split(","))) - series.keys()
            if not unknown or wanted in series or len(self.index_tables) > 1:
                return chosen
        if wanted == JOINED:
            return {"": table}
        keeps_apart = self._fits_surveys and stack.are_surveys
        if not wanted and (keeps_apart or self._settings.index_combine):
            self.warn(
                f"{table.source} holds {len(series)} series, which are read as separate indices: "
                f"{', '.join(map(shown, series))}."
            )
            return series
        years = [int(printed_year(row[year]) or 0) for row in table.rows]
        choices, advice = [*series, JOINED], f"Choose '{JOINED}' only if they are on one scale."
        if len(set(years)) < len(years):
            choices = [*series, ",".join(series)]
            averaging = "To average surveys, set index_combine=standardised-mean."
            advice = "" if self._fits_surveys else averaging
        doubt = (
            f"{table.source} holds several series, named under {headings(table, [stack.label])}."
        )
        raise Question(doubt, "index_series", choices, advice, table)

    def _open_catch(self, warn: Warn) -> CatchFile | None:
        if (table := self.catch_table) is None:
            return None
        year = self._year_column(table)
        return CatchFile(table, year, self._has_catch_file, self._settings, warn)

    def _total(self, key: str) -> Yearly | None:
        file = self._open_catch(self.warn)
        if file is None or not (columns := file.columns(key)):
            return None
        total, note = file.total(key, columns)
        self.sources[_SOURCES[key]] = _place(file.table, columns) + note
        self.read[key] = [file.table.header[column] for column in columns]
        if file.used_catch_unit:
            self.read["catch_unit"] = []
        return total

    def _before_the_end(self, series: Yearly | None) -> Yearly | None:
        return series and series.until(self._last_year)

    def _year_column(self, table: Table) -> int:
        named = self._settings.year_column
        column = year_column(table, named)
        if column is None:
            raise not_found(table, "year", "year_column")
        if named and table.find(named) is not None:
            self.read["year_column"] = [table.header[column]]
        return column

    def _data_year(self) -> int:
        """The last year with data. A blank index there is a missing year, not the series' end.

        A table that also holds catches often runs on for a year to carry the advice. Those rows
        have neither index nor catch, and are not years with data.
        """
        last = max(series.years[-1] for series in self.indices.values())
        for part in self.index_columns:
            kinds = kinds_of(part.table, part.year)
            caught = of_kind(kinds, *CAUGHT)
            runs_on = caught or of_kind(kinds, Kind.ADVICE, Kind.ADVISED_LANDINGS, Kind.TAC)
            for row in part.table.rows:
                if not runs_on or any(not is_missing(row[column]) for column in caught):
                    last = max(last, int(printed_year(row[part.year]) or 0))
        return last


def _by_calendar_year(name: str, series: Yearly) -> pd.Series:
    values = series.values.set_axis(series.values.index.astype(int))
    if twice := years_text(values.index[values.index.duplicated()]):
        raise InputError(
            f"Duplicate year {twice} in {shown(name)}: this rule reads one value a year."
        )
    return values


def _place(table: Table, columns: list[int]) -> str:
    names = headings(table, columns)
    return f"{table.source}, column{'s' * (len(columns) > 1)} {names}" if names else table.source
