"""The compiled age step. Futures are the inner axis, so that each loop becomes vector code.

Ages that die alike form a group, and mortality is worked out once for each group. Where a kernel
reads `_own`, a schedule may be [group], or [group, future] because each future draws its own.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numba import types
from numba.extending import overload
from numpy.typing import NDArray

from engine.basics.arrays import Floats
from engine.basics.compiled import inlined, kernel

Groups = NDArray[np.int64]

# Futures handled together: few enough to stay in the processor's nearest cache.
_BLOCK = 1024
_ROOT_2, _LOG_2 = math.sqrt(2), math.log(2)


def _own(values: Any, futures: int | slice) -> Any:
    """These futures' part of an array, or the one number that holds for them all."""
    return values[futures] if np.ndim(values) else values


@overload(_own)
def _compiled_own(values: Any, futures: Any) -> Callable[[Any, Any], Any]:
    def part(values: Any, futures: Any) -> Any:
        return values[futures]

    def whole(values: Any, futures: Any) -> Any:
        return values

    return part if isinstance(values, types.Array) else whole


@inlined
def dying(z: float) -> float:
    """1 - exp(-z) to within 1e-14, in plain arithmetic because a call to exp is not vectorised."""
    x = -min(z, 36.0) * (1 / 32)
    # In pairs of terms, since the processor would wait at each link of one long chain.
    x2 = x * x
    x4 = x2 * x2
    head = (x + x2 * (1 / 2)) + x2 * x * (1 / 6 + x * (1 / 24))
    tail = (1 / 120 + x * (1 / 720)) + x2 * (1 / 5040 + x * (1 / 40320)) + x4 * (1 / 362880)
    change = head + x4 * x * tail
    for _ in range(5):
        change *= change + 2
    return -change


@inlined
def f_that_takes(share: float) -> float:
    """-log(1 - share) to within 1e-15, in plain arithmetic for the same reason."""
    left, doublings = 1 - share, 0.0
    for step in (32, 16, 8, 4, 2, 1):
        factor = float(1 << step)
        small = left * factor < _ROOT_2
        left, doublings = left * (factor if small else 1.0), doublings + (step if small else 0.0)
    # Taking a small share from one loses its digits.
    x = (1 - left if doublings else share) / (1 + left)
    x2 = x * x
    x4 = x2 * x2
    x8 = x4 * x4
    head = (1 + x2 * (1 / 3)) + x4 * (1 / 5 + x2 * (1 / 7))
    tail = (1 / 9 + x2 * (1 / 11)) + x4 * (1 / 13 + x2 * (1 / 15)) + x8 * (1 / 17 + x2 * (1 / 19))
    return 2 * x * (head + x8 * tail) + doublings * _LOG_2


@inlined
def _any(values: Floats) -> bool:
    found = False
    for i in range(len(values)):
        found |= values[i] != 0
    return found


@inlined
def _weigh_age(
    fish: Floats, weights: Floats, age: int, totals: Floats, group: int, start: int, first_kind: int
) -> None:
    for kind in range(first_kind, len(weights)):
        weight = weights[kind, age]
        if weight:
            total = totals[kind, group, start : start + len(fish)]
            for i in range(len(fish)):
                total[i] += weight * fish[i]


@kernel
def weigh(numbers: Floats, weights: Floats, groups: Groups, totals: Floats) -> None:
    """Sum numbers [age, future] x weights [kind, age] into totals [kind, group, future]."""
    totals[:] = 0.0
    for age in range(len(numbers)):
        _weigh_age(numbers[age], weights, age, totals, groups[age], 0, 0)


