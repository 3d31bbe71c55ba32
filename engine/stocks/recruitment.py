"""Stock-recruit curves and the noise around them."""

from typing import Annotated, Literal, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field, model_validator

from engine.basics.arrays import Floats
from engine.basics.limits import MAX_YEARS
from engine.basics.parameters import REQUIRED, OneOrMany, Settings, parameter

CurveName = Literal["beverton-holt", "ricker", "segmented"]
Candidate = Literal["segmented", "segmented-blim", "ricker", "beverton-holt"]
Positive = Annotated[float, Field(gt=0, le=1e30)]

SPIKE_CHANCE = 0.1
# Multipliers in a spike year and in any other year (Kelly 2019). Both pairs average to one.
REGIMES = {"sporadic": (5.5, 0.5), "erratic": (9.1, 0.1)}


def recruits(curve: CurveName, alpha: ArrayLike, beta: ArrayLike, ssb: ArrayLike) -> Floats:
    """Recruitment on the curve. In every curve `beta` is an SSB in tonnes."""
    relative = np.divide(ssb, beta)
    if curve == "beverton-holt":
        shape = relative / (1 + relative)
    elif curve == "ricker":
        shape = relative * np.exp(1 - relative)
    else:
        shape = np.minimum(1.0, relative)
    return np.asarray(np.multiply(alpha, shape))


def equilibrium_ssb(curve: CurveName, alpha: float, beta: float, per_recruit: Floats) -> Floats:
    """The SSB that replaces itself, given the SSB that one recruit leaves in its life."""
    peak = alpha * per_recruit
    if curve == "beverton-holt":
        return np.maximum(0.0, peak - beta)
    if curve == "ricker":
        return np.maximum(0.0, beta * (1 + np.log(np.maximum(peak / beta, 1e-300))))
    return np.where(peak >= beta, peak, 0.0)


class Curve(Settings):
    """One stock-recruit curve."""

    curve: CurveName = parameter(
        "beverton-holt", "Stock-recruit curve", "How recruitment depends on the spawning stock."
    )
    alpha: float = parameter(
        REQUIRED,
        "Highest recruitment",
        "The curve's ceiling, peak or plateau, in the unit of recruitment.",
        gt=0,
        le=1e15,
    )
    beta: float = parameter(
        REQUIRED,
        "SSB scale of the curve",
        "The SSB at half the ceiling (Beverton-Holt), the peak (Ricker) or the break (segmented).",
        unit="t",
        ge=1e-9,
        le=1e15,
    )


class AlternativeCurve(Curve):
    """A curve that a share of the iterations follows in place of the main one."""

    share: float = parameter(
        REQUIRED, "Share of iterations", "How often this curve is the true one.", ge=0, le=1
    )


class YearClasses(Settings):
    """The assessed recruits of each year, and the SSB that spawned them."""

    years: tuple[int, ...] = parameter(
        REQUIRED, "Years of recruits", "When they reached the first age.", max_length=MAX_YEARS + 1
    )
    ssb: tuple[Positive, ...] = parameter(REQUIRED, "Parent SSB", "One for each year.", unit="t")
    recruits: tuple[Positive, ...] = parameter(REQUIRED, "Recruits", "One for each year.")

    @model_validator(mode="after")
    def _paired(self) -> Self:
        if not 0 < len(self.years) == len(self.ssb) == len(self.recruits):
            raise ValueError("ssb and recruits need one value for each of the years.")
        return self

    def within(self, period: tuple[int, int]) -> tuple[Floats, Floats]:
        """SSB and recruits from the first to the last of these years."""
        years = np.array(self.years)
        inside = (years >= period[0]) & (years <= period[1])
        return np.array(self.ssb)[inside], np.array(self.recruits)[inside]


class Fitting(Settings):
    """Which curves are fitted to which years."""

    years: tuple[int, int] = parameter(REQUIRED, "Years last fitted", "The first and last.")
    curves: tuple[Candidate, ...] = parameter(
        REQUIRED, "Curves last fitted", "The candidates.", min_length=1
    )
    fixed_break: Positive | None = parameter(None, "Break last fitted", "As fixed.", unit="t")


