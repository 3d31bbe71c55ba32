"""Von Bertalanffy growth, and the constants that a length-based rule reads off a stock."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from engine.basics.arrays import Floats
from engine.basics.errors import InputError
from engine.stocks.age import AgeStock


@dataclass(frozen=True)
class Growth:
    """Length = linf x (1 - exp(-k x (age - t0)))."""

    linf: float
    k: float
    t0: float

    def length_at(self, age: ArrayLike) -> Floats:
        return np.asarray(self.linf * -np.expm1(-self.k * np.subtract(age, self.t0)))

    def age_at(self, length: float) -> float:
        return float(self.t0 - np.log1p(-length / self.linf) / self.k)


@lru_cache(maxsize=256)
def growth_of(stock: AgeStock) -> Growth:
    """The curve through a stock's mid-year lengths, by Walford's line of each on the one before."""
    lengths = stock.at_age("length")[:-1]
    if len(lengths) > 2 and np.ptp(lengths[:-1]) > 0:
        slope, intercept = np.polyfit(lengths[:-1], lengths[1:], 1)
        if 0 < slope < 0.999 and (linf := intercept / (1 - slope)) > lengths[0]:
            k = -np.log(slope)
            t0 = stock.first_age + 0.5 + np.log1p(-lengths[0] / linf) / k
            return Growth(float(linf), float(k), float(t0))
    raise InputError(
        "The stock's length at age does not follow a growth curve. Set rule.reference_length."
    )


@lru_cache(maxsize=256)
def first_capture_length(stock: AgeStock) -> float:
    """The length at which fishing would start if it took all of an age or none."""
    selectivity = stock.at_age("selectivity")
    rising = selectivity[: selectivity.argmax()] / selectivity.max()
    return float(growth_of(stock).length_at(stock.first_age + (1 - rising).sum()))
