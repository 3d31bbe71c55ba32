"""Minimise the Laplace objective over the parameters."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import BFGS, minimize

from engine.advice.spict.data import Integers
from engine.advice.spict.laplace import Mode, find_mode
from engine.advice.spict.likelihood import Model
from engine.advice.spict.priors import starting_states
from engine.basics.arrays import Floats

MAX_ITERATIONS = 200
# A fit has converged when no log parameter changes the objective faster than this.
FLAT = 1e-3


@dataclass(frozen=True)
class Fit:
    """Where the optimiser stopped. `steepest` is the largest slope of the objective there."""

    mode: Mode
    free: Integers
    steepest: float

    @property
    def converged(self) -> bool:
        return self.steepest < FLAT


class _Objective:
    """Starts each search for the states from the best point so far."""

    def __init__(self, start: Mode, free: Integers, heartbeat: Callable[[], None]) -> None:
        self.free, self.heartbeat = free, heartbeat
        self.best = start
        self.slopes = start.state_slopes(free)

    def mode_at(self, values: Floats) -> Mode | None:
        self.heartbeat()
        best, theta = self.best, self.best.theta.copy()
        theta[self.free] = values
        predicted = best.states + self.slopes @ (values - best.theta[self.free])
        return find_mode(best.model, theta, predicted, best.states)

    def __call__(self, values: Floats) -> tuple[float, Floats]:
        if mode := self.mode_at(values):
            slopes = mode.state_slopes(self.free)
            gradient = mode.gradient(self.free, slopes)
            if np.isfinite(gradient).all():
                if mode.objective < self.best.objective:
                    self.best, self.slopes = mode, slopes
                return mode.objective, gradient
        return np.inf, np.zeros(len(values))


@np.errstate(all="ignore")
def fit(
    model: Model, theta: Floats, free: Integers, heartbeat: Callable[[], None] = lambda: None
) -> Fit | None:
    """None if the objective cannot be evaluated at the start. `heartbeat` may raise to cancel."""
    start = find_mode(model, theta, starting_states(theta, model.points))
    if start is None:
        return None
    objective = _Objective(start, free, heartbeat)
    # A second pass forgets the curvature learnt far from the minimum, which can stall the first.
    for _ in range(2):
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "delta_grad == 0")
            minimize(
                objective,
                objective.best.theta[free],
                jac=True,
                hess=BFGS(),
                method="trust-ncg",
                options={"gtol": 1e-5, "maxiter": MAX_ITERATIONS, "max_trust_radius": 2},
            )
        best = objective.best
        found = Fit(best, free, float(abs(best.gradient(free, objective.slopes)).max()))
        if found.converged:
            break
    return found


@np.errstate(all="ignore")
def parameter_covariance(found: Fit, heartbeat: Callable[[], None] = lambda: None) -> Floats | None:
    """The inverse curvature of the objective, or None if the point is not a strict minimum."""
    step = 1e-4
    objective = _Objective(found.mode, found.free, heartbeat)
    centre = found.mode.theta[found.free]
    rows = []
    for move in step * np.eye(len(centre)):
        (above, rising), (below, falling) = objective(centre + move), objective(centre - move)
        if not np.isfinite(above + below):
            return None
        rows.append((rising - falling) / (2 * step))
    curvature: Floats = (np.array(rows) + np.transpose(rows)) / 2
    return (
        np.linalg.inv(curvature).astype(float) if np.linalg.eigvalsh(curvature)[0] > 1e-6 else None
    )
