"""A year in two halves, and the long-run yield that follows from it."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from engine.basics.arrays import Floats
from engine.stocks.base import Equilibrium
from engine.stocks.recruitment import CurveName, equilibrium_ssb

MID_YEAR = 0.5
# From a season's share of the year's fishing and the tonnes within reach, the share to catch.
Demand = Callable[[float, Floats], Floats]

_GRID_POINTS, _ZOOMS, _MOST_YEARS = 200, 3, 2000


def catching(tonnes: Floats | float) -> Demand:
    """Split a year's catch between the seasons."""
    return lambda share, within_reach: tonnes * share / (within_reach + 1e-200)


def fishing_at(f: float) -> Demand:
    """Split a year's F between the seasons."""
    return lambda share, within_reach: np.full_like(within_reach, -np.expm1(-f * share))


class Half(NamedTuple):
    """What half a year leaves. `fish` is [stage, future], and the others are [future]."""

    fish: Floats
    catch: Floats
    f: Floats


class Seasons(ABC):
    """The equations of a seasonal model. On 1 January its first stage is the fish of age 1."""

    @property
    @abstractmethod
    def stages(self) -> int:
        """The length of the first axis of `fish`."""

    @property
    @abstractmethod
    def share_before_spawning(self) -> float:
        """The share of a year's catch that is taken between 1 January and spawning."""

    @abstractmethod
    def first_half(self, fish: Floats, demand: Demand) -> tuple[Half, Floats]:
        """From 1 January to 1 July, with the SSB on the way."""

    @abstractmethod
    def second_half(self, fish: Floats, demand: Demand, recruits: Floats) -> Half:
        """From 1 July to 1 January, joined by the recruits of this spring's spawning."""

    @abstractmethod
    def outlook(self, fish: Floats) -> tuple[Floats, Floats | float]:
        """From 1 January: the SSB with no fishing, and the SSB lost for each tonne of TAC."""


@lru_cache(maxsize=256)
def seasonal_equilibrium(
    seasons: Seasons, curve: CurveName, alpha: float, beta: float
) -> Equilibrium:
    """Search the catch per recruit for the highest yield, with the usual split between seasons."""
    unfished = _per_recruit(seasons, np.zeros(1))[0]
    unfished_ssb = float(equilibrium_ssb(curve, alpha, beta, unfished)[0])
    low, high = 0.0, 4 * float(unfished[0])
    for _ in range(_ZOOMS):
        wanted = np.linspace(low, high, _GRID_POINTS)
        spawners, caught, f = _per_recruit(seasons, wanted)
        ssb = equilibrium_ssb(curve, alpha, beta, spawners)
        yields = ssb / (spawners + 1e-200) * caught
        best = int(yields.argmax())
        low, high = wanted[max(best - 1, 0)], wanted[min(best + 1, _GRID_POINTS - 1)]
    return Equilibrium(float(f[best]), float(ssb[best]), float(yields[best]), unfished_ssb)


def _per_recruit(seasons: Seasons, wanted: Floats) -> tuple[Floats, Floats, Floats]:
    """SSB, catch and F once one recruit a year and a steady catch have come into balance."""
    fish, recruits = np.zeros((seasons.stages, len(wanted))), np.ones(len(wanted))
    demand = catching(wanted)
    for _ in range(_MOST_YEARS):
        first, ssb = seasons.first_half(fish, demand)
        second = seasons.second_half(first.fish, demand, recruits)
        fish, change = second.fish, np.abs(second.fish - fish).max()
        if change < 1e-10:
            break
    return ssb, first.catch + second.catch, first.f + second.f
