"""Catch, its stability and fishing pressure."""

import numpy as np

from engine.basics.arrays import Floats, ratio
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
    per_future = ratio((change * counted).sum(0), counted.sum(0), otherwise=np.nan)
    return np.nan_to_num(window.typical(per_future))


@metric("Realized F", "per year", "neither")
def realized_f(window: Window) -> Floats:
    """The average fishing mortality on the whole stock, which compares across rules."""
    return window.average(window.f)


@metric("Years closed", "share", "lower")
def closures(window: Window) -> Floats:
    """The share of years in which the TAC is zero (a moratorium)."""
    return window.share(window.tac <= 0)


@metric("Advised F", "per year", "neither", lambda scenario: "f" in scenario.rule.needs)
def advised_f(window: Window) -> Floats:
    """The average F that the rule asks for. Under the escapement rule it is F on the surplus."""
    advised = window.mean_f(window.track.advised_f)
    given = ~np.isnan(advised)
    return window.typical(ratio(np.where(given, advised, 0).sum(0), given.sum(0), np.nan))
