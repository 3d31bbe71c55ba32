"""The limits that wrap any rule. No rule implements them itself."""

from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import model_validator

from engine.basics.arrays import Floats
from engine.basics.parameters import Settings, fishing_mortality, parameter, tonnes
from engine.rules.advised import Advice

_USUAL_REOPENING_SHARE = 0.1


class TacLimits(Settings):
    """Limits that wrap any rule. One left unset takes the rule's own default, usually none."""

    max_increase: float | None = parameter(
        None,
        "Largest yearly rise in TAC",
        "The TAC may not rise by more than this. It does not hold back a reopening.",
        unit="share",
        ge=0,
        le=100,
        step=0.05,
        slider=(0.05, 1),
    )
    max_decrease: float | None = parameter(
        None,
        "Largest yearly cut in TAC",
        "The TAC may not fall by more than this. It never prevents a closure.",
        unit="share",
        ge=0,
        le=1,
        step=0.05,
        slider=(0.05, 1),
    )
    lift_below_trigger: bool = parameter(
        True,
        "Lift the limits below the trigger",
        "Let the TAC change freely while the rule is protecting a low stock, as ICES plans do.",
    )
    reopening_share: float | None = parameter(
        None,
        "TAC that counts as closed",
        "After a TAC below this share of MSY the next may rise freely, so that a token catch "
        "cannot hold a recovered fishery down. Default: 10%.",
        unit="share",
        ge=0,
        le=1,
        step=0.01,
    )
    minimum: float | None = tonnes(None, "Smallest TAC", "An open fishery gets at least this.")
    maximum: float | None = tonnes(None, "Largest TAC", "The TAC never exceeds this.")
    interval: int | None = parameter(
        None, "Years between advice", "The TAC stands for this long.", ge=1, le=20, step=1
    )
    transfer: float | None = parameter(
        None,
        "Banking and borrowing",
        "This much quota may move to or from next year. Fleets bank what is left and borrow what "
        "they need. Without fleets it is all banked and borrowed in turn, as ICES tests it.",
        unit="share",
        ge=0,
        le=1,
        step=0.05,
        slider=(0.05, 0.3),
    )
    transfer_stops: Literal["below-trigger", "outside-safe-limits", "never"] = parameter(
        "below-trigger",
        "No new banking or borrowing",
        "While the rule is protecting a low stock; or while SSB is below Bpa and either stays "
        "there or is fished above Fpa; or never. Old transfers are always settled.",
    )
    bpa: float | None = tonnes(
        None, "Bpa for transfers", "The SSB of safe limits. Default: the stock's Btrigger."
    )
    fpa: float | None = fishing_mortality(
        None, "Fpa for transfers", "The F of safe limits. Default: the stock's Fupper."
    )

    def uses(self, name: str) -> bool:
        if name in ("bpa", "fpa"):
            return bool(self.transfer) and self.transfer_stops == "outside-safe-limits"
        return name != "transfer_stops" or bool(self.transfer)

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.minimum is not None and self.maximum is not None and self.minimum > self.maximum:
            raise ValueError(f"minimum {self.minimum:g} is above maximum {self.maximum:g}.")
        return self


def limited(advice: Advice, previous: Floats, limits: TacLimits, msy: ArrayLike) -> Floats:
    """The TAC after the limits. They never prevent a closure, nor hold back a reopening."""
    advised = np.asarray(advice.tac, dtype=float)
    tac = advised
    if limits.max_increase is not None:
        share = _USUAL_REOPENING_SHARE if limits.reopening_share is None else limits.reopening_share
        was_open = previous > np.multiply(share, msy)
        tac = np.where(was_open, np.minimum(tac, previous * (1 + limits.max_increase)), tac)
    if limits.max_decrease is not None:
        tac = np.where(advised > 0, np.maximum(tac, previous * (1 - limits.max_decrease)), 0.0)
    if limits.lift_below_trigger and tac is not advised:
        tac = np.where(advice.protecting, advised, tac)
    return bounded(tac, limits)


def bounded(tac: Floats, limits: TacLimits) -> Floats:
    """Within the smallest and the largest TAC, unless it is a closure."""
    if limits.minimum is not None:
        tac = np.where(tac <= 0, 0.0, np.maximum(tac, limits.minimum))
    return tac if limits.maximum is None else np.minimum(tac, limits.maximum)
