"""The tabs that every fishery has, in their order."""

from collections.abc import Callable, Sequence
from typing import Any

from dash import get_relative_path, html

from components.controls import control, inline_controls
from components.figures.kobe import BASIS_CHOICES, KOBE_MEANING, kobe_strips, stock_kobe
from components.fishery import matrices
from components.fishery.page import Panels, Tab
from components.page import View
from components.panels import FILL, figure_panel, notes_of, notes_panel, row
from components.rule_comparison import Side
from engine.measures.tables.status import is_agreed

Draw = Callable[[View, Any], Panels]

_MOST_KOBE_PLOTS = 6


def tabs_with(overview: Draw, over_time: Draw, **own: Tab) -> dict[str, Tab]:
    """A kind of fishery draws the first two itself, and may add its own before the last."""
    return {
        "overview": Tab("Overview", overview),
        "projections": Tab("Over time", over_time),
        "kobe": Tab("Kobe plot", _kobe),
        "matrices": Tab("Matrices", matrices.tab, study=matrices.study),
        **own,
        "sources": Tab("Sources", _sources),
    }


def _kobe(view: View, sides: Sequence[Side]) -> Panels:
    scenario, basis, sides = view.scenario, view.options.kobe, sides[:2]
    status = dict(zip(scenario.stock, sides[0].result.tables["summary"]["b_bmsy"], strict=False))
    weakest = sorted(status, key=status.__getitem__)[:_MOST_KOBE_PLOTS]
    meaning = (
        "Small points are single futures in the last year, and the line is the path of the median. "
        f"The percentages count all futures. {KOBE_MEANING}"
    )
    plots = [
        figure_panel(
            f"kobe-{place}",
            (stock.label or name) if len(status) > 1 else "Where the stock ends up",
            meaning,
            figure=stock_kobe(sides, name, basis),
            height=FILL if len(weakest) <= 3 else 440,
        )
        for place, (name, stock) in enumerate(scenario.stock.items())
        if name in weakest
    ]
    if len(plots) == 1:
        strips = kobe_strips({side.name: side.result for side in sides}, weakest[0], basis)
        strips.pop("height")
        years = figure_panel("kobe-years", "Year by year", KOBE_MEANING, figure=strips, height=FILL)
        panels: Panels = [row(plots[0], years, widen_first=True)]
    else:
        panels = [row(*plots[first : first + 3]) for first in range(0, len(plots), 3)]
    if len(weakest) < len(status):
        panels.append(html.P(f"These are the {len(weakest)} weakest stocks.", className="hint"))
    if any(is_agreed(scenario, "btrigger") + is_agreed(scenario, "fmsy")):
        panels.append(inline_controls(control(view, "view.kobe", choices=BASIS_CHOICES)))
    return panels


def _sources(view: View, sides: Sequence[Side]) -> Panels:
    notes = notes_of(view.scenario) or [("Source", "This fishery came with no notes.")]
    checks = html.A("Our results beside the published ones", href=get_relative_path("/validation"))
    return [notes_panel("notes", notes), html.P(checks)]
