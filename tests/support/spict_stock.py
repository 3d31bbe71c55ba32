"""A stock whose truth is known, for SPiCT to recover."""

import numpy as np
import pandas as pd

R, K = 0.6, 40_000


def simulate(yearly_f, seed=1, r=R, noise=0.05, index_error=0.1):
    """Schaefer's model in continuous time, with a mid-year index. Gives the final biomass too."""
    rng, biomass, catch, index = np.random.default_rng(seed), 0.9 * K, [], []
    for f in yearly_f:
        path = []
        for luck in rng.normal(-(noise**2) / 32, noise / 4, 16):
            path.append(biomass)
            biomass *= np.exp((r * (1 - biomass / K) - f) / 16 + luck)
        catch.append(f * np.mean(path) * rng.lognormal(0, 0.05))
        index.append(0.002 * path[8] * rng.lognormal(0, index_error))
    years = range(2000, 2000 + len(catch))
    return pd.Series(catch, years), pd.Series(index, years), biomass
