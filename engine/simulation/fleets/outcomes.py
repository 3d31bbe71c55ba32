"""What each fleet caught and what stopped it, worked out from a track."""

from dataclasses import dataclass

import numpy as np

from engine.basics.arrays import Flags, Floats
from engine.scenarios.fleets import FleetBehaviour
from engine.simulation.fleets.layout import Layout
from engine.simulation.fleets.quotas import Quotas, Settlement, excess
from engine.simulation.track import Track

# Quotas that allow efforts this close run out together.
_TIE = 1e-6
# A quota of an all but extinct stock would last for ever. Its effort is reported as this.
_ENDLESS = 100.0


@dataclass(frozen=True)
class Outcome:
    """One fleet. Arrays are [year, stock that it catches, future]."""

    quota: Floats  # tonnes
    catch: Floats
    unused: Floats  # of the year's own quota, neither caught nor given to another stock
    settled: Settlement
    effort: Floats  # [year, 1, future], as a multiple of recent effort
    effort_allowed: Floats  # by each quota, at the year's catch rates
    choke: Flags  # of the quotas that can stop the fleet, this runs out first, below the ceiling
    limiting: Flags  # the fleet stopped because this quota ran out
    at_ceiling: Flags  # [year, 1, future]


def outcome_of(
    fleet: int, behaviour: FleetBehaviour, layout: Layout, track: Track, years: slice
) -> Outcome:
    """`years` counts from the first managed year."""
    pairs = slice(*layout.pairs_of_fleet[fleet : fleet + 2])
    quotas, binds = Quotas(behaviour, layout, track, years, pairs), layout.binds[pairs, None]
    effort, ceiling = track.extra["effort"][years, fleet, None], layout.ceiling[fleet]
    rate = track.extra["catch_rate"][years, pairs]
    lasts, catch = quotas.limit / (rate + 1e-200), rate * effort
    first = lasts[:, layout.binds[pairs]].min(axis=1, initial=ceiling, keepdims=True)
    choke = binds & (lasts <= first * (1 + _TIE))
    limiting = binds & (np.abs(lasts - effort) <= _TIE * effort)
    if behaviour.species_transfer:
        # The fleet passed its first quota, and stopped when no other could cover it.
        limiting |= choke & (effort < ceiling) & ~limiting.any(axis=1, keepdims=True)
    tac = track.tac[track.timeline.managed :][years, layout.pair_stock[pairs]]
    quota, settled = tac * layout.quota_share[pairs, None], quotas.settle(catch)
    return Outcome(
        quota=quota,
        catch=catch,
        unused=excess(quota, catch + settled.given, catch),
        settled=settled,
        effort=effort,
        effort_allowed=np.minimum(lasts, max(ceiling, _ENDLESS)),
        choke=choke,
        limiting=limiting,
        at_ceiling=effort >= ceiling,
    )
