"""Find the years that show a stock's present recruitment, and fit curves to them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from engine.basics.arrays import Flags, Floats
from engine.conditioning.choices import Account, Choices, Unsettled
from engine.stocks.curve_fitting import (
    CANDIDATE_LABELS,
    CURVE_LABELS,
    CURVES,
    FEW_PAIRS,
    FEWEST_PAIRS,
    FEWEST_TO_RESAMPLE,
    Fit,
    betas_to_try,
    draws_curves,
    fit_curve,
    fitted_recruitment,
    has_contrast,
    log_alphas,
    serial_correlation,
    winning_shares,
)
from engine.stocks.recruitment import Candidate, Fitting, Recruitment, YearClasses

_SHORTEST_REGIME = 10
# The largest of many t statistics passes this by chance in about one series in twenty.
_CLEAR_CHANGE = 3.0
_LEVELLING: tuple[Candidate, ...] = ("segmented", "beverton-holt")
_CLEARLY_BETTER = 2.0  # in units of AIC


@dataclass(frozen=True)
class Pairs:
    """Each year's recruits and the SSB that spawned them. `fitted` marks those that count."""

    years: NDArray[np.integer]
    ssb: Floats
    recruits: Floats
    fitted: Flags


def condition_recruitment(
    years: range,
    ssb: Floats,
    recruits: Floats,
    lag: int,
    choices: Choices,
    account: Account,
    key: str,
) -> tuple[Recruitment, Pairs, dict[str, Fit]]:
    """Recruits of year y come from the SSB of y - `lag`. They may run a year beyond `years`."""
    young = recruits[lag:][: len(ssb)]
    usable = (ssb[: len(young)] > 1e-6) & (young > 1e-9)
    arrival = years[0] + lag + np.flatnonzero(usable)
    ssb, young = ssb[: len(young)][usable], young[usable]
    first, last = choices.recruitment_years or (years[0], years[-1])
    fitted = (arrival >= first) & (arrival <= last)
    if fitted.sum() < FEWEST_PAIRS:
        raise Unsettled(
            f"Only {fitted.sum()} years from {first} to {last} have both recruits and the SSB "
            f"that spawned them, and a stock-recruit curve needs {FEWEST_PAIRS}."
            + f" Widen {key}.recruitment_years."
            * bool(choices.recruitment_years),
            *["recruitment_years"] * bool(choices.recruitment_years),
        )
    if not choices.recruitment_years and (start := present_regime(ssb[fitted], young[fitted])):
        logs = np.log(young[fitted])
        account.doubt(
            f"Recruitment changed in {arrival[start]}, by more than SSB explains: since then it "
            f"has been {np.exp(logs[start:].mean() - logs[:start].mean()):.2g} times what it was. "
            f"The future is taken to be like {arrival[start]} to {arrival[fitted][-1]}.",
            f"Set {key}.recruitment_years to choose other years.",
        )
        fitted[:start] = False
    observed = YearClasses(years=tuple(arrival.tolist()), ssb=tuple(ssb), recruits=tuple(young))
    fits: dict[str, Fit] = {name: fit_curve(name, ssb[fitted], young[fitted]) for name in CURVES}
    fitting = Fitting(
        years=arrival[fitted][[0, -1]].tolist(),
        curves=_candidates(ssb[fitted], fits, choices),
        fixed_break=ssb.min(),  # until Blim is settled
    )
    return fitted_recruitment(observed, fitting), Pairs(arrival, ssb, young, fitted), fits


def _candidates(ssb: Floats, fits: dict[str, Fit], choices: Choices) -> tuple[Candidate, ...]:
    if choices.curves or choices.curve:
        return tuple(dict.fromkeys(choices.curves)) or (choices.curve or "segmented",)
    if len(ssb) < FEWEST_TO_RESAMPLE or not has_contrast(ssb):
        return ("segmented",)
    # A Ricker curve wins many resamples of a flat cloud by chance, and then predicts a fall in
    # recruitment at sizes never seen. So it has to earn its place.
    level = min(fits[name].sigma for name in _LEVELLING)
    is_domed = level > fits["ricker"].sigma * np.exp(_CLEARLY_BETTER / (2 * len(ssb)))
    return (*_LEVELLING, "ricker") if is_domed else _LEVELLING


