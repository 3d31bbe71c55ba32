"""The harvest-rate rule's curve, its projections and its trade-offs."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from components.figures.fan import BAND, Fan, fan_chart
from components.figures.rule_curve import HEADROOM, following
from components.figures.style import (
    MUTED,
    RED,
    Figure,
    Trace,
    axis,
    figure,
    level,
    line,
    rule_colour,
    steady_top,
)
from components.formats import round_up
from components.panels import figure_panel
from components.rule_comparison import Side
from components.tables import Column, table_data
from engine.measures.metrics import METRICS, metrics_for
from engine.rules.harvest_rate import HarvestRate, Plan
from engine.scenarios.scenario import Scenario

RATE = "rule.harvest_rate"
_TITLES = {
    "ssb": "Spawning stock",
    "catch": "Catch",
    "recruitment": "Recruitment",
    "harvest_rate": "Harvest rate",
}
_STATISTICS = (
    "risk1",
    "risk3",
    "closures",
    "catch",
    "catch_sd",
    "median_ssb",
    "realized_harvest_rate",
    "discounted_value",
)


def plan_of(scenario: Scenario) -> Plan:
    """The numbers of the scenario's curve, with every default filled in."""
    points = next(iter(scenario.stock.values())).reference_points()
    assert isinstance(scenario.rule, HarvestRate)
    return scenario.rule.curve(points.blim, points.ftarget)


def usual_ssb(scenario: Scenario) -> float:
    """A large SSB for this stock, which sets the length of axes and sliders."""
    stock = next(iter(scenario.stock.values()))
    past = max(stock.history.ssb) if stock.history else 0.0
    return round_up(max(stock.equilibrium().unfished_ssb, past, stock.reference_points().blim))


def curve_points(plan: Plan, right: float) -> tuple[list[float], list[float]]:
    """The corners of the curve. assets/pages/short-lived.js does the same during a drag."""
    start, rate = plan.line_start, plan.harvest_rate
    end = max(right, start)
    bends = [
        (tac - plan.line_intercept) / rate if rate else start
        for tac in (plan.minimum_tac, plan.maximum_tac)
    ]
    on_line = np.clip([start, *bends, end], start, end)
    tacs = np.asarray(plan.advice(np.nextafter(on_line, np.inf)).tac)
    band = plan.minimum_tac if start > plan.closure_ssb else 0.0
    return [0, plan.closure_ssb, plan.closure_ssb, start, *on_line], [0, 0, band, band, *tacs]


def rule_figure(scenario: Scenario, base: Scenario, other: Scenario, other_name: str) -> Figure:
    """TAC against SSB, beside the rule that it is compared with."""
    plan, original = plan_of(scenario), plan_of(other)
    right = steady_top(1.2 * usual_ssb(base), plan.line_start)
    values = {k: None if v is None or np.isinf(v) else float(v) for k, v in asdict(plan).items()}
    ours = line("This rule", *curve_points(plan, right), rule_colour("harvest-rate"), width=3)
    traces = [
        line(other_name, *curve_points(original, right), MUTED, dash="dash", width=1.5),
        following(
            ours | {"cliponaxis": False},
            "harvest-rate",
            values | {"top": right},
            {name: f"rule.{name}" for name in values},
        ),
    ]
    top = steady_top(0.25 * usual_ssb(base), HEADROOM * max(max(trace["y"]) for trace in traces))
    when = "surveyed in spring" if scenario.calendar == "jul-jun" else "expected next spring"
    blim = next(iter(scenario.stock.values())).reference_points().blim
    return figure(
        traces,
        axis(f"SSB {when} (t)", top=right),
        axis("TAC (t)", top=top),
        shapes=[level("Blim", blim, upright=True, colour=RED)],
        showlegend=True,
    )


def projection(sides: Sequence[Side], column: str, base: Scenario) -> Figure:
    """The past, then each side's median and 90% band."""
    first, stock = sides[0], next(iter(base.stock.values()))
    title, usual = {
        "ssb": ("SSB (t)", 1.5 * usual_ssb(base)),
        "catch": ("Catch (t)", 0.5 * usual_ssb(base)),
        "harvest_rate": ("Catch as a share of SSB", 1.0),
        "recruitment": (f"Recruits ({stock.recruitment_unit})", _usual_recruits(stock)),
    }[column]
    past = first.result.tables["past"]
    tables = [side.result.tables["years"] for side in sides]
    needed = max(
        np.nanmax([0.0, *past[column]]),
        *(max(max(years[column]), np.median(years[f"{column}_p95"])) for years in tables),
    )
    chart = fan_chart(
        [
            Fan(side.name, side.colour, years, dash=side.dash)
            for side, years in zip(sides, tables, strict=True)
        ],
        column,
        title,
        past=past,
        top=steady_top(usual, needed),
        share=column == "harvest_rate",
    )
    chart["layout"]["shapes"].append(level("", first.scenario.first_year, upright=True))
    if column == "ssb":
        chart["layout"]["shapes"].append(level("Blim", first.points["blim"], colour=RED))
    return chart


