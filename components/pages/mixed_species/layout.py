"""Mixed species: one quota steered by one pooled index, beside a quota for each species."""

from typing import Any

from dash import html

from components.controls import chooser, control, group, hint, inline_controls, more, pin, shortcut
from components.formats import number
from components.page import Item, Page, View
from components.pages.mixed_species.scenarios import HISTORIES, TABLE_FIELDS, Options, build
from components.panels import (
    cards_panel,
    figure_panel,
    job_panel,
    notes_panel,
    row,
    section,
    sentence,
    table_panel,
)
from components.widgets import Widget
from engine.basics.limits import MAX_STOCKS
from engine.basics.parameters import describe
from engine.measures.metrics import METRICS
from engine.scenarios.keys import value_of
from engine.scenarios.scenario import TOTAL, Scenario
from engine.stocks.production import ProductionStock
from engine.validation.mixed_species import MATCHING_DELTA

SIDES = ("left", "right")
HISTORY_FIGURES = {
    "ssb": "Past stock",
    "catch": "Past catch",
    "f": "Past fishing",
}
MEASURES = ("b_bmsy", "c_msy", "p_overfishing", "cv_biomass", "cv_catch", "failure")
_WEAKEST_ONLY = "With many species, only the weakest are drawn."


def controls(view: View) -> list[Item]:
    scenario = view.scenario

    def each(*keys: str) -> list[Item]:
        return [control(view, key) for key in keys]

    def rule(*names: str) -> list[Item]:
        return each(*(f"rule.{name}" for name in names))

    k, low = (number(value_of(scenario, f"rule.{name}")) for name in ("k", "delta_low"))
    pooled = control(
        view,
        "observation.pooled",
        label="Pin with pooled data",
        meaning="Both kinds of data are always shown. This chooses the one that is pinned.",
    )
    return [
        *rule("k", "delta_high", "delta_middle", "delta_low"),
        control(
            view,
            "observation.spread",
            label="Error in the index",
            meaning="How far the index scatters around the truth (measurement error): the SD of "
            "its logarithm.",
        ),
        *_for_every_species(view, "process_error"),
        pin(f"Feedback k {k}, δ {low}"),
        more(
            *rule("trend_years", "window", "fixed_window", "levels"),
            *rule("low_threshold", "high_threshold"),
            *each("observation.lag"),
            title="How the rule reads the index",
        ),
        more(
            *each("implementation.spread", "implementation.bias"),
            control(view, "tac.max_increase", unset="No limit"),
            control(view, "tac.max_decrease", unset="No limit"),
            title="From quota to catch",
        ),
        more(
            *_for_every_species(view, "start_share", "lead_in_f", "shape", "time"),
            group("The run", *each("years", "iterations", "seed")),
            *([pooled] if len(scenario.stock) > 1 else []),
        ),
    ]


def _for_every_species(view: View, *fields: str) -> list[Item]:
    stocks = [stock for stock in view.scenario.stock.values() if stock.model == "production"]
    items = []
    for field in fields if stocks else ():
        values = {getattr(stock, field) for stock in stocks}
        common = values.pop() if len(values) == 1 else None
        span = (0, 0.5) if field == "lead_in_f" else None
        items.append(control(view, f"view.{field}", value=common, unset="Varies", slider=span))
    return items


def shown_stock(view: View) -> str:
    stocks, chosen = view.scenario.stock, str(view.options.shown)
    if len(stocks) == 1:
        return next(iter(stocks))
    return chosen if chosen in stocks else TOTAL


def stock_chooser(view: View) -> list[Item]:
    stocks = list(view.scenario.stock)
    choices = {TOTAL: "All species together"} | {name: name for name in stocks}
    return [chooser(view, "view.shown", shown_stock(view), choices)] if len(stocks) > 1 else []


