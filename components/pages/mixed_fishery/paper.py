"""The figures of Garcia et al.: the multi-stock rule step by step, and its 32 scenarios."""

from typing import Any

from dash import html

from components.controls import inline_controls
from components.fishery.page import DISPLAY, Panels, Progress
from components.page import PROVISIONAL_ITERATIONS, View
from components.pages.mixed_fishery import all_cases, calculator
from components.pages.mixed_fishery.scenarios import chosen_stock
from components.panels import FILL, figure_panel, row, study_panel, table_panel, warning
from engine.basics.errors import InputError
from engine.rules.multistock import Multistock
from engine.runs import fleet_cases
from engine.runs.results import run
from engine.scenarios.keys import with_values

_STEPS = {
    "1. Recent fishing": "Each stock's recent F, beside the target that the ICES rule gives "
    "it alone. The stocks are caught together, so they cannot all reach their targets at once.",
    "2. Scale all alike": "Each stock needs F multiplied by target ÷ recent F. All get the "
    "largest of those multipliers (max), their mean, or the smallest (min).",
    "3. Keep in range": "If any stock is now above its Fupper, all are lowered. Under "
    "min they are first raised until the lowest reaches its Flower.",
}


def steps(view: View, sides: Any) -> Panels:
    scenario, options = view.under_rule("multistock"), view.options
    assert isinstance(scenario.rule, Multistock)
    # Only the years before management are read, so the shortest run will do.
    start = run(with_values(scenario, {"years": 1, "iterations": PROVISIONAL_ITERATIONS}))
    rows = calculator.entries(start, options.typed, options.typed_stocks)
    lead = (
        "One year's advice. The boxes start from the fishery's last assessed years. Type over "
        "them, or add your own stocks, to get their advised F; the simulation is not affected."
    )
    entries = [
        html.P(lead, className="hint"),
        html.Div(
            inline_controls(*calculator.boxes(rows)), id="mf-entries", className="panel mf-entries"
        ),
    ]
    try:
        working = calculator.work_out(scenario.rule, rows, options.typed)
    except InputError as error:
        # Boxes are filled one at a time, so a half-typed stock is kept and not refused.
        return [*entries, warning(str(error))]
    option = scenario.rule.option
    drawn = zip(_STEPS.items(), calculator.step_figures(working, option), strict=True)
    return [
        *entries,
        html.P(calculator.sentence(working, option), id="mf-step-sentence", className="sentence"),
        *map(warning, calculator.warnings(working, option)),
        row(
            *(
                html.Div(
                    [
                        figure_panel(f"mf-step-{n}", title, figure=figure, height=290),
                        html.P(text, className="hint"),
                    ],
                    className="stack",
                )
                for n, ((title, text), figure) in enumerate(drawn, start=1)
            )
        ),
        table_panel("mf-advice", "The advised F", table=calculator.advice_table(working, option)),
    ]


def cases(view: View, sides: Any) -> Panels:
    covered = fleet_cases.Case("first-quota", "max").settings
    return [study_panel(view, "Simulate the 32 scenarios", (*DISPLAY, *covered))]


def _each_case(view: View, progress: Progress, panels: Any) -> Panels:
    """The panels grow by one rule at a time, under each kind of catchability."""
    stock, wanted = list(view.scenario.stock).index(chosen_stock(view)), fleet_cases.all_cases()
    digests = []
    for case, result in fleet_cases.each_case(view.under_rule("multistock"), wanted):
        digests.append(all_cases.digest(case, result))
        whole = len(digests) % len(fleet_cases.CATCHABILITIES) == 0
        progress(len(digests), len(wanted), panels(digests, stock) if whole else None)
    return list(panels(digests, stock))


def uptake_study(view: View, progress: Progress) -> Panels:
    cases = (
        "Four rules, with the landing obligation or with discarding, under four kinds of "
        "catchability, on the same luck and with your sliders."
    )
    indicator = (
        f"{cases} The squared gaps between TAC and catch, as shares of the first TAC, added over "
        "the stocks. The black ring is zero: every quota is caught exactly."
    )
    uptake = f"{cases} Inside the black ring quota goes unused, and outside it fish are discarded."

    def panels(digests: list[all_cases.Digest], stock: int) -> Panels:
        overall, of_stock = (
            all_cases.indicator_radar(digests),
            all_cases.uptake_radar(digests, stock),
        )
        table = all_cases.summary_table(digests)
        return [
            row(
                figure_panel(
                    "mf-indicator",
                    "Overall uptake indicator",
                    indicator,
                    figure=overall,
                    height=FILL,
                ),
                figure_panel(
                    "mf-stock-uptake", "Quota uptake", uptake, figure=of_stock, height=FILL
                ),
            ),
            table_panel(
                "mf-case-table",
                "All scenarios",
                "Risk is that of the stock most at risk.",
                table=table,
            ),
        ]

    return _each_case(view, progress, panels)


def risk_study(view: View, progress: Progress) -> Panels:
    rows = "A row names the management, the rule and how catchability varies. Darker is riskier."

    def panels(digests: list[all_cases.Digest], stock: int) -> Panels:
        bounds = all_cases.upper_bounds_table(digests)
        title, share = (
            "How often a stock's Fupper sets the advice",
            "The share of the years judged.",
        )
        return [
            figure_panel("mf-risk", "Risk", rows, figure=all_cases.yearly_risks(digests, stock)),
            *([table_panel("mf-upper-bounds", title, share, table=bounds)] if bounds else []),
        ]

    return _each_case(view, progress, panels)
