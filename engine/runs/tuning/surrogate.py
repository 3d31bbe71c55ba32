"""Where to look next. Points are in the unit cube, one axis for each key that varies.

Radial basis functions interpolate the objective and each limit between the points already tried.
The next batch is the best that they predict, kept apart by a distance that shrinks each round
(after Regis and Shoemaker, 2007).
"""

from itertools import product

import numpy as np

from engine.basics.arrays import Floats

_LEVELS = {1: 9, 2: 5, 3: 3}
_POINTS_PER_AXIS = 10
_TRIALS = 1500
_LEADERS = 5


def first_points(axes: int) -> Floats:
    """A coarse grid, or with many axes the two extreme corners and a Latin hypercube."""
    if axes in _LEVELS:
        return np.array(list(product(np.linspace(0, 1, _LEVELS[axes]), repeat=axes)))
    levels = np.tile(np.linspace(0, 1, _POINTS_PER_AXIS * axes), (axes, 1))
    spread = np.random.default_rng(0).permuted(levels, axis=1).T
    return np.vstack([np.zeros(axes), np.ones(axes), spread])


def ranked(scores: Floats, excesses: Floats) -> np.ndarray:
    """Positions from best to worst: feasible points by score, then others by their worst excess."""
    return np.lexsort((-scores, np.maximum(excesses.max(1), 0)))


def next_points(
    tried: Floats, scores: Floats, excesses: Floats, count: int, apart: float
) -> Floats:
    """Up to `count` promising points. `excesses` [point, limit] are positive where one breaks."""
    axes = tried.shape[1]
    random = np.random.default_rng(len(tried))
    leaders = tried[ranked(scores, excesses)[:_LEADERS]]
    reach = apart * random.choice([1, 2, 5], (_TRIALS, 1))
    near = random.choice(leaders, _TRIALS) + reach * random.normal(size=(_TRIALS, axes))
    # The best setting is often at the end of a range, so some trials fall on the faces.
    trials = np.vstack([near, random.uniform(-0.1, 1.1, (_TRIALS, axes))]).clip(0, 1)

    distances = _distances(trials, tried)
    weights = np.linalg.solve(_basis(_distances(tried, tried)), _padded(scores, excesses))
    predicted = distances @ weights[:-1] + weights[-1]
    order = ranked(predicted[:, 0], predicted[:, 1:])
    trials, nearest = trials[order], distances.min(1)[order]

    chosen = []
    for place in range(count):
        # Half of a batch may sit close to known points, to pin down the edge of a limit.
        free = np.flatnonzero(nearest >= (apart if place % 2 else apart / 4))
        if len(free):
            chosen.append(trials[free[0]])
            nearest = np.minimum(nearest, np.linalg.norm(trials - chosen[-1], axis=1))
    return np.array(chosen).reshape(-1, axes)


def _distances(these: Floats, those: Floats) -> Floats:
    squares = sum((these[:, [axis]] - those[:, axis]) ** 2 for axis in range(these.shape[1]))
    return np.asarray(np.sqrt(squares))


def _basis(distances: Floats) -> Floats:
    """Linear basis functions and a constant. They do not overshoot where a risk leaves zero."""
    basis = np.pad(distances, (0, 1), constant_values=1.0)
    basis[-1, -1] = 0
    return basis


def _padded(scores: Floats, excesses: Floats) -> Floats:
    return np.pad(np.column_stack([scores, excesses]), ((0, 1), (0, 0)))
