"""One year of a surplus-production stock. Arrays are [future] unless they say otherwise."""

import math

from engine.basics.arrays import Floats
from engine.basics.compiled import inlined, kernel

# Continuous time is followed in the steps that SPiCT fits it in.
STEPS = 16
# A stock below this share of K is gone.
_LAST_FISH = 1e-12


@inlined
def _growth(share: float, r: float, shape: float) -> float:
    """Growth per tonne and year at this share of K."""
    if shape == 2:
        return r * (1 - share)
    if shape == 1:
        return -r * math.log(share)
    return -r * math.expm1((shape - 1) * math.log(share)) / (shape - 1)


@kernel
def yearly_step(
    biomass: Floats,
    r: Floats,
    k: Floats,
    shape: Floats,
    luck: Floats,
    wanted: Floats,
    catch: Floats,
    f: Floats,
) -> None:
    """B becomes (B + growth) x luck - catch. Asking for all of B ends it, with no catch."""
    for i in range(len(biomass)):
        start = biomass[i]
        if start <= 0 or wanted[i] >= start:
            biomass[i], catch[i], f[i] = 0.0, 0.0, 1.0 if start > 0 else 0.0
            continue
        grown = start * (1 + _growth(start / k[i], r[i], shape[i]))
        biomass[i] = grown * luck[i] - wanted[i]
        catch[i], f[i] = wanted[i], wanted[i] / start
        if biomass[i] < _LAST_FISH * k[i]:
            biomass[i] = 0.0


@kernel
def weighted_pair(first: Floats, second: Floats, weight: float, out: Floats) -> None:
    for i in range(len(out)):
        out[i] = (first[i] + second[i]) * weight


@inlined
def _through_year(
    share: float, r: float, shape: float, luck: Floats, f: float
) -> tuple[float, float, float]:
    """The last and the mean share of K at a steady F, and the slope of that mean in F."""
    level, level_slope, mean, mean_slope = math.log(share), 0.0, 0.0, 0.0
    for step in range(STEPS):
        share = math.exp(level)
        mean += share / STEPS
        mean_slope += share * level_slope / STEPS
        growth = _growth(share, r, shape)
        if abs(growth) > STEPS * abs(level):
            # However fast it is, growth stops at K.
            level, level_slope = 0.0, 0.0
        else:
            level += growth / STEPS
            level_slope *= 1 + ((shape - 1) * growth - r) / STEPS
        level += luck[step] - f / STEPS
        level_slope -= 1 / STEPS
    return math.exp(level), mean, mean_slope


@kernel
def continuous_effort(
    biomass: Floats,
    r: Floats,
    k: Floats,
    shape: Floats,
    luck: Floats,
    wanted: Floats,
    most: Floats,
    f: Floats,
) -> None:
    """The lowest steady F that takes the catch, or `most`. `luck` is in logs, [step, future]."""
    for i in range(len(biomass)):
        f[i] = 0.0
        if biomass[i] <= 0 or wanted[i] <= 0:
            continue
        # Catch is concave in F, so Newton's steps climb to the root from below.
        for _ in range(50):
            _, mean, mean_slope = _through_year(biomass[i] / k[i], r[i], shape[i], luck[:, i], f[i])
            short, slope = wanted[i] / k[i] - f[i] * mean, mean + f[i] * mean_slope
            if slope <= 0 or f[i] + short / slope >= most[i]:
                f[i] = most[i]
                break
            f[i] += short / slope
            if abs(short) < 1e-5 * f[i] * slope:
                break


@kernel
def continuous_step(
    biomass: Floats, r: Floats, k: Floats, shape: Floats, luck: Floats, f: Floats, catch: Floats
) -> None:
    """Grow and fish through the year at a steady F."""
    for i in range(len(biomass)):
        catch[i] = 0.0
        if biomass[i] > 0:
            last, mean, _ = _through_year(biomass[i] / k[i], r[i], shape[i], luck[:, i], f[i])
            biomass[i] = last * k[i] if last > _LAST_FISH else 0.0
            catch[i] = f[i] * mean * k[i]
