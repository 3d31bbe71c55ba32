"""Several measures on spokes, with one outline for each thing compared."""

from collections.abc import Mapping, Sequence

from components.figures.style import (
    DASHES,
    GRID,
    INK,
    SYMBOLS,
    Figure,
    Trace,
    colour,
    escape,
    figure,
    numbers,
)


def radar(
    spokes: Sequence[str],
    series: Mapping[str, Sequence[float | None]],
    *,
    colours: Mapping[str, str] | None = None,
    ring: tuple[str, float] | None = None,
    top: float | None = None,
    share: bool = False,
) -> Figure:
    """`ring` is a labelled level to mark on every spoke, such as full uptake."""
    labels = [escape(spoke) for spoke in spokes]
    traces = []
    for position, (name, values) in enumerate(series.items()):
        shade = (colours or {}).get(name) or colour(position)
        style = {"color": shade, "dash": DASHES[position % len(DASHES)], "width": 2}
        marker = {"symbol": SYMBOLS[position % len(SYMBOLS)], "size": 6}
        traces.append(_outline(name, labels, values) | {"line": style, "marker": marker})
    if ring:
        outline = _outline(ring[0], labels, [ring[1]] * len(labels))
        traces.append(outline | {"mode": "lines", "line": {"color": INK, "width": 1.2}})
    radial: Trace = {
        "gridcolor": GRID,
        "showline": False,
        "nticks": 4,
        "angle": 90,
        "tickangle": 90,
    }
    radial |= {"rangemode": "tozero"} if top is None else {"range": [0, top]}
    if share:
        radial["tickformat"] = ".0%"
    angular = {"type": "category", "direction": "clockwise", "gridcolor": GRID, "linecolor": GRID}
    return figure(
        traces,
        polar={"radialaxis": radial, "angularaxis": angular},
        margin={"l": 70, "r": 70, "t": 28, "b": 28},
        legend={"orientation": "h", "x": 0.5, "xanchor": "center", "y": -0.12, "yanchor": "top"},
        showlegend=True,
    )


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
