"""Catch, its stability and fishing pressure."""

import numpy as np

from engine.basics.arrays import Flags, Floats
from engine.measures.metrics.base import metric
from engine.measures.window import Window

# A catch below one gram is rounding error, and no base for a relative change.
_NO_CATCH = 1e-6


@metric("Catch", "t", "higher")
def catch(window: Window) -> Floats:
    """The average yearly catch, with any discards."""
    return window.average(window.catch)


@metric("Yearly change in catch", "share", "lower")
def icv(window: Window) -> Floats:
    """How much the catch changes from one year to the next (ICV). Years that follow a zero catch
    are left out; closures counts those."""
    rows = window.rows
    first = max(rows.start - 1, window.track.timeline.assessed)
    catches = window.with_total(window.by_variant(window.track.catch[first : rows.stop]))
    counted = catches[:-1] > _NO_CATCH
    change = np.abs(np.diff(catches, axis=0)) / np.maximum(catches[:-1], _NO_CATCH)
    return np.nan_to_num(window.average(change, counted))


@metric("Realized F", "per year", "neither")
def realized_f(window: Window) -> Floats:
    """The average fishing mortality on the whole stock, which compares across rules."""
    return window.average(window.f)


def closed(window: Window) -> Flags:
    """Where the TAC is zero. The total is closed when any stock with a TAC of its own is."""
    shut = window.tac <= 0
    if window.several and not window.scenario.pooled:
        shut[:, -1] = shut[:, :-1].any(axis=1)
    return shut


@metric("Years closed", "share", "lower")
def closures(window: Window) -> Floats:
    """The share of years in which the TAC is zero (a moratorium); in total, any stock's."""
    return window.share(closed(window))


@metric("Advised F", "per year", "neither", lambda scenario: "f" in scenario.rule.needs)
def advised_f(window: Window) -> Floats:
    """The average F that the rule asks for. Under the escapement rule it is F on the surplus."""
    advised = window.mean_f(window.track.advised_f)
    return window.average(advised, ~np.isnan(advised))
