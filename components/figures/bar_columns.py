"""Several bar charts side by side, which share one list of rows."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from components.figures.style import INK, Figure, Trace, axis, escape, figure, level, numbers
from components.formats import roughly

_GAP, _ROW_HEIGHT = 0.03, 30
_LABELS_WIDTH, _LEAST_COLUMN_WIDTH = 220, 170
# The share of a column's span that is kept free for the text at the end of its bars.
_ROOM_FOR_TEXT = 0.55


@dataclass(frozen=True)
class BarColumn:
    title: str
    # Stacked in this order: each part's name, its values and its marker.
    parts: Sequence[tuple[str, Sequence[float], Trace]]
    texts: Sequence[str]
    levels: Mapping[str, float] = field(default_factory=dict)
    axis_title: str = ""
    share: bool = False


def bar_columns(rows: Sequence[str], columns: Sequence[BarColumn], legend: bool) -> Figure:
    places, width = list(range(len(rows))), 1 / len(columns)
    traces: list[Trace] = []
    layout: dict[str, Any] = {"shapes": [], "annotations": []}
    for place, column in enumerate(columns):
        suffix = str(place + 1) if place else ""
        on = {"y": places, "xaxis": f"x{suffix}"}
        for name, values, marker in column.parts:
            bar = {"type": "bar", "orientation": "h", "x": numbers(values), "marker": marker}
            named = {"name": name, "legendgroup": name, "showlegend": legend and not place}
            traces.append(bar | on | named | {"hovertemplate": "%{x}"})
        ends = [sum(row) for row in zip(*(part[1] for part in column.parts), strict=True)]
        text = {"type": "scatter", "mode": "text", "text": [f" {escape(t)}" for t in column.texts]}
        plain = {"textposition": "middle right", "hoverinfo": "skip", "showlegend": False}
        traces.append(text | on | plain | {"x": numbers(max(0, end) for end in ends)})
        low, high = min(0, *ends), max(0, *ends, *column.levels.values())
        span = [low, high + _ROOM_FOR_TEXT * (high - low or 1)]
        domain = [place * width + _GAP / 2, (place + 1) * width - _GAP / 2]
        ticks: Trace = {"nticks": 3, "tickangle": 0, "zeroline": True, "zerolinecolor": INK}
        layout[f"xaxis{suffix}"] = axis(
            column.axis_title, share=column.share, range=span, domain=domain, **ticks
        )
        for label, value in column.levels.items():
            line = level(label, value, upright=True, colour=INK)
            layout["shapes"].append(line | {"xref": f"x{suffix}"})
        heading = {"text": f"<b>{escape(column.title)}</b>", "showarrow": False}
        corner = {"xref": "paper", "yref": "paper", "xanchor": "left", "yanchor": "bottom"}
        layout["annotations"].append(heading | corner | {"x": domain[0], "y": 1})
    names = {"tickvals": places, "ticktext": [escape(row) for row in rows]}
    # The space above the first row is for the labels of levels.
    y = axis(showgrid=False, range=[len(rows) - 0.5, -1.1]) | names
    under = {"orientation": "h", "x": 0, "y": 0, "yref": "container", "traceorder": "normal"}
    drawn = figure(traces, y=y, barmode="relative", showlegend=legend, legend=under, **layout)
    height = _ROW_HEIGHT * len(rows) + (140 if legend else 110)
    least_width = _LABELS_WIDTH + _LEAST_COLUMN_WIDTH * len(columns)
    return drawn | {"height": height, "leastWidth": least_width}


def rounded_tonnes(amount: float) -> str:
    """To three figures, or whole tonnes."""
    return roughly(round(amount))


def signed_percent(change: float) -> str:
    return f"{change:+,.0%}" if abs(change) >= 0.005 else "0%"
