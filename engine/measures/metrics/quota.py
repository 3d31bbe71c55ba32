"""How quotas are used in a mixed fishery, and how F keeps to its agreed range."""

import numpy as np
from numpy.typing import ArrayLike

from engine.basics.arrays import Flags, Floats, ratio
from engine.measures.metrics.base import metric
from engine.measures.window import Window
from engine.scenarios.scenario import Scenario

# F is on a bound if it is the same to three figures: a forecast never hits it exactly.
_ON_THE_BOUND = 1e-3


def has_fleets(scenario: Scenario) -> bool:
    return bool(scenario.fleets)


def has_f_ranges(scenario: Scenario) -> bool:
    return all((stock.flower, stock.fupper) != (None, None) for stock in scenario.stock.values())


def is_multistock(scenario: Scenario) -> bool:
    return scenario.rule.name == "multistock"


def used_share(window: Window, catch: Floats, quota: Floats) -> Floats:
    """Catch over quota, both [..., iteration]. NaN where fish are caught with no quota at all.

    A future with no quota has no ratio of its own, so then all futures are added together.
    """
    caught = catch.sum(-1)
    overall = np.where(caught > 0, ratio(caught, quota.sum(-1), otherwise=np.nan), 0.0)
    share = np.where((quota > 0).all(-1), window.typical(ratio(catch, quota)), overall)
    # Effort is solved to nine figures, and a quota that is used up should read as one.
    return np.where(np.abs(share - 1) < 1e-8, 1.0, share)


def _with_overall(window: Window, flags: Flags, overall: ArrayLike) -> Floats:
    return window.share(np.concatenate([flags, overall], axis=1) if window.several else flags)


@metric("Quota uptake", "share", "neither", has_fleets)
def uptake(window: Window) -> Floats:
    """The catch as a share of the TAC. Below 100% quota goes unused; above, the excess is
    discarded. It is blank where fish are caught without ever a TAC."""
    return used_share(window, window.catch.sum(0), window.tac.sum(0))


@metric("Overall uptake indicator", "index", "lower", has_fleets)
def uptake_indicator(window: Window) -> Floats:
    """The gap between TAC and catch as a share of the first year's TAC, squared and added over
    the stocks. Zero means that every quota is caught exactly."""
    track, stocks = window.track, len(window.scenario.stock)
    first = window.by_variant(track.tac[track.timeline.managed])
    # A stock that starts closed is measured against its MSY.
    scale = np.where(first > 0, first, window.points["msy"][:stocks])
    gap = ratio(window.tac[:, :stocks] - window.catch[:, :stocks], scale)
    return window.average(window.with_total(gap**2))


@metric("Discards", "t", "lower", has_fleets)
def discards(window: Window) -> Floats:
    """The average yearly catch that the fleets' quotas do not cover, thrown back dead."""
    discarded = window.by_variant(window.track.extra["discards"][window.managed_rows])
    return window.average(window.with_total(discarded))


@metric("Years inside the F range", "share", "higher", has_f_ranges)
def in_f_range(window: Window) -> Floats:
    """The share of years in which F is between Flower and Fupper. For the total, every stock's."""
    stocks = len(window.scenario.stock)
    f, low, high = window.f[:, :stocks], window.points["flower"], window.points["fupper"]
    inside = (f >= low[:stocks] * (1 - _ON_THE_BOUND)) & (f <= high[:stocks] * (1 + _ON_THE_BOUND))
    return _with_overall(window, inside, inside.all(axis=1, keepdims=True))


@metric("Advice at Fupper", "share", "neither", is_multistock)
def at_fupper(window: Window) -> Floats:
    """The share of years in which this stock's Fupper sets the advice; in total, any stock's."""
    advised = window.by_variant(window.track.advised_f[window.rows])
    held = advised >= window.points["fupper"][: len(window.scenario.stock)] * (1 - 1e-12)
    return _with_overall(window, held, held.any(axis=1, keepdims=True))
