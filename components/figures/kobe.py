"""The Kobe plot: stock size against fishing pressure. Its states come from the table `status`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from components.figures.style import (
    GREEN,
    INK,
    RED,
    SYMBOLS,
    Figure,
    Trace,
    axis,
    escape,
    figure,
    line,
    numbers,
    steady_top,
    year_axis,
)
from components.formats import percent
from components.tables import Column, table_data
from engine.basics.arrays import ratio
from engine.measures.tables.status import is_agreed
from engine.runs.results import Result

if TYPE_CHECKING:
    from components.rule_comparison import Side

BASIS_CHOICES = {"agreed": "Agreed reference points", "model": "The model's MSY"}
KOBE_MEANING = (
    "A stock is low below its agreed Btrigger, and overfishing is F more than 1% above its agreed "
    "Fmsy. The model's Bmsy and Fmsy stand in where none is agreed, or if you choose them. Below "
    "Blim is a state of its own, and never green."
)


@dataclass(frozen=True)
class State:
    label: str
    tint: str
    solid: str
    pattern: str
    # Where its shares are written: across and up, from 0 to 1.
    corner: tuple[float, int]


STATES = {
    "green": State("Healthy", "#d9f0e6", GREEN, "", (1, 0)),
    "yellow": State("Low stock", "#fdf6cf", "#f0e442", ".", (0.5, 0)),
    "orange": State("Overfishing", "#fde7c8", "#e69f00", "/", (1, 1)),
    "red": State("Low, overfishing", "#f8d8d0", RED, "x", (0, 1)),
    "below_blim": State("Below Blim", "#dfb3bb", "#6e1530", "", (0, 0)),
}
_LINE_HEIGHT, _BELOW_AXIS = 16, 42
_STRIP_HEIGHT, _LOW_STRIP_HEIGHT = 84, 54
# The markers of SYMBOLS, so that the shares double as the legend.
_GLYPHS = "●◆■▲✕★"


@dataclass(frozen=True)
class Cloud:
    """Points of one rule or stock: single futures, or a path through the years."""

    name: str
    colour: str
    b_bmsy: Any
    f_fmsy: Any
    # The share of all futures in each of STATES.
    shares: Mapping[str, float] | None = None
    path: bool = False
    size: float = 5


def stock_kobe(sides: Sequence["Side"], stock: str, basis: str) -> Figure:
    """Each side's futures in the last year, and the path of its median."""
    first = sides[0].result
    place = first.tables["stocks"]["stock"].index(stock)
    points = {name: values[place] for name, values in first.tables["stocks"].items()}
    btrigger, fmsy = (
        basis == "agreed" and is_agreed(first.scenario, point)[place]
        for point in ("btrigger", "fmsy")
    )
    size, pressure = (
        points["btrigger" if btrigger else "bmsy"],
        points["fmsy" if fmsy else "model_fmsy"],
    )
    clouds, paths = [], []
    for side in sides:
        last = _rows(side.result, "status_futures", stock, basis)
        shares = {
            name: rows[-1] for name, rows in _rows(side.result, "status", stock, basis).items()
        }
        clouds.append(
            Cloud(side.short_name, side.colour, last["size"], last["pressure"], shares, size=7)
        )
        years = side.result.of_stock("years", stock)
        median = ratio(years["ssb"], size), ratio(years["f"], pressure)
        paths.append(Cloud(f"{side.name}, median", side.colour, *median, path=True))
    right = steady_top(2.5, max(np.quantile(cloud.b_bmsy, 0.9) for cloud in clouds))
    top = steady_top(2 if fmsy else 1.5, max(np.quantile(cloud.f_fmsy, 0.8) for cloud in clouds))
    titles = (
        "SSB ÷ " + ("Btrigger" if btrigger else "model's Bmsy"),
        "F ÷ " + ("Fmsy" if fmsy else "model's Fmsy"),
    )
    blim = float(ratio(points["blim"], size))
    plot = kobe_plot([*clouds, *paths], right=right, top=top, blim=blim, titles=titles)
    for cloud, path in zip(plot["data"], plot["data"][len(clouds) :], strict=False):
        path["marker"] |= {
            "symbol": cloud["marker"]["symbol"],
            "size": [*[0] * (len(path["x"]) - 1), 16],
            "line": {"color": INK, "width": 2},
        }
    plot["layout"]["showlegend"] = False
    return plot


def _rows(result: Result, table: str, stock: str, basis: str) -> dict[str, list[Any]]:
    columns = result.of_stock(table, stock)
    rows = [row for row, name in enumerate(columns["basis"]) if name == basis]
    return {name: [column[row] for row in rows] for name, column in columns.items()}


def kobe_plot(
    clouds: Sequence[Cloud],
    *,
    right: float = 3,
    top: float = 3,
    blim: float | None = None,
    titles: tuple[str, str] = ("B/Bmsy", "F/Fmsy"),
) -> Figure:
    """Points beyond `right` or `top` are drawn on the edge; the table keeps their true values.

    `blim` is on the scale of the x axis. Its zone covers the others, even where it lies above 1.
    """
    counted = [(place, cloud) for place, cloud in enumerate(clouds) if cloud.shares is not None]
    zones = {
        "green": (1, right, 0, 1),
        "yellow": (0, 1, 0, 1),
        "orange": (1, right, 1, top),
        "red": (0, 1, 1, top),
    } | ({"below_blim": (0, min(blim, right), 0, top)} if blim else {})
    shapes = [
        {"type": "rect", "fillcolor": STATES[name].tint, "line": {"width": 0}, "layer": "below"}
        | dict(zip(("x0", "x1", "y0", "y1"), box, strict=True))
        for name, box in zones.items()
    ]
    if blim:
        dark = STATES["below_blim"].solid
        shapes[-1]["line"] = {"color": dark, "width": 1.5}
        shapes[-1]["label"] = {"text": "Below Blim", "textangle": -90, "font": {"color": dark}}
    traces = [
        _points(cloud, SYMBOLS[n % len(SYMBOLS)], right, top, titles)
        for n, cloud in enumerate(clouds)
    ]
    room = _LINE_HEIGHT * (1 + len(counted)) + 6
    return figure(
        traces,
        axis(f"Stock size ({titles[0]})", top=right, showgrid=False),
        axis(f"Fishing pressure ({titles[1]})", top=top, showgrid=False),
        shapes=shapes,
        annotations=[_label(name, counted, bool(blim)) for name in zones],
        margin={"l": 50, "r": 12, "t": room, "b": room + _BELOW_AXIS},
        legend={"itemsizing": "constant"},
        showlegend=len(counted) < len(clouds),
    )


