"""Fit stock-recruit curves by least squares on the logarithm of recruitment, and bootstrap them."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Annotated, Any, get_args
from zlib import crc32

import numpy as np
from numpy.typing import NDArray
from pydantic import AfterValidator

from engine.basics.arrays import Floats, ratio
from engine.basics.limits import MAX_TONNES
from engine.stocks.base import Stock
from engine.stocks.recruitment import (
    Candidate,
    CurveName,
    FittedCurve,
    Fitting,
    Recruitment,
    YearClasses,
    recruits,
)

CURVES: tuple[CurveName, ...] = get_args(CurveName)
CURVE_LABELS = {"segmented": "hockey stick", "beverton-holt": "Beverton-Holt", "ricker": "Ricker"}
CANDIDATE_LABELS = CURVE_LABELS | {"segmented-blim": "hockey stick that breaks at Blim"}
FEWEST_PAIRS = 3
# A resample of fewer years holds so few different ones that it fits almost without scatter.
FEWEST_TO_RESAMPLE = 10
FEW_PAIRS = 12
RESAMPLES = 1000
# The range of beta, as multiples of the lowest and highest SSB seen. Data rarely fix a curve far
# outside their range, and an unbounded fit could make the stock immune to fishing, or limitless.
_BETA_RANGE = {"segmented": (1, 1), "beverton-holt": (0.05, 3), "ricker": (0.5, 3)}
_BETAS = 200
_STRONGEST_RUNS = 0.95
# The highest SSB over the lowest, below which a curve's shape cannot be seen.
_LEAST_CONTRAST = 1.25
_FAR_BEYOND = 2.0


@dataclass(frozen=True)
class Fit:
    curve: CurveName
    alpha: float
    beta: float
    sigma: float
    autocorrelation: float
    at_bound: str  # "low" or "high" where the data do not fix beta


@dataclass(frozen=True)
class Resampled:
    """The best curve for each resample of the years. Arrays are [resample]."""

    candidate: NDArray[np.intp]  # its place among the candidates
    alpha: Floats
    beta: Floats
    sigma: Floats
    autocorrelation: Floats


def shape_of(candidate: Candidate) -> CurveName:
    return "segmented" if candidate == "segmented-blim" else candidate


def has_contrast(ssb: Floats) -> bool:
    return bool(ssb.max() >= _LEAST_CONTRAST * ssb.min())


def betas_to_try(candidate: Candidate, ssb: Floats, fixed_break: float | None) -> Floats:
    if candidate == "segmented-blim":
        if not fixed_break:
            raise ValueError("the curve segmented-blim needs fixed_break, the SSB at its break.")
        return np.array([fixed_break])
    low, high = _BETA_RANGE[candidate]
    betas = np.geomspace(low * ssb.min(), high * ssb.max(), _BETAS)
    # A hockey stick's fit has a corner, and often its best, at each SSB seen.
    return np.union1d(betas, ssb) if candidate == "segmented" else betas


def log_alphas(candidate: Candidate, betas: Floats, ssb: Floats, born: Floats) -> Floats:
    """[beta, year]: the alpha that would put each year on the curve. The best is their mean."""
    shapes = recruits(shape_of(candidate), 1.0, betas[:, None], ssb)
    return np.asarray(np.log(born) - np.log(np.maximum(shapes, 1e-300)))


def fit_curve(
    candidate: Candidate, ssb: Floats, born: Floats, fixed_break: float | None = None
) -> Fit:
    """Only beta has to be searched, which is done on ever finer grids."""
    whole = finer = betas_to_try(candidate, ssb, fixed_break)
    for _ in range(4):
        betas, logs = finer, log_alphas(candidate, finer, ssb, born)
        best = int(logs.var(axis=1).argmin())
        finer = np.geomspace(betas[max(best - 1, 0)], betas[min(best + 1, len(betas) - 1)], _BETAS)
    beta, logs = float(betas[best]), logs[best]
    ends = {"low": beta < whole[0] * 1.001, "high": beta > whole[-1] * 0.999}
    return Fit(
        shape_of(candidate),
        alpha=float(np.exp(min(logs.mean(), 34.0))),
        beta=min(beta, MAX_TONNES),
        sigma=min(float(logs.std(ddof=2)), 3.0),
        autocorrelation=float(serial_correlation(logs)),
        at_bound=next((end for end in ends if ends[end] and len(whole) > 1), ""),
    )


def serial_correlation(residuals: Floats) -> Floats:
    """The correlation of successive years, the last axis. A short series shows none."""
    earlier, later = (
        part - part.mean(-1, keepdims=True) for part in (residuals[..., :-1], residuals[..., 1:])
    )
    scale = np.sqrt((earlier**2).sum(-1) * (later**2).sum(-1))
    found = ratio((earlier * later).sum(-1), scale) * (scale > 1e-12)
    return np.clip(found * (residuals.shape[-1] >= FEW_PAIRS), -_STRONGEST_RUNS, _STRONGEST_RUNS)


@lru_cache(maxsize=128)
def resampled(observed: YearClasses, fitting: Fitting, seed: int, stock: str) -> Resampled:
    """Draw the years with replacement, fit every candidate, and keep the closest, as EqSim does."""
    ssb, born = observed.within(fitting.years)
    random = np.random.default_rng([seed, crc32(stock.encode())])
    shares = random.multinomial(len(ssb), np.full(len(ssb), 1 / len(ssb)), RESAMPLES) / len(ssb)
    fits = []
    for candidate in fitting.curves:
        betas = betas_to_try(candidate, ssb, fitting.fixed_break)
        logs = log_alphas(candidate, betas, ssb, born)
        # `einsum` sums in a fixed order, which BLAS does not promise.
        means = np.einsum("ry,by->rb", shares, logs)
        variances = np.einsum("ry,by->rb", shares, logs**2) - means**2
        if candidate == "segmented":
            # Any break below a resample's lowest SSB fits it equally well.
            variances[betas < np.where(shares > 0, ssb, np.inf).min(axis=1)[:, None]] = np.inf
        best = (np.arange(RESAMPLES), variances.argmin(axis=1))
        sigma = np.sqrt(np.maximum(variances[best], 0))
        fits.append([np.exp(means[best]), betas[best[1]], sigma, serial_correlation(logs)[best[1]]])
    table = np.array(fits)
    winner = table[:, 2].argmin(axis=0)
    return Resampled(winner, *table[winner, :, np.arange(RESAMPLES)].T)


def draws_curves(recruitment: Recruitment) -> bool:
    """Whether each future has a curve of its own. A shape that was set by hand is used alone."""
    fit, observed = recruitment.fit, recruitment.observed
    if not (recruitment.draw_curves and fit and observed and fit.curve == recruitment.curve):
        return False
    return len(observed.within(fit.to.years)[0]) >= FEWEST_TO_RESAMPLE


def drawn_curves(recruitment: Recruitment, seed: int, stock: str) -> Resampled:
    """The resampled curves, moved as far as the main curve's values were moved by hand."""
    fit = recruitment.fit
    assert fit
    drawn = resampled(recruitment.observed, fit.to, seed, stock)
    runs = recruitment.autocorrelation
    return Resampled(
        drawn.candidate,
        drawn.alpha * (recruitment.alpha / fit.alpha),
        drawn.beta * (recruitment.beta / fit.beta),
        drawn.sigma * (recruitment.sigma / fit.sigma)
        if fit.sigma > 1e-6
        else np.full(RESAMPLES, recruitment.sigma),
        drawn.autocorrelation if runs == fit.autocorrelation else np.full(RESAMPLES, runs),
    )


