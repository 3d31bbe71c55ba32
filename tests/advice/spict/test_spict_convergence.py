"""SPiCT refuses a stock only where no other start would have fitted it."""

import numpy as np
import pandas as pd
import pytest

from engine.advice.spict import SpictSettings
from engine.advice.spict.data import prepare
from engine.advice.spict.fitting import fit, fit_with_restarts, other_starts, parameter_covariance
from engine.advice.spict.likelihood import Model
from engine.advice.spict.priors import priors_from, starting_values
from tests.support.spict_stock import simulate

PRIORS = ({"prior_r": "0.5,1"}, {"fix_n": 2}, {"fix_n": 2, "prior_r": "0.5,0.5"})
STALL_CATCH = (
    1840, 1982, 1671, 1909, 1621, 1327, 1333, 1078, 1158, 1285, 899, 838, 500,
    640, 488, 508, 357, 244, 150, 147, 126, 84, 60, 47, 33,
)  # fmt: skip
STALL_INDEX = (
    129.1, 167.6, 97.5, 142.0, 107.2, 76.3, 102.0, 86.4, 47.5, 68.4, 49.7, 34.5, 26.0,
    41.6, 25.0, 30.8, 17.9, 15.4, 13.1, 14.4, 13.9, 14.7, 13.5, 10.9, 15.7,
)  # fmt: skip


def problem(catch, index, **priors):
    settings = SpictSettings(index_timing=0.5, **priors)
    data, _ = prepare(catch, {"survey": index}, settings)
    model = Model(data, priors_from(settings, data), data.last_point + 2)
    return model, *starting_values(settings, data)


def stock(seed):
    """A short, noisy series, fished up and then anywhere from eased to harder still."""
    rng = np.random.default_rng(seed)
    r, years = rng.uniform(0.2, 0.9), rng.integers(10, 13)
    f = r * np.interp(
        np.linspace(0, 1, years), [0, 0.6, 1], rng.uniform([0.1, 0.4, 0.1], [0.4, 0.9, 0.7])
    )
    f *= rng.lognormal(0, 0.1, years)
    catch, index, _ = simulate(f, seed, r, rng.uniform(0.03, 0.15), rng.uniform(0.05, 0.25))
    return problem(catch, index, **PRIORS[seed % 3])


def test_a_fit_that_stalls_at_its_optimum_has_converged():
    years = range(2001, 2001 + len(STALL_CATCH))
    series = (pd.Series(values, years) for values in (STALL_CATCH, STALL_INDEX))
    found = fit(*problem(*series, prior_r="0.5,1"))
    assert (found.converged, found.mode.objective) == (True, pytest.approx(11.1892, abs=1e-4))


def test_none_of_fifty_stocks_is_refused_where_a_restart_converges():
    refused = []
    for seed in range(50):
        model, start, free = stock(seed)
        if fit_with_restarts(model, start, free)[1] is None:
            refused.append(seed)
            for other in other_starts(start, free, 3, seed=1000 + seed):
                found = fit(model, other, free)
                assert not (found and found.converged and parameter_covariance(found) is not None)
    assert len(refused) <= 2
