"""Assessments of an invented stock whose truth is known, long enough to show its recruitment."""

import numpy as np

from tests.support import invented_assessment as sample

M, SELECTIVITY = 0.3, np.array([0.2, 0.8, 1, 1])
WEIGHT, MATURITY = np.array([0.2, 0.8, 1.6, 3.0]), np.array([0, 0.5, 1, 1])
FIRST_YEAR = 1971


def tables(recruits_of, f, seed=0, sigma=0.3):
    """`recruits_of(year, ssb)` gives the median recruits, and `f` the Fbar of each year."""
    luck = np.random.default_rng(seed).lognormal(0, sigma, len(f))
    numbers = [1000 * np.exp(-0.6 * np.arange(4))]
    for year in range(1, len(f)):
        left = numbers[-1] * np.exp(-M - f[year - 1] * SELECTIVITY)
        born = recruits_of(FIRST_YEAR + year, numbers[-1] @ (WEIGHT * MATURITY)) * luck[year]
        numbers.append(np.array([born, left[0], left[1], left[2] + left[3]]))
    steady = {"wstock": WEIGHT, "wcatch": WEIGHT, "maturity": MATURITY, "natmort": np.full(4, M)}
    return {"natage": np.array(numbers), "fatage": np.outer(f, SELECTIVITY)} | {
        name: np.tile(values, (len(f), 1)) for name, values in steady.items()
    }


def imported(tables, **settings):
    files = {
        f"{name}.csv": sample.text_of(
            sample.rows_of(values, range(FIRST_YEAR, FIRST_YEAR + len(values)))
        )
        for name, values in tables.items()
    }
    agreed = {"fbar_ages": "3,4", "blim": 500, "btrigger": 700, "fmsy": 0.3}
    return sample.imported(files, **agreed | settings)


def waves(years=50):
    """An F that gives SSB a wide range."""
    return 0.45 + 0.3 * np.sin(np.arange(years) / 3)
