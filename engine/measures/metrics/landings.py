"""The part of the catch that is landed, where an assessment tells it from the discards."""

import numpy as np

from engine.basics.arrays import Floats, ratio
from engine.measures.metrics.base import metric
from engine.measures.window import Window
from engine.scenarios.scenario import Scenario
from engine.simulation.populations.age import LANDINGS, sorts_catch


def _any_sorts(scenario: Scenario) -> bool:
    return any(map(sorts_catch, scenario.stock.values()))


@metric("Landings", "t", "higher", _any_sorts)
def landings(window: Window) -> Floats:
    """The average yearly catch less the discards, where the assessment keeps them apart."""
    track, stocks = window.track, window.scenario.stock.values()
    catch = track.catch[window.rows]
    sorts = np.array([[sorts_catch(stock)] for stock in stocks])
    landed = np.where(sorts, track.optional[LANDINGS][window.rows], catch)
    if "discards" in track.extra:  # fleets' catch over quota, which is of every size
        landed *= 1 - ratio(track.extra["discards"][window.managed_rows], catch)
    return window.average(window.with_total(window.by_variant(landed)))
