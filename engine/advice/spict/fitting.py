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
RESTARTS = 12
_NEWTON_STEPS = 6
# Steps in a row that gain nothing, after which the search is handed to Newton's method.
_PATIENCE = 12
# States that move this much faster than a log parameter are about to lose their mode. There
# Laplace's approximation falls without limit, so there is no optimum to find.
_RUNAWAY = 40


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
        self.best, self.idle = start, 0
        self.slopes = start.state_slopes(free)

    @property
    def ran_away(self) -> bool:
        return bool(abs(self.slopes).max() > _RUNAWAY)

    def mode_at(self, values: Floats) -> Mode | None:
        self.heartbeat()
        best, theta = self.best, self.best.theta.copy()
        theta[self.free] = values
        predicted = best.states + self.slopes @ (values - best.theta[self.free])
        # From so good a guess, a long search means that the optimiser has stepped too far.
        return find_mode(best.model, theta, predicted, best.states, steps=20)

    def __call__(self, values: Floats) -> tuple[float, Floats]:
        self.idle += 1
        if mode := self.mode_at(values):
            slopes = mode.state_slopes(self.free)
            gradient = mode.gradient(self.free, slopes)
            if np.isfinite(gradient).all():
                if mode.objective < self.best.objective:
                    self.best, self.slopes, self.idle = mode, slopes, 0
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

    def stop_if_stuck(_: Floats) -> None:
        if objective.ran_away or objective.idle > _PATIENCE:
            raise StopIteration

    # A second pass forgets the curvature learnt far from the minimum, which can stall the first.
    for _ in range(2):
        objective.idle = 0
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "delta_grad == 0")
            minimize(
                objective,
                objective.best.theta[free],
                jac=True,
                hess=BFGS(),
                method="trust-ncg",
                callback=stop_if_stuck,
                options={"gtol": 1e-5, "maxiter": MAX_ITERATIONS, "max_trust_radius": 2},
            )
        best = objective.best
        found = Fit(best, free, float(abs(best.gradient(free, objective.slopes)).max()))
        if objective.ran_away or (found := _polished(found, heartbeat)).converged:
            break
    return found


def _polished(found: Fit, heartbeat: Callable[[], None]) -> Fit:
    """Near the minimum, rounding hides the gain of a step. The slope still shows the way."""
    for _ in range(_NEWTON_STEPS):
        if found.converged or (curvature := _curvature(found, heartbeat)) is None:
            break
        objective, here = _Objective(found.mode, found.free, heartbeat), found.mode
        step = np.linalg.lstsq(curvature, here.gradient(found.free, objective.slopes))[0]
        mode = objective.mode_at(here.theta[found.free] - step / max(1, abs(step).max()))
        if mode is None or not mode.objective < here.objective + 1e-6:
            break
        slope = mode.gradient(found.free, mode.state_slopes(found.free))
        found = Fit(mode, found.free, float(abs(slope).max()))
    return found


def other_starts(start: Floats, free: Integers, count: int, seed: int) -> Floats:
    """Each estimated parameter starts anywhere from a tenth to ten times its default."""
    starts = np.tile(start, (count, 1))
    starts[:, free] += np.log(10) * np.random.default_rng(seed).uniform(-1, 1, (count, len(free)))
    return starts


def fit_with_restarts(
    model: Model, theta: Floats, free: Integers, heartbeat: Callable[[], None] = lambda: None
) -> tuple[Fit | None, Floats | None, int]:
    """The first fit that ends at a strict minimum, its covariance, and the restarts that it took.

    If none does, it is the fit from `theta`, without a covariance.
    """
    # Near starts come first: they are likelier to converge, and to the same answer.
    reach = np.linspace(0.15, 1, RESTARTS)[:, None]
    starts = theta + reach * (other_starts(theta, free, RESTARTS, seed=0) - theta)
    tried = []
    for restarts, start in enumerate([theta, *starts]):
        tried.append(found := fit(model, start, free, heartbeat))
        if found and found.converged:
            covariance = parameter_covariance(found, heartbeat)
            if covariance is not None:
                return found, covariance, restarts
    return tried[0], None, RESTARTS


@np.errstate(all="ignore")
def parameter_covariance(found: Fit, heartbeat: Callable[[], None] = lambda: None) -> Floats | None:
    """The inverse curvature of the objective, or None if the point is not a strict minimum."""
    curvature = _curvature(found, heartbeat)
    if curvature is None or not np.linalg.eigvalsh(curvature)[0] > 1e-6:
        return None
    return np.linalg.inv(curvature).astype(float)


def _curvature(found: Fit, heartbeat: Callable[[], None]) -> Floats | None:
    step = 1e-4
    objective = _Objective(found.mode, found.free, heartbeat)
    centre = found.mode.theta[found.free]
    rows = []
    for move in step * np.eye(len(centre)):
        (above, rising), (below, falling) = objective(centre + move), objective(centre - move)
        if not np.isfinite(above + below):
            return None
        rows.append((rising - falling) / (2 * step))
    return np.asarray((np.array(rows) + np.transpose(rows)) / 2)
