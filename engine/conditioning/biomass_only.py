"""A short-lived stock whose assessment gives only SSB, catch and the biomass of recruits."""

import numpy as np

from engine.basics.errors import InputError
from engine.conditioning.age_structured import Conditioned
from engine.conditioning.choices import Account, Choices, Unsettled
from engine.conditioning.recruitment_fit import condition_recruitment
from engine.readers.assessment import Summary

_RECRUIT_AGE = 1


def condition_two_stage(
    summary: Summary, choices: Choices, account: Account, key: str
) -> Conditioned:
    for name in ("recruitment", "catch"):
        if name not in summary.series:
            raise InputError(f"{summary.source} has no {name}, which the two-stage model needs.")
    whole = ~np.isnan([summary.series[name] for name in ("ssb", "recruitment", "catch")]).any(0)
    known = np.array(summary.years)[whole]
    if not len(known):
        raise InputError(f"{summary.source} has no year with SSB, recruitment and catch.")
    last = int(known[-1]) if choices.last_year is None else choices.last_year
    if last not in known:
        raise Unsettled(f"{key}.last_year: {summary.source} has no data for {last}.", "last_year")
    years = range(known[0], last + 1)
    for year in sorted(set(years) - set(known))[:1]:
        raise InputError(f"{summary.source}, year {year}: SSB, recruitment or catch is missing.")
    history = {name: summary.over(name, years) for name in ("ssb", "recruitment", "catch")}
    recruitment, pairs, fits = condition_recruitment(
        years, history["ssb"], history["recruitment"], _RECRUIT_AGE, choices, account, key
    )
    account.published.append(
        f"SSB, catch and the biomass of recruits for {years[0]} to {last} are the assessment's."
    )
    following = summary.over("recruitment", range(last + 1, last + 2))[0]
    settings = {
        "model": "two-stage",
        "history": {name: values.tolist() for name, values in history.items()},
        "recruitment": recruitment,
        "first_recruits": None if np.isnan(following) else float(following),
    }
    return Conditioned(settings, last, None, pairs, fits)
