"""Each future's stock-recruit curve and luck."""

import numpy as np

from engine.basics.arrays import Floats
from engine.simulation.populations.base import Setting
from engine.stocks.recruitment import REGIMES, SPIKE_CHANCE, Recruitment, recruits


class Recruiter:
    """Turns the SSB of the parents into the recruits of a year."""

    def __init__(self, recruitment: Recruitment, setting: Setting) -> None:
        self._first_row = setting.timeline.simulated
        noise, name = setting.noise, setting.name
        years = setting.timeline.rows - self._first_row
        self._level = np.ones(years)
        managed = self._level[setting.scenario.lead_in :]
        managed *= recruitment.multiplier
        managed[recruitment.low_start - 1 :][: recruitment.low_years] *= recruitment.low_multiplier
        self._luck = None
        if recruitment.sigma:
            self._luck = noise.lognormal(
                f"recruitment of {name}",
                years,
                recruitment.sigma,
                recruitment.autocorrelation,
                mean_one=recruitment.curve_is == "mean",
            )
        if recruitment.regime in REGIMES:
            spikes = noise.spikes(
                f"spikes of {name}", years, SPIKE_CHANCE, *REGIMES[recruitment.regime]
            )
            self._luck = spikes if self._luck is None else self._luck * spikes

        alpha_doubt = noise.lognormal(f"alpha of {name}", 1, recruitment.alpha_spread)[0]
        beta_doubt = noise.lognormal(f"beta of {name}", 1, recruitment.beta_spread)[0]
        self._curves = [
            (curve.curve, curve.alpha * alpha_doubt, curve.beta * beta_doubt)
            for curve in (*recruitment.alternatives, recruitment)
        ]
        if recruitment.alternatives:
            edges = np.cumsum([curve.share for curve in recruitment.alternatives])
            self._chosen = np.searchsorted(edges, noise.uniform(f"curve of {name}", 1)[0], "right")

    def __call__(self, row: int, ssb: Floats) -> Floats:
        on_curves = [recruits(*curve, ssb) for curve in self._curves]
        born = on_curves[0] if len(on_curves) == 1 else np.choose(self._chosen, on_curves)
        year = row - self._first_row
        if self._luck is not None:
            born *= self._luck[year]
        return born if self._level[year] == 1 else born * self._level[year]
