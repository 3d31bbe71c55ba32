"""A short-lived stock: one rule under two recruitment regimes and two calendars."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from components import rule_comparison
from components.controls import control, group
from components.figures.style import ORANGE, rule_colour
from components.fishery import rules
from components.fishery.page import Contender, Panels, Tab
from components.fishery.skeleton import fishery_page
from components.fishery.tabs import tabs_with
from components.formats import percent, round_up
from components.page import Item, View
from components.pages.short_lived import figures, fleets, paper, scenarios
from components.pages.short_lived.scenarios import CALENDARS, REGIMES, regime_of, without_fleets
from components.panels import FILL, HALF, figure_panel, row, table_panel
from components.rule_comparison import Side, verdict_sentence
from engine.rules.harvest_rate import HarvestRate
from engine.runs.results import run
from engine.scenarios.scenario import Scenario
from engine.stocks.seasonal import SeasonalStock

PLANS = {
    "e": "Rule E, as applied",
    "g3": "G3, as ICES applies it",
    "g4": "G4, as ICES applies it",
    "e-printed": "Rule E, as printed",
    "g3-printed": "G3, as printed",
    "g4-printed": "G4, as printed",
    "custom": "My own, from Blim",
}
# The ends of each slider in tonnes, as shares of a large SSB.
_SPANS = {
    "closure_ssb": (0, 0.5),
    "minimum_tac": (0, 0.15),
    "maximum_tac": (0, 0.5),
    "band_ssb": (0, 0.5),
    "intercept": (-0.15, 0.15),
}


def _contenders(view: View) -> list[Contender]:
    rule, poor = view.scenario.rule, without_fleets(scenarios.poor_scenario(view))
    usual, levers = without_fleets(view.scenario), rules.levers_of(rule)
    return [
        Contender("Usual recruitment", rule_colour(rule.name), "solid", usual, levers),
        Contender("Poor recruitment", ORANGE, "dash", poor, levers),
    ]


def _cards(sides: Sequence[Side]) -> list[dict[str, Any]]:
    return rule_comparison.headline_cards([replace(s, name=s.name.split()[0]) for s in sides])


def _sentence(view: View, sides: Sequence[Side]) -> str:
    """Against another rule once this one is changed, and until then against the other calendar."""
    (usual, poor), other = sides, scenarios.comparison(view)
    is_plan = isinstance(usual.scenario.rule, HarvestRate)
    if is_plan and figures.plan_of(usual.scenario) == figures.plan_of(other):
        compared = paper.calendar_sentence(usual)
    else:
        summary = run(without_fleets(other), brief=True).tables["summary"]
        theirs = {metric: column[0] for metric, column in summary.items()}
        name = "this setting" if is_plan else usual.scenario.rule.label
        compared = verdict_sentence(name, usual.summary, scenarios.comparison_name(other), theirs)
    regime, peak = REGIMES[regime_of(view)].lower(), percent(poor.summary["risk3"])
    return f"{compared} With {regime} of recruitment, the yearly risk peaks at {peak}."


def _in_tonnes(view: View, *names: str) -> list[Item]:
    """Sliders that show the plan's numbers until they are moved."""
    plan, size = figures.plan_of(view.scenario), figures.usual_ssb(view.base)
    values = vars(plan) | {"band_ssb": plan.line_start, "intercept": plan.line_intercept}
    return [
        control(
            view,
            f"rule.{name}",
            value=None if math.isinf(values[name]) else float(f"{values[name]:.10g}"),
            slider=(-round_up(-low * size) if low else 0, round_up(high * size)),
            step=10 ** math.floor(math.log10(size / 100)) / 2,
            unset="No limit",
        )
        for name in names
        for low, high in [_SPANS[name]]
    ]


def _sliders(view: View) -> list[Item]:
    if not isinstance(view.scenario.rule, HarvestRate):
        return [rules.rule_chooser(view), *rules.lever_sliders(view)]
    rate = round(float(figures.plan_of(view.scenario).harvest_rate), 4)
    return [
        rules.rule_chooser(view),
        control(view, "rule.plan", choices=PLANS, resets=["rule."]),
        control(view, "rule.harvest_rate", value=rate),
        *_in_tonnes(view, "closure_ssb", "maximum_tac"),
    ]


def _comparison(view: View) -> list[Item]:
    return [
        control(view, "calendar", choices=CALENDARS),
        control(view, "view.regime", value=regime_of(view), choices=REGIMES),
    ]


def _assumptions(view: View) -> list[Item]:
    is_plan = isinstance(view.scenario.rule, HarvestRate)
    spell = ("stock.recruitment.low_multiplier", "stock.recruitment.low_start")
    keys = [
        *(["view.low_level"] if regime_of(view) == "lasting" else spell),
        *("stock.recruitment.sigma", "stock.recruitment.autocorrelation", "stock.blim"),
    ]
    return rules.assumptions(
        view,
        control(view, "evaluation.discount_rate"),
        shown=["rule.plan", "observation.lag", *(f"rule.{name}" for name in _SPANS if is_plan)],
        stock=[group("The stock", *(control(view, key) for key in keys))],
        of_rule=_in_tonnes(view, "minimum_tac", "band_ssb", "intercept") if is_plan else [],
    )


def _overview(view: View, sides: Sequence[Side]) -> Panels:
    first = figures.projection_panel(sides, "catch", view.base, FILL)
    if isinstance(view.scenario.rule, HarvestRate):
        other = scenarios.comparison(view)
        curve = figures.rule_figure(
            view.scenario, view.base, other, scenarios.comparison_name(other)
        )
        meaning = (
            "The TAC at each estimate of the spawning stock. From January to December it reads the "
            "SSB that is expected once the spring's share of that same TAC is caught."
        )
        first = figure_panel("anchovy-curve", "The rule", meaning, figure=curve, height=FILL)
    return [
        row(first, figures.projection_panel(sides, "ssb", view.base, FILL), widen_last=True),
        table_panel(
            "anchovy-regimes", "The two regimes in numbers", table=figures.statistics_table(sides)
        ),
    ]


def _over_time(view: View, sides: Sequence[Side]) -> Panels:
    recruits, catch, rate = (
        figures.projection_panel(sides, column, view.base, HALF)
        for column in ("recruitment", "catch", "harvest_rate")
    )
    return [row(recruits, catch), row(rate, figures.risk_panel(sides, HALF))]


def _suits(scenario: Scenario) -> bool:
    return [isinstance(stock, SeasonalStock) for stock in scenario.stock.values()] == [True]


PAGE = fishery_page(
    path="/anchovy",
    title="Short-lived stock",
    summary="It swings with each year class. How many closures is a larger catch worth?",
    order=40,
    presets={
        "anchovy-2014": "Anchovy, 2014 plan (ages)",
        "anchovy-2008": "Anchovy, 2008 plan (biomass)",
    },
    questions={"anchovy-2014": "It swings with each year class. Does the plan survive bad years?"},
    suits=_suits,
    options=scenarios.Options,
    build=scenarios.build,
    # Format 1 showed the harvest-rate rule, whichever was named.
    from_format_1=lambda settings: {k: v for k, v in settings.items() if k != "rule.name"},
    contenders=_contenders,
    sliders=_sliders,
    comparison=_comparison,
    assumptions=_assumptions,
    cards=_cards,
    sentence=_sentence,
    tabs=tabs_with(
        _overview,
        _over_time,
        fleets=Tab("Fleets", fleets.tab),
        rate=Tab("The paper", paper.rates, "Choosing the harvest rate"),
        calendars=Tab("The paper", paper.calendars, "The two calendars"),
    ),
)
