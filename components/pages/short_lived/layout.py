"""The short-lived stock: one rule under two recruitment regimes and two calendars."""

import math
from typing import Any, Literal

from dash import html

from components.controls import (
    RISK_CHOICES,
    chooser,
    control,
    group,
    hint,
    inline_controls,
    more,
    pin,
    tabs,
)
from components.formats import percent, round_up
from components.page import Item, Page, View
from components.pages.short_lived.figures import plan_of, usual_ssb
from components.panels import (
    cards_panel,
    figure_panel,
    notes_panel,
    row,
    sentence,
    table_panel,
)
from engine.basics.parameters import Settings, parameter
from engine.rules.harvest_rate import PLANS as NAMED_PLANS
from engine.rules.harvest_rate import HarvestRate
from engine.scenarios.keys import value_of, with_values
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
CALENDARS = {"jan-dec": "January to December", "jul-jun": "July to June"}
REGIMES = {"lasting": "A lasting low regime", "spell": "Three poor years"}
_SPELL_YEARS = 3
_COSTS = ("fuel", "bait", "ice", "food", "social_security", "fixed_costs")
_FLEET_KEYS = (
    "vessels",
    "other_catch",
    "landing_fee",
    "owner_share",
    *_COSTS,
    "fuel_cv",
    "fixed_cv",
    "fuel_shared",
    "social_security_shared",
)


class Options(Settings):
    regime: Literal["lasting", "spell"] | None = parameter(
        None, "Poor recruitment", "The bad case that is shown beside the usual recruitment."
    )
    low_level: float = parameter(
        0.5,
        "Level of the low regime",
        "Recruitment as a share of the usual. Anchovy had about half from 2002 to 2007.",
        unit="share",
        ge=0,
        le=1,
        step=0.05,
    )
    tab: Literal["projections", "rate", "calendars", "fleets"] = parameter(
        "projections", "Results", "Which results are shown."
    )
    fleet: str = parameter("", "Fleet", "The fleet whose costs are shown below.", max_length=120)


def stock_of(scenario: Scenario) -> SeasonalStock:
    stock = next(iter(scenario.stock.values()))
    assert isinstance(stock, SeasonalStock)
    return stock


def regime_of(view: View) -> str:
    """By default, the regime that the paper shows for each model."""
    usual = "lasting" if stock_of(view.base).model == "two-stage" else "spell"
    return str(view.options.regime or usual)


def poor_scenario(view: View) -> Scenario:
    if regime_of(view) == "spell":
        return with_values(view.scenario, {"stock.recruitment.low_years": _SPELL_YEARS})
    level = stock_of(view.scenario).recruitment.multiplier * view.options.low_level
    return with_values(view.scenario, {"stock.recruitment.multiplier": level})


def comparison(view: View) -> Scenario:
    """The chosen plan before any slider moved. If none has, the fishery's own rule."""

    def keeping(*rule_keys: str) -> Scenario:
        kept = {k: v for k, v in view.settings.items() if k in rule_keys or k[:5] != "rule."}
        return View(view.page, kept, view.own).scenario

    unmoved = keeping("rule.plan")
    return keeping() if plan_of(unmoved) == plan_of(view.scenario) else unmoved


def plan_name(scenario: Scenario) -> str:
    name = str(value_of(scenario, "rule.plan"))
    return "Own plan" if name == "custom" else f"Plan {name.capitalize().replace('-', ' as ')}"


def comparison_name(scenario: Scenario) -> str:
    """A plan's name only if the curve is that plan's, which a user's saved rule need not be."""
    named = NAMED_PLANS[value_of(scenario, "rule.plan")]
    return plan_name(scenario) if plan_of(scenario) == named else "Starting rule"


def controls(view: View) -> list[Item]:
    plan, size = plan_of(view.scenario), usual_ssb(view.base)
    step = 10 ** math.floor(math.log10(size / 100)) / 2

    def tonnes(name: str, value: float, low: float, high: float, **more: Any) -> Item:
        span = (-round_up(-low * size) if low else 0, round_up(high * size))
        shown = None if math.isinf(value) else float(f"{value:.10g}")
        return control(view, f"rule.{name}", value=shown, slider=span, step=step, **more)

    rate = round(float(plan.harvest_rate), 4)
    levels = (
        [control(view, "view.low_level")]
        if regime_of(view) == "lasting"
        else [control(view, f"stock.recruitment.{k}") for k in ("low_multiplier", "low_start")]
    )
    return [
        control(view, "rule.plan", choices=PLANS, resets=["rule."]),
        control(view, "rule.harvest_rate", value=rate),
        tonnes("closure_ssb", plan.closure_ssb, 0, 0.5),
        tonnes("minimum_tac", plan.minimum_tac, 0, 0.15),
        tonnes("maximum_tac", plan.maximum_tac, 0, 0.5, unset="No limit"),
        control(view, "calendar", choices=CALENDARS),
        control(view, "view.regime", value=regime_of(view), choices=REGIMES),
        pin(f"{plan_name(view.scenario)}, {percent(rate)}, {view.scenario.calendar}"),
        more(
            group(
                "The rule",
                tonnes("band_ssb", plan.line_start, 0, 0.5),
                tonnes("intercept", plan.line_intercept, -0.15, 0.15),
            ),
            group(
                "Recruitment",
                *levels,
                control(view, "stock.recruitment.sigma"),
                control(view, "stock.recruitment.autocorrelation"),
            ),
            group(
                "Errors",
                control(view, "observation.spread"),
                control(view, "observation.bias"),
                control(view, "implementation.bias"),
            ),
            group(
                "Judging",
                control(view, "stock.blim"),
                control(view, "evaluation.risk", choices=RISK_CHOICES),
                control(view, "evaluation.risk_limit"),
                control(view, "evaluation.discount_rate"),
                *(control(view, key) for key in ("years", "iterations", "seed")),
            ),
        ),
    ]


