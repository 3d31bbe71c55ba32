"""Two measures over a grid of settings, with the frontier and the shortlist."""

from typing import Any

import numpy as np
import pandas as pd

from components.figures.style import (
    INK,
    SYMBOLS,
    Figure,
    Trace,
    axis,
    escape,
    figure,
    line,
    numbers,
)
from components.formats import percent, roughly, with_unit
from components.pages.workshop.compare import metric_column
from components.pages.workshop.discussion import (
    Discussion,
    chosen,
    key_label,
    quoted,
    settings_text,
)
from components.tables import Column, table_data
from engine.basics.errors import InputError
from engine.measures.summary import Row
from engine.runs.sweep import Progress, sweep
from engine.runs.tuning.goal import checked_range
from engine.scenarios.files import from_table
from engine.scenarios.scenario import Scenario
from engine.workshop.comparison import JUDGED
from engine.workshop.frontier import grid_over, on_frontier

MEANING = (
    "Each small point is one setting of the rule, over the years judged. On the frontier, one "
    "measure can only be improved by giving up some of the other. Grey crosses break the risk "
    "limit."
)
_KINDS: dict[str, tuple[str, Trace]] = {
    "over": (
        "Over the risk limit",
        {"symbol": "x-thin", "line": {"color": "#a7b3ba", "width": 1.5}},
    ),
    "too-close": ("Too close to call", {"symbol": "circle-open", "color": "#52636e"}),
    "within": ("Within the limit", {"symbol": "circle", "color": "#6fb3dc"}),
}


def searched(request: Any) -> tuple[Scenario, dict[str, Any]]:
    """The scenario and ranges of a `Discussion.search` that has come back from a browser."""
    try:
        table, vary = dict(request["scenario"]), {str(key): ends for key, ends in request["vary"]}
    except (KeyError, TypeError, ValueError):
        vary = {}
    if not 1 <= len(vary) <= 2:
        raise InputError("The page sent no settings to vary. Reload it.")
    return from_table(table), vary


def run_grid(request: Any, progress: Progress | None = None) -> pd.DataFrame:
    scenario, vary = searched(request)
    ranges = [checked_range(scenario, key, ends) for key, ends in vary.items()]
    return sweep(scenario, grid_over(ranges), progress)


def axis_metrics(discussion: Discussion) -> list[str]:
    own = discussion.comparison.scenario.evaluation.risk
    return ["risk", *(name for name in discussion.comparison.metrics if name != own)]


def axes_of(discussion: Discussion) -> tuple[str, str]:
    return chosen(discussion.options.x, axis_metrics(discussion)), chosen(
        discussion.options.y, axis_metrics(discussion)
    )


def loaded_values(discussion: Discussion) -> dict[str, float]:
    """Those of the point that was clicked."""
    values = {
        key: getattr(discussion.options, f"{slot}_value") for slot, key in discussion.varied.items()
    }
    return {key: value for key, value in values.items() if value is not None}


def points_of(discussion: Discussion, cells: pd.DataFrame) -> pd.DataFrame:
    """The chosen stock's rows. A setting that is unsafe for any stock is unsafe."""
    overall = cells[cells["stock"] == discussion.comparison.stocks[0]]
    points = cells[cells["stock"] == discussion.stock].assign(overall=overall["verdict"].to_numpy())
    signs = {"higher": 1.0, "lower": -1.0, "neither": np.nan}
    gains = [
        points[m].astype(float) * signs[discussion.comparison.metric(m).better]
        for m in axes_of(discussion)
    ]
    # With no catch nothing varies, which would put a closed fishery on most frontiers.
    allowed = (points["overall"] != "over") & (overall["catch"].to_numpy() > 0)
    return points.assign(frontier=on_frontier(np.transpose(gains), allowed))


