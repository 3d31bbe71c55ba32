"""Tell copies and versions of one stock from different stocks, and see which fits a summary."""

from collections.abc import Mapping
from itertools import combinations

import numpy as np

from engine.basics.arrays import Floats
from engine.readers.assessment import ROLES, Assessment, AtAge, Summary
from engine.readers.cells import plain_name

AGREES = 0.001
# Of the usual gap in log numbers: rounding leaves the first, and another run the second.
_COPY, _VERSION = 0.005, 0.35
_OF_SSB = ("numbers", "maturity", "stock_weight")
_CONFUSED = ("stock_weight", "catch_weight", "maturity", "m")


def _gaps(ours: Floats, theirs: Floats) -> Floats:
    """In logs, where both are known. A unit that is a thousand times another makes no gap."""
    both = (ours > 0) & (theirs > 0) & np.isfinite(ours)
    if not both.any():
        return np.array([np.inf])
    logs = np.log(ours[both]) - np.log(theirs[both])
    return np.asarray(np.abs(logs - np.log(1000) * round(np.median(logs) / np.log(1000))))


def distance(one: AtAge, other: AtAge) -> float:
    """The usual gap between two tables, in the years and ages that they share."""
    if not one.years or not one.ages:
        return np.inf
    return float(np.median(_gaps(one.values, other.on(one.years, one.ages))))


def is_copy(one: AtAge, other: AtAge) -> bool:
    return distance(one, other) < _COPY


def _ssb(tables: Mapping[str, AtAge], years: tuple[int, ...]) -> Floats:
    if not tables.keys() >= set(_OF_SSB) or not tables["numbers"].ages:
        return np.full(len(years), np.nan)

    def on_grid(role: str) -> Floats:
        return tables[role].on(years, tables["numbers"].ages) if role in tables else np.zeros(1)

    deaths = sum(np.nan_to_num(on_grid(r) * on_grid(f"{r}_before_spawning")) for r in ("f", "m"))
    spawners = on_grid("numbers") * on_grid("maturity") * on_grid("stock_weight")
    return np.asarray(np.nansum(spawners * np.exp(-deaths), axis=1))


def summary_gap(tables: Mapping[str, AtAge], summary: Summary | None) -> float:
    """How far their SSB is from the summary's in nine years of ten; infinite if it is unknown."""
    if not summary:
        return np.inf
    gaps = _gaps(_ssb(tables, summary.years), summary.over("ssb", summary.years))
    return float(np.quantile(gaps, 0.9, method="higher"))


def are_versions(one: Assessment, other: Assessment) -> bool:
    """Whether they are results for one stock, perhaps of different runs."""
    names = {plain_name(stock.name) for stock in (one, other)}
    if len(names - {""}) > 1 or (names == {""} and one.kind == other.kind == "FLStock"):
        return False
    return are_near(one, other)


def are_near(one: Assessment, other: Assessment) -> bool:
    fitted = one.is_fitted and other.is_fitted
    return fitted and distance(one.tables["numbers"], other.tables["numbers"]) < _VERSION


def are_copies(one: Assessment, other: Assessment) -> bool:
    years = one.tables["numbers"].years
    gap = _gaps(_ssb(one.tables, years), _ssb(other.tables, years)).max()
    same = all(distance(one.tables[r], other.tables[r]) < _COPY / 100 for r in ("numbers", "f"))
    ends = abs(years[-1] - other.tables["numbers"].years[-1]) <= 1
    return same and ends and not _COPY < gap < np.inf


def mend_roles(stock: Assessment) -> None:
    """Swap two tables whose names are mixed up, where only that gives the summary's SSB."""
    if not 10 * AGREES < summary_gap(stock.tables, stock.summary) < np.inf:
        return
    tables = stock.tables
    for one, other in combinations((role for role in _CONFUSED if role in tables), 2):
        swapped = tables | {one: tables[other], other: tables[one]}
        if stock.summary and summary_gap(swapped, stock.summary) <= AGREES:
            weights = {one, other} == {"stock_weight", "catch_weight"}
            # SSB may well be worked out with catch weights, which then are the catch's still.
            stock.tables = tables | {one: tables[other]} if weights else swapped
            stock.remarks.append(
                f"Only with {tables[other].source} as {ROLES[one].label}, in place of "
                f"{tables[one].source}, do the tables give the SSB in {stock.summary.source}. "
                "They are read so."
            )
            return
