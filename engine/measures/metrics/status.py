"""The stock and its fishery against the population model's own MSY."""

from engine.basics.arrays import Floats, ratio
from engine.measures.metrics.base import metric
from engine.measures.window import Window


@metric("Stock against Bmsy", "ratio", "higher")
def b_bmsy(window: Window) -> Floats:
    """SSB as a multiple of Bmsy, the size that gives the highest long-run catch."""
    years = window.scenario.evaluation.status_years or len(window.years)
    return window.average(window.b_bmsy[-years:])


@metric("Catch against MSY", "ratio", "higher")
def c_msy(window: Window) -> Floats:
    """The catch as a multiple of MSY, the highest catch that can be taken for ever."""
    return window.average(ratio(window.catch, window.true_point("msy")))


@metric("Years of overfishing", "share", "lower")
def p_overfishing(window: Window) -> Floats:
    """The share of years in which F is above the model's Fmsy."""
    return window.share(window.overfishing)
