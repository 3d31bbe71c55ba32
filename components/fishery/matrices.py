"""Risk, catch, stability and closures over a rule's two levers, the contenders side by side."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from dash import html

from components.figures.matrix import Square, rule_matrices
from components.figures.style import Figure
from components.fishery.page import DISPLAY, Contender, Panels, Progress, page_of
from components.fishery.tracks import steps_of
from components.formats import number, percent, round_step
from components.page import Item, View
from components.panels import HALF, figure_panel, row, study_panel, table_panel
from components.tables import Column, table_data
from engine.basics.errors import InputError
from engine.measures.metrics import METRICS
from engine.runs.scan import possible
from engine.runs.sweep import sweep_cells
from engine.scenarios.keys import with_values

_TITLES = {
    "risk": "Risk",
    "catch": "Yearly catch",
    "icv": "Yearly change in catch (ICV)",
    "closures": "Years closed",
}
_KEY = (
    "The green line bounds the safe settings; grey and orange cells are over the limit. ★ safe, "
    "with the most catch. ≈ too close to call. The black box is the current setting (dotted: the "
    "nearest cell). Click a cell to use it."
)
_FMSY_MULTIPLES = (0.25, 0.5, 0.75, 0.9, 1, 1.1, 1.25, 1.5, 2)
_BTRIGGER_MULTIPLES = (1, 1.2, 1.5, 2)
_CLOSURE_MULTIPLES = (0.6, 1, 1.2, 1.5, 2)
_ROWS, _COLUMNS = 11, 5
# A full grid of a fishery with fleets would take a minute, so it has fewer cells and futures.
_FUTURES_WITH_FLEETS = 200


@dataclass(frozen=True)
class Grid:
    """One contender's results. `cells` has a summary, a `down` and an `across` for each."""

    contender: Contender
    sliders: list[Item]
    cells: pd.DataFrame

    def table(self, column: str) -> pd.DataFrame:
        return self.cells.pivot(index="down", columns="across", values=column)

    def settings(self, down: float, across: float) -> dict[str, float]:
        return dict(zip(self.contender.levers, (float(down), float(across)), strict=False))


def tab(view: View, sides: Any) -> Panels:
    levers = [key for contender in page_of(view).contenders(view) for key in contender.levers]
    if not levers:
        return [html.P("These rules have no setting to vary.", className="lead")]
    return [study_panel(view, "Simulate every setting", (*DISPLAY, *levers))]


def study(view: View, progress: Progress) -> Panels:
    contenders = [each for each in page_of(view).contenders(view)[:2] if each.levers]

    def grid_of(place: int) -> Grid:
        return _grid(
            view, contenders[place], lambda n, of: progress(place + n / of, len(contenders))
        )

    grids = [grid_of(place) for place in range(len(contenders))]
    risk = METRICS[view.scenario.evaluation.risk]
    figures = [
        figure_panel(
            f"matrix-{name}",
            title,
            f"{(risk if name == 'risk' else METRICS[name]).meaning} {_KEY}",
            figure=_figure(grids, name),
            height=HALF,
        )
        for name, title in _TITLES.items()
    ]
    tables = [
        table_panel(
            f"risk-table-{place}",
            f"{grid.contender.name}: risk table",
            risk.meaning,
            table=risk_table(grid),
            whole=True,
        )
        for place, grid in enumerate(grids)
    ]
    fewer = view.scenario.fleets and view.scenario.iterations > _FUTURES_WITH_FLEETS
    key = f"{_KEY} Each cell has {_FUTURES_WITH_FLEETS} futures." if fewer else _KEY
    return [row(*figures[:2]), row(*figures[2:]), html.P(key, className="hint"), row(*tables)]


def axis_values(view: View, key: str, slider: Item, count: int) -> list[float]:
    """Close around the stock's own reference point, or else evenly along the slider."""
    if given := page_of(view).grid(view).get(key):
        return list(given)
    owner, _, name = key.rpartition(".")
    stocks = view.scenario.stock
    points = stocks.get(
        owner.removeprefix("stock."), next(iter(stocks.values()))
    ).reference_points()
    steps = steps_of(slider)
    if name == "ftarget" and points.fmsy:
        near = np.multiply(_FMSY_MULTIPLES, points.fmsy)
        wanted = [*near, (near[-1] + steps[-1]) / 2, steps[-1]]
        rounded = {float(f"{f:.{3 if f == points.fmsy else 2}g}") for f in wanted}
        return sorted(f for f in rounded if f <= steps[-1])
    if name == "btrigger" and points.blim:
        # Moving the stock's own Btrigger must not move the grid.
        usual = view.base.stock.get(owner.removeprefix("stock."))
        trigger = (usual.reference_points() if usual else points).btrigger
        wanted = [points.blim, *np.multiply(_BTRIGGER_MULTIPLES, max(trigger, 1.1 * points.blim))]
        return sorted({float(f"{ssb:.3g}") for ssb in wanted})
    if name == "closure_ssb" and points.blim:
        return sorted({float(f"{k * points.blim:.3g}") for k in _CLOSURE_MULTIPLES})
    step = round_step((steps[-1] - steps[0]) / (count - 1))
    multiples = np.arange(np.ceil(steps[0] / step - 1e-9), np.floor(steps[-1] / step + 1e-9) + 1)
    return [float(f"{value:.6g}") for value in multiples * step]


