"""The findings of Garcia et al. beside ours, on inputs that only approximate theirs."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from engine.basics.arrays import Floats
from engine.runs.fleet_cases import CATCHABILITIES, STOPS, Case, all_cases, each_case
from engine.runs.results import Result
from engine.runs.sweep import Progress
from engine.scenarios.files import preset
from engine.scenarios.keys import with_values
from engine.validation.base import Finding, Reproduction

NAME = "mixed-fishery"
ALIASES = ("garcia", "biscay", "multistock", "biscay-single-fleet", "biscay-multi-fleet")
TITLE = "Mixed fishery: the multi-stock rule"
SOURCE = "Garcia et al., on a multi-stock harvest control rule within ranges of fishing mortality"

DISCARDING, OBLIGED = STOPS
OPTIONS = ("max", "mean", "min")
HKE, MEG, MON, TOTAL = range(4)
# A printed figure holds when ours is within this share of it.
_CLOSE = 0.25
_SLIGHT = 0.02
# The paper's software, FLBEIA as of June 2019, had no other catch equation and read this SSB.
_AS_IN_THE_PAPER = {
    "evaluation.last_years": 1,
    "observation.ssb_year": "data-year",
    **{f"stock.{name}.catch_equation": "pope" for name in ("HKE", "MEG", "MON")},
}

# Table 2: how often the Fupper of megrim and of anglerfish set the advice, for each kind of
# catchability in turn. Hake's never did.
_FUPPER_USED = {
    (DISCARDING, "max"): [(0, 0.83), (0, 0.83), (0.28, 0.44), (0.35, 0.55)],
    (DISCARDING, "mean"): [(0, 0.94), (0, 0.94), (0.31, 0.43), (0.37, 0.52)],
    (DISCARDING, "min"): [(0, 0.3), (0, 0.3), (0.31, 0.42), (0.38, 0.52)],
    (OBLIGED, "max"): [(0, 0.92), (0, 0.92), (0.25, 0.41), (0.32, 0.51)],
    (OBLIGED, "mean"): [(0, 0.66), (0, 0.65), (0.06, 0.07), (0.04, 0.05)],
    (OBLIGED, "min"): [(0, 0.05), (0, 0.05), (0.02, 0.03), (0.02, 0.03)],
}


@dataclass(frozen=True)
class _Runs:
    results: dict[Case, Result]

    def last(self, metric: str, *case: str) -> Floats:
        """A metric in 2040, by stock and in total."""
        return np.array(self.results[Case(*case)].tables["summary"][metric])

    def risk(self, *case: str) -> Floats:
        """P(SSB < Blim) in the worst year, by stock."""
        yearly = self.results[Case(*case)].tables["years"]["p_below_blim"]
        return np.asarray(np.reshape(yearly, (TOTAL + 1, -1)).max(axis=1))

    def of_options(self, metric: str, catchability: str = "constant") -> Floats:
        """[stop, option, stock] under the multi-stock rule."""
        return np.array(
            [
                [self.last(metric, stop, option, catchability) for option in OPTIONS]
                for stop in STOPS
            ]
        )

    def point(self, name: str) -> Floats:
        return np.array(next(iter(self.results.values())).tables["stocks"][name])


def reproduce(progress: Progress | None = None, iterations: int = 1000) -> Reproduction:
    one_fleet = with_values(preset("biscay-single-fleet"), _AS_IN_THE_PAPER | {"iterations": 1})
    fleets = {"iterations": iterations, "fleet.shares": "catch", "fleet.trace_share": 0}
    all_fleets = with_values(preset("biscay-multi-fleet"), _AS_IN_THE_PAPER | fleets)
    one = _Runs(dict(each_case(one_fleet, all_cases(["constant"]))))
    many, cases = _Runs({}), all_cases()
    for case, result in each_case(all_fleets, cases):
        many.results[case] = result
        if progress:
            progress(len(many.results), len(cases))
    upper_bounds = _upper_bounds(many)
    findings = [*_single_fleet(one), *_risk(many), *_uptake(many), *_bounds(upper_bounds)]
    held = sum(bool(finding.holds) for finding in findings)
    notes = [
        f"{held} of these {len(findings)} findings hold here, and {len(findings) - held} do not. "
        f"A printed figure holds when ours is within {_CLOSE:.0%} of it; a printed bound is "
        f"judged as written; and words such as 'almost zero' hold below {_SLIGHT:.0%}. F and "
        "uptake are medians for 2040, and risk is that of the worst year. Catchability is constant "
        "unless a row says otherwise.",
        "The authors' inputs are not public. The stocks here come from ICES's 2020 assessments and "
        "the fleets from its 2017 catches, with the same selectivity for every gear. Nothing was "
        "tuned to the paper's results.",
        "The study reads the paper as its software then worked: catches follow Pope's equation, "
        "and the ICES rule reads the SSB of the last data year. Fleets hold their catch shares "
        "here, and any bycatch can choke them. The presets differ in all four.",
        "The largest difference is anglerfish, which collapses in many of the paper's scenarios "
        "and seldom here. The likely cause is that the software turned catch over quota into "
        "numbers at the weights of discarded fish, which for young anglerfish are under half the "
        "landed ones, so each tonne killed more. A trial of that raised the risk from 14% to 86% "
        "but spoiled other findings, so it is neither proven nor adopted. Do not read the low "
        "risks here as evidence against the paper's.",
        "In the paper's Table 2, the first twelve rows are read as discarding and the rest as the "
        "landing obligation. It names no year; ours is 2040. Figure 3 cannot be rebuilt from the "
        "official F values.",
    ]
    return Reproduction(findings, notes, {"upper-bounds": upper_bounds, "scenarios": _all(many)})


def _figure(finding: str, published: float, ours: float) -> Finding:
    holds = abs(ours - published) <= _CLOSE * published
    return Finding(finding, f"{published:.0%}", f"{ours:.1%}", bool(holds))


def _below(finding: str, bound: float, ours: float) -> Finding:
    return Finding(finding, f"under {100 * bound:g}%", f"{ours:.1%}", bool(ours < bound))


def _slight(finding: str, printed: str, ours: float) -> Finding:
    """Where the paper has only words for a share that is next to nothing."""
    return Finding(finding, printed, f"{ours:.1%}", bool(ours < _SLIGHT))


def _above(finding: str, bound: float, ours: float) -> Finding:
    return Finding(finding, f"over {bound:.0%}", f"{ours:.1%}", bool(ours > bound))


def _claim(finding: str, ours: Floats | list[float], holds: object) -> Finding:
    return Finding(finding, "yes", ", ".join(f"{value:.3f}" for value in ours), bool(holds))


def _single_fleet(runs: _Runs) -> list[Finding]:
    flower, fupper = runs.point("flower"), runs.point("fupper")
    free, obliged = (runs.last("realized_f", stop, "ices") for stop in STOPS)
    f, uptake = runs.of_options("realized_f")[..., :TOTAL], runs.of_options("uptake")[..., :TOTAL]
    return [
        _claim(
            "One fleet, ICES rule, discarding: F of megrim and anglerfish is above Fupper",
            free[MEG:TOTAL],
            (free > fupper)[MEG:TOTAL].all(),
        ),
        _above(
            "One fleet, ICES rule, discarding: overshoot of those two TACs",
            0.6,
            runs.last("uptake", DISCARDING, "ices")[MEG:TOTAL].min() - 1,
        ),
        _claim(
            "One fleet, ICES rule, landing obligation: F of hake is below Flower",
            obliged[:MEG],
            obliged[HKE] < flower[HKE],
        ),
        _figure(
            "One fleet, ICES rule, landing obligation: hake quota left unused",
            0.43,
            1 - runs.last("uptake", OBLIGED, "ices")[HKE],
        ),
        _figure("One fleet, multi-stock rule: widest gap to a TAC", 0.15, np.abs(uptake - 1).max()),
        _slight(
            "One fleet, multi-stock rule: change in F from the landing obligation",
            "similar results",
            np.abs(f[1] / f[0] - 1).max(),
        ),
        _claim(
            "One fleet: F of hake falls from max to mean to min",
            f[0, :, HKE],
            (np.diff(f[0, :, HKE]) < 0).all(),
        ),
    ]


def _risk(runs: _Runs) -> list[Finding]:
    worst = np.max([runs.risk(*case) for case in runs.results], axis=0)
    free = {rule: runs.risk(DISCARDING, rule)[MON] for rule in ("ices", *OPTIONS)}
    obliged = [
        runs.risk(*case)[MON]
        for case in runs.results
        if case.stop == OBLIGED and case.rule != "max"
    ]

    def varying(stop: str, rule: str) -> float:
        return float(runs.risk(stop, rule, "by-year-and-stock")[MON])

    anglerfish = "Risk to anglerfish"
    return [
        _below("Risk to hake and megrim, in any scenario", 0.01, worst[:MON].max()),
        _claim(
            f"{anglerfish}, discarding: highest under the ICES rule (then max, mean, min)",
            list(free.values()),
            free["ices"] > max(free[option] for option in OPTIONS),
        ),
        _above(f"{anglerfish}, discarding, ICES rule", 0.9, free["ices"]),
        _figure(f"{anglerfish}, discarding, max", 0.24, free["max"]),
        _slight(f"{anglerfish}, discarding, mean", "almost zero", free["mean"]),
        _figure(
            f"{anglerfish}, discarding, max, varying by year and stock",
            0.81,
            varying(DISCARDING, "max"),
        ),
        _figure(
            f"{anglerfish}, discarding, mean, varying by year and stock",
            0.53,
            varying(DISCARDING, "mean"),
        ),
        _slight(f"{anglerfish}, landing obligation, any rule but max", "almost zero", max(obliged)),
        _figure(
            f"{anglerfish}, landing obligation, max, varying by year and stock",
            0.52,
            varying(OBLIGED, "max"),
        ),
    ]


def _uptake(runs: _Runs) -> list[Finding]:
    free, obliged = (runs.last("uptake_indicator", stop, "ices")[TOTAL] for stop in STOPS)
    steady = runs.of_options("uptake_indicator")[..., TOTAL]
    varied = runs.of_options("uptake_indicator", "by-year-and-stock")[..., TOTAL]
    hake = runs.of_options("uptake", "by-year-and-stock")[..., HKE].mean(axis=1)
    by_year = runs.of_options("catch", "by-year") / runs.of_options("catch")
    f = runs.of_options("realized_f")[0, OPTIONS.index("mean"), :TOTAL]
    inside = (runs.point("flower")[:TOTAL] <= f) & (f <= runs.point("fupper")[:TOTAL])
    return [
        _claim("Discarding, mean: F of every stock is inside its range", f, inside.all()),
        _claim(
            "Uptake indicator: the multi-stock rule at its worst beats the ICES rule at its best",
            [steady.max(), min(free, obliged)],
            steady.max() < min(free, obliged),
        ),
        Finding(
            "Uptake indicator, ICES rule, discarding",
            "0.3",
            f"{free:.3f}",
            bool(abs(free / 0.3 - 1) <= _CLOSE),
        ),
        Finding(
            "Uptake indicator, ICES rule, landing obligation",
            "under 0.025",
            f"{obliged:.3f}",
            bool(obliged < 0.025),
        ),
        _slight(
            "Change in catch when catchability varies by year",
            "next to none",
            np.abs(by_year - 1).max(),
        ),
        _claim(
            "Uptake indicator: variation by stock makes the multi-stock rule worse",
            [steady.mean(), varied.mean()],
            (varied > steady).all(),
        ),
        _figure(
            "Variation by stock, multi-stock rule, discarding: hake over quota", 0.13, hake[0] - 1
        ),
        _figure("The same under the landing obligation: hake quota unused", 0.13, 1 - hake[1]),
    ]


def _upper_bounds(runs: _Runs) -> pd.DataFrame:
    rows = [
        (stop, option, catchability, stock, published, ours)
        for (stop, option), printed in _FUPPER_USED.items()
        for catchability, shares in zip(CATCHABILITIES, printed, strict=True)
        for stock, published, ours in zip(
            ("HKE", "MEG", "MON"),
            (0, *shares),
            runs.last("at_fupper", stop, option, catchability)[:TOTAL],
            strict=True,
        )
    ]
    return pd.DataFrame(
        rows, columns=["stop", "option", "catchability", "stock", "published", "ours"]
    )


def _bounds(table: pd.DataFrame) -> list[Finding]:
    steady = table[(table["catchability"] == "constant") & (table["stock"] == "MON")]
    hake = table.loc[table["stock"] == "HKE", "ours"].max()
    return [
        _slight("Advice set by hake's Fupper, in any scenario", "never", hake),
        *(
            _figure(f"Advice set by anglerfish's Fupper, discarding, {option}", published, ours)
            for option, published, ours in steady.loc[
                steady["stop"] == DISCARDING, ["option", "published", "ours"]
            ].to_numpy()
        ),
    ]


def _all(runs: _Runs) -> pd.DataFrame:
    columns = ["stock", "realized_f", "catch", "uptake", "uptake_indicator", "discards"]
    return pd.DataFrame(
        case._asdict() | row | {"risk3": risk}
        for case, result in runs.results.items()
        for row, risk in zip(
            result.summary[columns].to_dict("records"), runs.risk(*case), strict=True
        )
    )
