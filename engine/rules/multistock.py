"""The multi-stock rule of Garcia et al.: one multiplier on the recent F of every stock."""

from dataclasses import dataclass
from enum import IntEnum
from typing import ClassVar, Literal

import numpy as np
from numpy.typing import ArrayLike

from engine.basics.arrays import Flags, Floats
from engine.basics.parameters import parameter
from engine.rules import register_rule
from engine.rules.advised import Advice
from engine.rules.ices import HockeyStickRule, hockey_stick
from engine.rules.observed import Observed, Points

STATUS_QUO_YEARS = 3
# A stock with a status-quo F below this is unfished: no multiplier could reopen it.
_UNFISHED = 1e-6


class Bound(IntEnum):
    """What set a stock's advice. Each OWN case is followed by its case for the other stocks."""

    NONE = 0
    OWN_FUPPER = 1
    OTHER_FUPPER = 2
    OWN_FLOWER = 3
    OTHER_FLOWER = 4
    OWN_SAFEGUARD = 5
    OTHER_SAFEGUARD = 6
    CLOSED = 7
    UNFISHED = 8


@dataclass(frozen=True)
class Steps:
    """The rule's working. Arrays are [stock, future]."""

    target: Floats  # what the ICES rule would advise for each stock alone
    scaled: Floats  # equation 2
    advised: Floats  # equations 3 to 5
    bound: Floats  # a `Bound`
    depleted: Flags


@register_rule
class Multistock(HockeyStickRule):
    """Scale every stock's recent F by one number, so that the quotas run out together."""

    label: ClassVar[str] = "Multi-stock rule"
    branches: ClassVar[tuple[str, ...]] = (
        "No bound changed the advice",
        "Held down by its own Fupper",
        "Held down by another stock's Fupper",
        "Lifted to its own Flower",
        "Lifted by another stock's Flower",
        "Held down by its own safeguard",
        "Held down by another stock's safeguard",
        "Closed, because a target F is zero",
        "Not fished lately, so given its own target",
    )

    name: str = "multistock"
    option: Literal["max", "mean", "min"] = parameter(
        "max",
        "Multi-stock option",
        "Scale fishing until every stock reaches its target (max), until the first one does "
        "(min), or by the average of what the stocks need (mean).",
    )
    safeguard: bool = parameter(
        False,
        "Safeguard depleted stocks",
        "A stock below Btrigger is never advised more than the ICES rule would give it, and the "
        "other stocks are cut with it. The published rule has no such protection.",
    )
    always_lift: bool = parameter(
        False,
        "Lift to Flower under every option",
        "The published rule raises F to the bottom of its range only under min. FLBEIA does so "
        "under max and mean too.",
    )

    def advise(self, observed: Observed) -> Advice:
        ssb = observed.last_ssb()
        status_quo = sum(observed.fbar(STATUS_QUO_YEARS)) / STATUS_QUO_YEARS
        steps = self.steps(np.asarray(status_quo), ssb, observed.points)
        # All stocks move together, so limits on the TAC give way for all of them or for none.
        protecting = np.asarray(steps.depleted.any(axis=0))
        return Advice(observed.catch_at(steps.advised), steps.bound, ssb, steps.advised, protecting)

    def own_target(self, ssb: Floats, points: Points) -> Floats:
        """The F of the ICES rule."""
        return hockey_stick(ssb, self.target(points), *self._thresholds(points))

    def _thresholds(self, points: Points) -> tuple[ArrayLike, Floats]:
        """The SSB below which F is reduced, and the SSB below which it is zero."""
        return self.trigger(points), points.blim * self.close_below_blim

    def steps(self, status_quo: Floats, ssb: Floats, points: Points) -> Steps:
        """The advised F from status-quo F and SSB, both [stock, future]."""
        target = self.own_target(ssb, points)
        depleted = ssb < np.maximum(*self._thresholds(points))
        guarded = depleted & (target < points.fupper) & self.safeguard
        fupper = np.where(guarded, target, points.fupper)
        fished = status_quo >= _UNFISHED

        divisor = np.maximum(status_quo, _UNFISHED)

        def multipliers(f: ArrayLike, unfished: float) -> Floats:
            """What would bring each stock to this F."""
            return np.where(fished, f / divisor, unfished)

        if self.option == "mean":
            first = sum(multipliers(target, 0)) / np.maximum(fished.sum(axis=0), 1)
        elif self.option == "max":
            first = multipliers(target, 0).max(axis=0)
        else:
            first = np.where(fished.any(axis=0), multipliers(target, np.inf).min(axis=0), 0)

        to_flower, to_fupper = multipliers(points.flower, 0), multipliers(fupper, np.inf)
        # No second multiplier can lift a closure.
        lifts = (first > 0) & (self.option == "min" or self.always_lift)
        lifted = np.where(lifts, np.maximum(first, to_flower.max(axis=0)), first)
        final = np.minimum(lifted, to_fupper.min(axis=0))

        # A closed stock soon counts as unfished, and must still keep the others shut.
        shut = ((target == 0) & (guarded | (self.option == "min"))).any(axis=0)
        alone = ~fished & ~shut

        held, holding = final < lifted, to_fupper == final
        cap = np.where((holding & guarded).any(axis=0), Bound.OWN_SAFEGUARD, Bound.OWN_FUPPER)
        bound = np.select(
            [alone, shut | (first == 0), held, final > first],
            [Bound.UNFISHED, Bound.CLOSED, cap + ~holding, Bound.OWN_FLOWER + (to_flower != final)],
            Bound.NONE,
        )
        return Steps(
            target=target,
            scaled=np.where(alone, target, first * status_quo),
            advised=np.where(alone, np.minimum(target, fupper), final * status_quo * ~shut),
            bound=bound,
            depleted=depleted,
        )
