"""The mixed fishery: fleets that catch several stocks, under single-stock or multi-stock advice."""

from typing import Any, Literal

from dash import dcc, html
from pydantic import model_validator

from components.controls import (
    RISK_CHOICES,
    chooser,
    control,
    group,
    inline_controls,
    more,
    pin,
    tabs,
)
from components.page import Item, Page, View
from components.pages.mixed_fishery.calculator import Entry
from components.pages.mixed_fishery.compared_rules import rule_key, stock_labels
from components.pages.mixed_fishery.overview import UPTAKE_HEIGHT
from components.panels import (
    cards_panel,
    figure_panel,
    job_panel,
    notes_panel,
    row,
    sentence,
    table_panel,
)
from engine.basics.arrays import ratio
from engine.basics.errors import InputError
from engine.basics.limits import MAX_STOCKS
from engine.basics.parameters import Settings, parameter
from engine.runs.fleet_cases import CATCHABILITIES, RULES
from engine.scenarios.keys import with_values
from engine.scenarios.scenario import Scenario
from engine.stocks.age import AgeStock

_RULES = {"multistock": "Multi-stock rule", "ices": "ICES rule, stock by stock"}
_OPTIONS = {
    "max": "Max: the most fishing",
    "mean": "Mean: in between",
    "min": "Min: the most cautious",
}
_STOPS = {
    "first-quota": "On: stop at the first quota",
    "last-quota": "Off: fish on and discard",
}


