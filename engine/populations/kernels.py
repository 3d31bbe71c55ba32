"""The compiled age step. Futures are the inner axis, so that each loop becomes vector code.

Ages that die alike form a group, and mortality is worked out once for each group.
"""

import numpy as np
from numpy.typing import NDArray

from engine.arrays import Floats
from engine.compiled import inlined, kernel

Groups = NDArray[np.int64]

# Futures handled together: few enough to stay in the processor's nearest cache.
_BLOCK = 512


@inlined
def dying(z: float) -> float:
    """1 - exp(-z) to within 1e-14, in plain arithmetic because a call to exp is not vectorised."""
    x = -min(z, 36.0) * (1 / 32)
    tail = 1 / 120 + x * (1 / 720 + x * (1 / 5040 + x * (1 / 40320 + x * (1 / 362880))))
    change = x * (1 + x * (1 / 2 + x * (1 / 6 + x * (1 / 24 + x * tail))))
    for _ in range(5):
        change *= change + 2
    return -change


@inlined
def _add_weighed(
    fish: Floats, weights: Floats, age: int, totals: Floats, group: int, start: int
) -> None:
    for kind in range(len(weights)):
        weight = weights[kind, age]
        if weight:
            total = totals[kind, group, start : start + len(fish)]
            for i in range(len(fish)):
                total[i] += weight * fish[i]


@kernel
def weigh(numbers: Floats, weights: Floats, groups: Groups, totals: Floats) -> None:
    """Sum numbers [age, future] x weights [kind, age] into totals [kind, group, future]."""
    totals[:] = 0.0
    for age in range(len(numbers) - 1, -1, -1):
        _add_weighed(numbers[age], weights, age, totals, groups[age], 0)


@kernel
def grow_older(
    numbers: Floats,
    survival: Floats,
    recruits: Floats,
    weights: Floats,
    groups: Groups,
    older: Floats,
    totals: Floats,
) -> None:
    """Put next year's numbers in `older`, which may be `numbers` itself, and `weigh` them."""
    last, futures = len(numbers) - 1, len(recruits)
    stayers = np.empty(_BLOCK)
    for start in range(0, futures, _BLOCK):
        stop = min(start + _BLOCK, futures)
        count = stop - start
        for kind in range(totals.shape[0]):
            for group in range(totals.shape[1]):
                total = totals[kind, group, start:stop]
                for i in range(count):
                    total[i] = 0.0
        fish, alive = numbers[last, start:stop], survival[groups[last], start:stop]
        for i in range(count):
            stayers[i] = fish[i] * alive[i]
        for age in range(last, 0, -1):
            fish, alive = numbers[age - 1, start:stop], survival[groups[age - 1], start:stop]
            aged = older[age, start:stop]
            for i in range(count):
                aged[i] = fish[i] * alive[i]
            if age == last:
                for i in range(count):
                    aged[i] += stayers[i]
            _add_weighed(aged, weights, age, totals, groups[age], start)
        young, born = older[0, start:stop], recruits[start:stop]
        for i in range(count):
            young[i] = born[i]
        _add_weighed(young, weights, 0, totals, groups[0], start)


@kernel
def baranov_catch(biomass: Floats, pattern: Floats, m: Floats, effort: Floats) -> Floats:
    """The catch from biomass [group, future] at F = effort [future] x pattern [group, future]."""
    catch = np.zeros(len(effort))
    for group in range(len(m)):
        fish, selected, natural = biomass[group], pattern[group], m[group]
        for i in range(len(effort)):
            f = effort[i] * selected[i]
            z = f + natural + 1e-30
            catch[i] += fish[i] * f / z * dying(z)
    return catch


@kernel
def baranov_effort(
    biomass: Floats, pattern: Floats, m: Floats, wanted: Floats, ceiling: float
) -> Floats:
    """The effort, at most `ceiling`, that takes the wanted catch. `pattern` is [group].

    Catch is concave in effort, so Newton's steps from zero rise to the root and never pass it.
    """
    efforts = np.zeros(len(wanted))
    catch, slope = np.empty(_BLOCK), np.empty(_BLOCK)
    for start in range(0, len(wanted), _BLOCK):
        effort, target = efforts[start : start + _BLOCK], wanted[start : start + _BLOCK]
        count = len(effort)
        for _ in range(100):
            catch[:] = 0.0
            slope[:] = 1e-300
            for group in range(len(m)):
                selected, natural = pattern[group], m[group]
                if selected == 0:
                    continue
                fish = biomass[group, start : start + count]
                for i in range(count):
                    f = effort[i] * selected
                    z = f + natural + 1e-30
                    dead, per_z = dying(z), 1 / z
                    catch[i] += fish[i] * f * per_z * dead
                    slope[i] += (
                        fish[i] * selected * per_z * (natural * per_z * dead + f * (1 - dead))
                    )
            unsettled = 0
            for i in range(count):
                better = min(ceiling, effort[i] + (target[i] - catch[i]) / slope[i])
                # A settled future stays put, whatever its neighbours still need.
                moves = better - effort[i] > 1e-11 * better
                effort[i] = better if moves else effort[i]
                unsettled += moves
            if not unsettled:
                break
    return efforts


@kernel
def fish_groups(
    biomass: Floats, pressure: Floats, m: Floats, pope: bool, survival: Floats, catch: Floats
) -> None:
    """Fill survival [group, future] and catch [future].

    `pressure` [group, future] is F, or under Pope's equation the share taken in mid-year.
    """
    catch[:] = 0.0
    for group in range(len(m)):
        fish, pressed, alive, natural = biomass[group], pressure[group], survival[group], m[group]
        if pope:
            half_year = np.exp(-natural / 2)
            for i in range(len(catch)):
                catch[i] += fish[i] * half_year * pressed[i]
                alive[i] = half_year * half_year * (1 - pressed[i])
        else:
            for i in range(len(catch)):
                z = pressed[i] + natural + 1e-30
                dead = dying(z)
                catch[i] += fish[i] * pressed[i] / z * dead
                alive[i] = 1 - dead


@kernel
def weighted_sum(values: Floats, weights: Floats, total: Floats) -> None:
    """`weights @ values`, summed in a fixed order, which BLAS does not promise."""
    total[:] = 0.0
    for row in range(len(weights)):
        weight, value = weights[row], values[row]
        if weight:
            for i in range(len(total)):
                total[i] += weight * value[i]
