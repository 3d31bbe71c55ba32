"""An age-structured stock that carries on from where its assessment ends."""

import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from engine.basics.arrays import Floats, ratio
from engine.conditioning.aligning import Past, aligned
from engine.conditioning.choices import Account, Choices, Unsettled
from engine.conditioning.recruitment_fit import CURVES, Fit, Pairs, describe_fit, fit_curve, paired
from engine.conditioning.units import check_against_summary, in_standard_units, reported_catch
from engine.readers.assessment import Assessment

_YEARS_KEPT_AT_AGE = 10
# Summaries often round F to three decimals.
_FBAR_ROUNDING, _FBAR_TOLERANCE = 0.0005, 0.002
_FULLY_SELECTED = 0.7


@dataclass
class Conditioned:
    """A stock's settings, and the evidence behind them."""

    settings: dict[str, Any]
    last_year: int | None = None
    past: Past | None = None
    pairs: Pairs | None = None
    fits: dict[str, Fit] = field(default_factory=dict)


def condition_age_stock(
    stock: Assessment, choices: Choices, account: Account, key: str
) -> Conditioned:
    past = in_standard_units(aligned(stock, choices, account, key), stock, choices, account, key)
    check_against_summary(past, stock, account)
    years, ages = past.years, past.ages
    recent = slice(-min(choices.recent_years, len(years)), None)
    if not past.f[recent].any():
        raise Unsettled(
            f"F is zero from {years[recent][0]} on, so those years show no selectivity. "
            f"Set {key}.recent_years to reach back to years with fishing.",
            "recent_years",
        )
    selectivity = past.f[recent].mean(axis=0)
    fbar_ages = _fbar_ages(past, selectivity, stock, choices, account, key)
    pairs = paired(years, past.ssb, past.numbers[:, 0], ages[0], choices, key)
    fits: dict[str, Fit] = {curve: fit_curve(curve, pairs) for curve in CURVES}
    fit = fits[choices.curve or "segmented"]
    account.published.insert(
        0,
        f"Numbers and F at ages {ages[0]} to {ages[-1]}+ for {years[0]} to {years[-1]} are the "
        "assessment's.",
    )
    describe_fit(fit, pairs, account)
    account.assumed.append(
        f"Weights, maturity, M and selectivity stay at their means for {years[recent][0]} to "
        f"{years[-1]}. The starting numbers are known without error. Catch includes discards."
    )
    numbers, recruits_known = _starting_numbers(past, account)
    stock_weight = _mean_weight(past.stock_weight[recent])
    catch_weight = _mean_weight(past.catch_weight[recent])
    catch, _ = reported_catch(stock, years)
    # A total in another unit, or of landings alone, would mislead rules that start from it.
    usable = np.abs(ratio(catch, past.catch) - 1) < 0.5
    settings = {
        "model": "age",
        "first_age": ages[0],
        "numbers": numbers,
        "first_recruits_known": recruits_known,
        "stock_weight": stock_weight,
        "catch_weight": np.where(catch_weight > 0, catch_weight, stock_weight),
        "selectivity": selectivity,
        "fbar_ages": fbar_ages,
        "recruitment": fit.recruitment(),
        "recent_numbers": past.numbers[-_YEARS_KEPT_AT_AGE:],
        "recent_f": past.f[-_YEARS_KEPT_AT_AGE:],
        "history": {
            "ssb": past.ssb.tolist(),
            "fbar": past.fbar(*fbar_ages).tolist(),
            "recruitment": past.numbers[:, 0].tolist(),
            "catch": np.where(usable, catch, past.catch).tolist(),
            "biomass": (past.numbers * past.stock_weight).sum(axis=1).tolist(),
        },
    }
    for name in ("m", "maturity", "f_before_spawning", "m_before_spawning"):
        settings[name] = getattr(past, name)[recent].mean(axis=0).round(12)
    settings = {k: v.tolist() if isinstance(v, np.ndarray) else v for k, v in settings.items()}
    return Conditioned(settings, years[-1], past, pairs, fits)


