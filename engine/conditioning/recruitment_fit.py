"""Fit a stock-recruit curve by least squares on the logarithm of recruitment."""

from dataclasses import dataclass
from typing import get_args

import numpy as np

from engine.basics.arrays import Flags, Floats
from engine.basics.limits import MAX_TONNES
from engine.conditioning.choices import Account, Choices, Unsettled
from engine.stocks.recruitment import CurveName, Recruitment, recruits

CURVES: tuple[CurveName, ...] = get_args(CurveName)
CURVE_LABELS = {"segmented": "hockey stick", "beverton-holt": "Beverton-Holt", "ricker": "Ricker"}
_FEWEST_PAIRS, _FEW_PAIRS = 3, 12
_UNCERTAIN_YEARS = 2
# The range of beta, as multiples of the lowest and highest SSB seen. Data rarely fix a curve far
# outside their range, and an unbounded fit could make the stock immune to fishing, or limitless.
_BETA_RANGE = {"segmented": (1, 1), "beverton-holt": (0.05, 3), "ricker": (0.5, 3)}


@dataclass(frozen=True)
class Pairs:
    """Each year's recruits and the SSB that spawned them. `fitted` marks those that count."""

    years: Floats
    ssb: Floats
    recruits: Floats
    fitted: Flags


@dataclass(frozen=True)
class Fit:
    curve: CurveName
    alpha: float
    beta: float
    sigma: float
    autocorrelation: float
    at_bound: str  # "low" or "high" where the data do not fix beta

    def recruitment(self) -> Recruitment:
        return Recruitment(
            curve=self.curve,
            alpha=self.alpha,
            beta=min(self.beta, MAX_TONNES),
            sigma=min(self.sigma, 3.0),
            autocorrelation=self.autocorrelation,
            curve_is="median",
        )


def paired(
    years: range, ssb: Floats, recruitment: Floats, lag: int, choices: Choices, key: str
) -> Pairs:
    """Recruits of age `lag` in year y come from the SSB of year y - lag."""
    arrival = np.array(years[lag:])
    spawners, young = ssb[: len(arrival)], recruitment[lag:]
    usable = (spawners > 1e-6) & (young > 1e-9)
    if choices.recruitment_years:
        first, last = choices.recruitment_years
    else:
        first, last = years[0], years[-1] - _UNCERTAIN_YEARS * (usable.sum() >= _FEW_PAIRS)
    fitted = usable & (arrival >= first) & (arrival <= last)
    if fitted.sum() < _FEWEST_PAIRS:
        raise Unsettled(
            f"Only {fitted.sum()} years from {first} to {last} have both recruits and the SSB "
            f"that spawned them, and a stock-recruit curve needs {_FEWEST_PAIRS}."
            + f" Widen {key}.recruitment_years."
            * bool(choices.recruitment_years),
            *["recruitment_years"] * bool(choices.recruitment_years),
        )
    return Pairs(arrival[usable], spawners[usable], young[usable], fitted[usable])


def fit_curve(curve: CurveName, pairs: Pairs) -> Fit:
    """For any beta the best alpha is a mean, so only beta is searched, on ever finer grids."""
    used = pairs.fitted
    ssb, log_recruits = pairs.ssb[used], np.log(pairs.recruits[used])
    lowest, highest = ssb.min() * _BETA_RANGE[curve][0], ssb.max() * _BETA_RANGE[curve][1]
    low, high = lowest, highest
    for _ in range(4):
        betas = np.geomspace(low, high, 400)
        shapes = np.maximum(recruits(curve, 1.0, betas[:, None], ssb), 1e-300)
        log_alphas = log_recruits - np.log(shapes)
        best = int(log_alphas.var(axis=1).argmin())
        low, high = betas[max(best - 1, 0)], betas[min(best + 1, len(betas) - 1)]
    beta, residuals = float(betas[best]), log_alphas[best] - log_alphas[best].mean()
    squares = float(residuals @ residuals)
    lagged = float(residuals[1:] @ residuals[:-1]) / squares if squares > 1e-12 else 0.0
    return Fit(
        curve,
        alpha=float(np.exp(min(log_alphas[best].mean(), 34.0))),
        beta=beta,
        sigma=float(np.sqrt(squares / (len(ssb) - 2))),
        autocorrelation=float(np.clip(lagged, -0.95, 0.95)) if len(ssb) >= _FEW_PAIRS else 0.0,
        at_bound="low" if beta < lowest * 1.001 else "high" if beta > highest * 0.999 else "",
    )


def describe_fit(fit: Fit, pairs: Pairs, account: Account) -> None:
    years, label = pairs.years[pairs.fitted], CURVE_LABELS[fit.curve]
    account.fitted.append(
        f"Recruitment follows a {label} curve fitted to {len(years)} years ({years[0]} to "
        f"{years[-1]}), with variability {fit.sigma:.2f} and autocorrelation "
        f"{fit.autocorrelation:.2f}."
    )
    if len(years) < _FEW_PAIRS:
        account.warnings.append(
            f"The stock-recruit curve rests on only {len(years)} years, so risk is poorly known."
        )
    if fit.at_bound == "high":
        account.doubt(
            f"Recruitment rises over the whole range of SSB seen, so where the {label} curve "
            "levels off is assumed, and so are MSY and Bmsy."
        )
    elif fit.at_bound == "low" and fit.curve == "segmented":
        account.assumed.append("Recruitment starts to fall just below the lowest SSB seen.")
    elif fit.at_bound == "low":
        account.doubt(
            f"Recruitment shows no fall at low SSB, so the {label} curve stays high far below any "
            "SSB seen. That understates risk; the hockey stick (segmented) is more cautious."
        )