def winning_shares(recruitment: Recruitment) -> dict[Candidate, float]:
    """The share of resamples that each candidate fits best, which varies a little with the seed."""
    assert recruitment.fit
    fitting = recruitment.fit.to
    winners = resampled(recruitment.observed, fitting, 0, "").candidate
    return {name: float(np.mean(winners == place)) for place, name in enumerate(fitting.curves)}


def evidence(stock: Stock) -> tuple[YearClasses, Fitting] | None:
    """The year classes behind a stock's recruitment, and how they were fitted."""
    recruitment = getattr(stock, "recruitment", None)
    if recruitment and recruitment.observed and recruitment.fit:
        return recruitment.observed, recruitment.fit.to
    return None


def beyond_experience(
    stock: Stock, ssb: float, catch: float = 0.0, past_catch: dict[int, float] | None = None
) -> str:
    """The end of a warning, if this SSB or catch is far above any of the recruitment period."""
    if not (found := evidence(stock)):
        return ""
    observed, fitting = found
    first, last = fitting.years
    caught = [tonnes for year, tonnes in (past_catch or {}).items() if first <= year <= last]
    for what, typical, highest in (
        ("SSB", ssb, observed.within(fitting.years)[0].max()),
        ("the catch", catch, max(caught, default=0)),
    ):
        if 0 < _FAR_BEYOND * highest <= typical:
            return (
                f"{what} is typically {typical:,.0f} t, which is {typical / highest:.1f} times the "
                f"highest in the recruitment period ({first} to {last}). Nothing in those years "
                "shows how the stock behaves there, so long-run catch and SSB are extrapolated."
            )
    return ""