def _mean_weight(weights: Floats) -> Floats:
    """Assessments write 0 where no fish of an age was weighed."""
    return ratio(weights.sum(axis=0), (weights > 0).sum(axis=0))


def _starting_numbers(past: Past, account: Account) -> tuple[Floats, bool]:
    """The assessment's own numbers for the next 1 January, or else last year's survivors."""
    survivors = past.numbers[-1] * np.exp(-past.f[-1] - past.m[-1])
    numbers = np.concatenate([past.numbers[-1, :1], survivors[:-1]])
    numbers[-1] += survivors[-1]
    given = past.next_numbers
    if np.isnan(given[1:]).any() or not given[1:].any():
        return numbers, False
    year, weight = past.years[-1] + 1, past.stock_weight[-1, 1:]
    account.published.append(f"The numbers on 1 January {year} are the assessment's.")
    factor = float(ratio(given[1:] @ weight, numbers[1:] @ weight))
    if not 0.75 < factor < 1.33:
        account.warnings.append(
            f"The simulation starts from the numbers given for {year}, whose biomass is "
            f"{factor:.2f} times that of the previous year's survivors. Check that row."
        )
    # Fish of age 0 are not yet spawned on 1 January, so a number for them is an assumption.
    known = bool(past.ages[0] > 0 and given[0] > 0)
    return np.concatenate([given[:1] if known else numbers[:1], given[1:]]), known


def _fbar_ages(
    past: Past, selectivity: Floats, stock: Assessment, choices: Choices, account: Account, key: str
) -> tuple[int, int]:
    ages = past.ages
    matching = _ages_matching_summary(past, stock)
    if chosen := choices.fbar_ages:
        if not ages[0] <= chosen[0] <= chosen[1] <= ages[-1]:
            raise Unsettled(
                f"{key}.fbar_ages is {chosen[0]},{chosen[1]}, but must run upwards within the "
                f"ages {ages[0]} to {ages[-1]}.",
                "fbar_ages",
            )
        if stock.summary and matching and chosen not in matching:
            account.warnings.append(
                f"Fbar is over ages {chosen[0]} to {chosen[1]}, but the F in "
                f"{stock.summary.source} is over ages {matching[0][0]} to {matching[0][1]}. "
                "Reference points must be on the same ages as Fbar."
            )
        return chosen
    if stock.summary and matching:
        first, last = matching[0]
        account.published.append(
            f"Fbar is over ages {first} to {last}, which gives the F in {stock.summary.source}."
        )
        return first, last
    true_ages = selectivity[:-1] if selectivity[:-1].any() else selectivity
    marks = "".join(map(str, (true_ages >= _FULLY_SELECTED * true_ages.max()).astype(int)))
    run = max(re.finditer("1+", marks), key=lambda run: len(run[0]))
    first, last = ages[run.start()], ages[run.end() - 1]
    account.open_keys["fbar_ages"] = f"{first},{last}"
    account.doubt(
        f"The Fbar ages are assumed: {first} to {last}, the most heavily fished.",
        f"Set {key}.fbar_ages to the assessment's own, or F will not compare with its Fmsy.",
    )
    return first, last


def _ages_matching_summary(past: Past, stock: Assessment) -> list[tuple[int, int]]:
    """The age ranges whose mean F is the summary's, the closest first."""
    theirs = stock.summary.over("fbar", past.years) if stock.summary else np.zeros(0)
    known = theirs > 0
    if known.sum() < 3:
        return []
    theirs = theirs[known, None]
    sums = np.cumsum(np.pad(past.f[known], ((0, 0), (1, 0))), axis=1)
    rounding = _FBAR_ROUNDING * (10 if np.allclose(theirs, theirs.round(2), atol=1e-12) else 1)
    found = []
    for start, first in enumerate(past.ages):
        means = (sums[:, start + 1 :] - sums[:, start, None]) / np.arange(
            1, len(past.ages) - start + 1
        )
        gaps = (np.abs(means - theirs) / (rounding + _FBAR_TOLERANCE * theirs)).max(axis=0)
        found += [(round(gap, 6), first, first + i) for i, gap in enumerate(gaps) if gap <= 1]
    return [(first, last) for _, first, last in sorted(found)]