def _grid(view: View, contender: Contender, progress: Progress) -> Grid:
    scenario, keys = contender.scenario, list(contender.levers.values())
    if scenario.fleets:
        fewer = min(scenario.iterations, _FUTURES_WITH_FLEETS)
        scenario = with_values(scenario, {"iterations": fewer})
    sliders = [page_of(view).slider(view, key) for key in contender.levers]
    axes = [
        axis_values(view, *each) for each in zip(keys, sliders, (_ROWS, _COLUMNS), strict=False)
    ]
    if scenario.fleets and keys[0] not in page_of(view).grid(view):
        axes = [axes[0][::2], *(across[:2] + across[2:][-1:] for across in axes[1:])]
    cells = possible(scenario, [dict(zip(keys, cell, strict=True)) for cell in product(*axes)])
    if not cells:
        raise InputError("No setting on this grid fits the rule's other settings.")
    rows = sweep_cells(scenario, cells, progress)
    rows = rows.drop_duplicates(keys, keep="last")
    across = rows[keys[1]] if len(keys) > 1 else 0.0
    return Grid(contender, sliders, rows.assign(down=rows[keys[0]], across=across))


def _axis(slider: Item | None, values: Sequence[float]) -> tuple[str, list[str]]:
    """A title and short labels."""
    if slider is None:
        return "", [""]
    label, unit = slider["label"].removeprefix("Its "), slider["unit"]
    if unit == "share":
        return label, [percent(value) for value in values]
    if unit == "t" and max(values) >= 10_000:
        return f"{label} (thousand t)", [number(value / 1000, 4) for value in values]
    return f"{label} ({unit})" if unit else label, [number(value) for value in values]


def _axes(grid: Grid) -> tuple[tuple[str, list[str]], tuple[str, list[str]]]:
    shape, second = grid.table("risk"), grid.sliders[1] if len(grid.sliders) > 1 else None
    return _axis(grid.sliders[0], list(shape.index)), _axis(second, list(shape.columns))


def _figure(grids: Sequence[Grid], name: str) -> Figure:
    every = pd.concat([grid.cells for grid in grids])
    scale = 1000 if name == "catch" and every["catch"].max() >= 10_000 else 1

    def text(value: float) -> str:
        return number(value / scale) if name == "catch" else percent(value)

    squares = []
    for grid in grids:
        values, safe = grid.table(name), grid.cells[grid.cells["verdict"] == "within"]
        best = safe.loc[safe["catch"].idxmax()] if len(safe) else None
        squares.append(
            Square(
                grid.contender.name,
                grid.contender.colour,
                values,
                grid.table("verdict"),
                *_axes(grid),
                keys=list(grid.contender.levers),
                best=None if best is None else (best["down"], best["across"]),
            )
        )
    better = "verdict" if name == "risk" else METRICS[name].better
    unit = {"risk": f" (limit {percent(every['risk_limit'].max())})"}
    unit["catch"] = " (thousand t)" if scale > 1 else " (t)"
    title = _TITLES[name] + unit.get(name, "")
    return rule_matrices(squares, title, text, better) | {"title": title}


def risk_table(grid: Grid) -> dict[str, Any]:
    """The risk matrix as a table, each cell marked with its verdict."""
    (down, rows), (across, columns) = _axes(grid)
    risks, verdicts = grid.table("risk"), grid.table("verdict")
    frame, shown = pd.DataFrame({"down": rows}), [Column("down", down.removesuffix(" (per year)"))]
    for place, (label, value) in enumerate(zip(columns, risks.columns, strict=True)):
        frame[f"risk {place}"] = risks[value].to_numpy()
        frame[f"verdict {place}"] = verdicts[value].to_numpy()
        shown.append(Column(f"risk {place}", label or "Risk", "share", verdict=f"verdict {place}"))
    return table_data(frame[::-1], shown) | {"across": across}
