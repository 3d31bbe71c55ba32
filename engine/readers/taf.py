"""Tables by year and age, and summaries by year, as ICES TAF writes them and people rearrange."""

import re
from collections import defaultdict
from dataclasses import replace
from unicodedata import normalize

import numpy as np

from engine.basics.arrays import Floats, ratio
from engine.basics.errors import InputError
from engine.readers.assessment import AtAge, Summary, at_age, check_size
from engine.readers.cells import is_year, label_number, plain_name, readings, shown
from engine.readers.columns import (
    TONNES,
    UNCLEAR,
    column_unit,
    columns_named,
    one_of,
    unit_in,
    year_column,
    years_down,
)
from engine.readers.tables import Table

_DERIVED = re.compile(r"bar|mean|tot|sum|^f ?[(.]?\d+[-.]\d", re.IGNORECASE)
_SUMMARY_NAMES = {
    "ssb": ("ssb", "stocksize", "spawningstockbiomass", "spawningbiomass"),
    "fbar": ("fbar", "f", "meanf", "fishingpressure"),
    "recruitment": ("rec", "recruitment", "recruits", "r"),
    "catch": ("catch", "catches", "totalcatch", "removals", "yield", "catchbiomass", "landings"),
}
# ICES's stock assessment graphs give each series' unit in a column.
_UNIT_COLUMNS = {
    "ssb": ("stock size units",),
    "catch": ("catches landings units", "catches ladings units"),
    "recruitment": ("recruitment units", "units"),
}
_AGE_RANGE = re.compile(r"(\d{1,2}) ?(?:[-–._:]|to) ?(\d{1,2})\+?[.)\]]?$")
_BOUND = re.compile(r"low|high|upp|\b(lo|hi|sd|se|cv)\b|%", re.IGNORECASE)
_SEASON_NAMES = ("season", "seas", "step", "quarter", "halfyear", "semester", "timestep")
_PART_NAMES = ("sex", "gender", "unit", "area", "region")
_MOST_PARTS = 200


def read_at_age(table: Table) -> AtAge:
    """One table, or one for each sex, area and season that its rows name."""
    sides = [columns_named(table, one_of(*names)) for names in (_PART_NAMES, _SEASON_NAMES)]
    split = [[c for c in side if len({row[c] for row in table.rows}) > 1] for side in sides]
    kept = [c for c in range(len(table.header)) if c not in (*sides[0], *sides[1])]
    rows: dict[tuple[str, str], list[int]] = defaultdict(list)
    for at, row in enumerate(table.rows):
        part, season = (" ".join(row[c][:30].casefold() for c in side) for side in split)
        rows[part, season].append(at)
    if len(rows) > _MOST_PARTS:
        raise InputError(f"{table.source} has more than {_MOST_PARTS} sexes, areas and seasons.")
    # A column `unit` may name a sex, as FLR's does, or else the unit of every value.
    for column in columns_named(table, one_of("unit", "units")):
        if len(units := {row[column] for row in table.rows}) == 1:
            table = replace(table, title=f"{table.title} {units.pop()}")
    if len(kept) == len(table.header) or not kept:
        return _one_table(table)
    parts = {
        key: _one_table(
            replace(
                table,
                header=tuple(table.header[c] for c in kept),
                rows=[[table.rows[at][c] for c in kept] for at in chosen],
                row_numbers=[table.row_numbers[at] for at in chosen],
            )
        )
        for key, chosen in rows.items()
    }
    first = next(iter(parts.values()))
    return replace(first, parts=parts) if len(parts) > 1 else first


def _one_table(table: Table) -> AtAge:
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
        return at_age(table.source, across, age_labels(table, side), values.T, unit)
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


def age_labels(table: Table, column: int) -> list[int]:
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
    row_ages = blank if age is None else age_labels(table, age)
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
        unit or column_unit(table, value),
    )


def _summary_column(table: Table, series: str) -> int | None:
    """Headings may carry a unit or an age range: `SSB (t)`, `Fbar(2-4)`, `F2_4`."""
    bare = replace(table, header=tuple(_AGE_RANGE.sub("", c).rstrip("([") for c in table.header))
    found = columns_named(bare, *map(one_of, _SUMMARY_NAMES[series]))
    return min(found, key=lambda c: bool(_BOUND.search(table.header[c])), default=None)


def as_summary(table: Table, name: str = "") -> Table | None:
    """The table with its years running down, if it has a series of SSB or is one of Fbar."""
    table = replace(table, header=tuple(normalize("NFKC", cell) for cell in table.header))
    if len(table.header) > 2 and all(is_year(_label(cell)) for cell in table.header[1:]):
        table = years_down(replace(table, header=("", *table.header[1:])))
    of_fbar = re.search("fbar|meanf", plain_name(name)) and not has_ages(table)
    is_one = _summary_column(table, "fbar" if of_fbar else "ssb") is not None
    return table if is_one and year_column(table) is not None else None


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
    columns = {n: c for n in _SUMMARY_NAMES if (c := _summary_column(table, n)) is not None}
    series = {name: table.numbers(c, negative=False)[order] for name, c in columns.items()}
    if "ssb" in columns and (spread := _log_ssb_sd(table, columns["ssb"])) is not None:
        series["log_ssb_sd"] = spread[order]
    masses = set()
    for name in series.keys() & _UNIT_COLUMNS.keys():
        if (unit := _unit_of(table, name, columns[name], order[0])) in TONNES:
            series[name] = series[name] * TONNES[unit]
            masses.add(name)
    ages = _AGE_RANGE.search(table.header[columns["fbar"]]) if "fbar" in columns else None
    summary = Summary(
        table.source,
        tuple(kept.tolist()),
        series,
        recruits_in_tonnes="recruitment" in masses,
        with_unit=frozenset(masses),
        fbar_ages=(int(ages[1]), int(ages[2])) if ages else None,
    )
    return summary, remarks


def _unit_of(table: Table, series: str, column: int, row: int) -> str:
    beside = table.find(*_UNIT_COLUMNS[series])
    unit = column_unit(table, column) or (
        "" if beside is None else unit_in(table.rows[row][beside])
    )
    if unit == UNCLEAR:
        raise InputError(
            f"{table.source}: the unit of {shown(table.header[column])} is unclear. Write t or kt."
        )
    return unit or ("" if series == "recruitment" else unit_in(table.title))


def _log_ssb_sd(table: Table, ssb: int) -> Floats | None:
    """From a 95% interval, a standard error or a CV. SAM puts Low and High after each series."""

    def named(*marks: str) -> list[int]:
        names = [n for s in _SUMMARY_NAMES["ssb"] for mark in marks for n in (s + mark, mark + s)]
        after = [c for c in (ssb + 1, ssb + 2) if c < len(table.header)]
        beside = [c for c in after if plain_name(table.header[c]).rstrip("0123456789") in marks]
        return columns_named(table, one_of(*names)) or beside

    low, high = named("lo", "low", "lower", "lwr"), named("hi", "high", "upper", "upr", "up")
    try:
        if low and high:
            width = ratio(table.numbers(high[0]), table.numbers(low[0]), np.nan)
            return np.asarray(np.log(np.where(width > 1, width, np.nan)) / (2 * 1.96))
        if error := named("sd", "se", "stddev"):
            return ratio(table.numbers(error[0]), table.numbers(ssb), np.nan)
        return next((table.numbers(column) for column in named("cv")), None)
    except InputError:
        return None  # the interval is an extra, and the summary stands without it