@inlined
def _four_ages_on(
    numbers: Floats,
    rows: Groups,
    age: int,
    start: int,
    alive: Floats,
    weights: Floats,
    spawners: Floats,
    catchable: Floats,
) -> None:
    """Ages of one group in one pass, which reads and writes their totals a quarter as often."""
    stop = start + len(alive)
    first, second = numbers[rows[age], start:stop], numbers[rows[age + 1], start:stop]
    third, fourth = numbers[rows[age + 2], start:stop], numbers[rows[age + 3], start:stop]
    s1, s2, s3, s4 = weights[0, age], weights[0, age + 1], weights[0, age + 2], weights[0, age + 3]
    c1, c2, c3, c4 = weights[1, age], weights[1, age + 1], weights[1, age + 2], weights[1, age + 3]
    for i in range(len(alive)):
        share = alive[i]
        n1, n2, n3, n4 = first[i] * share, second[i] * share, third[i] * share, fourth[i] * share
        first[i], second[i], third[i], fourth[i] = n1, n2, n3, n4
        spawners[i] = spawners[i] + s1 * n1 + s2 * n2 + s3 * n3 + s4 * n4
        catchable[i] = catchable[i] + c1 * n1 + c2 * n2 + c3 * n3 + c4 * n4


@kernel
def grow_older(
    numbers: Floats,
    rows: Groups,
    survival: Floats,
    recruits: Floats,
    weights: Floats,
    groups: Groups,
    totals: Floats,
) -> None:
    """Advance `numbers` by a year in place, and `weigh` them.

    A cohort keeps its row for life, which spares moving it; `rows` [age] says where each age is.
    """
    last = len(rows) - 1
    freed = rows[last - 1]
    for age in range(last - 1, 0, -1):
        rows[age] = rows[age - 1]
    rows[0] = freed
    for start in range(0, len(recruits), _BLOCK):
        stop = min(start + _BLOCK, len(recruits))
        for kind in range(totals.shape[0]):
            for group in range(totals.shape[1]):
                total = totals[kind, group, start:stop]
                for i in range(len(total)):
                    total[i] = 0.0
        oldest, staying = numbers[rows[last], start:stop], survival[groups[last], start:stop]
        young, joining = numbers[freed, start:stop], survival[groups[last - 1], start:stop]
        born = recruits[start:stop]
        for i in range(len(young)):
            oldest[i] = oldest[i] * staying[i] + young[i] * joining[i]
            young[i] = born[i]
        _weigh_age(young, weights, 0, totals, groups[0], start, 0)
        _weigh_age(oldest, weights, last, totals, groups[last], start, 0)
        age = 1
        while age < last:
            fish, alive = numbers[rows[age], start:stop], survival[groups[age - 1], start:stop]
            spawning, caught = weights[0, age], weights[1, age]
            spawners = totals[0, groups[age], start:stop]
            catchable = totals[1, groups[age], start:stop]
            count = 1
            if not (spawning or caught):
                for i in range(len(fish)):
                    fish[i] *= alive[i]
            elif age + 4 <= last and groups[age - 1] == groups[age + 3]:
                count = 4
                _four_ages_on(numbers, rows, age, start, alive, weights, spawners, catchable)
            else:
                for i in range(len(fish)):
                    left = fish[i] * alive[i]
                    fish[i] = left
                    spawners[i] += spawning * left
                    catchable[i] += caught * left
            for each in range(age, age + count * (len(weights) > 2)):
                fish = numbers[rows[each], start:stop]
                _weigh_age(fish, weights, each, totals, groups[each], start, 2)
            age += count


@kernel
def pope_effort(
    biomass: Floats, pattern: Floats, m: Floats, wanted: Floats, ceiling: float
) -> Floats:
    """Like `baranov_effort`, where effort x pattern is the share taken in mid-year."""
    effort = np.full(len(wanted), 1e-200)
    for group in range(len(m)):
        fish, share = biomass[group], pattern[group] * np.exp(-m[group] / 2)
        for i in range(len(wanted)):
            effort[i] += _own(share, i) * fish[i]
    for i in range(len(wanted)):
        effort[i] = min(wanted[i] / effort[i], ceiling)
    return effort


@kernel
def baranov_catch(
    biomass: Floats, pattern: Floats, m: Floats, effort: Floats, error: Floats
) -> Floats:
    """`error` times the catch from biomass at F = effort [future] x pattern [group, future]."""
    catch = np.zeros(len(effort))
    for group in range(len(m)):
        fish, selected, natural = biomass[group], pattern[group], m[group]
        if not _any(fish):
            continue
        for i in range(len(effort)):
            f = effort[i] * selected[i]
            z = f + natural + 1e-30
            catch[i] += fish[i] * f / z * dying(z)
    for i in range(len(catch)):
        catch[i] *= error[i]
    return catch


