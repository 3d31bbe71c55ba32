"""From the short-lived page's settings to scenarios: regimes, calendars and plans."""

from dataclasses import replace
from typing import Literal

from components.fishery.page import FisheryOptions
from components.page import View
from components.pages.short_lived.figures import plan_of
from engine.basics.parameters import parameter
from engine.rules.harvest_rate import PLANS, HarvestRate
from engine.scenarios.keys import value_of, with_values
from engine.scenarios.scenario import Scenario
from engine.stocks.seasonal import SeasonalStock

CALENDARS = {"jan-dec": "January to December", "jul-jun": "July to June"}
REGIMES = {"lasting": "A lasting low regime", "spell": "Three poor years"}
_SPELL_YEARS = 3


class Options(FisheryOptions):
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
    fleet: str = parameter("", "Fleet", "The fleet whose costs are shown below.", max_length=120)


def build(view: View) -> Scenario:
    base = view.base
    if view.settings.get("rule.plan") or not isinstance(base.rule, HarvestRate):
        # Numbers saved with a user's fishery would otherwise override the chosen plan.
        base = base.model_copy(update={"rule": HarvestRate()})
    return view.changed(base)


def without_fleets(scenario: Scenario) -> Scenario:
    """Only one tab shows the fleets' accounts, and they take a quarter of a run."""
    return with_values(scenario, {"stock.fleets": None})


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
        return replace(view, settings=kept).scenario

    unmoved = keeping("rule.plan")
    if not isinstance(view.scenario.rule, HarvestRate):
        return unmoved
    return keeping() if plan_of(unmoved) == plan_of(view.scenario) else unmoved


def plan_name(scenario: Scenario) -> str:
    name = str(value_of(scenario, "rule.plan"))
    return "Own plan" if name == "custom" else f"Plan {name.capitalize().replace('-', ' as ')}"


def comparison_name(scenario: Scenario) -> str:
    """A plan's name only if the curve is that plan's, which a user's saved rule need not be."""
    named = PLANS[value_of(scenario, "rule.plan")]
    return plan_name(scenario) if plan_of(scenario) == named else "Starting rule"
