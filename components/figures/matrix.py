"""Grids of settings, coloured by one result."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from components.figures.style import INK, Figure, Trace, axis, escape, figure, numbers
from components.formats import number
from components.tables import Column, table_data
from engine.measures.metrics.risk import VERDICTS

# All are light enough for dark text. Shades from 0 to 1 are blue, and -1 is grey.
_BETTER = [[0, "#e4e6e8"], [0.49, "#e4e6e8"], [0.5, "#eef7fd"], [1, "#56aade"]]
# -1 is within the limit, -0.5 too close to call, and from 0 to 1 ever further over it.
_VERDICT = [[0, "#bfe6d5"], [0.25, "#fdf0b8"], [0.5, "#fde0cf"], [1, "#f09a68"]]
_RISK = [[0, "#f6f9fa"], [0.25, "#fbd9bd"], [1, "#ee9160"]]
_BOUNDARY = "#008560"
_LEAST_CELL_WIDTH = 36


def risk_matrix(
    risks: Sequence[Sequence[float]], years: Sequence[str], cases: Sequence[str], top: float
) -> Figure:
    """Percentages [case][year]. Darker is riskier, up to `top`."""
    texts = [[number(value, 2) if value >= 0.1 else "0" for value in row] for row in risks]
    trace = _heatmap([numbers(row) for row in risks], texts, _RISK, (0, top)) | {
        "x": list(years),
        "y": [escape(case) for case in cases],
        "hovertemplate": "%{y}, %{x}: %{z}%<extra></extra>",
    }
    labelled: dict[str, Any] = {"type": "category", "showgrid": False, "ticks": ""}
    x = axis("Year", dtick=1 + len(years) // 15, **labelled)
    y = axis(dtick=1, autorange="reversed", **labelled)
    return figure([trace], x, y, margin={"l": 58, "r": 4, "t": 6, "b": 40})


def _heatmap(shades: Any, texts: Any, scale: Any, span: tuple[float, float]) -> Trace:
    return {
        "type": "heatmap",
        "z": shades,
        "zmin": span[0],
        "zmax": span[1],
        "text": texts,
        "texttemplate": "%{text}",
        "textfont": {"color": INK, "size": 11},
        "colorscale": scale,
        "showscale": False,
        "hoverongaps": False,
        "xgap": 1,
        "ygap": 1,
    }


@dataclass(frozen=True)
class Square:
    """One rule's results. The tables have the first lever down and the second across."""

    name: str
    colour: str
    values: pd.DataFrame
    verdicts: pd.DataFrame
    # Each is a title and the labels along it.
    down: tuple[str, list[str]]
    across: tuple[str, list[str]]
    # The sliders that a click on a cell sets.
    keys: list[str]
    best: tuple[float, float] | None = None


