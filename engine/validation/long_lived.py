"""Kelly (2019): the escapement rule against the ICES rule."""

import pandas as pd

from engine.measures.summary import without_fishing
from engine.runs.results import run
from engine.runs.sweep import Progress, sweep_cells
from engine.scenarios.files import preset
from engine.scenarios.keys import with_values
from engine.validation.base import Finding, Reproduction
from engine.validation.long_lived_published import CELLS, TRIGGERS, UNFISHED_ERRATIC_RISK

NAME = "long-lived"
ALIASES = ("kelly", "halibut", "escapement", "halibut-sporadic", "halibut-erratic")
TITLE = "Long-lived stock: escapement against the ICES rule"
SOURCE = "Kelly (2019), Tables 2 to 9"

_MEASURES = ("risk2", "catch", "icv", "closures")
_NOTES = [
    "The thesis prints no growth or recruitment parameters. Ours were fitted to its tables, so the "
    "agreement shows that the rules and the loop behave alike. It is not an independent test.",
    "Each published cell rests on 100 iterations and ours on 1,000, so a published risk near 50% "
    "is itself uncertain by about 10 points.",
    "Three readings differ from the printed formulas, because the tables call for them: both rules "
    "read SSB two years before the TAC year, escapement fishes only the SSB above Btrigger, and "
    "ICV compares consecutive years.",
]


def reproduce(progress: Progress | None = None) -> Reproduction:
    groups = []
    for done, (regime, rule) in enumerate(CELLS, start=1):
        groups.append(_cells(regime, rule))
        if progress:
            progress(done, len(CELLS))
    cells = pd.concat(groups, ignore_index=True)
    findings = _agreement(cells) + _conclusions(cells)
    worst = max(groups, key=lambda group: _median_error(group, "catch"))
    miss = (
        f"Catch agrees least for the {worst.rule[0]} rule under {worst.recruitment[0]} "
        f"recruitment, with a median error of {_median_error(worst, 'catch'):.0%}."
    )
    return Reproduction(findings, [*_NOTES, miss], {"cells": cells})


def _cells(regime: str, rule: str) -> pd.DataFrame:
    scenario = with_values(preset(f"halibut-{regime}"), {"rule.name": rule})
    blim = scenario.stock["halibut"].reference_points().blim
    published = pd.DataFrame(
        {"recruitment": regime, "rule": rule, "ftarget": ftarget, "btrigger": trigger * blim}
        | {f"{name}_published": value for name, value in zip(_MEASURES, values, strict=False)}
        for ftarget, row in CELLS[regime, rule].items()
        for trigger, values in zip(TRIGGERS[rule], row, strict=True)
    )
    for name in {"risk2_published", "closures_published"} & set(published):
        published[name] /= 100
    settings = published[["ftarget", "btrigger"]].add_prefix("rule.").to_dict("records")
    ours = sweep_cells(scenario, settings)
    columns = [name + side for name in _MEASURES for side in ("_published", "")]
    both = published.join(ours[[*_MEASURES, "risk_limit"]])
    return both.reindex(columns=[*published.columns[:4], *columns, "risk_limit"])


def _median_error(cells: pd.DataFrame, name: str) -> float:
    return float((cells[name] / cells[f"{name}_published"] - 1).abs().median())


def _agreement(cells: pd.DataFrame) -> list[Finding]:
    def within(what: str, error: float, allowed: float) -> Finding:
        return Finding(f"{what}; {allowed:g} allowed", "", error, bool(error <= allowed))

    findings = []
    for name, label, allowed in (("risk2", "risk", 4), ("closures", "moratoria", 3.5)):
        errors = 100 * (cells[name] - cells[f"{name}_published"]).abs().dropna()
        for (regime, rule), error in errors.groupby([cells.recruitment, cells.rule]).mean().items():
            what = f"Mean error in {label}, in points: {rule} rule, {regime} recruitment"
            findings.append(within(what, error, allowed))
    for name, label, allowed in (("catch", "catch", 12), ("icv", "ICV", 20)):
        what = f"Median error in {label} over all {len(cells)} cells, in percent"
        findings.append(within(what, 100 * _median_error(cells, name), allowed))
    return findings


def _conclusions(cells: pd.DataFrame) -> list[Finding]:
    unfished = run(without_fishing(preset("halibut-erratic"))).summary.risk2[0]
    findings = [
        Finding("Risk with no fishing, erratic recruitment", UNFISHED_ERRATIC_RISK, float(unfished))
    ]
    sporadic = cells[cells.recruitment == "sporadic"]
    for rule, group in sporadic.groupby("rule"):
        published, ours = (
            float(group[f"catch{side}"][group[f"risk2{side}"] <= group.risk_limit].max())
            for side in ("_published", "")
        )
        what = f"Highest catch within the risk limit, in tonnes: {rule} rule, sporadic recruitment"
        findings.append(Finding(what, published, ours))
    paired = cells.pivot(index=["recruitment", "ftarget", "btrigger"], columns="rule")
    paired = paired[paired["catch", "ices"].notna()]
    for name, sign, what in (("risk2", -1, "no riskier"), ("icv", 1, "no steadier")):
        published, ours = (
            float((sign * (paired[column, "escapement"] - paired[column, "ices"]) >= 0).mean())
            for column in (f"{name}_published", name)
        )
        claim = f"Share of settings at which escapement is {what} than the ICES rule"
        findings.append(Finding(claim, published, ours, (published > 0.5) == (ours > 0.5)))
    return findings
