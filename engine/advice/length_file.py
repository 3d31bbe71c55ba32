"""Length frequencies, long or wide, as one table of counts."""

import numpy as np
import pandas as pd

from engine.advice.settings import DataSettings
from engine.advice.years import years_text
from engine.basics.errors import InputError
from engine.readers.cells import is_year, readings
from engine.readers.columns import (
    containing,
    guessed_column,
    named_columns,
    not_found,
    one_of,
    other_columns,
    year_column,
    year_in,
)
from engine.readers.tables import Table

MAX_COUNTS = 1_000_000
_LENGTH = (
    one_of("length", "lengthclass", "lngt", "lngtclass", "len", "l", "size", "meanlength"),
    containing("length", but=("number", "freq", "count", "unit", "code")),
)
_NUMBERS = (
    one_of("numbers", "number", "frequency", "freq", "count", "counts", "n", "canum"),
    containing("number"),
)


def length_counts(
    table: Table, settings: DataSettings, data_year: int, warnings: list[str]
) -> pd.DataFrame:
    """Numbers of fish [length, year], added up over fleets, categories and any other columns.

    A table without years is taken to be of `length_year`, or else of the `data_year`.
    """
    length = _column(table, settings, "length_column")
    year = year_column(table, settings.year_column)
    year_headings = {c: y for c, h in enumerate(table.header) if is_year(y := year_in(h)) and y}
    if year is not None and length is None:
        records = _lengths_across(table, year)
    elif year is None and year_headings:
        at = min(year_headings) - 1 if length is None else length
        if at < 0:
            raise not_found(table, "length classes", "length_column")
        lengths = _lengths(table, at)
        _refuse_repeats(table, "year", list(year_headings.values()))
        records = pd.concat(_records(table, c, lengths, int(y)) for c, y in year_headings.items())
    elif length is None:
        raise not_found(table, "length classes", "length_column")
    else:
        if year is None and settings.length_year is None:
            warnings.append(f"{table.source} has no years. Its lengths are taken as {data_year}'s.")
        years = (settings.length_year or data_year) if year is None else table.years(year)
        records = _long(table, settings, length, years, warnings)
    return _pivoted(table, records)


def _column(table: Table, settings: DataSettings, key: str) -> int | None:
    if named := getattr(settings, key):
        return table.column(named, setting=key)
    return guessed_column(table, key, *(_LENGTH if key == "length_column" else _NUMBERS))


def _long(
    table: Table, settings: DataSettings, length: int, years: int | list[int], warnings: list[str]
) -> pd.DataFrame:
    year = year_column(table, settings.year_column)
    others = [column for column in other_columns(table, length) if column != year]
    if settings.numbers_column:
        columns = named_columns(table, settings.numbers_column, "numbers_column")
    elif (guess := _column(table, settings, "numbers_column")) is not None:
        columns = [guess]
    elif len(others) == 1:
        columns = others
    else:
        raise not_found(table, "numbers of fish", "numbers_column")
    lengths = _lengths(table, length)
    records = pd.concat(_records(table, column, lengths, years) for column in columns)
    if blank := int(records["numbers"].isna().sum()):
        warnings.append(f"{table.source}: blank counts are taken as zero ({blank} of them).")
    repeated = _records(table, columns[0], lengths, years).duplicated(["year", "length"])
    if set(others) <= set(columns) and repeated.any():
        warnings.append(
            f"{table.source} has duplicate rows for a year and length, first in row "
            f"{table.row_numbers[int(repeated.argmax())]}. They are added up."
        )
    return records


def _lengths_across(table: Table, year: int) -> pd.DataFrame:
    classes = {}
    for column, heading in enumerate(table.header):
        number = heading.lower().strip("xl_ +").removesuffix("cm").removesuffix("mm").strip()
        if values := readings(number):
            classes[column] = min(values.values())
    if len(classes) < 2:
        raise not_found(table, "length classes", "length_column")
    years = table.years(year)
    _refuse_repeats(table, "length", list(classes.values()))
    if set(other_columns(table, year)) <= set(classes):
        _refuse_repeats(table, "year", years)
    return pd.concat(_records(table, column, size, years) for column, size in classes.items())


def _refuse_repeats(table: Table, what: str, labels: list[float] | list[int]) -> None:
    index = pd.Index(labels)
    if index.has_duplicates:
        raise InputError(
            f"{table.source}: duplicate {what} {years_text(index[index.duplicated()])}."
        )


def _lengths(table: Table, column: int) -> np.ndarray:
    lengths = table.numbers(column, negative=False)
    if np.isnan(lengths).any():
        raise table.error(int(np.isnan(lengths).argmax()), column, "the length is missing.")
    return lengths


def _records(table: Table, column: int, lengths: object, years: object) -> pd.DataFrame:
    numbers = table.numbers(column, negative=False)
    return pd.DataFrame({"numbers": numbers, "length": lengths, "year": years})


def _pivoted(table: Table, records: pd.DataFrame) -> pd.DataFrame:
    records = records[records["numbers"] > 0]
    if records.empty:
        raise InputError(f"{table.source} holds no fish: every count is zero or blank.")
    if records["length"].nunique() * records["year"].nunique() > MAX_COUNTS:
        raise InputError(f"{table.source} is over the limit of {MAX_COUNTS:,} classes x years.")
    return records.pivot_table("numbers", "length", "year", aggfunc="sum", fill_value=0.0)