def rule_matrices(
    squares: Sequence[Square], name: str, text: Callable[[float], str], better: str
) -> Figure:
    """Side by side on one scale of colour. `better` is "higher", "lower" or "verdict"."""
    usable = np.concatenate([s.values.to_numpy()[s.verdicts.to_numpy() != "over"] for s in squares])
    usable = usable[np.isfinite(usable)]
    # A few extreme cells must not flatten the scale.
    span = np.quantile(usable, [0, 1 if better == "higher" else 0.9]) if len(usable) else (0, 1)
    shared = all(square.down == squares[0].down for square in squares)
    gap = 0.03 if shared else 0.13
    width = (1 - gap * (len(squares) - 1)) / len(squares)
    traces, names, axes = [], [], {}
    for place, square in enumerate(squares):
        suffix, left = str(place + 1) if place else "", place * (width + gap)
        drawn = [_cells(square, name, text, better, span), _boundary(square), _current(square)]
        traces += [trace | {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}"} for trace in drawn]
        hidden = shared and place > 0
        axes[f"xaxis{suffix}"] = _ticks(*square.across) | {"domain": [left, min(left + width, 1)]}
        axes[f"xaxis{suffix}"]["anchor"] = f"y{suffix}"
        axes[f"yaxis{suffix}"] = _ticks("" if hidden else square.down[0], square.down[1]) | {
            "anchor": f"x{suffix}",
            "showticklabels": not hidden,
        }
        label = f'<span style="color:{square.colour}">●</span> <b>{escape(square.name)}</b>'
        corner = {"xref": "paper", "yref": "paper", "x": left, "y": 1, "showarrow": False}
        names.append(corner | {"text": label, "xanchor": "left", "yanchor": "bottom"})
    margin = {"l": 58, "r": 2, "t": 18, "b": 34}
    drawn_figure = figure(traces, annotations=names, margin=margin, showlegend=False, **axes)
    least_width = margin["l"] + _LEAST_CELL_WIDTH * sum(s.values.shape[1] for s in squares)
    return drawn_figure | {"table": _table(squares, name, better), "leastWidth": least_width}


def _ticks(title: str, labels: Sequence[str]) -> Trace:
    return axis(
        title,
        tickvals=list(range(len(labels))),
        ticktext=[escape(label) for label in labels],
        tickangle=0,
        ticks="",
        automargin=False,
        range=[-0.53, len(labels) - 0.47],
        showgrid=False,
        showline=False,
    )


def _cells(
    square: Square, name: str, text: Callable[[float], str], better: str, span: Any
) -> Trace:
    values, verdicts = square.values.to_numpy(), square.verdicts.to_numpy()
    if better == "verdict":
        shades = np.select([verdicts == "within", verdicts == "too-close"], [-1, -0.5], values)
    else:
        share = np.clip((values - span[0]) / max(span[1] - span[0], 0.05 * span[1], 1e-9), 0, 1)
        shades = np.where(verdicts == "over", -1, share if better == "higher" else 1 - share)
    texts, hovers, settings = (np.full(values.shape, "", object) for _ in range(3))
    for j, i in product(*map(range, values.shape)):
        cell = float(square.values.index[j]), float(square.values.columns[i])
        settings[j, i] = {"settings": dict(zip(square.keys, cell, strict=False))}
        if verdicts[j, i] in VERDICTS:
            shown = escape(text(values[j, i]))
            marked = "≈" * (verdicts[j, i] == "too-close") + shown
            texts[j, i] = f"<b>★{shown}</b>" if cell == square.best else marked
            where = (
                f"{square.down[0]} {square.down[1][j]}, {square.across[0]} {square.across[1][i]}"
            )
            lines = escape(where.strip(", ")), f"{escape(name)}: {shown}", VERDICTS[verdicts[j, i]]
            hovers[j, i] = "<br>".join(lines)
    scale = _VERDICT if better == "verdict" else _BETTER
    return _heatmap([numbers(row, 3) for row in shades], texts.tolist(), scale, (-1, 1)) | {
        "name": escape(square.name),
        "customdata": settings.tolist(),
        "hovertext": hovers.tolist(),
        "hovertemplate": "%{hovertext}<extra></extra>",
    }


def _boundary(square: Square) -> Trace:
    """The edges between safe cells and all else."""
    safe = np.pad(square.verdicts.to_numpy() == "within", 1)
    x: list[float | None] = []
    y: list[float | None] = []
    for j, i in np.argwhere(safe[1:, 1:-1] != safe[:-1, 1:-1]).tolist():
        x += [i - 0.5, i + 0.5, None]
        y += [j - 0.5, j - 0.5, None]
    for j, i in np.argwhere(safe[1:-1, 1:] != safe[1:-1, :-1]).tolist():
        x += [i - 0.5, i - 0.5, None]
        y += [j - 0.5, j + 0.5, None]
    return _outline("Safe settings", _BOUNDARY, 2) | {"x": x, "y": y}


def _current(square: Square) -> Trace:
    """A box that the browser puts where the sliders are, so that moving them needs no new grid."""
    grid = {"downs": list(square.values.index), "acrosses": list(square.values.columns)}
    keys = dict(zip(("down", "across"), square.keys, strict=False))
    meta = {"curve": "on-grid", "values": grid, "keys": keys, "settled": True}
    return _outline("Current setting", INK, 2.5) | {"x": [], "y": [], "meta": meta}


def _outline(name: str, colour: str, width: float) -> Trace:
    style = {"line": {"color": colour, "width": width}, "hoverinfo": "skip", "cliponaxis": False}
    return {"type": "scatter", "mode": "lines", "name": name} | style


def _table(squares: Sequence[Square], name: str, better: str) -> dict[str, Any]:
    rows = [
        (
            square.name,
            down,
            across,
            square.values.at[down, across],
            square.verdicts.at[down, across],
        )
        for square in squares
        for down, across in product(square.values.index, square.values.columns)
    ]
    down, across = (
        " or ".join(dict.fromkeys(getattr(s, way)[0].replace("thousand t", "t") for s in squares))
        for way in ("down", "across")
    )
    value = Column(
        "value", name.partition(" (")[0], "t" if better == "higher" else "share", verdict="verdict"
    )
    columns = [
        Column("rule", "Rule"),
        Column("down", down),
        *([Column("across", across)] if across else []),
        value,
    ]
    return table_data(
        pd.DataFrame(rows, columns=["rule", "down", "across", "value", "verdict"]), columns
    )
