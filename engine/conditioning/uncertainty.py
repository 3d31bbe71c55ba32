"""How an assessed stock varies and how well it is known: from its files, or else as is usual."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from engine.basics.arrays import Floats, ratio
from engine.conditioning.aligning import Past
from engine.conditioning.choices import Account, Choices, Unsettled
from engine.readers.assessment import Uncertainty

# SDs of logarithms. State-space assessments put that of their last SSB at 0.1 to 0.2.
_USUAL_SSB_ERROR, _USUAL_PROCESS_ERROR = 0.15, 0.1
# A stated SD leaves out error in the model itself. An error of 0.15 to 0.2 that persists this much
# gives about the risk of an evaluation that refits the assessment every year.
_LEAST_ASSESSMENT_ERROR = 0.17
_PERSISTENCE = 0.7
# A year with less than this share of the usual F shows no pattern of fishing.
_NEARLY_CLOSED = 0.1


def recent_rows(past: Past, name: str, choices: Choices, key: str) -> slice:
    """The rows of `biology_years` or of `selectivity_years`."""
    years = past.years
    first, last = getattr(choices, name) or (years[-choices.recent_years :][0], years[-1])
    if not years[0] <= first <= last <= years[-1]:
        raise Unsettled(
            f"{key}.{name} is {first},{last}, but must run upwards within the assessed years "
            f"{years[0]} to {years[-1]}.",
            name,
        )
    return slice(first - years[0], last - years[0] + 1)


def recent_tables(
    past: Past, biology: slice, fishery: slice, fbar_ages: tuple[int, int], account: Account
) -> dict[str, Floats]:
    """The schedules [year, age] that futures draw from."""
    tables = {name: getattr(past, name)[biology] for name in ("m", "maturity")}
    tables["stock_weight"] = _weighed(past.stock_weight[biology], 0.0)
    tables["catch_weight"] = _weighed(past.catch_weight[biology], tables["stock_weight"])
    f, fbar = past.f[fishery], past.fbar(*fbar_ages)[fishery, None]
    fished = fbar[:, 0] > _NEARLY_CLOSED * fbar.mean()
    # Each year's pattern counts alike, however hard that year was fished.
    tables["selectivity"] = f[fished] / fbar[fished] * fbar.mean() if fished.any() else f
    if past.landed_share is not None and fished.any() and past.landed_share[fishery].min() < 1:
        tables["landed_share"] = past.landed_share[fishery][fished]
        if past.landings_weight is not None:
            weights = past.landings_weight[biology]
            tables["landings_weight"] = _weighed(weights, tables["catch_weight"])
    first, second = (past.years[rows] for rows in (biology, fishery))
    account.assumed.append(
        f"Each simulated year takes its weights, maturity and M from one of {first[0]} to "
        f"{first[-1]}, and its selectivity from one of {second[0]} to {second[-1]}."
    )
    account.assumed.append(
        "Landings and discards are kept apart. Catch and TAC count both."
        if "landed_share" in tables
        else "Catch includes any discards."
    )
    return tables


def _weighed(weights: Floats, otherwise: Floats | float) -> Floats:
    """Assessments write 0 where no fish of an age was weighed. Its other years stand in."""
    mean = ratio(weights.sum(axis=0), (weights > 0).sum(axis=0))
    return np.where(weights > 0, weights, np.where(mean > 0, mean, otherwise))


def chance_and_doubt(stated: Uncertainty, past: Past, account: Account) -> dict[str, Any]:
    """The settings of `Variation` for survival and for the starting numbers."""
    settings: dict[str, Any] = {
        "process_error": _USUAL_PROCESS_ERROR,
        "start_error": min(stated.log_ssb_sd or _USUAL_SSB_ERROR, 3.0),
    }
    # The first age's error is that of recruitment, which the curves carry.
    by_age = {age: sd for age, sd in stated.process_error.items() if age > past.ages[0]}
    if by_age:
        sds = np.interp(past.ages, sorted(by_age), [by_age[age] for age in sorted(by_age)])
        settings["process_error"] = min(float(sds.max()), 1.0)
        settings["process_pattern"] = ratio(sds, sds.max(), otherwise=1.0).tolist()
        account.published.append(f"Chance in survival (SD {sds.max():.2f}) is the assessment's.")
    else:
        account.assumed.append(f"Survival varies by chance, with SD {_USUAL_PROCESS_ERROR}.")
    if stated.covariance is not None and tuple(past.ages) == stated.ages:
        spawners = past.numbers[-1] * past.maturity[-1] * past.stock_weight[-1]
        shares = ratio(spawners, spawners.sum())
        variance = max(float(shares @ stated.covariance @ shares), 1e-6)
        settings["start_error"] = min(variance**0.5, 3.0)
        settings["start_covariance"] = (stated.covariance / variance).tolist()
        account.published.append("Doubt about the starting numbers at age is the assessment's.")
        return settings
    if stated.covariance is not None:
        account.warnings.append("The covariance of numbers has other ages, so it is not used.")
    (account.published if stated.log_ssb_sd else account.assumed).append(
        f"The starting numbers are uncertain, with SD {settings['start_error']:.2f}"
        + (", as the assessment gives for SSB." if stated.log_ssb_sd else ".")
    )
    return settings


def assumed_observation(stocks: Iterable[Any]) -> dict[str, Any]:
    """The observation settings for imported stocks. It says so in each one's account."""
    assessed = [one for one in stocks if one.evidence.past]
    if not assessed:
        return {}
    doubts = [one.stock.variation.start_error for one in assessed]
    spread = round(float(np.clip(np.mean(doubts), _LEAST_ASSESSMENT_ERROR, 2.0)), 2)
    # An assessment that estimates the recruits after its last catch has a survey in that year.
    lag = 1 if all(one.stock.first_recruits_known for one in assessed) else 2
    for one in assessed:
        one.account.assumed.append(
            f"Future assessments err with SD {spread:g}, and {_PERSISTENCE:.0%} of an error "
            f"carries into the next year. They see the stock {('one year', 'two years')[lag - 1]} "
            "before the TAC year, and forecast with the recruitment of the recruitment period."
        )
    return {
        "lag": lag,
        "forecast_recruits": "period",
        "start_is_assessed": True,
        "spread": spread,
        "autocorrelation": _PERSISTENCE,
    }
