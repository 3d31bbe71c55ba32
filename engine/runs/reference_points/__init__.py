"""ICES's reference points by stochastic equilibrium simulation, as EqSim finds them."""

import math
from dataclasses import asdict, dataclass, replace
from typing import Any, Literal, get_args

import numpy as np

from engine.basics.errors import InputError
from engine.runs.budget import spending
from engine.runs.cache import cached
from engine.runs.reference_points.long_run import LongRun, Study, Way
from engine.runs.reference_points.scan import HIGHEST_F, Peak, find_crossing, find_peak
from engine.runs.sweep import Progress
from engine.scenarios.scenario import Scenario
from engine.scenarios.settings import Reference
from engine.stocks.age import AgeStock
from engine.stocks.base import Stock
from engine.stocks.curve_fitting import (
    FEWEST_TO_RESAMPLE,
    beyond_experience,
    evidence,
    has_contrast,
)

SAFE_RISK, LIMIT_RISK = 0.05, 0.5
_ROUGH_ITERATIONS = 60
_QUICK_ITERATIONS, _QUICK_YEARS = 300, 100
_Extent = Literal["start", "points", "curves"]


@dataclass(frozen=True)
class Found:
    """One stock's reference points. A point that the scan does not show is None."""

    points: dict[str, float | None]
    # A row for each way of fishing and each F that was simulated.
    curve: list[dict[str, Any]]
    warnings: list[str]


def obstacle(stock: Stock) -> str:
    """Why a stock can have no simulated reference points, if it cannot."""
    if not isinstance(stock, AgeStock):
        return "Reference points are simulated only for a stock with numbers at age."
    if not (found := evidence(stock)):
        return ""
    observed, fitting = found
    ssb, _ = observed.within(fitting.years)
    period = f"from {fitting.years[0]} to {fitting.years[1]}"
    if len(ssb) < FEWEST_TO_RESAMPLE:
        return (
            f"The series is too short for reference points: {len(ssb)} years {period} have both "
            f"recruits and their SSB, and {FEWEST_TO_RESAMPLE} are needed."
        )
    if not has_contrast(ssb) and fitting.curves != ("segmented-blim",):
        return (
            f"There is too little contrast in SSB for reference points: it stayed between "
            f"{ssb.min():,.0f} and {ssb.max():,.0f} t {period}, which cannot show how recruitment "
            "depends on it. Widen the recruitment period, or assume a hockey stick that breaks at "
            "Blim (segmented-blim)."
        )
    return ""


def reference_points(
    scenario: Scenario, name: str, progress: Progress | None = None, *, curves: bool = False
) -> Found:
    """One stock's points, from the scenario's iterations and seed.

    The searches look only near their answers. `curves` adds the values of F that a picture needs.
    """
    stock = _checked(scenario.stock[name])
    study = Study(stock, scenario.reference, scenario.iterations, scenario.seed)
    return _remembered(study, "curves" if curves else "points", progress)


def quick_points(stock: Stock, errors: Reference) -> Found:
    """What an import can afford: fewer futures and years, and no Flim."""
    study = Study(_checked(stock), errors, _QUICK_ITERATIONS, years=_QUICK_YEARS)
    # The readers' own limits bound an import, and it is not to fail for a busy server.
    with spending(None):
        return _remembered(study, "start", None)


def _checked(stock: Stock) -> AgeStock:
    if problem := obstacle(stock):
        raise InputError(problem)
    assert isinstance(stock, AgeStock)
    return stock


def _remembered(study: Study, extent: _Extent, progress: Progress | None) -> Found:
    unread = {"fmsy", "ftarget", "flower", "fupper", "first_tac", "price", "label"}
    stock = study.stock.model_dump_json(exclude=unread)
    key = [
        "reference points",
        stock,
        study.errors.model_dump(),
        study.iterations,
        study.seed,
        extent,
    ]
    return Found(**cached(key, lambda: asdict(_simulated(study, extent, progress))))


def _simulated(study: Study, extent: _Extent, progress: Progress | None) -> Found:
    stock = study.stock
    report = progress or (lambda done, total: None)
    few = replace(study, iterations=min(_ROUGH_ITERATIONS, study.iterations), years=_QUICK_YEARS)
    rough, full = ({way: LongRun(one, way) for way in get_args(Way)} for one in (few, study))
    report(0, 4)
    peak = find_peak(rough["constant-f"], full["constant-f"])
    report(2, 4)
    fp05 = find_crossing(rough["advice-rule"], full["advice-rule"], SAFE_RISK)
    report(3, 4)
    flim = math.nan
    if extent != "start":
        flim = find_crossing(rough["no-error"], full["no-error"], LIMIT_RISK)
    if extent == "curves":
        _complete_curves(full, fp05)
    report(4, 4)
    agreed = stock.reference_points()
    points = {
        "blim": agreed.blim,
        "btrigger": agreed.btrigger,
        "fmsy": peak.fmsy,
        "flower": peak.flower,
        "fupper": peak.fupper,
        "fp05": _finite(fp05),
        "flim": _finite(flim),
        "ftarget": _finite(min(peak.fmsy or math.inf, fp05)),
        "msy": peak.msy,
        "bmsy": peak.bmsy,
    }
    curve = [
        {"fishing": way, **asdict(outcome)} for way in full for outcome in full[way].outcomes()
    ]
    warnings = _gaps(peak, fp05, flim)
    if peak.bmsy and (beyond := beyond_experience(stock, peak.bmsy)):
        warnings.append(f"At Fmsy, {beyond}")
    return Found(points, curve, warnings)


def _complete_curves(full: dict[Way, LongRun], fp05: float) -> None:
    scanned = [outcome.f for outcome in full["constant-f"].outcomes()]
    top = max(scanned[-1], 1.2 * (_finite(fp05) or 0))
    beyond = np.linspace(scanned[-1], top, 3)
    full["constant-f"].at([0, scanned[0] / 2, *beyond])
    full["advice-rule"].at(np.linspace(0, top, 6))


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None


def _gaps(peak: Peak, fp05: float, flim: float) -> list[str]:
    gaps = []
    if peak.fmsy is None:
        gaps.append(f"There is no Fmsy: landings show no peak at any F up to {HIGHEST_F:g}.")
    else:
        gaps += [
            f"There is no {label}: landings do not fall to 95% of their peak on that side of it "
            "within the scan."
            for label, f in (("Flower", peak.flower), ("Fupper", peak.fupper))
            if f is None
        ]
    for label, f, risk in (("Fp.05", fp05, SAFE_RISK), ("Flim", flim, LIMIT_RISK)):
        chance = f"There is no {label}: the chance of being below Blim"
        if f == -math.inf:
            gaps.append(
                f"{chance} is over {risk:.0%} even without fishing. Check Blim and the "
                "recruitment period."
            )
        elif f == math.inf:
            gaps.append(f"{chance} stays under {risk:.0%} at every F up to {HIGHEST_F:g}.")
    return gaps
