"""The risk of SSB below Blim, its Monte Carlo uncertainty and the verdict."""

from statistics import NormalDist

import numpy as np

from engine.basics.arrays import Floats, ratio
from engine.measures.metrics.base import metric
from engine.measures.window import Window

# On each side of a 95% interval.
_TAIL = 0.025
VERDICTS = {
    "within": "Within the limit",
    "over": "Over the limit",
    "too-close": "Too close to call",
}


@metric("Average yearly risk", "share", "lower")
def risk1(window: Window) -> Floats:
    """The chance that SSB is below Blim, averaged over the years judged."""
    return window.with_worst(window.share(window.below_blim))


@metric("Risk of ever falling below Blim", "share", "lower")
def risk2(window: Window) -> Floats:
    """The chance that SSB is below Blim in at least one of the years judged."""
    return window.with_worst(window.below_blim.any(0).mean(-1))


@metric("Risk in the worst year", "share", "lower")
def risk3(window: Window) -> Floats:
    """The chance that SSB is below Blim, in the year when that chance is highest."""
    return window.with_worst(window.below_blim.mean(-1).max(0))


def risk_interval(window: Window, name: str, risk: Floats) -> tuple[Floats, Floats]:
    """A 95% interval for the risk that endless iterations would give, [stock, variant]."""
    if not window.track.random:
        return risk, risk
    risk = risk[: len(window.scenario.stock)]
    draws = np.full(risk.shape, float(window.scenario.iterations))
    if name == "risk1":
        # The years of one future count for as many independent draws as their spread implies.
        spread = window.below_blim.mean(0).var(-1)
        draws *= np.clip(ratio(risk * (1 - risk), spread, otherwise=1.0), 1, len(window.years))
    # The worst of many years is high by luck, so its lower bound allows for every year looked at.
    looks = len(window.years) if name == "risk3" else 1
    low, high = wilson(risk, draws, _TAIL / looks), wilson(risk, draws, 1 - _TAIL)
    return window.with_worst(low), window.with_worst(high)


def wilson(share: Floats, draws: Floats, level: float) -> Floats:
    """One end of Wilson's score interval for a proportion."""
    z = NormalDist().inv_cdf(level)
    reach = z * np.sqrt(share * (1 - share) / draws + z**2 / (4 * draws**2))
    end = (share + z**2 / (2 * draws) + reach) / (1 + z**2 / draws)
    return np.asarray(np.clip(end, 0, share) if z < 0 else np.clip(end, share, 1))


def verdict(low: float, high: float, limit: float) -> str:
    """A key of VERDICTS."""
    if high <= limit:
        return "within"
    return "over" if low > limit else "too-close"