def cost_controls(view: View) -> list[Item]:
    fleets = stock_of(view.scenario).fleets
    if not fleets:
        return [hint("Add fleets and a price to the scenario file, and open it on 'Your data'.")]
    chosen = view.options.fleet if view.options.fleet in fleets else next(iter(fleets))
    labels = {name: fleet.label or name for name, fleet in fleets.items()}
    return [
        chooser(view, "view.fleet", chosen, labels),
        *(control(view, f"stock.fleets.{chosen}.{key}") for key in _FLEET_KEYS),
    ]


_BAND = "The line is the median and the band holds 90% of futures. The dots mark the start."
_CATCH = f"{_BAND} A July to June catch is drawn at the year it starts in."
_YEARLY_RISK = "The share of futures in which SSB is below Blim that spring."
_CLICK = "Click a point to move the slider there."


def layout(view: View) -> list[Any]:
    panes = {
        "projections": ("Recruits and catch", _projections()),
        "rate": ("Choosing the harvest rate", _rates()),
        "calendars": ("The two calendars", _calendars()),
        "fleets": ("Income of the fleets", _fleets()),
    }
    return [
        cards_panel("anchovy-cards"),
        sentence("anchovy-sentence"),
        html.Div(id="anchovy-warnings"),
        row(
            figure_panel(
                "anchovy-curve",
                "The rule",
                "The TAC at each estimate of the spawning stock. From January to December it reads "
                "the SSB that is expected once the spring's share of that same TAC is caught.",
                height=250,
            ),
            figure_panel("anchovy-ssb", "Spawning stock", _BAND, height=250),
            widen_last=True,
        ),
        tabs(view, "view.tab", panes),
        notes_panel("anchovy-notes"),
    ]


def _projections() -> list[Any]:
    return [
        row(
            figure_panel("anchovy-recruitment", "Recruitment", _BAND, height=250),
            figure_panel("anchovy-catch", "Catch", _CATCH, height=250),
        ),
        row(
            figure_panel("anchovy-harvest_rate", "Harvest rate", _BAND, height=250),
            figure_panel("anchovy-risk", "Risk year by year", _YEARLY_RISK, height=250),
        ),
        table_panel("anchovy-regimes", "The two regimes in numbers"),
    ]


def _rates() -> list[Any]:
    titles = {"risk": "Risk", "closures": "Closures", "catch": "Mean catch"}
    return [
        row(*(figure_panel(f"anchovy-rate-{k}", title, _CLICK) for k, title in titles.items())),
    ]


def _calendars() -> list[Any]:
    return [
        sentence("anchovy-calendar-sentence"),
        row(
            figure_panel(
                "anchovy-trade-off",
                "Catch against risk",
                f"Each point is one harvest rate, and the rings are the chosen one. {_CLICK}",
            ),
            figure_panel("anchovy-calendar-risk", "Yearly risk by calendar", _YEARLY_RISK),
        ),
        table_panel("anchovy-calendars", "The two calendars in numbers"),
        row(
            figure_panel("anchovy-calendar-ssb", "Spawning stock by calendar", _BAND),
            figure_panel("anchovy-calendar-catch", "Catch by calendar", _CATCH),
        ),
    ]


def _fleets() -> list[Any]:
    return [
        sentence("anchovy-fleet-sentence"),
        html.P(
            "The anchovy fleets' costs and sizes are not published, so those of the presets are "
            "assumed. Enter your own below before relying on these figures.",
            className="warning",
        ),
        row(
            figure_panel(
                "anchovy-income",
                "Income against break-even",
                "A mean year under the usual recruitment. Above the mark, the owner has money left "
                "after paying the crew and every cost but capital.",
            ),
            figure_panel(
                "anchovy-quota",
                "Could this stock alone pay the bills?",
                "The mark is the break-even quota: what the fleet would have to land to pay all "
                "its fixed costs with no other species.",
            ),
        ),
        table_panel("anchovy-accounts", "The fleets in numbers"),
        html.H2("Assumed costs"),
        inline_controls(id="anchovy-costs"),
    ]


def _suits(scenario: Scenario) -> bool:
    return [isinstance(stock, SeasonalStock) for stock in scenario.stock.values()] == [True]


def _build(view: View) -> Scenario:
    base = view.base
    if view.settings.get("rule.plan") or not isinstance(base.rule, HarvestRate):
        # Numbers saved with a user's fishery would otherwise override the chosen plan.
        base = base.model_copy(update={"rule": HarvestRate()})
    return view.with_settings({"rule.name": "harvest-rate"}).changed(base)


PAGE = Page(
    path="/anchovy",
    title="Anchovy",
    summary="A short-lived stock swings with each year class. Trade catch against closures and "
    "the fleets' income, and see why the timing of the advice matters as much as the rule.",
    order=40,
    layout=layout,
    controls=controls,
    presets={
        "anchovy-2014": "Anchovy, 2014 plan (ages)",
        "anchovy-2008": "Anchovy, 2008 plan (biomass)",
    },
    suits=_suits,
    options=Options,
    build=_build,
)
