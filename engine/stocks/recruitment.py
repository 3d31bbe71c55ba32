"""Stock-recruit curves and the noise around them."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from engine.basics.arrays import Floats
from engine.basics.parameters import REQUIRED, Settings, parameter

CurveName = Literal["beverton-holt", "ricker", "segmented"]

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

    def model_post_init(self, context: object) -> None:
        total = sum(curve.share for curve in self.alternatives)
        if total > 1 + 1e-9:
            raise ValueError(f"the shares of the alternative curves sum to {total:g}, above 1.")

    @property
    def mean_alpha(self) -> float:
        """`alpha` of the curve through average recruitment, which sets long-run yield."""
        above_curve = np.exp(self.sigma**2 / 2) if self.curve_is == "median" else 1.0
        return float(self.alpha * self.multiplier * above_curve)
