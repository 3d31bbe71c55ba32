"""Figures for a mix of species under the feedback rule."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from components.figures.bars import bars
from components.figures.rule_curve import following
from components.figures.style import (
    DASHES,
    INDIGO,
    INK,
    MUTED,
    RED,
    SKY,
    SYMBOLS,
    Figure,
    Trace,
    axis,
    colour,
    escape,
    figure,
    level,
    line,
    numbers,
    steady_top,
    translucent,
    year_axis,
)
from components.rule_comparison import Side
from components.tables import Column, metric_column, table_data
from engine.measures.metrics import METRICS
from engine.rules.feedback import Feedback
from engine.runs.results import Result
from engine.scenarios.scenario import TOTAL

# Colours by the name of each stock that is drawn.
Colours = Mapping[str, str]

WEAKEST_ONLY = "With many species, only the weakest are drawn."
_MOST_DRAWN = 5
_STEEPEST_TREND = 0.5
_LEVELS = {"high": (SKY, "solid", 6), "middle": (INDIGO, "dash", 2.5), "low": (RED, "solid", 2.5)}


def drawn_stocks(status: Mapping[str, float]) -> dict[str, str]:
    """The species with the lowest B/Bmsy, in their own order, and then the total."""
    species = [name for name in status if name != TOTAL]
    weakest = sorted(species, key=status.__getitem__)[:_MOST_DRAWN]
    drawn = {name: colour(n) for n, name in enumerate(name for name in species if name in weakest)}
    return drawn | ({TOTAL: INK} if TOTAL in status else {})


def _point(result: Result, stock: str, name: str) -> float:
    return float(result.of_stock("stocks", stock)[name][0]) or np.nan


def feedback_curve(rule: Feedback) -> Figure:
    """The quota against the trend. assets/pages/mixed-species.js redraws it during a drag."""
    traces = []
    trends = np.array([-_STEEPEST_TREND, -1 / max(rule.k, 1 / _STEEPEST_TREND), 0, _STEEPEST_TREND])
    for name, (shade, dash, width) in _LEVELS.items():
        delta = getattr(rule, f"delta_{name}")
        quotas = delta * np.maximum(0, 1 + rule.k * trends)
        trace = line(f"{name.capitalize()} index", trends, quotas, shade, dash=dash, width=width)
        values = {"k": rule.k, "delta": delta, "steepest": _STEEPEST_TREND}
        keys = {"k": "rule.k", "delta": f"rule.delta_{name}"}
        traces.append(following(trace, "feedback", values, keys))
    return figure(
        traces,
        axis(
            "Yearly trend in the index",
            share=True,
            dtick=0.25,
            range=[-_STEEPEST_TREND, _STEEPEST_TREND],
        ),
        axis("Quota against the last catch", top=2, share=True),
        shapes=[level("Unchanged", 1, side="start")],
    )


def status_over_time(result: Result, drawn: Colours, weakest: str) -> Figure:
    """Median B/Bmsy of each stock before and under the rule, with a band for the weakest."""
    traces: list[Trace] = []
    for place, (stock, shade) in enumerate(drawn.items()):
        past, years = (result.of_stock(table, stock) for table in ("past", "years"))
        bmsy, x = _point(result, stock, "bmsy"), past["year"] + years["year"]
        median, low, high = (
            np.array(past[name] + years[name], float) / bmsy
            for name in ("ssb", "ssb_p05", "ssb_p95")
        )
        if stock == weakest:
            edge: dict[str, Any] = {"width": 0, "showlegend": False, "hoverinfo": "skip"}
            fill = {"fill": "tonexty", "fillcolor": translucent(shade, 0.15)}
            traces[:0] = [
                line(f"{stock}, 5th percentile", x, low, shade, **edge),
                line(f"{stock}, 95th percentile", x, high, shade, **edge) | fill,
            ]
        dash = "solid" if stock == TOTAL else DASHES[place % len(DASHES)]
        traces.append(line(stock, x, median, shade, dash=dash, width=3.5 if stock == TOTAL else 2))
    highest = max(
        filter(None, (y for t in traces if t["line"]["width"] for y in t["y"])), default=0
    )
    start = level("Rule starts", result.scenario.first_year, upright=True)
    return figure(
        traces,
        year_axis(),
        axis("Stock size (B/Bmsy)", top=steady_top(2.5, highest), hoverformat=".2f"),
        shapes=[level("Bmsy", 1, colour=RED), *([start] if past["year"] else [])],
        hovermode="x unified",
        showlegend=True,
    )


def status_bars(sides: Sequence[Side], drawn: Colours) -> Figure:
    """Where each species ends up, beside the total that can hide it."""
    series = {}
    for side in sides:
        summary = side.result.tables["summary"]
        status = dict(zip(summary["stock"], summary["b_bmsy"], strict=True))
        series[side.name] = [status[stock] for stock in drawn]
    return bars(
        ["All together" if stock == TOTAL else stock for stock in drawn],
        series,
        "Biomass ÷ Bmsy (under 100% is overfished)",
        colours={side.name: side.colour for side in sides},
        levels={"": 1},
        top=steady_top(2, max(map(max, series.values()))),
        share=True,
        labelled=True,
    )


def history_figure(pasts: Mapping[str, Result], column: str) -> Figure:
    """The total before management, against its value at MSY."""
    point, title = {
        "ssb": ("bmsy", "B/Bmsy"),
        "catch": ("msy", "Catch/MSY"),
        "f": ("model_fmsy", "F/Fmsy"),
    }[column]
    traces = []
    for place, (name, result) in enumerate(pasts.items()):
        stock = result.tables["stocks"]["stock"][-1]
        past = result.of_stock("past", stock)
        values = np.array(past[column], float) / _point(result, stock, point)
        shade, dash = (INK, RED, SKY, INDIGO)[place], DASHES[place]
        traces.append(line(name, past["year"], values, shade, dash=dash))
    return figure(
        traces,
        year_axis(),
        axis(title, rangemode="tozero"),
        shapes=[level(title.partition("/")[2], 1)],
        showlegend=True,
    )


def stock_against_catch(cells: pd.DataFrame, drawn: Colours) -> Figure:
    """`cells` has a row for each history, kind of data and stock."""
    symbols = dict(zip(cells["history"].unique(), SYMBOLS, strict=False))
    kinds = dict(zip(cells["data"].unique(), ("", "-open"), strict=False))
    traces: list[Trace] = []
    for stock, shade in drawn.items():
        rows = cells[cells["stock"] == stock]
        shapes = rows["history"].map(symbols) + rows["data"].map(kinds)
        traces.append(
            _markers(stock, shade, shapes.tolist(), showlegend=False)
            | {
                "x": numbers(rows["b_bmsy"]),
                "y": numbers(rows["c_msy"]),
                "text": (rows["history"] + ", " + rows["data"].str.lower()).tolist(),
                "hovertemplate": "%{text}<br>B/Bmsy %{x:.2f}, catch/MSY %{y:.2f}",
            }
        )
    keys = [_markers(stock, shade, "hexagon") for stock, shade in drawn.items()]
    keys += [_markers(name, MUTED, symbol) for name, symbol in symbols.items()]
    keys += [_markers(f"Open: {name.lower()}", MUTED, "circle-open") for name in list(kinds)[1:]]
    plot = figure(
        traces + keys,
        axis("Stock size (B/Bmsy)", top=steady_top(2, cells["b_bmsy"].max())),
        axis("Catch/MSY", top=steady_top(1.2, cells["c_msy"].max())),
        shapes=[level("MSY", 1, dash="solid"), level("Overfished", 1, upright=True, colour=RED)],
    )
    columns = [*LABEL_COLUMNS, metric_column("b_bmsy"), metric_column("c_msy")]
    return plot | {"table": table_data(cells, columns)}


LABEL_COLUMNS = [
    Column("history", "Past fishing"),
    Column("data", "Data"),
    Column("stock", "Species"),
]


def _markers(name: str, shade: str, symbol: Any, **more: Any) -> Trace:
    marker = {"color": shade, "symbol": symbol, "size": 11, "line": {"color": shade, "width": 2}}
    nowhere = {"x": [None], "y": [None], "cliponaxis": False}
    return (
        {"type": "scatter", "mode": "markers", "name": escape(name), "marker": marker}
        | nowhere
        | more
    )


def measure_against_k(cells: pd.DataFrame, name: str, drawn: Colours, chosen: float) -> Figure:
    """`cells` has a row for each kind of data, k and stock."""
    traces = []
    for is_second, (data, of_data) in enumerate(cells.groupby("data", sort=False)):
        for place, (stock, shade) in enumerate(drawn.items()):
            rows = of_data[of_data["stock"] == stock]
            label = f"{stock}, {str(data).lower()}" if is_second else stock
            symbol = SYMBOLS[place % len(SYMBOLS)] + "-open" * is_second
            traces.append(
                line(label, rows["rule.k"], rows[name], shade, dash=DASHES[is_second], width=1.8)
                | {
                    "mode": "lines+markers",
                    "marker": {"symbol": symbol, "size": 7},
                    "showlegend": not is_second,
                    "legendgroup": escape(stock),
                    "cliponaxis": False,
                    "customdata": [{"settings": {"rule.k": k}} for k in rows["rule.k"]],
                }
            )
    metric = METRICS[name]
    titles = {"b_bmsy": "B/Bmsy", "c_msy": "Catch/MSY", "cv_biomass": "CV", "cv_catch": "CV"}
    titles |= {"p_overfishing": "Share of years", "failure": "Share of futures"}
    return figure(
        traces,
        axis("Feedback k", showgrid=False),
        axis(titles[name], share=metric.unit == "share", rangemode="tozero"),
        shapes=[level("Now", chosen, upright=True)],
        showlegend=True,
    )
