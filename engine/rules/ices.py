"""The ICES advice rule: a hockey stick in F."""

import math
from statistics import NormalDist
from typing import ClassVar, Literal

import numpy as np
from numpy.typing import ArrayLike

from engine.basics.arrays import Floats, ratio
from engine.basics.parameters import parameter
from engine.rules import register_rule
from engine.rules.advised import Advice
from engine.rules.base import TriggerRule, branch_of
from engine.rules.observed import Observed

_ON_THE_FLOOR = 3


def hockey_stick(
    ssb: Floats, ftarget: ArrayLike, btrigger: ArrayLike, closure: ArrayLike
) -> Floats:
    """F = Ftarget x min(1, SSB / Btrigger), and zero below the `closure` SSB."""
    ramp = np.minimum(1.0, ratio(ssb, btrigger, otherwise=1.0))
    return np.asarray(ramp * ftarget * np.greater_equal(ssb, closure))


def floored(f: Floats, below_blim: ArrayLike, least: ArrayLike, fixed: bool) -> Floats:
    """Below Blim, F is `least` (rule B of ICES WKNSMSE, 2019) or no lower than it (rule C)."""
    return np.where(below_blim, least if fixed else np.maximum(f, least), f)


class HockeyStickRule(TriggerRule):
    """A rule built on the hockey stick."""

    close_below_blim: bool = parameter(
        True,
        "Close below Blim",
        "Stop fishing when SSB is below Blim. Otherwise F falls in a straight line to zero SSB.",
    )


@register_rule
class Ices(HockeyStickRule):
    """Fish at Ftarget above Btrigger, and proportionally less below it."""

    label: ClassVar[str] = "ICES rule"
    branches: ClassVar[tuple[str, ...]] = (
        "At or above Btrigger: fish at Ftarget",
        "Below Btrigger: F is reduced",
        "Below Blim: closed",
        "Below Blim: the floor on F applies",
    )

    name: str = "ices"
    floor: Literal["off", "fixed", "at-least"] = parameter(
        "off",
        "Floor on F below Blim",
        "In place of a closure, F below Blim is fixed at the floor (ICES's rule B), or keeps "
        "falling with the stock but is at least the floor (rule C).",
    )
    floor_share: float = parameter(
        0.25,
        "Height of the floor",
        "The floor on F, as a share of Ftarget.",
        unit="share",
        ge=0,
        le=1,
        step=0.05,
    )
    fractile: float = parameter(
        0.5,
        "Catch fractile",
        "The point of the forecast catch's distribution that is advised. 0.5 is the median; with "
        "SPiCT, ICES advises 0.35.",
        ge=0.01,
        le=0.5,
        step=0.01,
    )

    def uses(self, name: str) -> bool:
        return name != "floor_share" or self.floor != "off"

    def advise(self, observed: Observed) -> Advice:
        ssb, blim = observed.ssb(), observed.points.blim
        ftarget, btrigger = self.target(observed.points), self.trigger(observed.points)
        closure = blim * (self.close_below_blim and self.floor == "off")
        f = hockey_stick(ssb, ftarget, btrigger, closure)
        closed = ssb < closure
        low = closed | (ssb < btrigger)
        branch = branch_of(low, closed)
        if self.floor != "off":
            least = self.floor_share * ftarget
            f = floored(f, ssb < blim, least, fixed=self.floor == "fixed")
            on_floor = (ssb < blim) & (f == least)
            branch, low = np.where(on_floor, _ON_THE_FLOOR, branch), low | (ssb < blim)
        tac = observed.catch_at(f)
        if self.fractile < 0.5:
            tac = tac * math.exp(NormalDist().inv_cdf(self.fractile) * observed.catch_spread)
        return Advice(tac, branch, ssb, f, protecting=low)