class FittedCurve(Curve):
    """The record of a fit, which shows what has been changed by hand since."""

    sigma: float = parameter(REQUIRED, "Variability as fitted", "The SD of the log.", ge=0, le=3)
    autocorrelation: float = parameter(
        REQUIRED, "Autocorrelation as fitted", "Of the residuals.", ge=-0.99, le=0.99
    )
    to: Fitting = parameter(REQUIRED, "What was fitted", "The years and the curves.")


class Recruitment(Curve):
    """The main curve, its alternatives and everything that moves recruitment off it."""

    sigma: float = parameter(
        0.0,
        "Recruitment variability",
        "How much recruitment scatters around its curve: the SD of its logarithm.",
        ge=0,
        le=3,
        step=0.05,
        slider=(0, 1.5),
    )
    autocorrelation: float = parameter(
        0.0,
        "Runs of good and bad years",
        "How much of one year's recruitment luck carries into the next.",
        ge=-0.99,
        le=0.99,
        step=0.05,
        slider=(0, 0.9),
    )
    curve_is: Literal["median", "mean"] = parameter(
        "median", "The curve gives", "A curve fitted to log recruitment gives the median."
    )
    regime: Literal["steady", "sporadic", "erratic"] = parameter(
        "steady",
        "Recruitment pattern",
        "Sporadic and erratic stocks get a spike about one year in ten, and little between.",
    )
    multiplier: float = parameter(
        1.0,
        "Recruitment level",
        "Scales every future year class. Below 1 it is a lasting poor regime.",
        ge=0,
        le=10,
        step=0.05,
        slider=(0.2, 1.5),
    )
    low_years: int = parameter(
        0, "Years of poor recruitment", "The length of one spell of poor years.", ge=0, le=500
    )
    low_start: int = parameter(
        1, "First poor year", "When that spell starts; 1 is the first managed year.", ge=1, le=500
    )
    low_multiplier: float = parameter(
        0.25, "Level in poor years", "Scales recruitment in that spell.", ge=0, le=1, step=0.05
    )
    alpha_spread: float = parameter(
        0.0, "Doubt about alpha", "The SD of log alpha between iterations.", ge=0, le=2
    )
    beta_spread: float = parameter(
        0.0, "Doubt about beta", "The SD of log beta between iterations.", ge=0, le=2
    )
    alternatives: tuple[AlternativeCurve, ...] = parameter(
        (), "Other curves", "The main curve takes the share that these leave.", max_length=10
    )
    years: tuple[int, int] | None = parameter(
        None,
        "Recruitment period",
        "The first and last year whose recruitment the future is like. The curves are refitted.",
    )
    curves: Annotated[tuple[Candidate, ...], OneOrMany] = parameter(
        (),
        "Candidate curves",
        "The shapes that are fitted: segmented (a hockey stick), segmented-blim (one with a fixed "
        "break), ricker or beverton-holt.",
        max_length=4,
    )
    fixed_break: Positive | None = parameter(
        None, "Fixed break", "Where segmented-blim breaks. An import puts it at Blim.", unit="t"
    )
    draw_curves: bool = parameter(
        True,
        "A curve for each future",
        "Each future follows the curve that best fits its own resample of the recruitment period. "
        "Otherwise all follow the best fit.",
    )
    observed: YearClasses | None = parameter(
        None, "Past year classes", "What curves are fitted to."
    )
    fit: FittedCurve | None = parameter(None, "Best fit", "A record that the program keeps.")

    def model_post_init(self, context: object) -> None:
        total = sum(curve.share for curve in self.alternatives)
        if total > 1 + 1e-9:
            raise ValueError(f"the shares of the alternative curves sum to {total:g}, above 1.")

    @property
    def mean_alpha(self) -> float:
        """`alpha` of the curve through average recruitment, which sets long-run yield."""
        above_curve = np.exp(self.sigma**2 / 2) if self.curve_is == "median" else 1.0
        return float(self.alpha * self.multiplier * above_curve)
