"""A stock's schedules at age, arranged for the kernels."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from engine.basics.arrays import Floats
from engine.basics.limits import MAX_AGES
from engine.simulation.populations.kernels import Groups, weighted_sum
from engine.stocks.age import AgeStock

# The kinds of weight that numbers are summed with. The first two are always needed; the others
# give an index and mean length.
SPAWNING, CATCHABLE, BIOMASS, COUNT, LENGTH = range(5)
_ONES = np.ones(MAX_AGES)


@dataclass(frozen=True)
class AgeGroups:
    """Ages that die alike. Arrays are [group] unless they say otherwise."""

    of_age: Groups  # [age]
    first_ages: Groups  # the position of one age of each group
    weights: Floats  # [kind, age]
    m: Floats
    selectivity: Floats
    f_before_spawning: Floats
    fbar_weights: Floats
    fished_before_spawning: bool

    def fbar(self, f: Floats) -> Floats:
        """Fbar [future] from F [group, future]."""
        fbar = np.empty(f.shape[1])
        weighted_sum(f, self.fbar_weights, fbar)
        return fbar

    def ssb(self, totals: Floats, f: Floats, ssb: Floats | None = None) -> Floats:
        """SSB [future] from totals [kind, group, future] and the year's F [group, future]."""
        spawners = totals[SPAWNING]
        if self.fished_before_spawning:
            spawners = spawners * np.exp(-f * self.f_before_spawning[:, None])
        return add_groups(spawners, ssb)


def add_groups(values: Floats, total: Floats | None = None) -> Floats:
    """Sum [group, future] over groups."""
    total = np.empty(values.shape[1]) if total is None else total
    weighted_sum(values, _ONES[: len(values)], total)
    return total


def summing_weights(
    stock: AgeStock,
    kinds: int,
    m: Floats,
    maturity: Floats,
    stock_weight: Floats,
    catch_weight: Floats,
) -> Floats:
    """[kind, ..., age], from schedules [..., age]."""
    spawning = maturity * np.exp(-m * stock.at_age("m_before_spawning"))
    weights = [spawning * stock_weight, catch_weight, stock_weight]
    if kinds > COUNT:
        weights += [np.ones(1), stock.at_age("length")]
    return np.array(np.broadcast_arrays(*weights[:kinds]))


@lru_cache(maxsize=256)
def age_groups(stock: AgeStock, each_age: bool, kinds: int) -> AgeGroups:
    """Group the ages, or with `each_age` give every age a group of its own."""
    m, selectivity = stock.at_age("m"), stock.at_age("selectivity")
    before = stock.at_age("f_before_spawning")
    traits = np.column_stack([m, selectivity, before, *stock.recent_f])
    starts = np.append(True, (traits[1:] != traits[:-1]).any(axis=1)) | each_age
    of_age, first_ages = np.cumsum(starts) - 1, np.flatnonzero(starts)
    in_fbar = of_age[stock.fbar_slice]
    tables = {name: stock.at_age(name) for name in ("maturity", "stock_weight", "catch_weight")}
    # Ages that nothing can catch need not be weighed for the catch.
    tables["catch_weight"] *= each_age | (traits[:, 3:].any(axis=1)) | (selectivity > 0)
    return AgeGroups(
        of_age=of_age,
        first_ages=first_ages,
        weights=summing_weights(stock, kinds, m=m, **tables),
        m=m[first_ages],
        selectivity=selectivity[first_ages],
        f_before_spawning=before[first_ages],
        fbar_weights=np.bincount(in_fbar, minlength=len(first_ages)) / len(in_fbar),
        fished_before_spawning=bool(before.any()),
    )
