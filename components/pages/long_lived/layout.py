"""A single stock: two rules side by side on the same luck."""

from collections.abc import Sequence
from typing import Any

from dash import html

from components import rule_comparison
from components.assessed import reference_points
from components.controls import control, group
from components.figures.fan import BAND
from components.figures.style import INK, rule_colour
from components.fishery import rules
from components.fishery.page import DISPLAY, Contender, FisheryOptions, Panels, Tab
from components.fishery.skeleton import fishery_page
from components.fishery.tabs import tabs_with
from components.page import Item, View
from components.panels import FILL, figure_panel, row, study_panel, table_panel
from components.rule_comparison import Side
from engine.basics.parameters import fishing_mortality, parameter, tonnes
from engine.rules import rule_class
from engine.runs.reference_points import obstacle
from engine.scenarios.keys import with_values
from engine.scenarios.scenario import Scenario
from engine.stocks.seasonal import SeasonalStock

# The settings of the second rule that have a slider of their own.
_ITS = ("ftarget", "btrigger", "catch")
_ITS_KEYS = tuple(f"view.{name}" for name in _ITS)
# The grid of Kelly (2019).
_THESIS_FTARGETS = (0.01, 0.025, 0.05, 0.075, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4)
_THESIS_BLIM_MULTIPLES = (1, 1.1, 1.4, 2, 2.5)


class Options(FisheryOptions):
    compare: str | None = parameter(
        None, "Compared with", "A second rule, which meets exactly the same good and bad years."
    )
    separate: bool = parameter(
        True, "Give it its own settings", "Otherwise both rules use the Ftarget and Btrigger above."
    )
    tuned: bool = parameter(
        True,
        "Open rules at their best safe setting",
        "Otherwise every rule opens at the fishery's own Ftarget and Btrigger.",
    )
    ftarget: float | None = fishing_mortality(
        None, "Its Ftarget", "Ftarget of the second rule. It opens at its best safe value."
    )
    btrigger: float | None = tonnes(None, "Its Btrigger", "Btrigger of the second rule.")
    catch: float | None = tonnes(None, "Its catch", "The TAC of every year under the second rule.")


def _build(view: View) -> Scenario:
    scenario = view.changed(view.base)
    opening = rules.best_safe_setting(view, scenario.rule) if view.options.tuned else {}
    return with_values(scenario, {k: v for k, v in opening.items() if k not in view.settings})


def _second(view: View) -> tuple[Scenario, dict[str, str]]:
    """The second rule, and its levers."""
    ours, options = view.scenario, view.options
    name = str(options.compare or ("escapement" if ours.rule.name == "ices" else "ices"))
    fields = rule_class(name, "view.compare").model_fields
    shared = [] if options.separate else [key for key in _ITS[:2] if hasattr(ours.rule, key)]
    own = [key for key in _ITS if key in fields and key not in shared]
    theirs = view.with_settings({"rule.name": name}).changed(view.base)
    theirs = with_values(
        theirs,
        {"iterations": ours.iterations}
        | {f"rule.{key}": getattr(view.base.rule, key, None) for key in own},
    )
    if options.tuned:
        theirs = with_values(theirs, rules.best_safe_setting(view, theirs.rule))
    chosen = {key: value for key in own if (value := getattr(options, key)) is not None}
    chosen |= {key: getattr(ours.rule, key) for key in shared if key in fields}
    theirs = with_values(theirs, {f"rule.{key}": value for key, value in chosen.items()})
    sliders = {key: f"{'view' if key in own else 'rule'}.{key}" for key in _ITS if key in fields}
    return theirs, {slider: f"rule.{key}" for key, slider in sliders.items()}


def contenders(view: View) -> list[Contender]:
    ours, (theirs, levers) = view.scenario, _second(view)
    name, colour = theirs.rule.label, rule_colour(theirs.rule.name)
    if theirs.rule.name == ours.rule.name:
        name, colour = "Comparison", INK
    first = ours.rule.label, rule_colour(ours.rule.name), "solid"
    return [
        Contender(*first, ours, rules.levers_of(ours.rule)),
        Contender(name, colour, "dash", theirs, levers),
    ]


def _sliders(view: View) -> list[Item]:
    return [rules.rule_chooser(view, "view.compare", *_ITS_KEYS), *rules.lever_sliders(view)]


def _comparison(view: View) -> list[Item]:
    theirs, levers = _second(view)
    choices = rules.rules_for(view.scenario)
    return [
        control(view, "view.compare", value=theirs.rule.name, choices=choices, resets=_ITS_KEYS),
        *([] if view.options.separate else [control(view, "view.separate")]),
        *(
            rules.setting(view, key, getattr(theirs.rule, key.removeprefix("view.")))
            for key in levers
            if key in _ITS_KEYS
        ),
    ]


