"""ICES advice for data-limited stocks: this year's calculation, and its rule under simulation."""

from typing import Any

from dash import dcc, html

from components.controls import tabs
from components.page import Item, Page, View
from components.pages.advice import calculator, simulation
from components.pages.advice.options import Options, from_format_1
from components.pages.advice.sheet import table_frame
from components.panels import cards_panel, figure_panel, job_panel, sentence

# The title and meaning of each figure beside the table.
FIGURES = {
    "index": (
        "Biomass index",
        "Index A is the recent level and index B the one before. Below Itrigger the advice is cut.",
    ),
    "rates": ("Harvest rate", "The target is set from the marked years."),
    "lengths": (
        "Length frequencies",
        "Mean length counts the fish from Lc upwards. Below L(F=M), fishing is probably too hard.",
    ),
    "means": ("Mean length by year", "Years at or above L(F=M) count as fished sustainably."),
}


def controls(view: View) -> list[Item]:
    return (simulation if view.options.tab == "simulation" else calculator).controls(view)


def _calculator() -> list[Any]:
    figures = [
        html.Div(figure_panel(f"advice-{name}", *words, height=250), id=f"advice-{name}-box")
        for name, words in FIGURES.items()
    ]
    columns = [table_frame("advice-rule"), html.Div(figures, className="stack")]
    empirical = [
        cards_panel("advice-cards"),
        sentence("advice-sentence"),
        html.Div(id="advice-warnings", className="stack advice-optional"),
        html.Div(columns, className="row advice-columns"),
    ]
    spict = [
        job_panel("advice-fit", "Fit SPiCT", automatic=True),
        html.Div(id="advice-fitted", className="stack"),
    ]
    return [
        calculator.data_panel(),
        html.Div(id="advice-choice", className="advice-buttons advice-optional"),
        html.Div(id="advice-problem", role="status", className="advice-optional"),
        html.Div(empirical, id="advice-empirical", className="stack", hidden=True),
        html.Div(spict, id="advice-spict", className="stack", hidden=True),
    ]


def layout(view: View) -> list[Any]:
    panes = {
        "calculator": ("Calculate advice", _calculator()),
        "simulation": ("Test a rule by simulation", simulation.layout()),
    }
    return [tabs(view, "view.tab", panes), dcc.Download("advice-download")]


PAGE = Page(
    path="/advice",
    title="ICES advice",
    summary="Next year's catch advice for a data-limited stock by the ICES rules or SPiCT, with "
    "every step shown. Then test and tune a rule on a simulated stock like yours.",
    order=50,
    layout=layout,
    controls=controls,
    options=Options,
    from_format_1=from_format_1,
    build=simulation.scenario_of,
)
