"""Management failure, and how much stock and catch vary, as in Harlyan et al. (2019)."""

import numpy as np

from engine.basics.arrays import Floats, ratio
from engine.measures.metrics.base import metric
from engine.measures.window import Window
from engine.scenarios.scenario import Scenario

# A catch that is solved for may fall short of its quota by rounding.
_NEARLY_ALL = 0.999


def is_data_limited(scenario: Scenario) -> bool:
    models = {stock.model for stock in scenario.stock.values()}
    # Fleets leave quota uncaught for other reasons than a lack of fish.
    return not scenario.fleets and ("production" in models or scenario.rule.name == "feedback")


@metric("Management failure", "share", "lower", is_data_limited)
def failure(window: Window) -> Floats:
    """The chance that a stock is wiped out, or that its quota asks for more than can be caught,
    in the years judged. The total fails when any stock does."""
    track, rows = window.track, window.rows
    wanted = track.tac[rows] * _NEARLY_ALL
    if "overshoot" in track.extra:
        wanted *= track.extra["overshoot"][window.managed_rows]
    failed = ((track.catch[rows] < wanted) | (track.ssb[rows] <= 0)).any(0)
    if window.several:
        failed = np.vstack([failed, failed.any(0)])
    return np.asarray(window.by_variant(failed).mean(-1))


@metric("Variation in biomass", "share", "lower", is_data_limited)
def cv_biomass(window: Window) -> Floats:
    """How much SSB varies over the years of one future: its SD divided by its mean (CV)."""
    return _cv(window, window.ssb)


@metric("Variation in catch", "share", "lower", is_data_limited)
def cv_catch(window: Window) -> Floats:
    """How much the catch varies over the years of one future: its SD divided by its mean (CV)."""
    return _cv(window, window.catch)


def _cv(window: Window, series: Floats) -> Floats:
    """Futures in which the series is always zero are left out."""
    mean = series.mean(0)
    squares, gap = np.zeros_like(mean), np.empty_like(mean)
    # Year by year, which stays in the processor's cache.
    for year in series:
        np.subtract(year, mean, out=gap)
        squares += np.square(gap, out=gap)
    deviation = np.sqrt(squares / max(1, len(series) - 1))
    return np.nan_to_num(window.typical(ratio(deviation, mean, otherwise=np.nan)))
