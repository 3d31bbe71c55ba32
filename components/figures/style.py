"""What all figures share: colours, axes, and keeping users' text as text."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from components.formats import round_up

Figure = dict[str, Any]
Trace = dict[str, Any]

INK, MUTED, GRID = "#17262f", "#52636e", "#e6ecef"
# Okabe and Ito's colours, which colour-blind readers can tell apart, and three of Paul Tol's.
BLUE, ORANGE, GREEN, PINK, RED, SKY = (
    "#0072b2",
    "#d98c00",
    "#009e73",
    "#cc79a7",
    "#d55e00",
    "#56b4e9",
)
INDIGO, WINE, OLIVE = "#332288", "#882255", "#999933"
PURPLE, BROWN = "#b0307f", "#8c510a"
PALETTE = (BLUE, ORANGE, PINK, INDIGO, SKY, WINE, OLIVE, RED, GREEN)
# Colour is never the only signal.
DASHES = ("solid", "dash", "dot", "dashdot", "longdash")
SYMBOLS = ("circle", "diamond", "square", "triangle-up", "x", "star")

# Green means safe, so no rule has it.
_RULE_COLOURS = {
    "ices": BLUE,
    "escapement": ORANGE,
    "multistock": PURPLE,
    "feedback": INDIGO,
    "harvest-rate": WINE,
    "constant-f": PINK,
    "constant-catch": OLIVE,
    "no-fishing": MUTED,
    "rfb": BROWN,
    "rb": SKY,
    "chr": RED,
    "one-over-two": WINE,
}


def rule_colour(name: str) -> str:
    """A rule keeps its colour on every page."""
    return _RULE_COLOURS.get(name) or colour(sum(name.encode()))


def colour(position: int) -> str:
    return PALETTE[position % len(PALETTE)]


def translucent(hex_colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(hex_colour.lstrip("#"))
    return f"rgba({red},{green},{blue},{opacity})"


def escape(text: object) -> str:
    """Plotly renders tags, links and templates in labels. The builders here escape their own."""
    plain = str(text).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return plain.replace("%{", "&#37;{")


def numbers(values: Iterable[Any], digits: int = 5) -> list[float | None]:
    """A short JSON list, with gaps where values are missing."""
    array = np.asarray(values if hasattr(values, "__len__") else list(values))
    if array.dtype.kind in "iu":
        return list(array.tolist())
    array = array.astype(float)
    known = np.isfinite(array)
    size = np.floor(
        np.log10(np.maximum(np.abs(array), 1e-12, where=known, out=np.ones(len(array))))
    )
    scale = 10.0 ** np.maximum(digits - 1 - size, 0)
    rounded = np.rint(array * scale) / scale
    return list(
        (
            rounded if known.all() else np.where(known, rounded.astype(object), np.array(None))
        ).tolist()
    )


def axis(title: str = "", *, top: float | None = None, share: bool = False, **more: Any) -> Trace:
    """An axis. `top` fixes it from zero, so that it does not jump as a slider moves."""
    settings: Trace = {
        "title": {"text": escape(title), "standoff": 6},
        "gridcolor": GRID,
        "linecolor": "#9fb0ba",
        "zeroline": False,
        "automargin": True,
        "fixedrange": True,
        "exponentformat": "none",
        "separatethousands": title.endswith("(t)"),
    }
    if top is not None:
        settings["range"] = [0, top]
    if share:
        settings["tickformat"] = ".3~%"
    return settings | more


def year_axis(**more: Any) -> Trace:
    return axis("Year", showgrid=False, tickformat="d", **more)


def steady_top(usual: float, needed: float) -> float:
    """An axis end that stays at `usual`, and doubles only when the data would not fit."""
    top = round_up(usual)
    while top < needed < np.inf:
        top *= 2
    return top


def figure(
    traces: list[Trace], x: Trace | None = None, y: Trace | None = None, **layout: Any
) -> Figure:
    """A figure in the house style.

    Beside `data` and `layout`, a figure may be given a `title` or `height` that replaces its
    panel's, a `table` (from `table_data`) that replaces the one read from its traces, and a
    `leastWidth` below which it scrolls.
    """
    defaults = {
        "font": {
            "family": "system-ui, Segoe UI, Roboto, Arial, sans-serif",
            "size": 12,
            "color": INK,
        },
        "margin": {"l": 58, "r": 12, "t": 26, "b": 38},
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "traceorder": "normal"},
        "hoverlabel": {"namelength": -1},
        "colorway": PALETTE,
        "dragmode": False,
        "xaxis": x or axis(),
        "yaxis": y or axis(),
    }
    return {"data": traces, "layout": defaults | layout}


def line(
    name: str,
    x: Iterable[Any],
    y: Iterable[Any],
    colour: str,
    *,
    dash: str = "solid",
    width: float = 2.5,
    **more: Any,
) -> Trace:
    return {
        "type": "scatter",
        "mode": "lines",
        "name": escape(name),
        "x": numbers(x, 7),
        "y": numbers(y),
        "line": {"color": colour, "dash": dash, "width": width},
    } | more


def level(
    label: str,
    value: float,
    *,
    upright: bool = False,
    colour: str = MUTED,
    dash: str = "dot",
    side: str = "end",
) -> Trace:
    """A labelled reference line, for a layout's `shapes`. The label is at its `start` or `end`."""
    along, across = ("y", "x") if upright else ("x", "y")
    return {
        "type": "line",
        f"{along}ref": f"{along} domain",
        f"{along}0": 0,
        f"{along}1": 1,
        f"{across}0": value,
        f"{across}1": value,
        "line": {"color": colour, "dash": dash, "width": 1.5},
        "label": {
            "text": escape(label),
            "textposition": side,
            "textangle": 0,
            "font": {"color": colour},
            "xanchor": "right" if upright or side == "end" else "left",
            "yanchor": "top" if side == "end" else "bottom",
            "padding": 2,
        },
    }
