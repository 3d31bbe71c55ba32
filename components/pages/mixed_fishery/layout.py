"""A mixed fishery: fleets that catch several stocks, under single-stock or multi-stock advice."""

from collections.abc import Sequence

from components.controls import control, group
from components.figures.fan import BAND
from components.fishery import rules
from components.fishery.page import DISPLAY, Panels, Tab
from components.fishery.skeleton import fishery_page
from components.fishery.tabs import tabs_with
from components.page import Item, View
from components.pages.mixed_fishery import (
    fleets,
    flexibilities,
    next_year,
    overview,
    paper,
    scenarios,
)
from components.pages.mixed_fishery.compared_rules import MixedSide, stock_labels
from components.pages.mixed_fishery.scenarios import chosen_stock, stock_chooser
from components.panels import FILL, figure_panel, row, study_panel, table_panel, warning
from engine.basics.errors import InputError
from engine.runs.fleet_cases import CATCHABILITIES
from engine.scenarios.scenario import Scenario
from engine.stocks.age import AgeStock

Sides = Sequence[MixedSide]

_OPTIONS = {
    "max": "Max: the most fishing",
    "mean": "Mean: in between",
    "min": "Min: the most cautious",
}
_STOPS = {
    "first-quota": "On: stop at the first quota",
    "last-quota": "Off: fish on and discard",
    "effort": "Effort limits, no quotas",
}
_GRID = {
    "rule.ftarget_multiple": (0.25, 0.5, 0.75, 1, 1.5, 2, 2.5),
    "rule.btrigger_multiple": (1, 2, 3),
}
_NO_FLEETS = (
    "This fishery has no fleets of its own, so one fleet is taken to catch every stock at its "
    "recent F."
)


def _multistock(view: View) -> View:
    """That rule is always on the page, as the chosen rule or as the comparison."""
    return view.with_rule("multistock")


def _sliders(view: View) -> list[Item]:
    return [
        rules.rule_chooser(view),
        control(_multistock(view), "rule.option", choices=_OPTIONS),
        scenarios.lever_chooser(view),
        *(rules.setting(view, key) for key in scenarios.levers(view, view.scenario)),
    ]


def _fleet_controls(view: View) -> list[Item]:
    stop = control(view, "fleet.stop", label="Landing obligation", choices=_STOPS)
    known = any(fleet.catch_share for fleet in view.scenario.fleets.values())
    return [stop, *([control(view, "fleet.shares", choices=fleets.SHARES)] if known else [])]


def _assumptions(view: View) -> list[Item]:
    name = chosen_stock(view)
    stock, fmsy = f"stock.{name}", view.scenario.stock[name].reference_points().fmsy
    of_stock = rules.each_of(
        view, *(f"{stock}.{key}" for key in ("blim", "recruitment.multiplier", "recruitment.sigma"))
    )
    switches = ("rule.safeguard", "rule.always_lift")
    return rules.assumptions(
        view,
        group(
            "Fleets",
            control(view, "fleet.catchability", choices=CATCHABILITIES),
            control(view, "fleet.catchability_cv"),
        ),
        shown=("rule.option", *switches, *scenarios.levers(view, view.scenario)),
        stock=[group(stock_labels(view.scenario)[name], *of_stock)],
        of_rule=[
            # The range must contain Fmsy.
            control(view, f"{stock}.flower") | {"most": fmsy},
            control(view, f"{stock}.fupper") | {"least": fmsy},
            *(control(_multistock(view), key) for key in switches),
            control(view, "view.all_rules"),
        ],
    )


def _overview(view: View, sides: Sides) -> Panels:
    uptake = (
        "The catch as a share of the TAC, over the years judged. Below the dotted line quota goes "
        "unused; above it fish are discarded."
    )
    bars = overview.uptake_bars(sides)
    first = [
        figure_panel(
            "mf-uptake", "How much of each TAC is caught", uptake, figure=bars, height=FILL
        )
    ]
    if curve := overview.curve(view.scenario, view.base, chosen_stock(view)):
        own = "The F that this stock would be advised alone. The multi-stock rule starts here."
        first.insert(0, figure_panel("mf-curve", "Target F", own, figure=curve, height=FILL))
    medians = (
        "Over the years judged. Each number is averaged over futures on its own, so one column "
        "need not equal the ratio of two others."
    )
    return [
        *([] if view.base.fleets else [warning(_NO_FLEETS)]),
        row(*first, widen_last=len(first) > 1),
        table_panel(
            "mf-summary", "Each stock in numbers", medians, table=overview.summary_table(sides)
        ),
    ]


def _over_time(view: View, sides: Sides) -> Panels:
    titles = {
        "ssb": "Spawning stock",
        "f": "Fishing against its range",
        "catch": "Catch, with discards",
    }
    ssb, f, catch = (
        figure_panel(
            f"mf-{name}", title, BAND, figure=overview.over_time(sides, name, chosen_stock(view))
        )
        for name, title in titles.items()
    )
    return [row(ssb, f), catch]


def _with_catches(sides: Sides) -> Sides:
    if sides[0].result.fleets.empty:
        raise InputError("No fleet of this fishery catches anything.")
    return sides


def _uptake(view: View, sides: Sides) -> Panels:
    choices = stock_chooser(view), control(view, "view.all_rules")
    return fleets.uptake_tab(_with_catches(sides), chosen_stock(view), *choices)


def _flexibilities(view: View, sides: Sides) -> Panels:
    return [study_panel(view, "Try each flexibility", DISPLAY), *flexibilities.controls(view)]


def _suits(scenario: Scenario) -> bool:
    aged = all(isinstance(stock, AgeStock) for stock in scenario.stock.values())
    return aged and not scenario.pooled and (len(scenario.stock) > 1 or bool(scenario.fleets))


PAGE = fishery_page(
    path="/mixed-fishery",
    title="Mixed fishery",
    summary="Which stock stops which fleet, and how much quota is left in the sea?",
    order=20,
    presets={
        "biscay-multi-fleet": "Bay of Biscay, 18 fleets",
        "biscay-single-fleet": "Bay of Biscay, one fleet",
    },
    questions={"biscay-multi-fleet": "Hake, megrim and anglerfish: which quota stops which fleet?"},
    suits=_suits,
    options=scenarios.Options,
    build=scenarios.build,
    from_format_1=scenarios.from_format_1,
    keeps_settings=True,
    contenders=scenarios.contenders,
    sliders=_sliders,
    comparison=_fleet_controls,
    assumptions=_assumptions,
    cards=overview.cards,
    sentence=lambda view, sides: overview.sentence(*sides[:2]),
    side=MixedSide,
    grid=lambda view: _GRID,
    tabs=tabs_with(
        _overview,
        _over_time,
        fleets=Tab("Fleets", _uptake, "Quota uptake"),
        chokes=Tab(
            "Fleets", lambda view, sides: fleets.choke_tab(_with_catches(sides)[0]), "Choke stocks"
        ),
        next=Tab("Fleets", next_year.tab, "Next year"),
        flexibilities=Tab("Fleets", _flexibilities, "Flexibilities", flexibilities.study),
        scenarios=Tab("The paper", paper.cases, "Uptake in 32 scenarios", paper.uptake_study),
        risks=Tab("The paper", paper.cases, "Risk in 32 scenarios", paper.risk_study),
        steps=Tab("The paper", paper.steps, "The rule in three steps"),
    ),
)
