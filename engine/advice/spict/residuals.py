"""One-step-ahead residuals, and the tests that they are unbiased, independent and normal."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import chdtrc, ndtr, stdtr, wrightomega

from engine.advice.spict.data import Data
from engine.advice.spict.laplace import Mode, find_mode
from engine.advice.spict.likelihood import HALF_LOG_TAU, Model
from engine.basics.arrays import Flags, Floats

LAGS = 4
_NUDGE = 3e-4  # in a log observation


@dataclass(frozen=True)
class Residuals:
    """One series' residuals in order of time. NaN marks one that could not be computed."""

    name: str
    time: Floats
    value: Floats

    def p_values(self) -> dict[str, float] | None:
        """None when the series is too short to test."""
        # scipy.stats takes longer to import than a stock takes to fit.
        from scipy.stats import shapiro

        values = self.value[np.isfinite(self.value)]
        count = len(values)
        if count <= LAGS:
            return None
        centred = values - values.mean()
        lagged = np.array([centred[lag:] @ centred[:-lag] for lag in range(1, LAGS + 1)])
        correlation = lagged / (centred @ centred)
        t = values.mean() / values.std(ddof=1) * np.sqrt(count)
        return {
            "bias": float(2 * stdtr(count - 1, -abs(t))),
            # Box and Pierce's statistic, which spict reports as "LBox".
            "autocorrelation": float(chdtrc(LAGS - 1, count * correlation @ correlation)),
            "normality": float(shapiro(values).pvalue),
            "worst_lag": float(2 * ndtr(-abs(correlation).max() * np.sqrt(count))),
        }


def one_step_residuals(mode: Mode, heartbeat: Callable[[], None]) -> list[Residuals]:
    """The catch's residuals, then each index's. The first year is only conditioned on."""
    data = mode.model.data
    time = np.concatenate([data.catch.time, data.index.time])
    series = np.concatenate([data.catch.series, data.index.series + 1])
    known_at = time + (series == 0) * (1 - 1e-6)
    tested = known_at >= data.start + 1
    known, values = ~tested, np.full(len(time), np.nan)
    before = _refound(mode, data, known, np.zeros(len(time)))
    for newest in np.flatnonzero(tested)[np.argsort(known_at[tested], kind="stable")]:
        heartbeat()
        known[newest] = True
        nudge = _NUDGE * (np.arange(len(time)) == newest)
        after = _refound(mode, data, known, 0 * nudge)
        if before and after:
            above, below = (_refound(after, data, known, shift) for shift in (nudge, -nudge))
            if above and below:
                slope = (above.objective - below.objective) / (2 * _NUDGE)
                values[newest] = normal_score(after.objective - before.objective, slope)
        before = after
    return [
        Residuals(name, time[tested & (series == number)], values[tested & (series == number)])
        for number, name in enumerate(("Catch", *data.index_names))
    ]


def normal_score(surprise: float, slope: float) -> float:
    """The z of the normal density that has this minus log height and this slope at a point.

    There, surprise = ln(sd √2π) + z²/2 and slope = z/sd. Eliminating sd leaves an equation in
    z² + ln z², which Wright's omega function solves.
    """
    if slope == 0:
        return 0.0
    square = wrightomega(2 * (surprise - HALF_LOG_TAU + np.log(abs(slope))))
    return float(np.sign(slope) * np.sqrt(square))


def _refound(near: Mode, data: Data, known: Flags, shifts: Floats) -> Mode | None:
    """The mode for the known observations alone, each shifted on the log scale."""
    split = len(data.catch.time)
    catch, index = (
        replace(part, log_value=part.log_value + shifts[at]).where(known[at])
        for part, at in ((data.catch, slice(split)), (data.index, slice(split, None)))
    )
    model = Model(replace(data, catch=catch, index=index), near.model.priors, 2)
    return find_mode(model, near.theta, near.states[: 2 * model.points])
