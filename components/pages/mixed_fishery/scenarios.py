"""From the mixed fishery's settings to scenarios."""

from typing import Any

from pydantic import model_validator

from components.controls import chooser
from components.fishery import rules
from components.fishery.page import Contender, FisheryOptions
from components.page import FISHERY, OWN, Item, View
from components.pages.mixed_fishery.calculator import OPTIONS, Entry
from components.pages.mixed_fishery.compared_rules import contender_of, stock_labels
from engine.basics.arrays import ratio
from engine.basics.errors import InputError
from engine.basics.limits import MAX_STOCKS
from engine.basics.parameters import parameter
from engine.scenarios.keys import value_of, with_values
from engine.scenarios.scenario import TOTAL, Scenario
from engine.stocks.age import AgeStock

_RULES = ("multistock", "ices")
_POINTS = ("ftarget", "btrigger")


class Options(FisheryOptions):
    fleet: str = parameter(
        "",
        "Fleet",
        "The fleet that the choices beside it apply to.",
        max_length=120,
        coerce_numbers_to_str=True,
    )
    stock: str | None = parameter(
        None,
        "Stock",
        "The stock that the sliders set, and that figures of a single stock show.",
        coerce_numbers_to_str=True,
    )
    all_rules: bool = parameter(
        False, "Show all four rules", "The ICES rule and the three multi-stock options together."
    )
    typed_stocks: int | None = parameter(
        None, "Stocks in the calculator", "Default: those of the fishery.", ge=1, le=MAX_STOCKS
    )
    typed: dict[int, Entry] = parameter({}, "Calculator", "What was typed, by row.")

    @model_validator(mode="before")
    @classmethod
    def _nest_typed(cls, settings: dict[str, Any]) -> dict[str, Any]:
        """Each box of the calculator has a setting of its own, such as `typed.2.ssb`."""
        typed: dict[str, dict[str, Any]] = {}
        for key in (key for key in settings if key.startswith("typed.")):
            place, _, field = key.removeprefix("typed.").partition(".")
            typed.setdefault(place, {})[field] = settings[key]
        return {"typed": typed} | {k: v for k, v in settings.items() if not k.startswith("typed.")}


def build(view: View) -> Scenario:
    scenario = view.changed(_prepared(view.base))
    if not scenario.fleets:
        raise InputError("This page needs at least one fleet.")
    return scenario


def _prepared(base: Scenario) -> Scenario:
    """A user's fishery with a rule for several stocks, fleets, and targets that sliders can set."""
    changes: dict[str, Any] = {} if base.rule.name in _RULES else {"rule.name": "multistock"}
    for name, stock in base.stock.items():
        if stock.fmsy is None:
            changes[f"stock.{name}.fmsy"] = stock.reference_points().fmsy
        for point in _POINTS:
            if (value := getattr(base.rule, point, None)) is not None:
                changes |= {f"stock.{name}.{point}": value, f"rule.{point}": None}
    if not base.fleets:
        everything = dict.fromkeys(base.stock, 1)
        fleet = {"quota_share": everything, "metiers": {"all": {"catchability": everything}}}
        changes["fleets"] = {"all": fleet}
    return with_values(base, changes)


def chosen_stock(view: View) -> str:
    """By default the stock fished hardest for its range, which tends to set the advice."""
    if view.options.stock in view.scenario.stock:
        return str(view.options.stock)
    pressure = {
        name: float(ratio(stock.recent_fbar, stock.reference_points().fupper))
        for name, stock in view.base.stock.items()
        if isinstance(stock, AgeStock)
    }
    return max(pressure, key=pressure.__getitem__)


def stock_chooser(view: View) -> Item:
    return chooser(view, "view.stock", chosen_stock(view), stock_labels(view.scenario))


def lever_chooser(view: View) -> Item:
    """Whose target and trigger the sliders set."""
    every = {TOTAL: "All stocks together"} if len(view.scenario.stock) > 1 else {}
    chosen = TOTAL if _moves_all(view) else chosen_stock(view)
    return chooser(view, "view.stock", chosen, every | stock_labels(view.scenario))


def _moves_all(view: View) -> bool:
    """The usual choice, since one stock's target does little while the others' quotas bind."""
    return len(view.scenario.stock) > 1 and view.options.stock not in view.scenario.stock


def levers(view: View, scenario: Scenario) -> dict[str, str]:
    """A target and a trigger are scaled for all stocks, or set for one."""
    keys = rules.levers_of(scenario.rule)
    if "rule.ftarget" not in keys:
        return keys
    if _moves_all(view):
        return {f"{key}_multiple": f"{key}_multiple" for key in keys}
    of_stock = [key.replace("rule", f"stock.{chosen_stock(view)}", 1) for key in keys]
    return dict(zip(of_stock, of_stock, strict=True))


def contenders(view: View) -> list[Contender]:
    """The chosen rule, the one it is compared with, and if asked for the remaining options."""
    ours, multistock = view.scenario, view.under_rule("multistock")
    compared = [ours, view.under_rule("ices") if ours.rule.name == "multistock" else multistock]
    if view.options.all_rules:
        others = [option for option in OPTIONS if option != value_of(multistock, "rule.option")]
        compared += [with_values(multistock, {"rule.option": option}) for option in others]
    sliders = levers(view, ours)
    return [
        contender_of(each, sliders if levers(view, each) == sliders else {}) for each in compared
    ]


def from_format_1(settings: dict[str, Any]) -> dict[str, Any]:
    """The sliders then set one stock, and the presets had another first TAC and catch shares."""
    for owner, _, point in (key.rpartition(".") for key in list(settings)):
        if owner.startswith("stock.") and point in _POINTS:
            settings = {"view.stock": owner.removeprefix("stock.")} | settings
    fishery = str(settings.get(FISHERY) or "biscay-multi-fleet")
    if fishery.startswith(OWN):
        return settings
    shares = {"fleet.shares": "catch", "fleet.trace_share": 0}
    return (
        {"stock.HKE.first_tac": 96188}
        | (shares if fishery == "biscay-multi-fleet" else {})
        | settings
    )
