"""Priors, fixed parameters and starting values."""

from dataclasses import dataclass

import numpy as np

from engine.advice.spict.data import STEP, Data, Integers, one_each
from engine.advice.spict.quantities import SCALARS, log_quantities, positions
from engine.advice.spict.settings import SpictSettings, prior_pairs
from engine.basics.arrays import Floats
from engine.basics.parameters import SettingError

# Nearly flat priors that steady the optimiser wherever no ordinary prior applies.
VAGUE_SD = 10.0
_VAGUE_MEDIANS = {"n": 2.0, "alpha": 1.0, "beta": 1.0}
_VAGUE_FIRST_STATE = -0.2234

_PER_INDEX = ("q", "sdi", "alpha")


@dataclass(frozen=True)
class StatePrior:
    """A prior on B or F at one grid point, divided by K, by its MSY level or by nothing."""

    point: int
    on_f: bool
    relative_to: str
    log_median: float
    sd: float


@dataclass(frozen=True)
class Priors:
    """Normal densities on log quantities.

    `parameters` maps a name to the elements that have a prior, their log medians and their SDs.
    """

    parameters: dict[str, tuple[Integers, Floats, Floats]]
    states: tuple[StatePrior, ...]
    stochastic: bool


def priors_from(settings: SpictSettings, data: Data) -> Priors:
    parameters = {}
    for name in (*SCALARS, "r", "beta", *_PER_INDEX):
        count = len(data.index_names) if name in _PER_INDEX else 1
        unset = (_VAGUE_MEDIANS.get(name, np.nan), VAGUE_SD)
        pairs = [pair or unset for pair in prior_pairs(getattr(settings, f"prior_{name}"))]
        medians, sds = one_each(f"prior_{name}", np.ravel(pairs or unset), count, width=2).T
        if len(which := np.flatnonzero(np.isfinite(medians))):
            parameters[name] = (which, np.log(medians[which]), sds[which])

    median, sd = settings.prior_bkfrac or (np.exp(_VAGUE_FIRST_STATE), VAGUE_SD)
    states = [
        StatePrior(0, False, "k", np.log(median), sd),
        StatePrior(0, True, "", _VAGUE_FIRST_STATE, VAGUE_SD),
    ]
    for name in ("b", "f", "b_bmsy", "f_fmsy"):
        if given := getattr(settings, f"prior_{name}"):
            median, sd, time = given
            if not data.start <= time <= data.first_free_year:
                span = f"{data.start:g} to {data.first_free_year}"
                raise SettingError(f"prior_{name}", f"the time {time:g} is outside {span}.")
            # The advice year's own F is for the rule to set.
            point = int(data.point(min(time, data.first_free_year - STEP * (name[0] == "f"))))
            states.append(StatePrior(point, name[0] == "f", name[2:], np.log(median), sd))
    # The stochastic corrections were derived for n > 1; spict drops them if n is fixed below.
    stochastic = settings.reference_points == "stochastic" and (settings.fix_n or 2) > 1
    return Priors(parameters, tuple(states), stochastic)


def starting_values(settings: SpictSettings, data: Data) -> tuple[Floats, Integers]:
    """Theta to start from, and the positions in it that are estimated."""
    indices = len(data.index_names)
    at = positions(indices)
    theta = np.full(len(SCALARS) + 2 * indices, np.log(0.2))
    theta[at["m"]] = np.log(_first_guess_of_msy(data))
    theta[at["k"]] = np.log(4) + data.catch.log_value.max()
    theta[at["n"]] = np.log(2)
    highest = np.array([data.index.log_value[data.index.series == i].max() for i in range(indices)])
    # Every q starts as the first index's does, unless its index is in quite another unit.
    alike = abs(highest - highest[0]) < np.log(10)
    theta[at["q"]] = np.where(alike, highest[0], highest) - theta[at["k"]]
    free = np.ones(len(theta), bool)
    for name, place in at.items():
        if fixed := getattr(settings, f"fix_{name}"):
            count = indices if name in _PER_INDEX else 1
            theta[place] = np.log(one_each(f"fix_{name}", fixed, count)[:, 0])
            free[place] = False
    if not free.any():
        raise SettingError("fix_m", "every parameter is fixed, so there is nothing to fit.")
    return theta, np.flatnonzero(free)


def starting_states(theta: Floats, points: int) -> Floats:
    """B at half of K and F at a fifth of r throughout."""
    logs = log_quantities(theta)
    return np.tile(np.concatenate([logs["k"] - np.log(2), logs["r"] + np.log(0.2)]), points)


def _first_guess_of_msy(data: Data) -> float:
    """The top of Schaefer's equilibrium parabola, if the first index traces one."""
    first = data.index.where(data.index.series == 0)
    catch = np.exp(data.catch.log_value)
    _, in_catch, in_index = np.intersect1d(
        data.catch.time, np.floor(first.time), return_indices=True
    )
    index = np.exp(first.log_value[in_index] - first.log_value.max())
    effort = catch[in_catch] / index
    if len(index) > 2 and np.ptp(effort) > 0 and np.ptp(index) > 0:
        (effort_variance, covariance), (_, index_variance) = np.cov(effort, index)
        slope = covariance / effort_variance
        if slope < 0 and slope * covariance / index_variance >= 0.3:
            return float(-((index.mean() - slope * effort.mean()) ** 2) / (4 * slope))
    return float(catch.mean())