def best_fit(observed: YearClasses, fitting: Fitting) -> FittedCurve:
    """The candidate that comes closest to the years themselves."""
    ssb, born = observed.within(fitting.years)
    if len(ssb) < FEWEST_PAIRS:
        raise ValueError(
            f"only {len(ssb)} years from {fitting.years[0]} to {fitting.years[1]} have both "
            f"recruits and the SSB that spawned them, and a curve needs {FEWEST_PAIRS}."
        )
    fits = [fit_curve(candidate, ssb, born, fitting.fixed_break) for candidate in fitting.curves]
    best = min(fits, key=lambda fit: fit.sigma)
    return FittedCurve(to=fitting, **{name: getattr(best, name) for name in _FITTED})


_FITTED = ("curve", "alpha", "beta", "sigma", "autocorrelation")


def fitted_recruitment(observed: YearClasses, fitting: Fitting) -> Recruitment:
    fit = best_fit(observed, fitting)
    values: dict[str, Any] = {name: getattr(fit, name) for name in _FITTED}
    return Recruitment(observed=observed, fit=fit, **dict(fitting), **values)


def refitted(recruitment: Recruitment) -> Recruitment:
    """Fit again once the years or the curves have changed. Values set by hand are kept."""
    observed, old = recruitment.observed, recruitment.fit
    if observed is None:
        if recruitment.years or recruitment.curves:
            raise ValueError("years and curves need past year classes, which an import provides.")
        return recruitment
    fitting = Fitting(
        years=recruitment.years or (observed.years[0], observed.years[-1]),
        curves=tuple(dict.fromkeys(recruitment.curves)) or CURVES,
        fixed_break=recruitment.fixed_break,
    )
    if old and old.to == fitting:
        return recruitment
    new = best_fit(observed, fitting)
    as_fitted = [n for n in _FITTED if not old or getattr(recruitment, n) == getattr(old, n)]
    return recruitment.model_copy(update={n: getattr(new, n) for n in as_fitted} | {"fit": new})


# The type of a stock's recruitment.
KeptFitted = Annotated[Recruitment, AfterValidator(refitted)]


def recruitment_alternatives(stock: Stock) -> dict[str, tuple[str, dict[str, Any]]]:
    """What else the same year classes could mean: by name, a label and the stock's keys for it."""
    if not (found := evidence(stock)):
        return {}
    observed, fitting = found
    recruitment: Recruitment = dict(stock)["recruitment"]
    assert recruitment.fit
    # A curve that was set by hand would outlast the new fit, and belie the label.
    fitted = {name: getattr(recruitment.fit, name) for name in ("curve", "alpha", "beta")}
    by_hand = {f"recruitment.{n}": v for n, v in fitted.items() if v != getattr(recruitment, n)}
    alternatives: dict[str, tuple[str, dict[str, Any]]] = {}
    known = [year for year in observed.years if year <= fitting.years[1]]
    # The whole series, or if that is the period, its last years.
    first = known[0] if known[0] < fitting.years[0] else known[-FEWEST_TO_RESAMPLE:][0]
    if len(observed.within((first, known[-1]))[0]) != len(observed.within(fitting.years)[0]):
        label = f"Recruitment as in {first} to {known[-1]}"
        alternatives["period"] = (label, by_hand | {"recruitment.years": (first, known[-1])})
    for curve, label in CURVE_LABELS.items():
        if by_hand or fitting.curves != (curve,):
            alone = {"recruitment.curves": (curve,), "recruitment.alternatives": ()}
            alternatives[curve] = (f"Only the {label} curve", by_hand | alone)
    return alternatives
