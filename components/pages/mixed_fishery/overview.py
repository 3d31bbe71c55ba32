"""The first answer: cards, a sentence, and every stock under each rule."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from components import rule_comparison
from components.figures.bars import bars
from components.figures.fan import Fan, fan_chart
from components.figures.rule_curve import HEADROOM, rule_curve, rule_trace
from components.figures.style import MUTED, Figure, escape, figure, steady_top, year_axis
from components.formats import is_missing, percent, roughly
from components.pages.mixed_fishery.compared_rules import (
    RANGE_COLOUR,
    MixedSide,
    stock_labels,
)
from components.panels import card, reading
from components.tables import Column, metric_column, table_data
from engine.measures.metrics import METRICS
from engine.scenarios.scenario import Scenario

Sides = Sequence[MixedSide]

_MOST_STOCKS_DRAWN = 4
_PAST_YEARS = 10
_STOCK_HEIGHT, _STOCK_GAP, _AXIS_HEIGHT = 124, 26, 80
# More room for the names of four rules.
_LEGEND_HEIGHT = 110
_TITLES = {"f": "F (per year)", "catch": "Catch (t)", "ssb": "SSB (t)"}
_TABLE_METRICS = ("catch", "uptake", "discards", "icv", "closures", "realized_f", "in_f_range")


def _discarding(side: MixedSide) -> bool:
    return side.scenario.fleet.stop == "last-quota"


def _waste(side: MixedSide) -> str:
    """What the mismatch of quotas costs: fish discarded, or quota left in the sea."""
    if _discarding(side):
        return roughly(round(side.summary["discards"]))
    # With no TAC in any year there is no quota to leave.
    has_quota = min(side.by_stock("closures")) < 1 and not is_missing(side.summary["uptake"])
    return percent(round(max(0, 1 - side.summary["uptake"]), 3) if has_quota else 0)


def cards(sides: Sides) -> list[dict[str, Any]]:
    risk, catch, stability, *_ = rule_comparison.headline_cards(sides)
    label, meaning = (
        ("Yearly discards", METRICS["discards"].meaning)
        if _discarding(sides[0])
        else ("Quota left unused", "The share of all TACs that is left because fleets must stop.")
    )
    waste = card(label, meaning, *(reading(_waste(s), s.short_name, s.colour) for s in sides))
    risk["meaning"] = f"For the stock most at risk. {risk['meaning']}"
    return [risk, catch, waste, stability]


def sentence(ours: MixedSide, theirs: MixedSide) -> str:
    trade = rule_comparison.sides_sentence(ours, theirs)
    trade = trade.replace("the same results", "the same risk and catch")
    if _discarding(ours):
        return f"{trade} Fleets discard {_waste(ours)} a year, against {_waste(theirs)}."
    return f"{trade} Fleets leave {_waste(ours)} of their quota unused, against {_waste(theirs)}."


def curve(scenario: Scenario, base: Scenario, stock: str) -> Figure | None:
    """The curve that gives one stock its own target, if the rule has one."""
    points, usual = scenario.stock[stock].reference_points(), base.stock[stock].reference_points()
    trigger = points.btrigger * getattr(scenario.rule, "btrigger_multiple", 1)
    right = steady_top(3.2 * max(usual.btrigger, usual.blim), trigger)
    keys = {name: f"stock.{stock}.{name}" for name in ("ftarget", "btrigger")}
    keys |= {f"{name}_multiple": f"rule.{name}_multiple" for name in keys}
    trace = rule_trace(scenario, stock, right, keys=keys, name="Own target")
    if trace is None:
        return None
    top = steady_top(1.1 * max(usual.fupper, 1.3 * usual.fmsy), HEADROOM * max(trace["y"]))
    drawn = rule_curve([trace], points.blim, right, top)
    label = {"text": "F range", "textposition": "top right", "font": {"color": MUTED}, "padding": 1}
    drawn["layout"]["shapes"].append(_f_range(points.flower, points.fupper) | {"label": label})
    drawn["layout"] |= {"showlegend": False, "margin": {"l": 50, "r": 12, "t": 8, "b": 38}}
    return drawn | {"title": f"{stock_labels(scenario)[stock]}: target F"}


def _f_range(flower: float, fupper: float) -> dict[str, Any]:
    box = {"xref": "x domain", "x0": 0, "x1": 1, "y0": flower, "y1": fupper}
    style = {"fillcolor": RANGE_COLOUR, "line": {"width": 0}, "layer": "below", "name": "F range"}
    return {"type": "rect"} | box | style


def uptake_bars(sides: Sides) -> Figure:
    series = {side.name: side.by_stock("uptake") for side in sides}
    labels = list(stock_labels(sides[0].scenario).values())
    return bars(
        labels,
        series,
        "Catch ÷ TAC",
        colours={side.name: side.colour for side in sides},
        levels={"Full uptake": 1},
        top=steady_top(
            2 if _discarding(sides[0]) else 1.2, np.nanmax([[0] * len(labels), *series.values()])
        ),
        share=True,
        labelled=True,
    )


def over_time(sides: Sides, column: str, chosen: str) -> Figure:
    """A panel for each stock, one above the other. Of many stocks, those around the chosen one."""
    labels = stock_labels(sides[0].scenario)
    first = list(labels).index(chosen) // _MOST_STOCKS_DRAWN * _MOST_STOCKS_DRAWN
    stocks = list(labels)[first : first + _MOST_STOCKS_DRAWN]
    each = max(_STOCK_HEIGHT, 3 * _STOCK_HEIGHT // len(stocks))
    gap = _STOCK_GAP / (each * len(stocks))
    traces, shapes, names, axes = [], [], [], {}
    for place, stock in enumerate(stocks):
        panel, suffix = _one_stock(sides, column, stock), str(place + 1) if place else ""
        top = 1 - place / len(stocks) - 0.7 * gap
        domain = [max(0, 1 - (place + 1) / len(stocks) + 0.3 * gap), top]
        y = {"domain": domain, "nticks": 4, "title": {"text": ""}}
        axes[f"yaxis{suffix}"] = panel["layout"]["yaxis"] | y
        for trace in panel["data"]:
            listed = place == 0 and trace.get("showlegend", True)
            # The table behind the figure must say which stock a line belongs to.
            exact = {"name": f"{escape(labels[stock])}: {trace['name']}"}
            meta = {"exact": exact, "titles": ["Year", _TITLES[column]]}
            traces.append(trace | {"yaxis": f"y{suffix}", "showlegend": listed, "meta": meta})
        for shape in panel["layout"]["shapes"]:
            # The panels are too low for labels, so levels are named in the legend.
            name = shape.pop("label", {}).get("text") or shape["name"]
            shapes.append(shape | {"yref": f"y{suffix}", "name": name, "showlegend": place == 0})
        corner = {"xref": "paper", "yref": "paper", "x": 0, "y": top, "yanchor": "bottom"}
        text = f"<b>{escape(labels[stock])}</b>: {_TITLES[column]}"
        names.append(corner | {"text": text, "showarrow": False})
    x = year_axis(anchor=f"y{suffix}")
    drawn = figure(traces, x, shapes=shapes, annotations=names, hovermode="x unified", **axes)
    height = each * len(stocks) + _AXIS_HEIGHT + _LEGEND_HEIGHT * (len(sides) > 2)
    return drawn | {"height": height}


def _one_stock(sides: Sides, column: str, stock: str) -> Figure:
    points = {name: values[0] for name, values in sides[0].result.of_stock("stocks", stock).items()}
    years, past = (
        [side.result.of_stock("years", stock) for side in sides],
        sides[0].result.of_stock("past", stock),
    )
    past = {name: values[-_PAST_YEARS:] for name, values in past.items()}
    banded = 1 if len(sides) > 2 else 2
    fans = [
        Fan(
            side.name,
            side.colour,
            rows if place < banded else {name: rows[name] for name in ("year", column)},
            dash=side.dash,
        )
        for place, (side, rows) in enumerate(zip(sides, years, strict=True))
    ]
    needed = max(
        *(max(*rows[column], np.median(rows[f"{column}_p95"])) for rows in years),
        *(value for value in past[column] if not is_missing(value)),
    )
    usual, levels = {
        "f": (2 * points["fmsy"], {"Fmsy": points["fmsy"]}),
        "catch": (1.5 * points["msy"], {}),
        "ssb": (1.3 * points["bmsy"], {"Blim": points["blim"]}),
    }[column]
    top = steady_top(usual, needed)
    drawn = fan_chart(fans, column, _TITLES[column], past=past, levels=levels, top=top)
    if column == "f":
        drawn["layout"]["shapes"].append(_f_range(points["flower"], min(points["fupper"], top)))
    return drawn


def summary_table(sides: Sides) -> dict[str, Any]:
    labels = stock_labels(sides[0].scenario)
    frame = pd.DataFrame(
        side.row("summary", place) | {"stock": label, "rule": side.name}
        for place, label in enumerate(labels.values())
        for side in sides
    )
    risk = metric_column(sides[0].scenario.evaluation.risk, verdict="verdict")
    others = [metric_column(name, shaded=False) for name in _TABLE_METRICS if name in frame]
    return table_data(frame, [Column("stock", "Stock"), Column("rule", "Rule"), risk, *others])
