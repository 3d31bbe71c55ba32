"""A grid of settings, coloured by one result."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from components.figures.style import INK, Figure, axis, escape, figure, numbers
from components.formats import number

# Light enough throughout for dark text. Darker is better.
_SCALE = [[0, "#eaf4fb"], [1, "#4ba3d9"]]


def matrix(
    values: Sequence[Sequence[float | None]],
    x_labels: Sequence[str],
    y_labels: Sequence[str],
    x_title: str,
    y_title: str,
    *,
    name: str,
    better: str = "higher",
    text: Callable[[float], str] = number,
    marks: Sequence[Sequence[str]] | None = None,
    settings: Sequence[Sequence[Mapping[str, Any]]] | None = None,
    span: tuple[float, float] | None = None,
) -> Figure:
    """Tables are [y][x]. None leaves a cell blank, and `marks` go before a cell's text.

    A click loads the cell's `settings`, and the browser outlines the cell whose settings are in
    use. `span` fixes the colours.
    """
    z = [numbers(row) for row in values]
    x, y = [escape(label) for label in x_labels], [escape(label) for label in y_labels]
    texts = [
        [
            escape((marks[j][i] if marks else "") + ("" if value is None else text(value)))
            for i, value in enumerate(row)
        ]
        for j, row in enumerate(z)
    ]
    cells = [(i, j) for j in range(len(y)) for i in range(len(x))]
    exact = {"x": [f"{y[j]}; {x[i]}" for i, j in cells], "y": [z[j][i] for i, j in cells]}
    trace = {
        "type": "heatmap",
        "name": escape(name),
        "x": x,
        "y": y,
        "z": z,
        "text": texts,
        "texttemplate": "%{text}",
        "textfont": {"color": INK, "size": 11},
        "colorscale": _SCALE,
        "reversescale": better == "lower",
        "showscale": False,
        "xgap": 2,
        "ygap": 2,
        "meta": {"exact": exact, "titles": [f"{escape(y_title)}; {escape(x_title)}", ""]},
        "hovertemplate": f"{escape(y_title)} %{{y}}<br>{escape(x_title)} %{{x}}<br>"
        f"{escape(name)} %{{text}}<extra></extra>",
    }
    if settings:
        trace["customdata"] = [[{"settings": cell} for cell in row] for row in settings]
    if span:
        trace |= {"zmin": span[0], "zmax": span[1]}
    axes = (
        axis(title, type="category", showgrid=False, ticks="", dtick=1)
        for title in (x_title, y_title)
    )
    return figure([trace], *axes, margin={"l": 58, "r": 4, "t": 6, "b": 40})
