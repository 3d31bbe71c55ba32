"""A TAC that rises in a straight line with SSB, as in the Bay of Biscay anchovy plans."""

from dataclasses import dataclass, replace
from typing import Any, ClassVar, Literal, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import model_validator

from engine.basics.arrays import Floats, ratio
from engine.basics.errors import InputError
from engine.basics.limits import MAX_TONNES
from engine.basics.parameters import parameter, tonnes
from engine.rules import register_rule
from engine.rules.advised import Advice
from engine.rules.base import Rule
from engine.rules.observed import Observed

CLOSED, AT_MINIMUM, ON_LINE, AT_MAXIMUM = range(4)


@dataclass(frozen=True)
class Plan:
    """The numbers of one curve. Each is a number, or an array that broadcasts against SSB."""

    harvest_rate: Any = None
    closure_ssb: Any = None
    minimum_tac: Any = 0.0
    # None: the band of the minimum TAC is empty.
    band_ssb: Any = None
    # None: the line starts from the minimum TAC, whatever its slope.
    intercept: Any = 0.0
    maximum_tac: Any = np.inf

    @property
    def line_start(self) -> Any:
        """The SSB above which the TAC follows the line."""
        return self.closure_ssb if self.band_ssb is None else self.band_ssb

    @property
    def line_intercept(self) -> Any:
        if self.intercept is None:
            return self.minimum_tac - self.harvest_rate * self.line_start
        return self.intercept

    def advice(self, ssb: ArrayLike, loss: ArrayLike = 0.0) -> Advice:
        """The TAC for an SSB that falls by `loss` for each tonne of that same TAC.

        Where the curve jumps, no TAC may agree with the SSB it leaves. The lower step then applies.
        """
        ssb, loss = np.asarray(ssb), np.asarray(loss)
        line = (self.harvest_rate * ssb + self.line_intercept) / (1 + self.harvest_rate * loss)
        tac = np.minimum(np.maximum(line, self.minimum_tac), self.maximum_tac)
        above_band = ssb - loss * tac > self.line_start
        in_band = (self.line_start > self.closure_ssb) & (
            ssb - loss * self.minimum_tac > self.closure_ssb
        )
        tac = np.where(above_band, tac, in_band * self.minimum_tac)
        rising = above_band & (line > self.minimum_tac)
        branch = (tac > 0) * (AT_MINIMUM + rising + (rising & (line >= self.maximum_tac)))
        return Advice(tac, branch, ssb - loss * tac, protecting=~above_band)

    def disorder(self) -> str:
        """Which thresholds are in the wrong order, if any."""
        for low, high in (("closure_ssb", "band_ssb"), ("minimum_tac", "maximum_tac")):
            lower, upper = getattr(self, low), getattr(self, high)
            if lower is not None and upper is not None and np.any(lower > upper):
                return f"{low} {np.max(lower):,.10g} is above {high} {np.min(upper):,.10g}."
        return ""


# Sánchez et al. (2019), equations S19 to S21, and the same rules as ICES applies them.
PLANS = {
    "custom": Plan(),
    "e": Plan(0.3, 24_000, minimum_tac=7_000, band_ssb=33_000, maximum_tac=33_000),
    "g3": Plan(0.4, 24_000, minimum_tac=7_000, intercept=None, maximum_tac=33_000),
    "g4": Plan(0.45, 24_000, minimum_tac=7_000, intercept=None, maximum_tac=25_000),
    "e-printed": Plan(0.3, 24_000, minimum_tac=7_000, band_ssb=33_000),
    "g3-printed": Plan(0.4, 24_000, maximum_tac=33_000),
    "g4-printed": Plan(0.45, 24_000, maximum_tac=25_000),
}


@register_rule
class HarvestRate(Rule):
    """Closed, then a minimum TAC, then harvest_rate x SSB + intercept up to a maximum TAC."""

    label: ClassVar[str] = "Harvest-rate rule"
    needs: ClassVar[frozenset[str]] = frozenset({"ssb"})
    signal_label: ClassVar[str] = "Estimated SSB (t)"
    branches: ClassVar[tuple[str, ...]] = (
        "Too little SSB: closed",
        "Low SSB: the minimum TAC",
        "The TAC follows the harvest rate",
        "High SSB: the maximum TAC",
    )
    stackable: ClassVar[frozenset[str]] = frozenset(Plan.__dataclass_fields__)

    name: str = "harvest-rate"
    plan: Literal["custom", "e", "g3", "g4", "e-printed", "g3-printed", "g4-printed"] = parameter(
        "custom",
        "Plan",
        "Supplies every setting that is left unset. E, G3 and G4 are the anchovy plans as ICES "
        "applies them; the printed forms are those of Sánchez et al. (2019).",
    )
    harvest_rate: float | None = parameter(
        None,
        "Harvest rate",
        "The extra TAC for each extra tonne of SSB. Default: the plan's, or 1 - exp(-Ftarget).",
        unit="share",
        ge=0,
        le=5,
        step=0.01,
        slider=(0, 1),
    )
    closure_ssb: float | None = tonnes(
        None, "Close at", "No fishing at or below this SSB. Default: the plan's, or Blim."
    )
    minimum_tac: float | None = tonnes(
        None, "Minimum TAC", "An open fishery gets at least this. Default: the plan's, or none."
    )
    band_ssb: float | None = tonnes(
        None,
        "Minimum TAC up to",
        "From the closure up to this SSB the TAC is the minimum. Default: the plan's, or no band.",
    )
    intercept: float | None = parameter(
        None,
        "Intercept",
        "Added to harvest rate x SSB. Default: 0, but under G3 and G4 whatever makes the line "
        "start from the minimum TAC.",
        unit="t",
        ge=-MAX_TONNES,
        le=MAX_TONNES,
    )
    maximum_tac: float | None = tonnes(
        None, "Maximum TAC", "The TAC never exceeds this. Default: the plan's, or no limit."
    )

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if problem := self._as_set().disorder():
            raise ValueError(problem)
        return self

    def curve(self, blim: ArrayLike, ftarget: ArrayLike) -> Plan:
        """These settings, completed by the plan's and then by the stock's reference points."""
        plan = self._as_set()
        if plan.harvest_rate is None:
            plan = replace(plan, harvest_rate=-np.expm1(np.negative(ftarget)))
        if plan.closure_ssb is None:
            plan = replace(plan, closure_ssb=blim)
            if problem := plan.disorder():
                raise InputError(f"rule: {problem} It is Blim unless you set it.")
        return plan

    def advise(self, observed: Observed) -> Advice:
        plan = self.curve(observed.points.blim, observed.points.ftarget)
        ssb = observed.ssb_after(0.0)
        return plan.advice(ssb, _loss_per_tonne(observed, ssb))

    def _as_set(self) -> Plan:
        given = {name: v for name in self.stackable if (v := getattr(self, name)) is not None}
        return replace(PLANS[self.plan], **given)


def _loss_per_tonne(observed: Observed, ssb: Floats) -> Floats:
    """Forecast SSB falls in a straight line with the TAC, so one trial TAC gives its slope."""
    trial = 0.01 * ssb
    return ratio(ssb - observed.ssb_after(trial), trial)