def present_regime(ssb: Floats, born: Floats) -> int:
    """The place of the first year after the last lasting change in recruitment; 0 if none.

    A curve whose level steps in one year must fit clearly better than any curve without a step.
    """
    count = len(ssb)
    before = np.arange(_SHORTEST_REGIME, count - _SHORTEST_REGIME + 1)
    if not len(before):
        return 0
    logs = np.vstack([log_alphas(c, betas_to_try(c, ssb, None), ssb, born) for c in CURVES])
    logs -= logs.mean(axis=1, keepdims=True)
    steady = (logs**2).sum(axis=1)
    sums = logs.cumsum(axis=1)[:, before - 1]
    stepped = steady[:, None] - sums**2 * count / (before * (count - before))
    curve, place = np.unravel_index(stepped.argmin(), stepped.shape)
    start, left = int(before[place]), max(stepped[curve, place], 1e-9)
    residuals = np.concatenate([part - part.mean() for part in np.split(logs[curve], [start])])
    # Runs of good and bad years look like steps, so they count as fewer years of evidence.
    runs = max(float(serial_correlation(residuals)), 0.0)
    t_squared = (steady.min() - left) / left * (count - 3) * (1 - runs) / (1 + runs)
    if t_squared < _CLEAR_CHANGE**2:
        return 0
    return start + present_regime(ssb[start:], born[start:])


def describe_recruitment(recruitment: Recruitment, account: Account) -> None:
    assert recruitment.fit
    assert recruitment.observed
    fitting = recruitment.fit.to
    ssb, born = recruitment.observed.within(fitting.years)
    years = f"{len(ssb)} years ({fitting.years[0]} to {fitting.years[1]})"
    scatter = (
        f"variability {recruitment.sigma:.2f} and autocorrelation {recruitment.autocorrelation:.2f}"
    )
    label = CURVE_LABELS[recruitment.curve]
    if draws_curves(recruitment):
        shares = winning_shares(recruitment).items()
        mix = ", ".join(f"{CANDIDATE_LABELS[name]} {share:.0%}" for name, share in shares)
        account.fitted.append(
            f"Each future has its own stock-recruit curve, fitted to a resample of {years}: about "
            f"{mix}. The best fit is a {label} curve with {scatter}."
        )
    else:
        account.fitted.append(
            f"Recruitment follows a {label} curve fitted to {years}, with {scatter}."
        )
    if len(ssb) < FEW_PAIRS:
        account.warnings.append(
            f"The stock-recruit curve rests on only {len(ssb)} years, so risk is poorly known."
        )
    if not has_contrast(ssb):
        account.doubt(
            f"SSB stayed between {ssb.min():,.0f} and {ssb.max():,.0f} t in the recruitment "
            "period, so how recruitment depends on it is assumed."
        )
    elif fitting.curves != ("segmented-blim",):
        _describe_bound(fit_curve(recruitment.curve, ssb, born), len(fitting.curves) > 1, account)


def _describe_bound(fit: Fit, is_one_of_several: bool, account: Account) -> None:
    label = CURVE_LABELS[fit.curve]
    if fit.at_bound == "high":
        account.doubt(
            f"Recruitment rises over the whole range of SSB seen, so where the {label} curve "
            "levels off is assumed, and so are MSY and Bmsy."
        )
    elif fit.at_bound == "low" and (fit.curve == "segmented" or is_one_of_several):
        account.assumed.append("Recruitment starts to fall below the lowest SSB fitted.")
    elif fit.at_bound == "low":
        account.doubt(
            f"Recruitment shows no fall at low SSB, so the {label} curve stays high far below any "
            "SSB seen. That understates risk; the hockey stick (segmented) is more cautious."
        )