def _species_table() -> Widget:
    declared = {field: describe(ProductionStock, field) for field in TABLE_FIELDS}
    columns = [
        {"key": key, "label": field.label, "meaning": field.meaning, "unit": field.unit}
        for key, field in declared.items()
    ]
    return Widget("SpeciesTable", id="ms-species", columns=columns, most=MAX_STOCKS, rows=None)


def layout(view: View) -> list[Any]:
    status = (
        "The median of each species as a multiple of its Bmsy, the size that gives the highest "
        "long-run catch. Below 1 it is overfished. The band holds 90% of the weakest species' "
        f"futures. {_WEAKEST_ONLY}"
    )
    band = "The thick line is the median, and the band holds 90% of futures."
    kobe = (
        "Small points are single futures in the last year. The line is the median's path through "
        "the managed years, and ends in the large marker. The percentages count all futures. "
        f"Points beyond the axes are drawn on the edge. {_WEAKEST_ONLY}"
    )
    past = "All species together before the rule starts, with no natural variation."
    measures = [
        figure_panel(f"ms-k-{name}", METRICS[name].label, METRICS[name].meaning, height=300)
        for name in MEASURES
    ]
    return [
        cards_panel("ms-cards"),
        html.Div(id="ms-warnings", className="stack", role="status"),
        sentence("ms-sentence"),
        row(
            figure_panel(
                "ms-curve",
                "The rule",
                "The quota is the last reported catch, times δ for the level of the index, times "
                "1 + k × its trend.",
                height=380,
            ),
            *(figure_panel(f"ms-status-{side}", "Stocks", status, height=380) for side in SIDES),
        ),
        _species_table(),
        table_panel("ms-summary", "Each species in numbers"),
        section(
            "Where each species ends up (Kobe plots)",
            row(
                *(figure_panel(f"ms-kobe-{side}", "Kobe plot", kobe, height=480) for side in SIDES)
            ),
        ),
        section(
            "Biomass and catch over time",
            inline_controls(id="ms-shown"),
            row(figure_panel("ms-ssb", "Biomass", band), figure_panel("ms-catch", "Catch", band)),
        ),
        section(
            "How much the past matters",
            job_panel("ms-study", "Simulate every history and k", automatic=True),
            row(
                *(
                    figure_panel(f"ms-history-{name}", title, past)
                    for name, title in HISTORY_FIGURES.items()
                )
            ),
            figure_panel(
                "ms-trade",
                "Stock against catch, after each history",
                "Colour shows the species and shape the history. Filled markers are for pooled "
                f"data, and open ones for data by species. {_WEAKEST_ONLY}",
                height=400,
            ),
            table_panel(
                "ms-table",
                "The measures after each history",
                "For the paper's three species, its Table 3 is shown beside your settings.",
                whole=True,
            ),
            inline_controls(
                hint(
                    "The paper prints δ = 0.8 at a low index, but its table is matched far better "
                    f"by {MATCHING_DELTA}."
                ),
                shortcut(f"Try δ = {MATCHING_DELTA}", {"rule.delta_low": MATCHING_DELTA}),
            ),
            lead="The same species and rule, after steady, heavy or light fishing.",
        ),
        section(
            "Choosing k",
            row(*measures[:3]),
            row(*measures[3:]),
            lead="For the fishery chosen on the left. Solid lines are for pooled data, and dashed "
            "lines for data by species. Click a point to use its k.",
        ),
        notes_panel("ms-notes"),
    ]


def _suits(scenario: Scenario) -> bool:
    indexed = all("index" in stock.can_supply() for stock in scenario.stock.values())
    return indexed and not scenario.fleets


PAGE = Page(
    path="/mixed-species",
    title="Mixed species",
    summary="Where the catch is never sorted, one index must steer one quota for many species. "
    "Is that safe, and for which species is it not? Also the page for a species mix of your own.",
    order=30,
    layout=layout,
    controls=controls,
    presets={name: f"Three species, {label.lower()} fishing" for name, label in HISTORIES.items()},
    suits=_suits,
    options=Options,
    build=build,
    keeps_settings=True,
)
