"""The mixed-fishery page."""

from collections.abc import Callable
from typing import Any

from dash import Input, callback, no_update

from callbacks.jobs import long_job
from callbacks.views import answers, output
from components.controls import control
from components.page import View
from components.pages.mixed_fishery import all_cases, calculator, fleets, overview
from components.pages.mixed_fishery.compared_rules import MixedSide, rule_key
from components.pages.mixed_fishery.layout import PAGE, chosen_stock, stock_chooser
from components.panels import notes_of, warning
from engine.basics.errors import InputError
from engine.rules.multistock import Multistock
from engine.runs import fleet_cases
from engine.runs.results import run, run_all
from engine.scenarios.keys import with_values

Outputs = dict[str, Any]

_SERIES = ("f", "catch", "ssb")
_STEP_FIGURES = [f"mf-step-{step}.figure" for step in (1, 2, 3)]
_CASE_OUTPUTS = (
    "mf-indicator.figure",
    "mf-stock-uptake.figure",
    "mf-risk.figure",
    "mf-case-table.table",
    "mf-upper-bounds.table",
)
_NO_FLEETS = (
    "This fishery has no fleets of its own, so one fleet is taken to catch every stock at its "
    "recent F."
)


@answers(
    PAGE,
    "mf-cards.cards",
    "mf-sentence.children",
    *(f"mf-{name}.figure" for name in ("uptake", "curve", *_SERIES, "kobe")),
    "mf-summary.table",
    "mf-warnings.children",
    "mf-fleet-sentence.children",
    *(f"mf-{name}.figure" for name in ("choke", "choke-shares", "fleet-uptake")),
    "mf-fleet-controls.items",
    "mf-fleet-table.table",
    "mf-entries.items",
    "mf-step-sentence.children",
    "mf-step-warnings.children",
    "mf-advice.table",
    *_STEP_FIGURES,
    "mf-case-controls.items",
    "mf-notes.notes",
)
def show_tab(view: View) -> Outputs:
    tab = {"overview": _stocks, "fleets": _fleets, "steps": _steps, "scenarios": _scenarios}
    notes = notes_of(view.scenario) + ([] if view.base.fleets else [("Fleets", _NO_FLEETS)])
    return {"mf-notes.notes": notes} | tab[view.options.tab](view)


def _sides(view: View) -> list[MixedSide]:
    """The chosen rule, the other one, and if asked for the remaining options."""
    multistock = view.under_rule("multistock")
    scenarios = [multistock, view.under_rule("ices")]
    if view.scenario.rule.name == "ices":
        scenarios.reverse()
    if view.options.all_rules:
        others = [option for option in calculator.OPTIONS if option != rule_key(multistock)]
        scenarios += [with_values(multistock, {"rule.option": option}) for option in others]
    return [MixedSide.of(result) for result in run_all(scenarios)]


def _stocks(view: View) -> Outputs:
    sides, stock = _sides(view), chosen_stock(view)
    texts = sides[0].result.warnings + ([] if view.base.fleets else [_NO_FLEETS])
    return {
        "mf-cards.cards": overview.cards(sides[:2]),
        "mf-sentence.children": overview.sentence(*sides[:2]),
        "mf-warnings.children": [warning(text) for text in texts],
        "mf-uptake.figure": overview.uptake_bars(sides),
        "mf-curve.figure": overview.curve(view.scenario, view.base, stock),
        **{f"mf-{name}.figure": overview.over_time(sides, name, stock) for name in _SERIES},
        "mf-kobe.figure": overview.kobe(sides[0]),
        "mf-summary.table": overview.summary_table(sides),
    }


def _fleets(view: View) -> Outputs:
    sides = _sides(view)
    if sides[0].result.fleets.empty:
        raise InputError("No fleet of this fishery catches anything.")
    rows = fleets.fleet_rows(sides[0])
    return {
        "mf-fleet-sentence.children": fleets.sentence(sides[0], rows),
        "mf-choke.figure": fleets.choke_chart(sides[0], rows),
        "mf-choke-shares.figure": fleets.choke_shares(sides[0], rows),
        "mf-fleet-controls.items": [stock_chooser(view), control(view, "view.all_rules")],
        "mf-fleet-uptake.figure": fleets.uptake_by_fleet(sides, chosen_stock(view)),
        "mf-fleet-table.table": fleets.fleet_table(rows),
    }


def _steps(view: View) -> Outputs:
    scenario, options = view.under_rule("multistock"), view.options
    assert isinstance(scenario.rule, Multistock)
    # Only the years before management are read, so the shortest run will do.
    start = run(with_values(scenario, {"years": 1, "iterations": PAGE.provisional_iterations}))
    rows = calculator.entries(start, options.typed, options.typed_stocks)
    outputs: Outputs = {"mf-entries.items": calculator.boxes(rows)}
    try:
        working = calculator.work_out(scenario.rule, rows, options.typed)
    except InputError as error:
        # Boxes are filled one at a time, so a half-typed stock is kept and not refused.
        blank = dict.fromkeys(["mf-step-sentence.children", "mf-advice.table", *_STEP_FIGURES])
        return outputs | blank | {"mf-step-warnings.children": [warning(str(error))]}
    option = scenario.rule.option
    return outputs | {
        "mf-step-sentence.children": calculator.sentence(working, option),
        "mf-step-warnings.children": [warning(t) for t in calculator.warnings(working, option)],
        "mf-advice.table": calculator.advice_table(working, option),
        **dict(zip(_STEP_FIGURES, calculator.step_figures(working, option), strict=True)),
    }


def _scenarios(view: View) -> Outputs:
    return {"mf-case-controls.items": [stock_chooser(view)]}


@callback(output("mf-cases.request"), output("mf-case-stock.data"), Input(PAGE.view_id, "data"))
def ask_for_cases(data: dict[str, Any]) -> tuple[Any, Any]:
    """Apart from `show_tab`, whose first, provisional answer would start the job too small."""
    try:
        view = PAGE.view(data)
        if view.options.tab != "scenarios":
            return no_update, no_update
        stock = list(view.scenario.stock).index(chosen_stock(view))
    except InputError:
        return no_update, no_update
    request = view.data("view.")
    for key in fleet_cases.Case("first-quota", "max").settings:
        request["settings"].pop(key, None)
    return request, stock


@long_job("mf-cases")
def simulate_cases(request: dict[str, Any], progress: Callable[..., None]) -> list[Any]:
    scenario, wanted = PAGE.view(request).under_rule("multistock"), fleet_cases.all_cases()
    digests = []
    for case, result in fleet_cases.each_case(scenario, wanted):
        digests.append(all_cases.digest(case, result))
        # Four at a time: one rule under each kind of catchability.
        whole = len(digests) % len(fleet_cases.CATCHABILITIES) == 0
        progress(len(digests), len(wanted), digests if whole else None)
    return digests


@callback(
    [output(name) for name in _CASE_OUTPUTS],
    Input("mf-cases", "result"),
    Input("mf-cases", "partial"),
    Input("mf-case-stock", "data"),
    prevent_initial_call=True,
)
def show_cases(result: list[Any] | None, partial: list[Any] | None, stock: int | None) -> list[Any]:
    digests = result or partial
    if not digests or stock is None or stock >= len(digests[0]["labels"]):
        return [None] * len(_CASE_OUTPUTS)
    return [
        all_cases.indicator_radar(digests),
        all_cases.uptake_radar(digests, stock),
        all_cases.risk_matrix(digests, stock),
        all_cases.summary_table(digests),
        all_cases.upper_bounds_table(digests),
    ]
