"""Every rule under every way of fishing: the radars and tables of Garcia et al."""

from collections.abc import Callable
from typing import Any

import pandas as pd

from components.figures.matrix import risk_matrix
from components.figures.radar import radar
from components.figures.style import INDIGO, MUTED, ORANGE, PINK, Figure
from components.pages.mixed_fishery.compared_rules import stock_labels
from components.tables import Column, metric_column, table_data
from engine.runs.fleet_cases import CATCHABILITIES, RULES, STOPS, Case, all_cases
from engine.runs.results import Result

# What the page needs of one case, as JSON.
Digest = dict[str, Any]

_SHORT_STOPS = {"last-quota": "Discarding", "first-quota": "Obligation"}
_COLOURS = dict(zip(CATCHABILITIES.values(), (MUTED, ORANGE, INDIGO, PINK), strict=True))
_CASE_COLUMNS = [
    Column("stop", "Management"),
    Column("rule", "Rule"),
    Column("catchability", "Catchability"),
]
_KEPT = ("risk", "verdict", "catch", "uptake", "uptake_indicator", "discards", "at_fupper")
_ROW_HEIGHT = 17


def digest(case: Case, result: Result) -> Digest:
    scenario, summary = result.scenario, result.tables["summary"]
    years = {stock: result.of_stock("years", stock) for stock in scenario.stock}
    return {
        "case": list(case),
        "labels": list(stock_labels(scenario).values()),
        "risk_name": scenario.evaluation.risk,
        "years": next(iter(years.values()))["year"],
        "yearly_risk": [rows["p_below_blim"] for rows in years.values()],
    } | {name: summary[name] for name in _KEPT if name in summary}


def _spoke(case: Case) -> str:
    return f"{_SHORT_STOPS[case.stop]}, {'ICES' if case.rule == 'ices' else case.rule}"


def _outlines(
    digests: list[Digest], value: Callable[[Digest], float]
) -> tuple[list[str], dict[str, list[float | None]]]:
    """Spokes, and an outline for each kind of catchability."""
    values = {Case(*found["case"]): value(found) for found in digests}
    series = {
        label: [values.get(case) for case in all_cases([key])]
        for key, label in CATCHABILITIES.items()
    }
    return [_spoke(case) for case in all_cases(["constant"])], series


def indicator_radar(digests: list[Digest]) -> Figure:
    spokes, series = _outlines(digests, lambda found: found["uptake_indicator"][-1])
    return radar(spokes, series, colours=_COLOURS, ring=("Full uptake", 0))


def uptake_radar(digests: list[Digest], stock: int) -> Figure:
    spokes, series = _outlines(digests, lambda found: found["uptake"][stock])
    drawn = radar(spokes, series, colours=_COLOURS, ring=("Full uptake", 1), share=True)
    return drawn | {"title": f"{digests[0]['labels'][stock]}: quota uptake"}


def _frame(digests: list[Digest], values: Callable[[Digest], dict[str, Any]]) -> pd.DataFrame:
    return pd.DataFrame(
        {"stop": STOPS[stop], "rule": RULES[rule], "catchability": CATCHABILITIES[catchability]}
        | values(found)
        for found in digests
        for stop, rule, catchability in [found["case"]]
    )


def _settings(digests: list[Digest]) -> list[dict[str, str]]:
    return [Case(*found["case"]).settings for found in digests]


def yearly_risks(digests: list[Digest], stock: int) -> Figure:
    """Table 1: the chance of SSB below Blim, by scenario and year."""
    years = [str(year) for year in digests[0]["years"]]
    risks = [found["yearly_risk"][stock] for found in digests]
    cases = [Case(*found["case"]) for found in digests]
    drawn = risk_matrix(
        [[100 * risk for risk in row] for row in risks],
        years,
        [f"{_spoke(case)}, {CATCHABILITIES[case.catchability].lower()}" for case in cases],
        top=20,
    )
    frame = _frame(
        digests, lambda found: dict(zip(years, found["yearly_risk"][stock], strict=True))
    )
    return drawn | {
        "title": f"{digests[0]['labels'][stock]}: chance of SSB below Blim (%)",
        "height": 70 + _ROW_HEIGHT * len(digests),
        "table": table_data(frame, _CASE_COLUMNS + [Column(year, year, "share") for year in years]),
    }


def upper_bounds_table(digests: list[Digest]) -> dict[str, Any] | None:
    """Table 2: how often each stock's Fupper set the advice."""
    digests = [found for found in digests if "at_fupper" in found]
    if not digests:
        return None
    labels = [*digests[0]["labels"], "Any stock"][: len(digests[0]["at_fupper"])]
    frame = _frame(digests, lambda found: {str(n): v for n, v in enumerate(found["at_fupper"])})
    columns = [Column(str(place), label, "share") for place, label in enumerate(labels)]
    return table_data(frame, _CASE_COLUMNS + columns, _settings(digests))


def summary_table(digests: list[Digest]) -> dict[str, Any]:
    risk = digests[0]["risk_name"]
    frame = _frame(digests, lambda found: {key: found[key][-1] for key in _KEPT if key in found})
    columns = [
        metric_column(risk, verdict="verdict"),
        *(metric_column(name) for name in ("catch", "discards", "uptake", "uptake_indicator")),
    ]
    frame = frame.rename(columns={"risk": risk})
    return table_data(frame, _CASE_COLUMNS + columns, _settings(digests))
