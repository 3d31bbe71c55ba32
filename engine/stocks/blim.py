"""Blim as ICES reads it off the stock-recruit plot, for each type of stock."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from engine.stocks.base import Stock
from engine.stocks.curve_fitting import evidence, fit_curve

BlimType = Literal["spasmodic", "breakpoint", "lowest", "narrow", "good-years"]
PA_OVER_LIMIT = 1.4  # ICES's default ratio of Bpa to Blim
_LARGE_YEAR_CLASS = 0.9  # as a quantile


@dataclass(frozen=True)
class BlimCandidate:
    label: str
    suits: str  # the pattern that it is meant for
    basis: str
    tonnes: float | None  # None where the year classes do not show it


def blim_candidates(stock: Stock) -> dict[BlimType, BlimCandidate]:
    """Recruitment is read within its period. ICES's types 3 and 4 give no value from the plot."""
    if not (found := evidence(stock)):
        return {}
    observed, fitting = found
    ssb, born = observed.within(fitting.years)
    seen = (*observed.ssb, *(stock.history.ssb if stock.history else ()))
    lowest_ssb = min(filter(None, seen))
    stick = fit_curve("segmented", ssb, born)
    return {
        "spasmodic": BlimCandidate(
            "Type 1",
            "Occasional very large year classes",
            "the lowest SSB that gave one of the largest tenth of year classes",
            float(ssb[born >= np.quantile(born, _LARGE_YEAR_CLASS)].min()),
        ),
        "breakpoint": BlimCandidate(
            "Type 2",
            "Recruitment falls at low SSB",
            "the SSB below which recruitment falls",
            None if stick.at_bound else stick.beta,
        ),
        "lowest": BlimCandidate(
            "Type 5", "No sign that recruitment falls", "the lowest SSB seen", lowest_ssb
        ),
        "narrow": BlimCandidate(
            "Type 6",
            "A narrow range of SSB, and no sign that recruitment falls",
            "the lowest SSB seen, divided by 1.4",
            lowest_ssb / PA_OVER_LIMIT,
        ),
        "good-years": BlimCandidate(
            "Good years",
            "Any pattern; a recent alternative to the types",
            "the mean of the three lowest SSBs that gave above-median recruitment",
            float(np.sort(ssb[born >= np.median(born)])[:3].mean()),
        ),
    }
