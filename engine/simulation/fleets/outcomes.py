"""What each fleet caught and what stopped it, worked out from a track."""

from dataclasses import dataclass

import numpy as np

from engine.basics.arrays import Flags, Floats
from engine.simulation.fleets.layout import Layout
from engine.simulation.track import Track

# Quotas that allow efforts this close run out together.
_TIE = 1e-6
# A quota of an all but extinct stock would last for ever. Its effort is reported as this.
_ENDLESS = 100.0


@dataclass(frozen=True)
class Outcome:
    """One fleet. Arrays are [stock that it catches, year, future]."""

    quota: Floats  # tonnes
    catch: Floats
    discards: Floats
    effort: Floats  # [year, future], as a multiple of recent effort
    effort_allowed: Floats  # by each quota, at the year's catch rates
    choke: Flags  # this quota runs out first, before the ceiling is reached
    limiting: Flags  # the fleet stopped as this quota ran out
    at_ceiling: Flags  # [year, future]


def outcome_of(fleet: int, layout: Layout, track: Track, years: slice) -> Outcome:
    """`years` counts from the first managed year."""
    pairs = slice(*layout.pairs_of_fleet[fleet : fleet + 2])
    stocks, share = layout.pair_stock[pairs], layout.quota_share[pairs, None, None]
    effort, ceiling = track.extra["effort"][years, fleet], layout.ceiling[fleet]
    rate = track.extra["catch_rate"][years, pairs].swapaxes(0, 1)
    allowed = track.extra["allowed"][years, stocks].swapaxes(0, 1) * share
    lasts, catch = allowed / (rate + 1e-200), rate * effort
    first = lasts.min(axis=0, initial=ceiling)
    return Outcome(
        quota=track.tac[track.timeline.managed :][years, stocks].swapaxes(0, 1) * share,
        catch=catch,
        discards=excess(catch, allowed),
        effort=effort,
        effort_allowed=np.minimum(lasts, max(ceiling, _ENDLESS)),
        choke=lasts <= first * (1 + _TIE),
        limiting=np.abs(lasts - effort) <= _TIE * effort,
        at_ceiling=effort >= ceiling,
    )


def excess(catch: Floats, allowed: Floats) -> Floats:
    """The catch over quota, with rounding error left out."""
    over = catch - allowed
    over *= over > 1e-9 * catch
    return np.abs(over, out=over)
