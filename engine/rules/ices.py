"""The ICES advice rule: a hockey stick in F."""

from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from engine.basics.arrays import Floats, ratio
from engine.basics.parameters import parameter
from engine.rules import register_rule
from engine.rules.advised import Advice
from engine.rules.base import TriggerRule, branch_of
from engine.rules.observed import Observed


def hockey_stick(
    ssb: Floats, ftarget: ArrayLike, btrigger: ArrayLike, closure: ArrayLike
) -> Floats:
    """F = Ftarget x min(1, SSB / Btrigger), and zero below the `closure` SSB."""
    ramp = np.minimum(1.0, ratio(ssb, btrigger, otherwise=1.0))
    return np.asarray(ramp * ftarget * np.greater_equal(ssb, closure))


class HockeyStickRule(TriggerRule):
    """A rule built on the hockey stick."""

    close_below_blim: bool = parameter(
        True,
        "Close below Blim",
        "Stop fishing when SSB is below Blim. Otherwise F falls in a straight line to zero SSB.",
    )

    def closure(self, observed: Observed) -> Floats:
        return observed.points.blim * self.close_below_blim


@register_rule
class Ices(HockeyStickRule):
    """Fish at Ftarget above Btrigger, and proportionally less below it."""

    label: ClassVar[str] = "ICES rule"
    branches: ClassVar[tuple[str, ...]] = (
        "At or above Btrigger: fish at Ftarget",
        "Below Btrigger: F is reduced",
        "Below Blim: closed",
    )

    name: str = "ices"

    def advise(self, observed: Observed) -> Advice:
        ssb, btrigger, closure = observed.ssb(), self.trigger(observed), self.closure(observed)
        f = hockey_stick(ssb, self.target(observed), btrigger, closure)
        closed = ssb < closure
        low = closed | (ssb < btrigger)
        return Advice(observed.catch_at(f), branch_of(low, closed), ssb, f, protecting=low)
