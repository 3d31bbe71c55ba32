"""How uncertain each observation is beside the others: from a column of CVs, or by hand."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
import pandas as pd

from engine.advice.spict.settings import SpictSettings
from engine.advice.years import years_text
from engine.basics.arrays import Floats
from engine.basics.errors import suggest
from engine.basics.parameters import SettingError

_FACTOR = re.compile(r"(?:(.+):)?\s*(\d{1,4})\s*(?:[-–]\s*(\d{1,4}))?\s*:\s*(\d*\.?\d+)")


@dataclass(frozen=True)
class Cvs:
    """Each series' CV by its name, indexed by year as the series is."""

    catch: Mapping[str, pd.Series] = field(default_factory=dict)
    index: Mapping[str, pd.Series] = field(default_factory=dict)


NO_CVS = Cvs()


def columns_in(text: str) -> list[str]:
    """The parts of an SD factor setting that name a column."""
    return [part for part in _parts(text) if ":" not in part and any(map(str.isalpha, part))]


def _parts(text: str) -> list[str]:
    return list(filter(None, map(str.strip, text.split(","))))


def sd_factors(
    series: Literal["catch", "index"],
    settings: SpictSettings,
    years: dict[str, Floats],
    cvs: Mapping[str, pd.Series],
    warnings: list[str],
) -> list[Floats]:
    """For each series, what multiplies the error SD in each of its years."""
    key = f"{series}_sd_factor"
    text = getattr(settings, key)
    columns = columns_in(text) if cvs else []
    factors = _by_hand(key, [part for part in _parts(text) if part not in columns], years)
    sd = f"sd{series[0]}"
    known = [f"{how}_{sd}" for how in ("prior", "fix") if getattr(settings, f"{how}_{sd}")]
    for name, factor in factors.items():
        if name in cvs:
            factor *= _scaled(key, name, cvs[name], years[name])
        mean = factor.mean()
        if not 0.8 <= mean <= 1.25 and (known or np.ptp(factor) == 0):
            effect = f"changes what {known[0]} means" if known else f"only rescales {sd}"
            warnings.append(
                f"{key}: the factors of '{name}' average {mean:.3g}, which {effect}. Assessors "
                "scale them to a mean of 1."
            )
    return list(factors.values())


def _scaled(key: str, name: str, cv: pd.Series, years: Floats) -> Floats:
    """To a mean of 1 over the years fitted, so that the SD and its prior keep their meaning."""
    values = cv.set_axis(cv.index.astype(float)).reindex(years).to_numpy(float)
    if bad := years_text(years[~(values > 0)]):
        raise SettingError(key, f"'{name}' has no CV above zero in {bad}.")
    return np.asarray(values / values.mean())


def _by_hand(key: str, parts: list[str], years: dict[str, Floats]) -> dict[str, Floats]:
    """Read each `[NAME:]YEAR[-YEAR]:FACTOR`."""
    factors = {name: np.ones(len(time)) for name, time in years.items()}
    known = {str(number): name for number, name in enumerate(years, 1)} | {n: n for n in years}
    for part in parts:
        match = _FACTOR.fullmatch(part) if len(part) < 200 else None
        if not match or not 1e-3 <= float(match[4]) <= 1e3:
            raise SettingError(
                key,
                f"'{part[:40]}' must give years and a factor from 0.001 to 1000, "
                "as in 2001-2008:3 or 2015:2, or name a column of CVs.",
            )
        chosen = (match[1] or "").strip()
        if chosen and chosen not in known:
            raise SettingError(key, f"there is no series '{chosen}'. {suggest(chosen, years)}")
        found = False
        for name in [known[chosen]] if chosen else years:
            inside = (years[name] >= int(match[2])) & (years[name] < int(match[3] or match[2]) + 1)
            factors[name][inside] = float(match[4])
            found |= bool(inside.any())
        if not found:
            raise SettingError(key, f"'{part}' covers none of the years that are fitted.")
    return factors