class Options(Settings):
    tab: Literal["overview", "fleets", "steps", "scenarios"] = parameter(
        "overview", "Results", "Which results are shown."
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
    if scenario.rule.name not in _RULES:
        raise InputError(f"This page compares the rules {' and '.join(_RULES)}, and no other.")
    if not scenario.fleets:
        raise InputError("This page needs at least one fleet.")
    return scenario


def _prepared(base: Scenario) -> Scenario:
    """A user's fishery with a rule of this page, fleets, and targets that sliders can set."""
    changes: dict[str, Any] = {} if base.rule.name in _RULES else {"rule.name": "multistock"}
    for name, stock in base.stock.items():
        if stock.fmsy is None:
            changes[f"stock.{name}.fmsy"] = stock.reference_points().fmsy
        for point in ("ftarget", "btrigger"):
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


def controls(view: View) -> list[Item]:
    scenario, stock = view.scenario, f"stock.{chosen_stock(view)}"
    # The multi-stock rule is always on the page, as the chosen rule or as the comparison.
    multi = (
        view
        if scenario.rule.name == "multistock"
        else view.with_settings({"rule.name": "multistock"})
    )
    fmsy = scenario.stock[chosen_stock(view)].reference_points().fmsy
    fupper = control(view, f"{stock}.fupper")
    return [
        control(view, "rule.name", meaning="The other rule is shown beside it.", choices=_RULES),
        control(multi, "rule.option", choices=_OPTIONS),
        control(view, "fleet.stop", label="Landing obligation", choices=_STOPS),
        control(view, "fleet.catchability", choices=CATCHABILITIES),
        control(multi, "rule.safeguard"),
        group(
            "Each stock",
            stock_chooser(view),
            control(view, f"{stock}.ftarget"),
            control(view, f"{stock}.btrigger"),
            # The range must contain Fmsy, so each slider ends there.
            control(view, f"{stock}.flower", slider=(0, fmsy), step=0.001),
            fupper | {"min": fmsy, "step": 0.001},
        ),
        pin(RULES[rule_key(scenario)]),
        more(
            control(view, "view.all_rules"),
            control(multi, "rule.always_lift"),
            control(view, "rule.close_below_blim"),
            control(view, "fleet.catchability_cv"),
            control(view, "observation.spread"),
            control(view, "tac.max_increase", unset="No limit"),
            control(view, "tac.max_decrease", unset="No limit"),
            group(
                stock_labels(scenario)[chosen_stock(view)],
                control(view, f"{stock}.blim"),
                control(view, f"{stock}.recruitment.multiplier"),
                control(view, f"{stock}.recruitment.sigma"),
            ),
            group(
                "Judging",
                control(view, "evaluation.risk", choices=RISK_CHOICES),
                control(view, "evaluation.last_years", unset="All"),
                *(control(view, key) for key in ("years", "iterations", "seed")),
            ),
        ),
    ]


_BAND = "Lines are medians, and bands hold 90% of futures."
_MEDIANS = (
    "Over the years judged. Each number is averaged over futures on its own, so one column need "
    "not equal the ratio of two others."
)
_UPTAKE = "The catch as a share of the quota, over the years judged."
_FULL = (
    "The black ring is full uptake: inside it quota goes unused, and outside fish are discarded."
)
STEP_TITLES = {
    "1. Recent fishing": "Each stock's recent F, beside the target that the ICES rule gives "
    "it alone. The stocks are caught together, so they cannot all reach their targets at once.",
    "2. Scale all alike": "Each stock needs F multiplied by target ÷ recent F. All get the "
    "largest of those multipliers (max), their mean, or the smallest (min).",
    "3. Keep in range": "If any stock is now above its Fupper, all are lowered. Under "
    "min they are first raised until the lowest reaches its Flower.",
}


def _overview() -> list[Any]:
    curve = (
        "The F that the ICES rule advises for this stock alone. The multi-stock rule starts here."
    )
    uptake = f"{_UPTAKE} Below the dotted line quota goes unused; above it fish are discarded."
    first = [
        figure_panel("mf-uptake", "Quota uptake", uptake, height=UPTAKE_HEIGHT),
        figure_panel("mf-curve", "Own target F", curve, height=150),
    ]
    return [
        cards_panel("mf-cards"),
        sentence("mf-sentence"),
        row(
            html.Div(first, className="stack"),
            figure_panel("mf-f", "Fishing mortality against its range", _BAND, height=374),
            widen_last=True,
        ),
        html.Div(id="mf-warnings", className="stack mf-warnings"),
        row(
            figure_panel("mf-catch", "Catch, with discards", _BAND, height=374),
            figure_panel("mf-ssb", "Spawning stock", _BAND, height=374),
        ),
        table_panel("mf-summary", "Each stock in numbers", _MEDIANS),
        figure_panel(
            "mf-kobe",
            "Kobe plot",
            "The median path of each stock against its agreed Btrigger and Fmsy, ending in the "
            "large point. Points beyond the axes are drawn on the edge.",
            height=380,
        ),
    ]


def _fleets() -> list[Any]:
    return [
        sentence("mf-fleet-sentence"),
        figure_panel(
            "mf-choke",
            "The effort that each quota allows",
            "Medians over futures, at the catch rates of the years judged. The stock that most "
            "often limits a fleet is ringed, and named on the right with its share of years. Where "
            "stocks take turns, the bar ends beside their marks and not on one. Marks beyond the "
            "axis are drawn on its edge.",
        ),
        inline_controls(id="mf-fleet-controls"),
        row(
            figure_panel("mf-fleet-uptake", "Uptake by fleet", f"{_UPTAKE} {_FULL}", height=480),
            figure_panel(
                "mf-choke-shares",
                "Which quota runs out first",
                "Under a landing obligation this is the choke stock. Quotas that run out together "
                "share the year.",
            ),
        ),
        table_panel("mf-fleet-table", "Each fleet in numbers", _MEDIANS),
    ]


def _steps() -> list[Any]:
    lead = (
        "One year's advice. The boxes start from the fishery's last assessed years. Type over "
        "them, or add your own stocks, to get their advised F; the simulation is not affected."
    )
    steps = [
        html.Div(
            [figure_panel(f"mf-step-{n}", title, height=290), html.P(text, className="hint")],
            className="stack",
        )
        for n, (title, text) in enumerate(STEP_TITLES.items(), start=1)
    ]
    return [
        html.P(lead, className="lead"),
        html.Div(inline_controls(id="mf-entries"), className="panel mf-entries"),
        sentence("mf-step-sentence"),
        html.Div(id="mf-step-warnings", className="stack mf-warnings"),
        table_panel("mf-advice", "The advised F"),
        row(*steps),
    ]


def _scenarios() -> list[Any]:
    lead = (
        "Four rules, with the landing obligation or with discarding, under four kinds of "
        "catchability: 32 scenarios on the same luck, with your sliders."
    )
    indicator = (
        "The squared gaps between TAC and catch, as shares of the first TAC, added over the "
        "stocks. The black inner ring is zero: every quota is caught exactly."
    )
    return [
        html.P(lead, className="lead"),
        job_panel("mf-cases", "Simulate the 32 scenarios", automatic=True),
        inline_controls(id="mf-case-controls"),
        dcc.Store(id="mf-case-stock"),
        row(
            figure_panel("mf-indicator", "Overall uptake indicator", indicator, height=400),
            figure_panel("mf-stock-uptake", "Quota uptake", f"{_UPTAKE} {_FULL}", height=400),
        ),
        figure_panel(
            "mf-risk",
            "Chance of SSB below Blim (%)",
            "A row names the management, the rule and how catchability varies. Darker is riskier.",
        ),
        table_panel("mf-case-table", "All scenarios", "Risk is that of the stock most at risk."),
        table_panel(
            "mf-upper-bounds",
            "How often a stock's Fupper sets the advice",
            "The share of the years judged, over all futures.",
        ),
    ]


def layout(view: View) -> list[Any]:
    panes = {
        "overview": ("Stocks", _overview()),
        "fleets": ("Fleets and chokes", _fleets()),
        "steps": ("The rule in three steps", _steps()),
        "scenarios": ("All 32 scenarios", _scenarios()),
    }
    return [tabs(view, "view.tab", panes), notes_panel("mf-notes")]


def _suits(scenario: Scenario) -> bool:
    aged = all(isinstance(stock, AgeStock) for stock in scenario.stock.values())
    return aged and not scenario.pooled and (len(scenario.stock) > 1 or bool(scenario.fleets))


PAGE = Page(
    path="/mixed-fishery",
    title="Mixed fishery",
    summary="Fleets catch hake, megrim and anglerfish together. Which stock stops which fleet, "
    "how much quota is unused or discarded, and does advice that is consistent across stocks "
    "help? Also the page for a mixed fishery of your own.",
    order=20,
    layout=layout,
    controls=controls,
    presets={
        "biscay-multi-fleet": "Bay of Biscay, 18 fleets",
        "biscay-single-fleet": "Bay of Biscay, one fleet",
    },
    suits=_suits,
    options=Options,
    build=build,
    keeps_settings=True,
    provisional_iterations=100,
)
