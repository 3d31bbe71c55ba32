"""A fitted stock: estimates with their uncertainty, and forecasts.

For a log quantity z(theta, states), var z = z_u' H⁻¹ z_u + D' V D. H is the curvature in the
states, V the covariance of the parameters, and D the slope of z in them as the states follow.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtri

from engine.advice.spict.banded import WIDTH
from engine.advice.spict.data import STEP, Data, Integers
from engine.advice.spict.laplace import Mode, find_mode
from engine.advice.spict.likelihood import Model, predicted_catch
from engine.advice.spict.quantities import (
    Numbers,
    growth_rate,
    log_quantities,
    reference_points,
    slopes,
)
from engine.basics.arrays import Floats
from engine.basics.lazy import lazy


class NoAdviceError(Exception):
    """The fit cannot support advice. The message says why."""


@dataclass(frozen=True)
class Estimate:
    """One or many lognormal quantities."""

    log: Numbers
    sd: Numbers

    def __getitem__(self, at: int | slice | Integers) -> "Estimate":
        return Estimate(self.log[at], self.sd[at])

    @property
    def value(self) -> Numbers:
        return np.exp(self.log)

    def quantile(self, share: float) -> Numbers:
        # An interval too wide for a float is still only very wide.
        return np.exp(np.clip(self.log + ndtri(share) * self.sd, -300, 300))

    def interval(self) -> tuple[Numbers, Numbers]:
        return self.quantile(0.025), self.quantile(0.975)


@dataclass(frozen=True)
class Assessment:
    mode: Mode
    free: Integers
    covariance: Floats

    @property
    def data(self) -> Data:
        return self.mode.model.data

    @property
    def stochastic(self) -> bool:
        return self.mode.model.priors.stochastic

    @lazy
    def state_slopes(self) -> Floats:
        return self.mode.state_slopes(self.free)

    @lazy
    def state_variance(self) -> Floats:
        """The variance of each state if the parameters were known."""
        return self.mode.factor.inverse_band()[:, 0]

    def parameter(self, name: str) -> Estimate:
        """One of `log_quantities`, with an element for each index where that applies."""
        return self._of_theta(lambda theta: log_quantities(theta)[name])

    def reference_points(self, stochastic: bool | None = None) -> Estimate:
        """Bmsy, Fmsy and MSY: by default those that status and advice use."""
        kind = self.stochastic if stochastic is None else stochastic
        return self._of_theta(lambda theta: np.log(reference_points(theta, kind)))

    def path(self, name: str) -> Estimate:
        """`b`, `f`, `b_bmsy`, `f_fmsy` or `b_k` at every grid point."""
        which = int(name[0] == "f")

        def log_scale(theta: Numbers) -> Numbers:
            if name.endswith("msy"):
                return np.log(reference_points(theta, self.stochastic)[..., [which]])
            return log_quantities(theta)["k"] * (name == "b_k")

        theta = self.mode.theta
        return self._estimate(
            self.mode.states[which::2] - log_scale(theta),
            self.state_slopes[which::2] - slopes(log_scale, theta, self.free),
            self.state_variance[which::2],
        )

    def catch(self, year: int) -> Estimate:
        window = 2 * self.data.point([year])[:, None] + np.arange(WIDTH)
        log_catch, shares = predicted_catch(self.mode.states, window)
        weights = np.zeros_like(self.mode.states)
        weights[window] = shares
        variance = weights @ self.mode.factor.solve(weights)
        return self._estimate(log_catch, weights[None] @ self.state_slopes, variance)[0]

    @np.errstate(all="ignore")
    def forecast(
        self, year: int, multiplier: float = 1.0, data: Data | None = None
    ) -> "Assessment":
        """The same parameters run to the end of `year`, with F multiplied as that year starts.

        Any earlier change of F in this forecast stays.
        """
        data, theta = data or self.data, self.mode.theta
        start = int(data.point(year))
        jumps = self.mode.model.jumps | {start: multiplier}
        model = Model(data, self.mode.model.priors, start + WIDTH // 2 + 1, jumps)
        newly_closed = data.point(sorted(set(data.closed) - set(self.data.closed)))
        logs = log_quantities(theta)
        guess = self.mode.states.reshape(-1, 2)[: newly_closed.min(initial=start)].tolist()
        for jump in model.log_jumps[len(guess) - 1 :]:
            x, f = guess[-1]
            change = growth_rate(logs, np.array(x)) - np.exp(f) - np.exp(2 * logs["sdb"]) / 2
            guess.append([x + STEP * change[0], f + jump])
        if mode := find_mode(model, theta, np.ravel(guess)):
            return replace(self, mode=mode)
        raise NoAdviceError(
            f"The forecast to {year} did not converge. Check any intermediate catch against the "
            "size of the stock."
        )

    def _of_theta(self, function: Callable[[Numbers], Numbers]) -> Estimate:
        theta = self.mode.theta
        return self._estimate(function(theta), slopes(function, theta, self.free), 0.0)

    def _estimate(self, log: Numbers, slope: Floats, variance: Floats | float) -> Estimate:
        return Estimate(log, np.sqrt(variance + ((slope @ self.covariance) * slope).sum(-1)))
