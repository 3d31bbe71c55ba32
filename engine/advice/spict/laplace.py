"""Integrate the states out by Laplace's approximation, with its exact gradient in theta."""

from dataclasses import dataclass

import numpy as np

from engine.advice.spict.banded import Factor
from engine.advice.spict.data import Integers
from engine.advice.spict.likelihood import HALF_LOG_TAU, Model
from engine.advice.spict.quantities import TINY, nudged
from engine.basics.arrays import Floats

_MAX_MOVE = 2.0  # in any log state, per step


@dataclass(frozen=True)
class Mode:
    """The likeliest states for one theta, and minus the log marginal density there."""

    model: Model
    theta: Floats
    states: Floats
    factor: Factor
    objective: float

    def state_slopes(self, free: Integers) -> Floats:
        """How the mode moves with each free parameter, as (state, parameter)."""
        states = np.tile(self.states.astype(complex), (len(free), 1))
        mixed = self.model.density(nudged(self.theta, free), states).gradient.imag / TINY
        return -self.factor.solve(mixed.T)

    def gradient(self, free: Integers, state_slopes: Floats) -> Floats:
        """The objective's slope: d ln det H = trace(H⁻¹ dH), with the states following theta."""
        moved = self.model.density(
            nudged(self.theta, free), self.states + 1j * TINY * state_slopes.T
        )
        trace = moved.curvature.trace_with(self.factor.inverse_band())
        return (moved.value + trace / 2).imag / TINY


@np.errstate(all="ignore")
def find_mode(model: Model, theta: Floats, *guesses: Floats, steps: int = 150) -> Mode | None:
    """Newton's method from the best guess. None if it finds no minimum in so many `steps`."""
    states, here = min(
        ((guess, model.density(theta, guess)) for guess in guesses),
        key=lambda tried: np.nan_to_num(tried[1].value, nan=np.inf),
    )
    for _ in range(steps):
        if not np.isfinite(here.value):
            return None
        exact = here.curvature.factor()
        factor = exact or model.density(theta, states, exact=0).curvature.factor()
        if factor is None:
            return None
        step = factor.solve(here.gradient)
        gain = step @ here.gradient
        if gain < 1e-15:
            if exact is None:
                return None
            volume = exact.half_log_determinant() - len(states) * HALF_LOG_TAU
            return Mode(model, theta, states, exact, float(here.value) + volume)
        step *= min(1, _MAX_MOVE / abs(step).max())
        for _ in range(30):
            there = model.density(theta, states - step)
            # So near the minimum, rounding error hides the gain.
            if there.value < here.value or gain < 1e-7:
                break
            step /= 2
        else:
            return None
        states, here = states - step, there
    return None
