"""The statistics of Sánchez et al. (2019), Supplement 3.

Equation S14 is `risk1`, S15 is `closures`, and S16 is `catch` with the mean as the statistic.
"""

import numpy as np

from engine.basics.arrays import Floats, ratio
from engine.measures.metrics.base import metric
from engine.measures.window import Window
from engine.scenarios.scenario import Scenario


def by_harvest_rate(scenario: Scenario) -> bool:
    """Whether fishing is spoken of as catch over SSB, rather than as F."""
    seasonal = any("seasons" in stock.can_supply() for stock in scenario.stock.values())
    return seasonal or scenario.rule.name == "harvest-rate"


def harvest_rates(window: Window) -> Floats:
    return ratio(window.catch, window.ssb)


def median(values: Floats) -> Floats:
    """Over the last axis. Sorting is several times faster than `np.median`."""
    ordered, count = np.sort(values), values.shape[-1]
    return np.asarray((ordered[..., (count - 1) // 2] + ordered[..., count // 2]) / 2)


def _wants_median_ssb(scenario: Scenario) -> bool:
    return by_harvest_rate(scenario) or scenario.evaluation.statistic == "pooled-median"


@metric("Median SSB", "t", "higher", _wants_median_ssb)
def median_ssb(window: Window) -> Floats:
    """The median spawning stock over all years and futures."""
    ssb = window.ssb
    return median(np.moveaxis(ssb, 0, -2).reshape(*ssb.shape[1:-1], -1))


@metric("Spread of the catch", "t", "lower", by_harvest_rate)
def catch_sd(window: Window) -> Floats:
    """The standard deviation of the catch between years, averaged over futures."""
    return np.asarray(window.catch.std(0, ddof=min(1, len(window.years) - 1)).mean(-1))


@metric("Realized harvest rate", "share", "neither", by_harvest_rate)
def realized_harvest_rate(window: Window) -> Floats:
    """The average yearly catch as a share of the true SSB."""
    return window.average(harvest_rates(window))