def projection_panel(sides: Sequence[Side], column: str, base: Scenario, height: int | str) -> Any:
    meaning = f"{BAND} The upright line marks the start."
    if column == "catch":
        meaning += " A July to June catch is drawn at the year it starts in."
    drawn = projection(sides, column, base)
    return figure_panel(f"anchovy-{column}", _TITLES[column], meaning, figure=drawn, height=height)


def risk_panel(sides: Sequence[Side], height: int | str) -> Any:
    fans = [Fan(s.name, s.colour, s.result.tables["years"], dash=s.dash) for s in sides]
    top = steady_top(0.25, max(max(fan.years["p_below_blim"]) for fan in fans))
    drawn = fan_chart(fans, "p_below_blim", "Chance of SSB below Blim", top=top, share=True)
    meaning = "The share of futures in which SSB is below Blim that spring."
    return figure_panel("anchovy-risk", "Risk year by year", meaning, figure=drawn, height=height)


def _usual_recruits(stock: Any) -> float:
    """Room for the 95th percentile around the top of the stock-recruit curve."""
    return float(stock.recruitment.alpha * np.exp(1.645 * stock.recruitment.sigma))


def against_rate(sweeps: Sequence[tuple[Side, pd.DataFrame]], metric: str) -> Figure:
    """One metric at each harvest rate. A click on a point moves the slider there."""
    first, declared = sweeps[0][0], METRICS["risk1" if metric == "risk" else metric]
    traces = [_clickable(side, cells, RATE, metric) for side, cells in sweeps]
    rate = float(plan_of(first.scenario).harvest_rate)
    shapes = [level("Chosen", rate, upright=True)]
    if metric == "risk":
        shapes.append(level("Limit", first.summary["risk_limit"], colour=RED))
    share = declared.unit == "share"
    title = {"risk": "Risk", "closures": "Years closed", "catch": "Yearly catch (t)"}[metric]
    needed = max(cells[metric].max() for _, cells in sweeps)
    return figure(
        traces,
        axis("Harvest rate", share=True),
        axis(
            title, top=steady_top(0.25 if share else 0.8 * first.points["msy"], needed), share=share
        ),
        shapes=shapes,
        showlegend=True,
    )


def trade_off(sweeps: Sequence[tuple[Side, pd.DataFrame]]) -> Figure:
    """Catch against risk as the harvest rate rises, so that calendars compare at equal risk."""
    first = sweeps[0][0]
    traces = [
        _clickable(side, cells, "risk", "catch", {"calendar": side.scenario.calendar})
        for side, cells in sweeps
    ]
    chosen = [
        line(
            f"{side.name}, chosen rate",
            [side.summary["risk"]],
            [side.summary["catch"]],
            side.colour,
        )
        | {"mode": "markers", "showlegend": False}
        | {
            "marker": {
                "symbol": "circle-open",
                "size": 16,
                "color": side.colour,
                "line": {"width": 2},
            }
        }
        for side, _ in sweeps
    ]
    risk, catch = (max(cells[name].max() for _, cells in sweeps) for name in ("risk", "catch"))
    return figure(
        traces + chosen,
        axis("Risk", top=steady_top(0.25, risk), share=True),
        axis("Yearly catch (t)", top=steady_top(0.8 * first.points["msy"], catch)),
        shapes=[
            level("Limit", first.summary["risk_limit"], upright=True, colour=RED, side="start")
        ],
        showlegend=True,
    )


def _clickable(
    side: Side, cells: pd.DataFrame, x: str, y: str, also: Mapping[str, str] | None = None
) -> Trace:
    return line(side.name, cells[x], cells[y], side.colour, dash=side.dash) | {
        "mode": "lines+markers",
        "marker": {"size": 6},
        "text": [f"Harvest rate {rate:.0%}" for rate in cells[RATE]],
        "customdata": [{"settings": {RATE: rate, **(also or {})}} for rate in cells[RATE]],
    }


def statistics_table(sides: Sequence[Side]) -> dict[str, Any]:
    """The statistics of the paper's Supplement 3, a row for each side."""
    frame = pd.DataFrame([{"side": side.name, **side.summary} for side in sides])
    scenario = sides[0].scenario
    columns = [Column("side", "Case")]
    for name in (name for name in _STATISTICS if name in metrics_for(scenario)):
        metric, unit = METRICS[name], METRICS[name].unit
        if unit == "€":
            frame[name], unit = frame[name] / 1e6, "million €"
        verdict = "verdict" if name == scenario.evaluation.risk else ""
        columns.append(Column(name, metric.label, unit, metric.meaning, verdict=verdict))
    return table_data(frame, columns)
