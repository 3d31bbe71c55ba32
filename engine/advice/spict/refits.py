"""The two diagnostics that fit the model again: retrospective peels and other starting values."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from engine.advice.spict.assessment import Assessment
from engine.advice.spict.data import MIN_YEARS, STEPS
from engine.advice.spict.fitting import fit
from engine.advice.spict.likelihood import Model
from engine.advice.spict.quantities import has_reference_points, reference_points
from engine.basics.arrays import Floats

STATUS = ("b_bmsy", "f_fmsy")
# Two fits agree when no parameter differs by more than this share.
AGREEMENT = 0.01


@dataclass(frozen=True)
class Peel:
    """A fit without the last `years`. Arrays end in an axis of B/Bmsy and F/Fmsy."""

    years: int
    objective: float
    status: Floats
    # Over the peel's last complete year: (peel - full) / full, and whether it lies within the
    # full fit's 95% interval.
    bias: Floats
    inside: Floats


@dataclass(frozen=True)
class Trial:
    """A converged fit from other starting values. `distance` is the largest log difference."""

    objective: float
    distance: float

    @property
    def agrees(self) -> bool:
        return self.distance < AGREEMENT


def peel(full: Assessment, start: Floats, years: int, heartbeat: Callable[[], None]) -> Peel | None:
    """None if too few data remain, the fit fails, or it has no reference points."""
    data = full.data.known_by(full.data.last_time - years)
    if len(data.catch.time) < MIN_YEARS or len(data.index.time) < 3:
        return None
    model = Model(data, full.mode.model.priors, data.last_point + 1)
    found = fit(model, start, full.free, heartbeat)
    if not (found and found.converged):
        found = fit(model, full.mode.theta, full.free, heartbeat)
    if not (found and found.converged and has_reference_points(found.mode.theta, full.stochastic)):
        return None
    points = reference_points(found.mode.theta, full.stochastic)
    status = np.exp(found.mode.states.reshape(-1, 2)) / points[:2]
    end = int(data.point(np.floor(data.last_time + 1 / STEPS + 1e-9)))
    last_year = slice(end - STEPS, end)
    mean = status[last_year].mean(0)
    paths = [full.path(name)[last_year] for name in STATUS]
    low, centre, high = (
        np.array([path.quantile(share).mean() for path in paths]) for share in (0.025, 0.5, 0.975)
    )
    inside = ((low <= mean) & (mean <= high)).astype(float)
    objective = found.mode.objective
    return Peel(years, objective, status[: data.last_point + 1], mean / centre - 1, inside)


def trial(full: Assessment, start: Floats, heartbeat: Callable[[], None]) -> Trial | None:
    """None if the fit fails."""
    found = fit(full.mode.model, start, full.free, heartbeat)
    if not (found and found.converged):
        return None
    return Trial(found.mode.objective, float(abs(found.mode.theta - full.mode.theta).max()))
