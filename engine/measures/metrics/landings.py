"""The part of the catch that is landed, where an assessment tells it from the discards."""

import numpy as np

from engine.basics.arrays import Floats, ratio
from engine.measures.metrics.base import metric
from engine.measures.window import Window
from engine.scenarios.scenario import Scenario
from engine.simulation.populations.age import LANDINGS, sorts_catch


def _any_sorts(scenario: Scenario) -> bool:
    return any(map(sorts_catch, scenario.stock.values()))


def landed(window: Window) -> Floats:
    """The catch less all discards, [year, stock, future]."""
    track, stocks = window.track, window.scenario.stock.values()
    catch = kept = track.catch[window.rows]
    if _any_sorts(window.scenario):
        sorts = np.array([[sorts_catch(stock)] for stock in stocks])
        kept = np.where(sorts, track.optional[LANDINGS][window.rows], catch)
    if "discards" in track.extra:  # fleets' catch over quota, which is of every size
        kept = kept - track.extra["discards"][window.managed_rows] * ratio(kept, catch)
    return np.asarray(kept)


@metric("Landings", "t", "higher", _any_sorts)
def landings(window: Window) -> Floats:
    """The average yearly catch less the discards, where the assessment keeps them apart."""
    return window.average(window.with_total(window.by_variant(landed(window))))