def _label(name: str, counted: Sequence[tuple[int, Cloud]], with_blim: bool) -> Trace:
    """Outside the axes, where it hides no points. Only the top row has room for names."""
    state = STATES[name]
    across, is_high = state.corner if with_blim or name != "yellow" else (0, 0)
    lines = [f"<b>{state.label}</b>"]
    for place, cloud in counted:
        key = f'<span style="color:{cloud.colour}">{_GLYPHS[place % len(_GLYPHS)]}</span>'
        share = escape(percent((cloud.shares or {})[name]))
        lines.append(f"{key} {escape(cloud.name) * is_high} <b>{share}</b>")
    anchor = {0: "left", 0.5: "center", 1: "right"}[across]
    return {
        "text": "<br>".join(lines),
        "xref": "paper",
        "yref": "paper",
        "x": across,
        "y": is_high,
        "yshift": 2 if is_high else -_BELOW_AXIS,
        "xanchor": anchor,
        "yanchor": "bottom" if is_high else "top",
        "align": anchor,
        "showarrow": False,
        "bgcolor": state.tint,
    }


def _points(cloud: Cloud, symbol: str, right: float, top: float, titles: tuple[str, str]) -> Trace:
    x, y = numbers(cloud.b_bmsy, 4), numbers(cloud.f_fmsy, 4)
    # A path's last point is its largest, which shows its direction.
    size = [*[cloud.size] * (len(x) - 1), 2.5 * cloud.size] if cloud.path else cloud.size
    opacity = 0.55 if len(x) > 20 and not cloud.path else 1
    return {
        "type": "scatter",
        "mode": "lines+markers" if cloud.path else "markers",
        "name": escape(cloud.name),
        "x": [value and min(value, right) for value in x],
        "y": [value and min(value, top) for value in y],
        "meta": {"exact": {"x": x, "y": y}},
        "cliponaxis": False,
        "line": {"color": cloud.colour, "width": 1.5},
        "marker": {"color": cloud.colour, "symbol": symbol, "size": size, "opacity": opacity},
        "hovertemplate": f"{titles[0]} %{{x:.2f}}, {titles[1]} %{{y:.2f}}",
    }


def kobe_strips(
    results: Mapping[str, Result], stock: str, basis: str = "agreed", across: int = 1
) -> Figure:
    """The share of futures in each state, year by year: one strip for each result."""
    traces, labels, axes, tables = [], [], {}, []
    down = -(-len(results) // across)
    gap = min(0.28, max(0.18, 0.06 * down)) if across == 1 else 0.36
    for place, (name, result) in enumerate(results.items()):
        years, number = _rows(result, "status", stock, basis), place + 1 if place else ""
        side, level = divmod(place, down)
        x, left, top = side + 1 if side else "", side / across, 1 - (level + gap) / down
        domain = [max(0.0, 1 - (level + 1) / down), top]
        ticks = [] if side else [0, 0.5, 1] if across == 1 else [0, 1]
        axes[f"yaxis{number}"] = axis(top=1, share=True, domain=domain, tickvals=ticks)
        # The years stand under the last strip of a column.
        span = [left, (side + 1) / across - 0.03 * (side + 1 < across)]
        axes[f"xaxis{x}"] = year_axis(anchor=f"y{number}", domain=span)
        corner = {"xref": "paper", "yref": "paper", "x": left, "y": top}
        anchors = {"xanchor": "left", "yanchor": "bottom", "showarrow": False}
        # Side by side, a name must fit half the width of a phone.
        small = {"text": escape(name), "font": {"size": 10}} if across > 1 else {}
        labels.append({"text": f"<b>{escape(name)}</b>", **corner, **anchors, **small})
        tables.append(pd.DataFrame(years).assign(rule=name))
        for column, state in STATES.items():
            hatch = {"shape": state.pattern, "bgcolor": state.solid, "fgcolor": INK}
            traces.append(
                line(state.label, years["year"], years[column], state.solid, width=0)
                | {"stackgroup": str(place), "yaxis": f"y{number}", "fillcolor": state.solid}
                | {"fillpattern": hatch | {"solidity": 0.06}}
                | {"xaxis": f"x{x}", "showlegend": not place, "legendgroup": column}
            )
    chart = figure(traces, annotations=labels, hovermode="x unified", showlegend=True, **axes)
    chart["layout"]["legend"] |= {"tracegroupgap": 0, "font": {"size": 11}, "y": 1.02}
    columns = [Column("rule", "Rule"), Column("year", "Year", "plain")]
    columns += [Column(column, state.label, "share") for column, state in STATES.items()]
    height = 90 + (_STRIP_HEIGHT if across == 1 else _LOW_STRIP_HEIGHT) * down
    return chart | {"height": height, "table": table_data(pd.concat(tables), columns)}
