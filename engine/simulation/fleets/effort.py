"""The compiled search for the effort at which every fleet stops.

Fleets compete: the more the others fish, the less a day at sea catches. From zero effort, each
round gives a fleet the effort that its quotas allow at the current catch rates. Rates can only
fall, so effort rises to the answer and a fleet that stops at its first quota never passes it.
"""

import numpy as np

from engine.basics.arrays import Flags, Floats
from engine.basics.compiled import kernel
from engine.simulation.fleets.layout import Layout
from engine.simulation.populations.kernels import dying

# Futures solved together. A slow one holds up only its own block.
_BLOCK = 128
_TOLERANCE = 1e-10
_MOST_ROUNDS = 500


@kernel
def solve_effort(
    layout: Layout,
    biomass: Floats,
    catchability: Floats,
    limit: Floats,
    pool: Floats,
    effort: Floats,
    rate: Floats,
    pressure: Floats,
) -> None:
    """Fill effort [fleet], the catch per unit effort `rate` [pair] and pressure [age].

    They follow from biomass [age], catchability [link], the `limit` on each catch [pair] and the
    `pool` of `Quotas`. Every array has the future as its last axis.
    """
    for start in range(0, limit.shape[1], _BLOCK):
        stop = min(start + _BLOCK, limit.shape[1])
        fish, q = _block(biomass, start, stop), _block(catchability, start, stop)
        limits, pools = _block(limit, start, stop), _block(pool, start, stop)
        efforts = np.zeros((len(effort), stop - start))
        rates = np.empty((len(rate), stop - start))
        pressures = np.empty((len(pressure), stop - start))
        for round_ in range(_MOST_ROUNDS + 1):
            _catch_rates(layout, fish, q, efforts, rates, pressures)
            if round_ == _MOST_ROUNDS or not _raise_effort(layout, limits, pools, rates, efforts):
                break
        _put(efforts, effort, start)
        _put(rates, rate, start)
        _put(pressures, pressure, start)


@kernel
def _block(values: Floats, start: int, stop: int) -> Floats:
    block = np.empty((len(values), stop - start))
    for row in range(len(values)):
        source = values[row, start:stop]
        for i in range(stop - start):
            block[row, i] = source[i]
    return block


@kernel
def _put(block: Floats, values: Floats, start: int) -> None:
    for row in range(len(values)):
        target = values[row, start:]
        for i in range(block.shape[1]):
            target[i] = block[row, i]


@kernel
def _catch_rates(
    layout: Layout, fish: Floats, q: Floats, effort: Floats, rate: Floats, pressure: Floats
) -> None:
    count = fish.shape[1]
    load, catch = np.zeros((len(layout.patterns), count)), np.zeros((len(layout.patterns), count))
    wanted, exposed = np.empty(count), np.empty(count)
    for link in range(len(q)):
        pattern, fleet = layout.link_pattern[link], layout.pair_fleet[layout.link_pair[link]]
        for i in range(count):
            load[pattern, i] += effort[fleet, i] * q[link, i]
    for stock in range(len(layout.pope)):
        first, most = layout.ages_of_stock[stock], layout.max_pressure[stock]
        patterns = range(layout.patterns_of_stock[stock], layout.patterns_of_stock[stock + 1])
        for age in range(first, layout.ages_of_stock[stock + 1]):
            for i in range(count):
                wanted[i] = 1e-30
            for pattern in patterns:
                selected = layout.patterns[pattern, age - first]
                for i in range(count):
                    wanted[i] += selected * load[pattern, i]
            # `exposed` is the catch for each unit of pressure wanted. Above the most that can be
            # taken of an age, all fleets lose in proportion.
            natural = layout.m[age]
            if layout.pope[stock]:
                half_year = np.exp(-natural / 2)
                for i in range(count):
                    exposed[i] = fish[age, i] * half_year * min(1.0, most / wanted[i])
            else:
                for i in range(count):
                    f = min(wanted[i], most)
                    exposed[i] = fish[age, i] * dying(f + natural) * f / ((f + natural) * wanted[i])
            for i in range(count):
                pressure[age, i] = min(wanted[i] - 1e-30, most)
            for pattern in patterns:
                selected = layout.patterns[pattern, age - first]
                for i in range(count):
                    catch[pattern, i] += selected * exposed[i]
    for pair in range(len(rate)):
        for i in range(count):
            rate[pair, i] = 0.0
    for link in range(len(q)):
        pattern, pair = layout.link_pattern[link], layout.link_pair[link]
        for i in range(count):
            rate[pair, i] += q[link, i] * catch[pattern, i]


@kernel
def _raise_effort(layout: Layout, limit: Floats, pool: Floats, rate: Floats, effort: Floats) -> int:
    """Move effort to where the quotas run out at these rates, and count the moves."""
    count, moved = effort.shape[1], 0
    stop = np.empty(count)
    for fleet in range(len(effort)):
        ceiling, last_quota = layout.ceiling[fleet], layout.to_last_quota[fleet]
        first, end = layout.pairs_of_fleet[fleet], layout.pairs_of_fleet[fleet + 1]
        start = 0.0 if last_quota or first == end else ceiling
        for i in range(count):
            stop[i] = start
        binding = 0
        for pair in range(first, end):
            if layout.binds[pair]:
                binding += 1
                for i in range(count):
                    lasts = limit[pair, i] / (rate[pair, i] + 1e-200)
                    stop[i] = max(stop[i], lasts) if last_quota else min(stop[i], lasts)
        if len(pool) and binding > 1 and not last_quota:
            _transfer_between_species(layout.binds, first, end, limit, pool, rate, ceiling, stop)
        for i in range(count):
            better = min(stop[i], ceiling)
            # A settled effort stays put, whatever other futures still need.
            moves = better - effort[fleet, i] > _TOLERANCE * better
            effort[fleet, i] = better if moves else effort[fleet, i]
            moved += moves
    return moved


@kernel
def _transfer_between_species(
    binds: Flags,
    first: int,
    end: int,
    limit: Floats,
    pool: Floats,
    rate: Floats,
    ceiling: float,
    stop: Floats,
) -> None:
    """Move `stop` on from a fleet's first quota, until its unused quotas cover no more.

    What is left to transfer falls with effort in straight pieces, which are walked in turn.
    """
    pairs = len(limit)
    for i in range(len(stop)):
        effort = stop[i]
        for _ in range(3 * (end - first)):
            left, slope, corner, utmost = 0.0, 0.0, ceiling, ceiling
            for pair in range(first, end):
                if not binds[pair]:
                    continue
                per_effort = rate[pair, i] + 1e-200
                held, offered = pool[pair, i], pool[pairs + pair, i]
                catch, lasts = effort * per_effort, limit[pair, i] / per_effort
                left += min(offered, max(0.0, held - catch)) - max(0.0, catch - limit[pair, i])
                shrinks, spent = (held - offered) / per_effort, held / per_effort
                if shrinks <= effort < spent or lasts <= effort:
                    slope += per_effort
                for turn in (shrinks, spent, lasts):
                    corner = min(corner, turn) if turn > effort else corner
                if not pool[2 * pairs + pair, i]:
                    utmost = min(utmost, lasts)
            used_up = effort + max(left, 0.0) / slope if slope else utmost
            effort = min(corner, used_up, utmost)
            if corner >= min(used_up, utmost):
                break
        stop[i] = effort