@kernel
def baranov_effort(
    biomass: Floats, pattern: Floats, m: Floats, wanted: Floats, ceiling: float
) -> Floats:
    """The effort, at most `ceiling`, that takes the wanted catch.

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
                block = slice(start, start + count)
                selections, deaths = _own(pattern[group], block), _own(m[group], block)
                if pattern.ndim == 1 and _own(selections, 0) == 0:
                    continue
                fish = biomass[group, start : start + count]
                for i in range(count):
                    # With no mortality at all, the slope at zero effort would come out as zero.
                    selected, natural = _own(selections, i), _own(deaths, i) + 1e-30
                    f = effort[i] * selected
                    z = f + natural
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
def pressure_for(
    biomass: Floats, pattern: Floats, m: Floats, wanted: Floats, ceiling: float, pope: bool
) -> Floats:
    """The pressure [group, future] that takes the wanted catch, at an effort up to `ceiling`."""
    if pope:
        effort = pope_effort(biomass, pattern, m, wanted, ceiling)
    else:
        effort = baranov_effort(biomass, pattern, m, wanted, ceiling)
    pressure = np.empty(biomass.shape)
    for group in range(len(pressure)):
        pressed, selected = pressure[group], pattern[group]
        for i in range(len(effort)):
            pressed[i] = _own(selected, i) * effort[i]
    return pressure


@kernel
def fish_groups(
    biomass: Floats,
    pressure: Floats,
    m: Floats,
    pope: bool,
    fbar_weights: Floats,
    survival: Floats,
    catch: Floats,
    fbar: Floats,
    by_group: Floats | None,
) -> None:
    """Fill survival [group, future], catch and Fbar [future], and turn `pressure` into F in place.

    `pressure` [group, future] is F, or under Pope's equation the share taken in mid-year.
    `by_group` takes the catch [group, future].
    """
    for i in range(len(catch)):
        catch[i] = 0.0
    for group in range(len(m)):
        fish, pressed, alive, natural = biomass[group], pressure[group], survival[group], m[group]
        if pope:
            half_year = np.exp(-_own(natural, 0) / 2)  # Pope's equation draws no M
            for i in range(len(catch)):
                caught = fish[i] * half_year * pressed[i]
                catch[i] += caught
                alive[i] = half_year * half_year * (1 - pressed[i])
                if by_group is not None:
                    by_group[group, i] = caught
            if _any(pressed):
                for i in range(len(catch)):
                    pressed[i] = f_that_takes(pressed[i])
        else:
            for i in range(len(catch)):
                z = pressed[i] + _own(natural, i) + 1e-30
                dead = dying(z)
                caught = fish[i] * pressed[i] / z * dead
                catch[i] += caught
                alive[i] = 1 - dead
                if by_group is not None:
                    by_group[group, i] = caught
    weighted_sum(pressure, fbar_weights, fbar)


@kernel
def apply_drawn(values: Floats, table: Floats, drawn: Groups, replace: bool) -> None:
    """Multiply values [row, future] by the column of table [row, year] that each future drew.

    `drawn` is [iteration], and repeats along the futures. `replace` sets the values instead.
    """
    own = np.empty(len(drawn))
    for row in range(len(values)):
        for i in range(len(drawn)):
            own[i] = table[row, np.uint64(drawn[i])]
        for start in range(0, values.shape[1], len(own)):
            copy = values[row, start : start + len(own)]
            for i in range(len(own)):
                copy[i] = own[i] if replace else copy[i] * own[i]


@kernel
def weighted_sum(values: Floats, weights: Floats, total: Floats) -> None:
    """`weights @ values`, summed in a fixed order, which BLAS does not promise."""
    for i in range(len(total)):
        total[i] = 0.0
    for row in range(len(weights)):
        weight, value = weights[row], values[row]
        if weight:
            for i in range(len(total)):
                total[i] += weight * value[i]
