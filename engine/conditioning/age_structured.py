"""An age-structured stock that carries on from where its assessment ends."""

import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from engine.basics.arrays import Floats, ratio
from engine.conditioning.aligning import Past, aligned
from engine.conditioning.choices import Account, Choices, Unsettled
from engine.conditioning.recruitment_fit import Pairs, condition_recruitment
from engine.conditioning.uncertainty import chance_and_doubt, recent_rows, recent_tables
from engine.conditioning.units import in_standard_units, reported_catch
from engine.readers.assessment import Assessment
from engine.stocks.curve_fitting import Fit

_YEARS_KEPT_AT_AGE = 10
# Summaries often round F to three decimals.
_FBAR_ROUNDING, _FBAR_TOLERANCE = 0.0005, 0.002
_FULLY_SELECTED = 0.7
# The share of the year's natural deaths before spawning, from which a stock spawns late.
_LATE = 0.5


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
    years, ages = past.years, past.ages
    biology = recent_rows(past, "biology_years", choices, key)
    fishery = recent_rows(past, "selectivity_years", choices, key)
    if not past.f[fishery].any():
        remedy = "selectivity_years" if choices.selectivity_years else "recent_years"
        raise Unsettled(
            f"F is zero from {years[fishery][0]} to {years[fishery][-1]}, so those years show no "
            f"selectivity. Set {key}.{remedy} to reach back to years with fishing.",
            remedy,
        )
    fbar_ages = _fbar_ages(past, past.f[fishery].mean(axis=0), stock, choices, account, key)
    lag = _years_to_recruit(past, choices, account, key)
    account.published.insert(
        0,
        f"Numbers and F at ages {ages[0]} to {ages[-1]}+ for {years[0]} to {years[-1]} are the "
        "assessment's.",
    )
    numbers, recruits_known = _starting_numbers(past, lag, account)
    recruits = np.append(past.numbers[:, 0], numbers[: int(recruits_known)])
    recruitment, pairs, fits = condition_recruitment(
        years, past.ssb, recruits, lag, choices, account, key
    )
    recent = recent_tables(past, biology, fishery, fbar_ages, account)
    varying = {name: table.tolist() for name, table in recent.items() if _varies(table)}
    catch, _ = reported_catch(stock, years)
    # A total in another unit, or of landings alone, would mislead rules that start from it.
    usable = np.abs(ratio(catch, past.catch) - 1) < 0.5
    settings = {
        "model": "age",
        "first_age": ages[0],
        "numbers": numbers,
        "first_recruits_known": recruits_known,
        "fbar_ages": fbar_ages,
        "recruitment": recruitment,
        "recruitment_lag": None if lag == ages[0] else lag,
        "variation": chance_and_doubt(stock.uncertainty, past, account) | {"recent": varying},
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
    recent["f_before_spawning"] = past.f_before_spawning[fishery]
    recent["m_before_spawning"] = past.m_before_spawning[biology]
    settings |= {name: table.mean(axis=0).round(12) for name, table in recent.items()}
    settings = {k: v.tolist() if isinstance(v, np.ndarray) else v for k, v in settings.items()}
    return Conditioned(settings, years[-1], past, pairs, fits)


def _varies(table: Floats) -> bool:
    return not np.allclose(table, table[0], rtol=1e-9, atol=0)


def _years_to_recruit(past: Past, choices: Choices, account: Account, key: str) -> int:
    if choices.recruitment_lag is not None:
        return choices.recruitment_lag
    if past.ages[0] or past.m_before_spawning[-1].max() <= _LATE:
        return past.ages[0]
    account.doubt(
        "Spawning is late in the year, so fish of age 0 are taken to come from the year before, as "
        "when ages count winter rings.",
        f"Set {key}.recruitment_lag=0 if they come from the same year.",
    )
    return 1


def _starting_numbers(past: Past, lag: int, account: Account) -> tuple[Floats, bool]:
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
    # Fish of this year's spawning do not exist on 1 January, so a number for them is an assumption.
    known = bool(lag > 0 and given[0] > 0)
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
