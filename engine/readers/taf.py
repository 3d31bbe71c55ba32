"""Tables by year and age, and summaries by year, as ICES TAF writes them and people rearrange."""

import re
from dataclasses import replace

import numpy as np

from engine.basics.errors import InputError
from engine.readers.assessment import AtAge, Summary, at_age, check_size, unit_in
from engine.readers.cells import is_year, label_number, plain_name, readings, shown
from engine.readers.columns import year_column
from engine.readers.tables import Table

_DERIVED = re.compile(r"bar|mean|tot|sum|^f ?[(.]?\d+[-.]\d", re.IGNORECASE)
_SUMMARY_NAMES = {
    "ssb": ("ssb", "stocksize", "spawningstockbiomass", "spawningbiomass"),
    "fbar": ("fbar", "f", "meanf", "fishingpressure"),
    "recruitment": ("rec", "recruitment", "recruits", "r"),
    "catch": ("catch", "catches", "totalcatch", "removals", "yield", "landings"),
}


def read_at_age(table: Table) -> AtAge:
    """Years down and ages across, the other way round, or one row for each year and age."""
    labels = {i: n for i, cell in enumerate(table.header) if (n := _label(cell)) is not None}
    others = [i for i in range(len(table.header)) if i not in labels]
    corner = " ".join(re.findall(r"[(\[].*?[)\]]", table.header[0]))
    unit = unit_in(f"{table.title} {corner} {' '.join(table.units)}")
    if not labels:
        return _from_columns(table, unit)
    across = list(labels.values())
    years_across = all(map(is_year, across))
    check_size(table.source, *(len(table.rows), len(across))[:: -1 if years_across else 1])
    values = np.column_stack([table.numbers(column, negative=False) for column in labels])
    if years_across:
        side = table.find("age", "ages")
        if side is None and not others:
            raise InputError(f"{table.source} has years across the top but no column of ages.")
        side = others[0] if side is None else side
        _check_unlabelled(table, list(labels), side)
        return at_age(table.source, across, _ages(table, side), values.T, unit)
    side = year_column(table, among=others)
    if side is None and len(table.rows) > 1:
        raise InputError(f"{table.source} has ages across the top but no column of years.")
    _check_unlabelled(table, list(labels), side)
    return at_age(table.source, [] if side is None else _years(table, side), across, values, unit)


def _check_unlabelled(table: Table, labelled: list[int], side: int | None) -> None:
    """A column of numbers under a mistyped age must not be passed over, as a total may be."""
    block = [*labelled, *([] if side is None else [side])]
    for column, heading in enumerate(table.header[: max(block) + 2]):
        if column in block or column < min(block) or _DERIVED.search(heading):
            continue
        like_an_age = column < max(block) or re.search(r"\d|\+|plus|gp|^$", heading, re.IGNORECASE)
        if like_an_age and any(readings(row[column]) for row in table.rows):
            raise InputError(
                f"{table.source}, column {column + 1}: the heading {shown(heading)} is not an age "
                "or a year. Write a plus group like 6+."
            )


def has_ages(table: Table) -> bool:
    return table.find("age") is not None or sum(_label(c) is not None for c in table.header) > 1


def is_series(table: Table) -> bool:
    """Whether its rows are years or ages, rather than stocks or settings."""
    return len(table.rows) > 1 and (year_column(table) is not None or table.find("age") is not None)


def _label(cell: str) -> int | None:
    number = label_number(cell)
    if number is None and (value := readings(cell).get("point", -1.0)).is_integer():
        return int(value) if 0 <= value < 10_000 else None
    return number


def _ages(table: Table, column: int) -> list[int]:
    ages = [_label(row[column]) for row in table.rows]
    if None in ages:
        row = ages.index(None)
        raise table.error(row, column, f"{shown(table.rows[row][column])} is not an age.")
    return [age for age in ages if age is not None]


def _years(table: Table, column: int) -> list[int]:
    years = table.years(column)
    if max(years) - min(years) > 1000:
        row = int(np.abs(np.subtract(years, np.median(years))).argmax())
        raise table.error(row, column, f"{years[row]} is far from the other years.")
    return years


def _from_columns(table: Table, unit: str) -> AtAge:
    """A long table: a value column beside a year column, an age column or both."""
    year, age = year_column(table, among=()), table.find("age", "ages")
    rest = [i for i, name in enumerate(table.header) if name and i not in (year, age)]
    value = table.find("value", "data")
    if (year is None and age is None) or (value is None and len(rest) != 1):
        raise InputError(
            f"{table.source}: no header with ages or years was found. It should read like "
            "'Year,1,2,3,4+'."
        )
    value = rest[0] if value is None else value
    blank = [0] * len(table.rows)
    row_years = blank if year is None else _years(table, year)
    row_ages = blank if age is None else _ages(table, age)
    years, at_year = np.unique(row_years, return_inverse=True)
    ages, at = np.unique(row_ages, return_inverse=True)
    check_size(table.source, len(years), len(ages))
    seen = set()
    for row, cell in enumerate(zip(row_years, row_ages, strict=True)):
        if cell in seen:
            raise table.error(row, value, "this year and age have a value already.")
        seen.add(cell)
    values = np.full((len(years), len(ages)), np.nan)
    values[at_year, at] = table.numbers(value, negative=False)
    return at_age(
        table.source,
        [] if year is None else years.tolist(),
        [] if age is None else ages.tolist(),
        values,
        unit or unit_in(table.header[value]),
    )


def _summary_column(table: Table, series: str) -> int | None:
    """Headings may carry a unit or an age range: `SSB (t)`, `Fbar(2-4)`."""
    bare = [plain_name(re.sub(r"[(\[].*|\d+ ?[-–.] ?\d+\.?$", "", cell)) for cell in table.header]
    return next((bare.index(name) for name in _SUMMARY_NAMES[series] if name in bare), None)


def as_summary(table: Table) -> Table | None:
    """The table with its years running down, if it has a series of SSB."""
    years = table.header[1:]
    if len(years) > 1 and all(is_year(_label(cell)) for cell in years) and len(table.rows) < 200:
        names, *rows = map(list, zip(table.header, *table.rows, strict=True))
        table = replace(
            table,
            source=f"{table.source} (turned, so that years are rows)",
            header=("Year", *names[1:]),
            rows=rows,
            row_numbers=list(range(2, len(rows) + 2)),
        )
    is_one = _summary_column(table, "ssb") is not None and year_column(table) is not None
    return table if is_one else None


def read_summary(table: Table) -> tuple[Summary, list[str]]:
    """The summary and any remarks. Of several assessments stacked in one file, the latest."""
    years = np.array(_years(table, year_column(table) or 0))
    keep, remarks = np.ones(len(years), bool), []
    if (made := table.find("assessment year")) is not None:
        assessed = np.array(table.years(made))
        keep = assessed == assessed.max()
        if not keep.all():
            remarks.append(f"{table.source} holds several assessments; {assessed.max()} is used.")
    kept, counts = np.unique(years[keep], return_counts=True)
    check_size(table.source, len(kept), 0)
    if counts.max() > 1:
        raise InputError(f"{table.source}: year {kept[counts.argmax()]} appears twice.")
    order = np.flatnonzero(keep)[np.argsort(years[keep])]
    series = {
        name: table.numbers(column, negative=False)[order]
        for name in _SUMMARY_NAMES
        if (column := _summary_column(table, name)) is not None
    }
    unit_column = table.find("recruitment units", "units")
    unit = "" if unit_column is None else unit_in(table.rows[order[0]][unit_column])
    return Summary(table.source, tuple(kept.tolist()), series, unit == "t"), remarks
