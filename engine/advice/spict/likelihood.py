"""Minus the log of the joint density of states, data and priors, with its derivatives in states.

With x = ln B, f = ln F and a step of h = 1/16 year:

    x[t+h] ~ N(x + h (growth(x) - F - sdb²/2), sdb² h)      f[t+h] ~ N(f + jump, sdf² h)
    ln C   ~ N(ln(h * the year's sum of F B), sdc²)         ln I   ~ N(ln q + x, sdi²)
"""

from dataclasses import dataclass

import numpy as np

from engine.advice.spict.banded import WIDTH, Curvature
from engine.advice.spict.data import STEP, STEPS, Data, Integers
from engine.advice.spict.priors import VAGUE_SD, Priors
from engine.advice.spict.quantities import Numbers, growth_rate, log_quantities, reference_points

HALF_LOG_TAU = 0.5 * np.log(2 * np.pi)
# spict's objective holds a vague prior on an effort error that catch-and-index fits never use.
_UNUSED_EFFORT_PRIOR = 0.5 * (np.log(0.2 / 0.4) / VAGUE_SD) ** 2 + np.log(VAGUE_SD) + HALF_LOG_TAU
# F is in logs, so a closed fishery keeps a trace of it, and reopens at its former level.
_LOG_CLOSED = np.log(1e-6)


@dataclass(frozen=True)
class Density:
    value: Numbers
    gradient: Numbers
    curvature: Curvature


class Model:
    """One data set on a grid of at least `points`. `jumps` multiplies F on reaching a point."""

    def __init__(
        self, data: Data, priors: Priors, points: int = 0, jumps: dict[int, float] | None = None
    ) -> None:
        self.data, self.priors, self.jumps = data, priors, jumps or {}
        self.windows = 2 * data.point(data.catch.time)[:, None] + np.arange(WIDTH)
        # Index values and priors on states each bear on a single state.
        self.singles: Integers = np.concatenate(
            [2 * data.point(data.index.time), [2 * p.point + p.on_f for p in priors.states]]
        )
        needed = max(self.windows.max(initial=0), self.singles.max()) // 2 + 1
        self.points = int(max(points, needed))
        self.log_jumps = np.zeros(self.points - 1)
        for point, multiplier in self.jumps.items():
            self.log_jumps[point - 1] = np.log(multiplier)
        for year in data.closed:
            self.log_jumps[data.point([year, year + 1]) - 1] += (_LOG_CLOSED, -_LOG_CLOSED)

    def density(self, theta: Numbers, states: Numbers, exact: float = 1.0) -> Density:
        """`exact=0` gives the Gauss-Newton curvature, which is always positive definite."""
        logs = log_quantities(theta)
        gradient = np.zeros_like(states)
        diagonals = np.zeros((*states.shape[:-1], 3, states.shape[-1]), states.dtype)
        value = _UNUSED_EFFORT_PRIOR + sum(
            _normal(logs[name][..., which] - median, np.log(sd))
            for name, (which, median, sd) in self.priors.parameters.items()
        )
        value += self._add_biomass(logs, states, gradient, diagonals, exact)
        value += self._add_fishing(logs, states, gradient, diagonals)
        value += self._add_singles(theta, logs, states, gradient, diagonals)

        log_catch, shares = predicted_catch(states, self.windows)
        error = log_catch - self.data.catch.log_value
        log_sd = logs["sdc"] + np.log(self.data.catch.sd_factor)
        precision = np.exp(-2 * log_sd)
        pull = (precision * error)[..., None] * shares
        gradient[..., self.windows] += pull
        diagonals[..., 0, self.windows] += exact * pull
        diagonals[..., 1, self.windows[:, ::2]] += exact * pull[..., ::2]
        curvature = Curvature(diagonals, self.windows, shares, precision * (1 - exact * error))
        return Density(value + _normal(error, log_sd), gradient, curvature)

    def _add_biomass(
        self,
        logs: dict[str, Numbers],
        states: Numbers,
        gradient: Numbers,
        diagonals: Numbers,
        exact: float,
    ) -> Numbers:
        x, f, next_x = slice(0, -2, 2), slice(1, -2, 2), slice(2, None, 2)
        variance, bend = np.exp(2 * logs["sdb"]), np.expm1(logs["n"])
        growth = growth_rate(logs, states[..., x])
        fished = STEP * np.exp(states[..., f])
        error = states[..., next_x] - states[..., x] - STEP * (growth - variance / 2) + fished
        crowding = STEP * (np.exp(logs["r"]) - bend * growth)  # minus h d(growth)/dx
        carried = 1 - crowding
        precision = STEPS / variance
        pull = precision * error
        gradient[..., next_x] += pull
        gradient[..., x] -= pull * carried
        gradient[..., f] += pull * fished
        diagonals[..., 0, next_x] += precision
        diagonals[..., 0, x] += precision * carried**2 + exact * pull * bend * crowding
        diagonals[..., 0, f] += (precision * fished + exact * pull) * fished
        diagonals[..., 1, x] -= precision * carried * fished
        diagonals[..., 1, f] += precision * fished
        diagonals[..., 2, x] -= precision * carried
        return _normal(error, logs["sdb"] + np.log(STEP) / 2)

    def _add_fishing(
        self, logs: dict[str, Numbers], states: Numbers, gradient: Numbers, diagonals: Numbers
    ) -> Numbers:
        f, next_f = slice(1, -2, 2), slice(3, None, 2)
        error = states[..., next_f] - states[..., f] - self.log_jumps
        precision = STEPS * np.exp(-2 * logs["sdf"])
        gradient[..., next_f] += precision * error
        gradient[..., f] -= precision * error
        diagonals[..., 0, next_f] += precision
        diagonals[..., 0, f] += precision
        diagonals[..., 2, f] -= precision
        return _normal(error, logs["sdf"] + np.log(STEP) / 2)

    def _add_singles(
        self,
        theta: Numbers,
        logs: dict[str, Numbers],
        states: Numbers,
        gradient: Numbers,
        diagonals: Numbers,
    ) -> Numbers:
        index, zero = self.data.index, np.zeros_like(logs["k"])
        scales = {"": zero, "k": logs["k"]}
        if any(prior.relative_to not in scales for prior in self.priors.states):
            points = reference_points(theta, self.priors.stochastic)
            scales |= {"bmsy": np.log(points[..., :1]), "fmsy": np.log(points[..., 1:2])}
        means = [index.log_value - logs["q"][..., index.series]]
        log_sds = [np.log(index.sd_factor) + logs["sdi"][..., index.series]]
        for prior in self.priors.states:
            means.append(scales[prior.relative_to] + prior.log_median)
            log_sds.append(zero + np.log(prior.sd))
        error = states[..., self.singles] - np.concatenate(means, axis=-1)
        log_sd = np.concatenate(log_sds, axis=-1)
        precision = np.exp(-2 * log_sd)
        np.add.at(gradient.T, self.singles, (precision * error).T)
        np.add.at(diagonals[..., 0, :].T, self.singles, precision.T)
        return _normal(error, log_sd)


def predicted_catch(states: Numbers, windows: Integers) -> tuple[Numbers, Numbers]:
    """The log catch of each year, and its derivative in each of that year's states."""
    rates = np.exp(states[..., windows[:, ::2]] + states[..., windows[:, 1::2]])
    total = rates.sum(-1)
    return np.log(STEP * total), np.repeat(rates / total[..., None], 2, axis=-1)


def _normal(error: Numbers, log_sd: Numbers) -> Numbers:
    return (0.5 * (error * np.exp(-log_sd)) ** 2 + (log_sd + HALF_LOG_TAU)).sum(-1)
