"""Catch by fleet, métier and stock, and effort by fleet and métier."""

import unicodedata
from collections import Counter, defaultdict
from dataclasses import dataclass

import numpy as np

from engine.basics.arrays import Floats
from engine.readers.cells import is_missing
from engine.readers.columns import year_column
from engine.readers.tables import Table

ONLY_METIER = "all"
_FLEET = ("fleet", "fleets", "fleet name", "fleet segment")
_METIER = ("metier", "metiers", "gear")
_STOCK = ("stock", "stocks", "species", "fishstock")
_CATCH = ("catch", "catches", "catch t", "total catch", "tonnes")
_LANDINGS = ("landings", "landings t")
_EFFORT = ("effort", "kw days", "days at sea", "fishing days", "days", "hours")


@dataclass(frozen=True)
class Amounts:
    """Sums by year, then by (fleet, métier) or (fleet, métier, stock). Year 0 stands for none."""

    source: str
    by_year: dict[int, dict[tuple[str, ...], float]]
    remarks: tuple[str, ...] = ()

    def mean(self, years: list[int]) -> dict[tuple[str, ...], float]:
        """A combination that is absent from a year counts as zero in it."""
        totals: dict[tuple[str, ...], float] = defaultdict(float)
        for year in years:
            for key, amount in self.by_year.get(year, {}).items():
                totals[key] += amount / len(years)
        return dict(sorted(totals.items()))


def is_fleet_catch(table: Table) -> bool:
    return None not in (table.find(*_FLEET), table.find(*_STOCK), table.find(*_CATCH, *_LANDINGS))


def is_fleet_effort(table: Table) -> bool:
    return None not in (table.find(*_FLEET), table.find(*_EFFORT)) and not is_fleet_catch(table)


def has_fleets(table: Table) -> bool:
    return table.find(*_FLEET, "metier") is not None


def read_fleet_catch(table: Table) -> Amounts:
    """Catch in tonnes: its own column, or else landings plus discards."""
    catch = table.find(*_CATCH)
    main = table.column(*_LANDINGS) if catch is None else catch
    tonnes = table.numbers(main, negative=False)
    discards = table.find("discards", "discards t")
    if catch is None and discards is not None:
        extra = table.numbers(discards, negative=False)
        tonnes = np.where(np.isnan(tonnes), extra, tonnes + np.nan_to_num(extra))
    return _summed(table, tonnes, main, [_names(table, table.column(*_STOCK))])


def read_fleet_effort(table: Table) -> Amounts:
    column = table.column(*_EFFORT)
    return _summed(table, table.numbers(column, negative=False), column, [])


def folded(name: str) -> str:
    """A fleet's name for comparing. Its signs count: `<10m` is not `>10m`."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".")


def _names(table: Table, column: int) -> list[str]:
    """Spellings that differ only in case or spacing become the most common of them."""
    names = table.texts(column)
    for row, name in enumerate(names):
        if not name or len(name) > 120:
            raise table.error(row, column, "a name of 1 to 120 letters is needed.")
    rarest_first = [name for name, _ in reversed(Counter(names).most_common())]
    usual = {folded(name): " ".join(name.split()) for name in rarest_first}
    spelled = {
        name: "unknown" if is_missing(name) else usual[folded(name)] for name in rarest_first
    }
    return [spelled[name] for name in names]


def _summed(table: Table, amounts: Floats, column: int, more: list[list[str]]) -> Amounts:
    count = len(table.rows)
    metier, year = table.find(*_METIER), year_column(table, among=())
    keys = zip(
        _names(table, table.column(*_FLEET)),
        [ONLY_METIER] * count if metier is None else _names(table, metier),
        *more,
        strict=True,
    )
    years = [0] * count if year is None else table.years(year)
    by_year: dict[int, dict[tuple[str, ...], float]] = defaultdict(lambda: defaultdict(float))
    for when, key, amount in zip(years, keys, np.nan_to_num(amounts).tolist(), strict=True):
        by_year[when][key] += amount
    blank = np.flatnonzero(np.isnan(amounts))
    remarks = [
        f"{table.place(row, column)} is blank; {len(blank)} such cell(s) count as zero."
        for row in blank[:1]
    ]
    return Amounts(table.source, dict(by_year), tuple(remarks))
