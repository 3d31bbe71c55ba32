"""The compiled search for the effort at which every fleet stops.

Fleets compete: the more the others fish, the less a day at sea catches. From zero effort, each
round gives a fleet the effort that its quotas allow at the current catch rates. Rates can only
fall, so effort rises to the answer and a fleet that stops at its first quota never passes it.
"""

import numpy as np

from engine.basics.arrays import Floats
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
    allowed: Floats,
    last_quota: bool,
    effort: Floats,
    rate: Floats,
    pressure: Floats,
) -> None:
    """Fill effort [fleet], the catch per unit effort `rate` [pair] and pressure [age].

    They follow from biomass [age], catchability [link] and the allowed catch [stock]. Every
    array has the future as its last axis.
    """
    for start in range(0, allowed.shape[1], _BLOCK):
        stop = min(start + _BLOCK, allowed.shape[1])
        fish, q = _block(biomass, start, stop), _block(catchability, start, stop)
        tac = _block(allowed, start, stop)
        efforts = np.zeros((len(effort), stop - start))
        rates = np.empty((len(rate), stop - start))
        pressures = np.empty((len(pressure), stop - start))
        for round_ in range(_MOST_ROUNDS + 1):
            _catch_rates(layout, fish, q, efforts, rates, pressures)
            if round_ == _MOST_ROUNDS or not _raise_effort(layout, tac, rates, last_quota, efforts):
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
def _raise_effort(
    layout: Layout, tac: Floats, rate: Floats, last_quota: bool, effort: Floats
) -> int:
    """Move effort to where the quotas run out at these rates, and count the moves."""
    count, moved = effort.shape[1], 0
    limit = np.empty(count)
    for fleet in range(len(effort)):
        ceiling = layout.ceiling[fleet]
        pairs = range(layout.pairs_of_fleet[fleet], layout.pairs_of_fleet[fleet + 1])
        start = 0.0 if last_quota or not len(pairs) else ceiling
        for i in range(count):
            limit[i] = start
        for pair in pairs:
            stock, share = layout.pair_stock[pair], layout.quota_share[pair]
            for i in range(count):
                lasts = share * tac[stock, i] / (rate[pair, i] + 1e-200)
                limit[i] = max(limit[i], lasts) if last_quota else min(limit[i], lasts)
        for i in range(count):
            better = min(limit[i], ceiling)
            # A settled effort stays put, whatever other futures still need.
            moves = better - effort[fleet, i] > _TOLERANCE * better
            effort[fleet, i] = better if moves else effort[fleet, i]
            moved += moves
    return moved
