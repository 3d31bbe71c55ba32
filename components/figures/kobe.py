"""The Kobe plot: stock size against fishing pressure, both relative to MSY."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from components.figures.style import (
    RED,
    SYMBOLS,
    Figure,
    Trace,
    axis,
    escape,
    figure,
    level,
    numbers,
)
from components.formats import percent

# By the engine's column: what the quadrant means, its tint, and whether it is right and high.
QUADRANTS = {
    "kobe_green": ("Meets MSY goals", "#d9f0e6", True, False),
    "kobe_yellow": ("Low stock", "#fdf6cf", False, False),
    "kobe_orange": ("Overfishing", "#fde7c8", True, True),
    "kobe_red": ("Low, overfishing", "#f8d8d0", False, True),
}
_LINE_HEIGHT, _BELOW_AXIS = 16, 40
# The markers of SYMBOLS, so that the shares double as the legend.
_GLYPHS = "●◆■▲✕★"


@dataclass(frozen=True)
class Cloud:
    """Points of one rule or stock: single futures, or a path through the years."""

    name: str
    colour: str
    b_bmsy: Any
    f_fmsy: Any
    # The share of all futures in each quadrant, such as a row of a result's `years`.
    shares: Mapping[str, float] | None = None
    path: bool = False
    size: float = 5


def kobe_plot(
    clouds: Sequence[Cloud], *, right: float = 3, top: float = 3, blim: float | None = None
) -> Figure:
    """Points beyond `right` or `top` are drawn on the edge; the table keeps their true values.

    `blim` is Blim over Bmsy. It can lie above 1, and then green is not the same as safe.
    """
    counted = [(place, cloud) for place, cloud in enumerate(clouds) if cloud.shares is not None]
    shapes, labels = [], []
    for column, (meaning, tint, is_right, is_high) in QUADRANTS.items():
        x, y = right * is_right, top * is_high
        box = {"x0": 1, "x1": x, "y0": 1, "y1": y}
        shapes.append(
            {"type": "rect", "fillcolor": tint, "line": {"width": 0}, "layer": "below"} | box
        )
        # Outside the axes, where they hide no points.
        labels.append(
            {
                "text": "<br>".join(
                    [f"<b>{meaning}</b>", *(_share(*each, column) for each in counted)]
                ),
                "xref": "paper",
                "yref": "paper",
                "x": int(is_right),
                "y": int(is_high),
                "yshift": 2 if is_high else -_BELOW_AXIS,
                "xanchor": "right" if is_right else "left",
                "yanchor": "bottom" if is_high else "top",
                "align": "right" if is_right else "left",
                "showarrow": False,
                "bgcolor": tint,
            }
        )
    traces = [
        _points(cloud, SYMBOLS[n % len(SYMBOLS)], right, top) for n, cloud in enumerate(clouds)
    ]
    if blim and blim < right:
        marker = level("Blim", blim, upright=True, colour=RED)
        marker["label"]["xanchor"] = "left"
        shapes.append(marker)
    room = _LINE_HEIGHT * (1 + len(counted)) + 6
    return figure(
        traces,
        axis("Stock size (B/Bmsy)", top=right, showgrid=False),
        axis("Fishing pressure (F/Fmsy)", top=top, showgrid=False),
        shapes=shapes,
        annotations=labels,
        margin={"l": 50, "r": 12, "t": room, "b": room + _BELOW_AXIS},
        legend={"itemsizing": "constant"},
        showlegend=len(counted) < len(clouds),
    )


def _share(place: int, cloud: Cloud, column: str) -> str:
    assert cloud.shares is not None
    key = f'<span style="color:{cloud.colour}">{_GLYPHS[place % len(_GLYPHS)]}</span>'
    return f"{key} {escape(cloud.name)} <b>{escape(percent(cloud.shares[column]))}</b>"


def _points(cloud: Cloud, symbol: str, right: float, top: float) -> Trace:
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
        "hovertemplate": "B/Bmsy %{x:.2f}, F/Fmsy %{y:.2f}",
    }
