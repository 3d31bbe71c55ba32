"""The VPA results of frasyr: one CSV file of titled blocks, or the tables of its R list."""

import re
from dataclasses import replace

import numpy as np

from engine.basics.arrays import Floats, baranov_share
from engine.basics.errors import InputError
from engine.readers.assessment import Assessment, AtAge, at_age
from engine.readers.cells import plain_name
from engine.readers.grids import Grid
from engine.readers.tables import Reading, table_from
from engine.readers.taf import as_summary, read_at_age, read_summary

_BLOCKS = {
    "numbersatage": "numbers",
    "fishingmortalityatage": "f",
    "matage": "m",
    "maturityatage": "maturity",
    "weightatage": "stock_weight",
    "weightatageforbiomasscalculation": "stock_weight",
    "weightatageforcatchcalculation": "catch_weight",
    "catchatage": "catch_numbers",
}
_TOTALS = "totalandspawningbiomass"


def is_results(text: str) -> bool:
    titles = ("numbers at age", "fishing mortality at age")
    return all(re.search(rf'^"?# ?{title}', text, re.MULTILINE) for title in titles)


def read_blocks(grid: Grid, reading: Reading) -> list[Assessment]:
    blocks: dict[str, Grid] = {}
    rows: list[tuple[int, list[str]]] = []
    for number, row in grid.rows:
        if row[0].startswith("#"):
            rows, title = [], row[0].strip("# ")
            block = replace(grid, source=f"{grid.source}, block '{title[:60]}'", rows=rows)
            blocks.setdefault(plain_name(title), block)
        else:
            rows.append((number, row))
    stock = Assessment("", source=grid.source, kind="frasyr")
    with stock.being_read():
        for title, role in _BLOCKS.items():
            if title in blocks:
                with stock.tolerating(role):
                    stock.tables[role] = read_at_age(table_from(blocks[title], reading))
        if _TOTALS in blocks and (totals := as_summary(table_from(blocks[_TOTALS], reading))):
            stock.summary = replace(read_summary(totals)[0], follows_tables=True)
        complete(stock)
    return [stock]


def complete(stock: Assessment) -> None:
    """Add what frasyr takes for granted: one set of weights, and F averaged over all ages."""
    if not stock.is_fitted:
        raise InputError(f"{stock.source} lacks its numbers or its F at age.")
    numbers = stock.tables["numbers"]
    for role, table in stock.tables.items():
        if table.ages == numbers.ages and np.isnan(table.values[:, -1]).any():
            stock.tables[role] = _beyond_the_plus_group(role, table)
    if "stock_weight" in stock.tables:
        stock.tables.setdefault("catch_weight", stock.tables["stock_weight"])
    stock.stated["fbar_ages"] = (numbers.ages[0], numbers.ages[-1])
    stock.remarks.append("frasyr names no Fbar ages, so Fbar is its mean F over all ages.")
    if {"m", "catch_numbers"} <= stock.tables.keys():
        n, f, m, catch = (
            stock.tables[role].on(numbers.years, numbers.ages)
            for role in ("numbers", "f", "m", "catch_numbers")
        )
        pope = n * np.exp(-m / 2) * -np.expm1(-f)
        if _gap(pope, catch) < 0.1 * _gap(n * baranov_share(f, m), catch):
            stock.stated["catch_equation"] = "pope"


def _gap(one: Floats, other: Floats) -> float:
    return float(np.nansum(np.abs(one - other)))


def _beyond_the_plus_group(role: str, table: AtAge) -> AtAge:
    """In years with a younger plus group, the older ages are blank: no fish, and the same rates."""
    values = table.values.copy()
    beyond = np.logical_and.accumulate(np.isnan(values)[:, ::-1], axis=1)[:, ::-1]
    for row, age in np.argwhere(beyond):
        values[row, age] = 0 if role.endswith("numbers") else values[row, age - 1]
    return at_age(table.source, table.years, table.ages, values, table.unit)