def sentence(discussion: Discussion, points: pd.DataFrame) -> str:
    x, y = axes_of(discussion)
    over, frontier = (points["overall"] == "over").sum(), points[points["frontier"]]
    name = quoted([discussion.candidate.name])
    text = f"{over} of {len(points)} settings of {name} break the risk limit."
    if over == len(points):
        return f"{text} The lowest risk is {percent(points['risk'].min())}: try other ranges."
    if frontier.empty:
        return f"{text} There is no frontier, since that needs two measures with a better side."

    def reading(metric: str, row: Any) -> str:
        return roughly(row[metric], discussion.comparison.metric(metric).unit)

    def named(metric: str) -> str:
        return discussion.label(metric)[0].lower() + discussion.label(metric)[1:]

    ordered = frontier.sort_values(y, ascending=discussion.comparison.metric(y).better != "lower")
    first, last = ordered.iloc[0], ordered.iloc[-1]
    if first[y] == last[y]:
        return f"{text} Among the rest there is no trade-off: one setting is best on both measures."
    return (
        f"{text} Along the frontier, {named(y)} goes from {reading(y, first)} to "
        f"{reading(y, last)} as {named(x)} goes from {reading(x, first)} to {reading(x, last)}."
    )


def frontier_figure(
    discussion: Discussion, points: pd.DataFrame, loaded_row: Row | None = None
) -> Figure:
    x, y = axes_of(discussion)
    scenario, keys = discussion.candidate.scenario, list(discussion.ranges)

    def settings(row: Any) -> dict[str, Any]:
        return {f"view.{slot}_value": row[key] for slot, key in discussion.varied.items()}

    def dots(name: str, rows: list[Row], marker: Trace, words: list[str]) -> Trace:
        units = {metric: discussion.comparison.metric(metric).unit for metric in (x, y)}
        texts = [
            "<br>".join(
                map(
                    escape,
                    [
                        text,
                        *(f"{discussion.label(m)} {with_unit(row[m], units[m])}" for m in units),
                    ],
                )
            )
            for row, text in zip(rows, words, strict=True)
        ]
        places = {"x": numbers([row[x] for row in rows]), "y": numbers([row[y] for row in rows])}
        style = {"type": "scatter", "mode": "markers", "marker": marker, "hoverinfo": "text"}
        return style | places | {"name": escape(name), "hovertext": texts, "cliponaxis": False}

    def clickable(name: str, table: pd.DataFrame, marker: Trace) -> Trace:
        rows = table.to_dict("records")
        words = [settings_text(scenario, {key: row[key] for key in keys}) for row in rows]
        return dots(name, rows, marker, words) | {
            "customdata": [{"settings": settings(row)} for row in rows]
        }

    traces = [
        clickable(name, points[points["overall"] == verdict], marker | {"size": 8})
        for verdict, (name, marker) in _KINDS.items()
    ]
    edge = points[points["frontier"]].sort_values(x)
    traces.append(line("Frontier", edge[x], edge[y], INK, width=2, hoverinfo="skip"))
    overall = discussion.comparison.table(JUDGED, discussion.comparison.stocks[0])["verdict"]
    for place, row in enumerate(
        discussion.comparison.table(JUDGED, discussion.stock).to_dict("records")
    ):
        name = row["candidate"]
        marker = {"symbol": SYMBOLS[(place + 1) % len(SYMBOLS)], "color": discussion.colours[name]}
        marker_style = marker | {"size": 15, "line": {"color": INK, "width": 1.2}}
        label = name + " (over the limit)" * (overall[place] == "over")
        traces.append(dots(label, [row], marker_style, [label]))
    if loaded_row:
        ring = {"symbol": "circle-open", "size": 22, "color": INK, "line": {"width": 3}}
        traces.append(dots("Loaded", [loaded_row], ring, ["Loaded"]) | {"hoverinfo": "skip"})
    columns = [Column(key, key_label(scenario, key)) for key in keys]
    columns += [metric_column(discussion, metric) for metric in dict.fromkeys([y, x, "risk"])]
    table = table_data(
        points,
        [*columns, Column("frontier", "On the frontier")],
        [settings(row) for row in points.to_dict("records")],
    )
    traces = [trace for trace in traces if trace["x"]]
    chart = figure(
        traces, _axis(discussion, x), _axis(discussion, y), hovermode="closest", showlegend=True
    )
    chart["layout"]["hoverlabel"] |= {"bgcolor": "white", "font": {"color": INK}}
    return chart | {"table": table}


def _axis(discussion: Discussion, name: str) -> Trace:
    metric, column = discussion.comparison.metric(name), metric_column(discussion, name)
    unit = f" ({column.unit})" if column.unit not in ("", "share") else ""
    side = "" if metric.better == "neither" else f", {metric.better} is better"
    return axis(f"{column.label}{unit}{side}", share=metric.unit == "share")
