"""Each future's stock-recruit curve and luck."""

from typing import Any

import numpy as np

from engine.basics.arrays import Floats
from engine.simulation.populations.base import Setting
from engine.stocks.curve_fitting import RESAMPLES, drawn_curves, draws_curves, shape_of
from engine.stocks.recruitment import REGIMES, SPIKE_CHANCE, CurveName, Recruitment, recruits

# Luck around a resampled curve is cut off at this many SDs, as in EqSim.
_MOST_SDS = 3.0
# A shape, its alpha and beta, and the futures that follow it in place of the curves before it.
Followed = tuple[CurveName, Any, Any, Any]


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
        drawn = draws_curves(recruitment)
        curves, sigma, autocorrelation = _main_curves(recruitment, setting, drawn)
        self._luck = None
        if recruitment.sigma:
            self._luck = noise.lognormal(
                f"recruitment of {name}",
                years,
                sigma,
                autocorrelation,
                mean_one=recruitment.curve_is == "mean",
                most_sds=_MOST_SDS if drawn else None,
            )
        if recruitment.regime in REGIMES:
            spikes = noise.spikes(
                f"spikes of {name}", years, SPIKE_CHANCE, *REGIMES[recruitment.regime]
            )
            self._luck = spikes if self._luck is None else self._luck * spikes

        alpha_doubt, beta_doubt = (
            noise.lognormal(f"{part} of {name}", 1, spread)[0] if spread else 1.0
            for part, spread in (
                ("alpha", recruitment.alpha_spread),
                ("beta", recruitment.beta_spread),
            )
        )
        if recruitment.alternatives:
            edges = np.cumsum([curve.share for curve in recruitment.alternatives])
            chosen = np.searchsorted(edges, noise.uniform(f"curve of {name}", 1)[0], "right")
            curves += [
                (curve.curve, curve.alpha, curve.beta, chosen == place)
                for place, curve in enumerate(recruitment.alternatives)
            ]
        self._curves = [
            (curve, alpha * alpha_doubt, beta * beta_doubt, follows)
            for curve, alpha, beta, follows in curves
        ]

    def __call__(self, row: int, ssb: Floats, out: Floats | None = None) -> Floats:
        born = recruits(*self._curves[0][:3], ssb)
        for curve, alpha, beta, follows in self._curves[1:]:
            born = np.where(follows, recruits(curve, alpha, beta, ssb), born)
        year = row - self._first_row
        born = np.multiply(born, 1.0 if self._luck is None else self._luck[year], out=out)
        if self._level[year] != 1:
            born *= self._level[year]
        return np.asarray(born)


def _main_curves(
    recruitment: Recruitment, setting: Setting, drawn: bool
) -> tuple[list[Followed], float | Floats, float | Floats]:
    """The stated curve or the resampled ones, with the SD and autocorrelation around them."""
    if not drawn:
        stated = (recruitment.curve, recruitment.alpha, recruitment.beta, True)
        return [stated], recruitment.sigma, recruitment.autocorrelation
    assert recruitment.fit
    noise = setting.noise
    fits, own = (
        drawn_curves(recruitment, setting.scenario.seed, setting.name),
        noise.in_turn(RESAMPLES),
    )
    alpha, beta, candidate = noise.repeated(
        np.array([fits.alpha, fits.beta, fits.candidate])[:, own]
    )
    curves: list[Followed] = [
        (shape_of(name), alpha, beta, candidate == place)
        for place, name in enumerate(recruitment.fit.to.curves)
    ]
    return curves, fits.sigma[own], fits.autocorrelation[own]
