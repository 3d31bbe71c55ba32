"""A mix of species: one quota steered by one pooled index, beside a quota for each species."""

from collections.abc import Sequence

from components.controls import chooser, control, group, inline_controls
from components.figures.fan import BAND
from components.figures.style import DASHES
from components.fishery import rules
from components.fishery.page import Contender, Panels, Tab
from components.fishery.skeleton import fishery_page
from components.fishery.tabs import tabs_with
from components.page import Item, View
from components.pages.mixed_species import figures, paper, results
from components.pages.mixed_species.scenarios import (
    HISTORIES,
    TABLE_FIELDS,
    Options,
    build,
    kinds_of_data,
    table_rows,
)
from components.panels import FILL, figure_panel, row, table_panel
from components.rule_comparison import Side
from components.widgets import Widget
from engine.basics.limits import MAX_STOCKS
from engine.basics.parameters import describe
from engine.rules.feedback import Feedback
from engine.scenarios.scenario import TOTAL, Scenario
from engine.stocks.age import AgeStock
from engine.stocks.production import ProductionStock

_OTHER_DELTAS = ("rule.delta_middle", "rule.delta_high")


def _contenders(view: View) -> list[Contender]:
    ours = view.scenario.rule
    styled = zip(kinds_of_data(view.scenario).items(), results.COLOURS, DASHES, strict=False)
    return [
        Contender(label, colour, dash, each, rules.levers_of(ours) if each.rule == ours else {})
        for (label, each), colour, dash in styled
    ]


def _sliders(view: View) -> list[Item]:
    others = rules.each_of(view, *_OTHER_DELTAS)
    return [rules.rule_chooser(view), *rules.lever_sliders(view), *others]


def _assumptions(view: View) -> list[Item]:
    pooled = control(
        view,
        "observation.pooled",
        label="Pin with pooled data",
        meaning="Both kinds of data are always shown. This chooses the one that is pinned.",
    )
    stocks = [stock for stock in view.scenario.stock.values() if stock.model == "production"]
    alike = []
    for field in ("process_error", "start_share", "lead_in_f", "shape", "time") if stocks else ():
        values = {getattr(stock, field) for stock in stocks}
        common = values.pop() if len(values) == 1 else None
        span = (0, 0.5) if field == "lead_in_f" else None
        alike.append(control(view, f"view.{field}", value=common, unset="Varies", slider=span))
    return rules.assumptions(
        view,
        *([control(view, "view.long_term")] if view.fishery in HISTORIES else []),
        shown=_OTHER_DELTAS,
        stock=[group("Every species", *alike)] if alike else [],
        of_rule=[pooled] if len(view.scenario.stock) > 1 else [],
    )


def _overview(view: View, sides: Sequence[Side]) -> Panels:
    rule, drawn = view.scenario.rule, figures.drawn_stocks(results.status_of(sides[0].result))
    panels = [
        figure_panel(
            "ms-status",
            "Where each species ends up",
            f"Bmsy is the size that gives the highest long-run catch. {figures.WEAKEST_ONLY}",
            figure=figures.status_bars(sides, drawn),
            height=FILL,
        )
    ]
    if isinstance(rule, Feedback):
        meaning = (
            "The quota is the last reported catch, times δ for the level of the index, times "
            "1 + k × its trend."
        )
        curve = figures.feedback_curve(rule)
        panels.insert(0, figure_panel("ms-curve", "The rule", meaning, figure=curve, height=FILL))
    table = results.summary_table(results.by_label(sides))
    return [
        row(*panels, widen_last=len(panels) > 1),
        table_panel("ms-summary", "Each species in numbers", table=table),
    ]


def _over_time(view: View, sides: Sequence[Side]) -> Panels:
    first, stocks = sides[0].result, list(view.scenario.stock)
    drawn, weakest = figures.drawn_stocks(results.status_of(first)), results.weakest_of(first)
    statuses = [figures.status_over_time(side.result, drawn, weakest) for side in sides]
    # Figures that are read side by side share their scale.
    span = max(status["layout"]["yaxis"]["range"] for status in statuses)
    for status in statuses:
        status["layout"]["yaxis"]["range"] = span
    meaning = (
        "The median of each species as a multiple of its Bmsy. Below 1 it is overfished. The band "
        f"holds 90% of the weakest species' futures. {figures.WEAKEST_ONLY}"
    )
    choices = ({TOTAL: "All species together"} if len(stocks) > 1 else {}) | {s: s for s in stocks}
    shown = str(view.options.shown) if str(view.options.shown) in choices else next(iter(choices))
    return [
        row(
            *(
                figure_panel(f"ms-status-{place}", side.name, meaning, figure=status, height=FILL)
                for place, (side, status) in enumerate(zip(sides, statuses, strict=True))
            )
        ),
        inline_controls(chooser(view, "view.shown", shown, choices)),
        row(
            *(
                figure_panel(
                    f"ms-{column}",
                    title,
                    BAND,
                    figure=results.projection(results.by_label(sides), shown, column),
                )
                for column, title in (("ssb", "Biomass"), ("catch", "Catch"))
            )
        ),
    ]


def _species(view: View, sides: Sequence[Side]) -> Panels:
    declared = {field: describe(ProductionStock, field) for field in TABLE_FIELDS}
    columns = [
        {"key": key, "label": field.label, "meaning": field.meaning, "unit": field.unit}
        for key, field in declared.items()
    ]
    rows, table = table_rows(view), results.summary_table(results.by_label(sides))
    return [
        Widget("SpeciesTable", id="ms-species", columns=columns, most=MAX_STOCKS, rows=rows),
        table_panel("ms-summary", "Each species in numbers", table=table),
    ]


def _suits(scenario: Scenario) -> bool:
    indexed = all("index" in stock.can_supply() for stock in scenario.stock.values())
    return indexed and not scenario.fleets


def _fits(scenario: Scenario) -> bool:
    aged = all(isinstance(stock, AgeStock) for stock in scenario.stock.values())
    return len(scenario.stock) > 1 and (scenario.pooled or not aged)


PAGE = fishery_page(
    path="/mixed-species",
    title="Unsorted species",
    summary="Can one index steer one quota for all of them, and which species pays?",
    order=30,
    presets={name: f"Three species, {label.lower()} fishing" for name, label in HISTORIES.items()},
    questions={"species-mid-mid": "The catch is never sorted. Can one quota protect them all?"},
    suits=_suits,
    fits=_fits,
    options=Options,
    build=build,
    from_format_1=lambda settings: {"view.long_term": False} | settings,
    keeps_settings=True,
    contenders=_contenders,
    sliders=_sliders,
    assumptions=_assumptions,
    cards=results.cards,
    sentence=lambda view, sides: results.comparison_sentence(results.by_label(sides)),
    side=results.SpeciesSide,
    grid=lambda view: {"rule.k": paper.PUBLISHED_K},
    tabs=tabs_with(
        _overview,
        _over_time,
        species=Tab("Species", _species),
        histories=Tab("The paper", paper.tab, "How much the past matters", paper.histories_study),
        table=Tab("The paper", paper.tab, "Its table of results", paper.table_study),
        k=Tab("The paper", paper.tab, "Choosing k", paper.k_study),
    ),
)
