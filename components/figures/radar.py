"""Several measures on spokes, with one outline for each thing compared."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from components.figures.style import (
    DASHES,
    GRID,
    INK,
    MUTED,
    SYMBOLS,
    Figure,
    Trace,
    colour,
    escape,
    figure,
    numbers,
)
from components.formats import round_step

# Differences within this share of the highest value are not blown up to fill the plot.
_LEAST_REACH = 0.1
_ROOMY_SPOKES = 8


def radar(
    spokes: Sequence[str],
    series: Mapping[str, Sequence[float | None]],
    *,
    colours: Mapping[str, str] | None = None,
    ring: tuple[str, float] | None = None,
    top: float | None = None,
    share: bool = False,
) -> Figure:
    """`ring` is a labelled level to mark on every spoke, such as full uptake.

    With a ring and no `top`, the scale spans just the values and the ring, so differences show.
    """
    labels = [escape(spoke) for spoke in spokes]
    traces = []
    for position, (name, values) in enumerate(series.items()):
        shade = (colours or {}).get(name) or colour(position)
        style = {"color": shade, "dash": DASHES[position % len(DASHES)], "width": 2.5}
        marker = {"symbol": SYMBOLS[position % len(SYMBOLS)], "size": 8}
        traces.append(_outline(name, labels, values) | {"line": style, "marker": marker})
    if ring:
        outline = _outline(ring[0], labels, [ring[1]] * len(labels))
        traces.append(outline | {"mode": "lines", "line": {"color": INK, "width": 1.5}})
    radial: Trace = {
        "gridcolor": GRID,
        "showline": False,
        "nticks": 6,
        "ticks": "",  # beside a label, one reads as a minus sign
        "tickfont": {"color": MUTED},
        "angle": 90,
        "tickangle": 90,
    }
    radial |= {"rangemode": "tozero"} if top is None else {"range": [0, top]}
    if ring and top is None:
        radial |= _close_scale([ring[1], *(r for each in series.values() for r in numbers(each))])
    if share:
        radial["tickformat"] = ".0%"
    angular: Trace = {
        "type": "category",
        "direction": "clockwise",
        "gridcolor": GRID,
        "linecolor": GRID,
    }
    angular |= {"tickvals": labels, "ticktext": [*map(_wrapped, spokes)]}
    angular |= {"ticks": "", "tickfont": {"size": 11}} if len(spokes) > _ROOMY_SPOKES else {}
    return figure(
        traces,
        polar={"radialaxis": radial, "angularaxis": angular},
        margin={"l": 104, "r": 104, "t": 36, "b": 56},
        legend={
            "orientation": "h",
            "x": 0.5,
            "xanchor": "center",
            "yref": "container",
            "y": 0,
            "yanchor": "bottom",
        },
        showlegend=True,
    )


def _close_scale(values: Sequence[float | None]) -> Trace:
    """The centre lies below the lowest value, so that no outline shrinks to a point."""
    known = [value for value in values if value is not None]
    low, high = min(known), max(known)
    reach = max(high - low, _LEAST_REACH * high) or 1
    step = round_step(reach / 5)
    ticks = np.arange(max(0, math.floor(low / step)), math.ceil(high / step - 1e-6) + 1) * step
    return {"range": [ticks[0] - 0.3 * reach, ticks[-1] + 0.05 * reach], "tickvals": numbers(ticks)}


def _wrapped(name: str) -> str:
    """A spoke's label on two lines, broken at the space or underscore nearest its middle."""
    breaks = [place + 1 for place, letter in enumerate(name) if letter in " _"]
    if len(name) <= 12 or not breaks:
        return escape(name)
    middle = min(breaks, key=lambda place: abs(2 * place - len(name)))
    return f"{escape(name[:middle].strip())}<br>{escape(name[middle:])}"


def _outline(name: str, spokes: list[str], values: Sequence[float | None]) -> Trace:
    r = numbers(values)
    return {
        "type": "scatterpolar",
        "mode": "lines+markers",
        "name": escape(name),
        "theta": spokes + spokes[:1],
        "r": r + r[:1],
        "meta": {"exact": {"theta": spokes, "r": r}},
    }
