"""Numbers at age through a past that no assessment gives."""

from collections.abc import Callable

import numpy as np

from engine.basics.arrays import Floats


def numbers_through(
    start: Floats, z: Floats, recruits: Callable[[Floats, Floats], float]
) -> Floats:
    """Numbers [year, age] from `start` onwards, one year more than total mortality `z` [year, age].

    `recruits` is given last year's numbers, and this year's with the first age still empty.
    """
    numbers = [start]
    for survival in np.exp(-z):
        alive = numbers[-1] * survival
        older = np.concatenate([[0.0], alive[:-2], [alive[-2:].sum()]])
        older[0] = recruits(numbers[-1], older)
        numbers.append(older)
    return np.array(numbers)