def _assumptions(view: View) -> list[Item]:
    recruitment = ("multiplier", "sigma", "autocorrelation")
    stock = f"stock.{next(iter(view.scenario.stock))}"
    keys = [f"{stock}.blim", *(f"{stock}.recruitment.{name}" for name in recruitment)]
    return rules.assumptions(
        view,
        group("Advice", *rules.each_of(view, "observation.forecast", "observation.ssb_year")),
        stock=[
            group(
                "The stock",
                *reference_points.uncertainty_controls(view),
                *rules.each_of(view, *keys),
            )
        ],
        of_rule=[control(view, "view.separate")] if view.options.separate else [],
    )


def _projection(sides: Sequence[Side], column: str, futures: int = 1) -> Any:
    title = {"ssb": "Spawning stock", "catch": "Catch", "f": "Fishing mortality"}[column]
    drawn = rule_comparison.projection(sides, column, futures)
    meaning = BAND + " The thinnest lines are one single future." * futures
    return figure_panel(f"ll-{column}", title, meaning, figure=drawn, height=FILL)


def _overview(view: View, sides: Sequence[Side]) -> Panels:
    meaning = (
        "How hard each rule fishes at each stock size. The escapement rule applies Ftarget only to "
        "the stock above Btrigger; its curve spreads that over the whole stock, and is only a "
        "guide where the fish caught are not the ones that spawn."
    )
    curves = rule_comparison.curves(sides, view.base)
    first = (
        figure_panel("ll-curve", "The rules", meaning, figure=curves, height=FILL)
        if curves
        else _projection(sides, "catch", 0)
    )
    numbers = rule_comparison.summary_table(sides)
    return [
        row(first, _projection(sides, "ssb", 0), widen_last=True),
        table_panel("ll-summary", "The two rules in numbers", table=numbers),
    ]


def _over_time(view: View, sides: Sequence[Side]) -> Panels:
    return [row(_projection(sides, "catch"), _projection(sides, "f")), _projection(sides, "ssb")]


def _points(view: View, sides: Sequence[Side]) -> Panels:
    if why_not := obstacle(next(iter(view.scenario.stock.values()))):
        return [html.P(why_not, className="lead")]
    unread = (*DISPLAY, *reference_points.UNREAD, *(f"view.{key}" for key in Options.model_fields))
    study = study_panel(view, "Find the reference points", unread)
    return [study, reference_points.error_controls(view)]


def _thesis_grid(view: View) -> dict[str, Sequence[float]]:
    if not view.fishery.startswith("halibut-"):
        return {}
    blim = next(iter(view.scenario.stock.values())).reference_points().blim
    triggers = {float(f"{k * blim:.8g}") for k in _THESIS_BLIM_MULTIPLES}
    return {"rule.ftarget": _THESIS_FTARGETS, "rule.btrigger": sorted(triggers)}


def _fits(scenario: Scenario) -> bool:
    seasonal = any(isinstance(stock, SeasonalStock) for stock in scenario.stock.values())
    return not seasonal and not scenario.fleets


def _suits(scenario: Scenario) -> bool:
    return len(scenario.stock) == 1 and {"ices", "escapement"} <= rules.rules_for(scenario).keys()


PAGE = fishery_page(
    path="/long-lived",
    title="Single stock",
    summary="How hard can it be fished, and under which rule, before the risk is too high?",
    order=10,
    presets={
        "halibut-sporadic": "Halibut, sporadic recruitment",
        "halibut-erratic": "Halibut, erratic recruitment",
        "halibut-deterministic": "Halibut, steady recruitment",
        "north-sea-cod": "North Sea cod",
    },
    questions={
        "north-sea-cod": "A real assessment. How hard can it be fished and still be safe?",
        "halibut-sporadic": "It lives off rare good years. Is it better to fish only the surplus?",
    },
    suits=_suits,
    fits=_fits,
    options=Options,
    build=_build,
    from_format_1=lambda settings: {"view.separate": False, "view.tuned": False} | settings,
    keeps_settings=True,
    contenders=contenders,
    sliders=_sliders,
    comparison=_comparison,
    assumptions=_assumptions,
    tabs=tabs_with(
        _overview,
        _over_time,
        points=Tab("Reference points", _points, "Yield and risk", reference_points.points_study),
        basis=Tab("Reference points", reference_points.recruitment_tab, "Recruitment and Blim"),
    ),
    grid=_thesis_grid,
)
