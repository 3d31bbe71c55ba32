"""The long-lived stock page."""

from collections.abc import Callable
from functools import partial
from typing import Any

from dash import Input, callback

from callbacks.jobs import long_job
from callbacks.views import answers, output
from components import rule_comparison
from components.figures.style import INK, rule_colour
from components.page import View
from components.pages.long_lived.layout import (
    GRID_METRICS,
    GRID_RULES,
    OWN_SLIDERS,
    PAGE,
    comparison,
    comparison_name,
    comparison_sliders,
    grid_of,
)
from components.panels import notes_of, warning
from components.rule_comparison import Side
from components.rule_grid import grid_matrix, risk_table, safe_span
from engine.basics.errors import InputError
from engine.runs.results import run_all
from engine.runs.sweep import sweep

_PROJECTIONS = ("ssb", "catch", "f")
_GRID_OUTPUTS = [
    f"ll-{rule}-{part}"
    for rule in GRID_RULES
    for part in (*(f"{metric}.figure" for metric in GRID_METRICS), "table.table")
]


@answers(
    PAGE,
    "ll-cards.cards",
    "ll-sentence.children",
    "ll-warnings.children",
    *(f"ll-{name}.figure" for name in ("curve", *_PROJECTIONS, "kobe")),
    "ll-summary.table",
    "ll-grid.request",
    "ll-notes.notes",
)
def show_both_rules(view: View) -> dict[str, Any]:
    ours, theirs = sides = _sides(view)
    grid = grid_of(view, view.base)
    return {
        "ll-cards.cards": rule_comparison.headline_cards(sides),
        "ll-sentence.children": rule_comparison.verdict_sentence(
            ours.name, ours.summary, theirs.name, theirs.summary
        ),
        "ll-warnings.children": [warning(text) for text in ours.result.warnings],
        "ll-curve.figure": rule_comparison.curves(
            sides, max(grid["rule.ftarget"]), max(grid["rule.btrigger"])
        ),
        **{f"ll-{name}.figure": rule_comparison.projection(sides, name) for name in _PROJECTIONS},
        "ll-kobe.figure": rule_comparison.kobe(sides),
        "ll-summary.table": rule_comparison.summary_table(sides),
        "ll-grid.request": _grid_request(view),
        "ll-notes.notes": notes_of(view.scenario),
    }


def _sides(view: View) -> tuple[Side, Side]:
    ours, theirs = view.scenario, comparison(view)
    name, colour = theirs.rule.label, rule_colour(theirs.rule.name)
    if theirs.rule.name == ours.rule.name:
        name, colour = "Comparison", INK
    our_result, their_result = run_all((ours, theirs))
    return (
        Side(ours.rule.label, rule_colour(ours.rule.name), "solid", ours, our_result, OWN_SLIDERS),
        Side(name, colour, "dash", theirs, their_result, comparison_sliders(view)),
    )


def _grid_request(view: View) -> dict[str, Any]:
    """Leaves out what the grid does not depend on, so that the main sliders never restart it."""
    shown = {comparison_name(view): comparison_sliders(view), view.scenario.rule.name: OWN_SLIDERS}
    sliders = {rule: shown.get(rule, OWN_SLIDERS | {"rule": rule}) for rule in GRID_RULES}
    return view.data("view.", "rule.name", "rule.catch", *OWN_SLIDERS.values()) | {
        "sliders": sliders
    }


@long_job("ll-grid")
def simulate_grid(request: dict[str, Any], progress: Callable[..., None]) -> dict[str, Any]:
    view = PAGE.view(request)
    scenario, grid = view.scenario, grid_of(view)
    blim = next(iter(scenario.stock.values())).reference_points().blim
    if not blim:
        raise InputError("The grid sets Btrigger in multiples of Blim, so Blim must be above zero.")

    def progress_of(rules_done: int, done: int, total: int) -> None:
        progress(rules_done + done / total, len(GRID_RULES))

    sweeps = [
        sweep(view.under_rule(rule), grid, progress=partial(progress_of, place))
        for place, rule in enumerate(GRID_RULES)
    ]
    outputs = {}
    for rule, cells in zip(GRID_RULES, sweeps, strict=True):
        sliders = request["sliders"][rule]
        outputs[f"ll-{rule}-table.table"] = risk_table(
            cells, rule, scenario.evaluation.risk, sliders
        )
        for metric in GRID_METRICS:
            outputs[f"ll-{rule}-{metric}.figure"] = grid_matrix(
                cells, metric, blim, safe_span(sweeps, metric), sliders
            )
    return outputs


@callback(
    [output(name) for name in _GRID_OUTPUTS],
    Input("ll-grid", "result"),
    prevent_initial_call=True,
)
def show_grid(outputs: dict[str, Any] | None) -> list[Any]:
    return [(outputs or {}).get(name) for name in _GRID_OUTPUTS]
