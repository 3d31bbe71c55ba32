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


@lru_cache(maxsize=256)
def age_groups(stock: AgeStock, each_age: bool, kinds: int) -> AgeGroups:
    """Group the ages, or with `each_age` give every age a group of its own."""
    ages = len(stock.numbers)
    m, selectivity = stock.at_age("m"), stock.at_age("selectivity")
    before = stock.at_age("f_before_spawning")
    traits = np.column_stack([m, selectivity, before, *stock.recent_f])
    starts = np.append(True, (traits[1:] != traits[:-1]).any(axis=1)) | each_age
    of_age, first_ages = np.cumsum(starts) - 1, np.flatnonzero(starts)
    in_fbar = of_age[stock.fbar_slice]
    stock_weight = stock.at_age("stock_weight")
    spawning = stock.at_age("maturity") * np.exp(-m * stock.at_age("m_before_spawning"))
    # Ages that nothing can catch need not be weighed for the catch.
    fished = each_age | (traits[:, 3:].any(axis=1)) | (selectivity > 0)
    weights = [spawning * stock_weight, stock.at_age("catch_weight") * fished, stock_weight]
    if kinds > COUNT:
        weights += [np.ones(ages), stock.at_age("length")]
    return AgeGroups(
        of_age=of_age,
        first_ages=first_ages,
        weights=np.array(weights[:kinds]),
        m=m[first_ages],
        selectivity=selectivity[first_ages],
        f_before_spawning=before[first_ages],
        fbar_weights=np.bincount(in_fbar, minlength=len(first_ages)) / len(in_fbar),
        fished_before_spawning=bool(before.any()),
    )
