"""The long-lived stock: two rules side by side on the same luck, and the grid of their settings."""

from typing import Any

from dash import html

from components.controls import RISK_CHOICES, control, group, more, pin, rule_choices
from components.formats import number
from components.page import Item, Page, View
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
from engine.basics.parameters import Settings, fishing_mortality, parameter, tonnes
from engine.rules import rule_class
from engine.scenarios.keys import all_keys, with_values
from engine.scenarios.scenario import Scenario

GRID_RULES = ("ices", "escapement")
GRID_METRICS = {"catch": "Catch (t)", "icv": "Yearly change in catch", "closures": "Years closed"}
OWN_SLIDERS = {"ftarget": "rule.ftarget", "btrigger": "rule.btrigger"}
_COMPARISON_SLIDERS = {"ftarget": "view.ftarget", "btrigger": "view.btrigger"}


class Options(Settings):
    compare: str | None = parameter(
        None, "Compared with", "A second rule, which meets exactly the same good and bad years."
    )
    separate: bool = parameter(
        False,
        "Give it its own settings",
        "Otherwise both rules use the Ftarget and Btrigger above.",
    )
    ftarget: float | None = fishing_mortality(None, "Its Ftarget", "Ftarget of the second rule.")
    btrigger: float | None = tonnes(None, "Its Btrigger", "Btrigger of the second rule.")
    catch: float | None = tonnes(None, "Its catch", "The TAC of every year under the second rule.")


def comparison_name(view: View) -> str:
    other = "escapement" if view.scenario.rule.name == "ices" else "ices"
    return str(view.options.compare or other)


def comparison_sliders(view: View) -> dict[str, str]:
    """The keys of the sliders that set the second rule."""
    shared = {name for name in OWN_SLIDERS if hasattr(view.scenario.rule, name)}
    return {
        name: key if name in shared and not view.options.separate else _COMPARISON_SLIDERS[name]
        for name, key in OWN_SLIDERS.items()
    }


def comparison(view: View) -> Scenario:
    name = comparison_name(view)
    fields, base = rule_class(name, "view.compare").model_fields, view.base.rule
    values = {"catch": view.options.catch}
    for setting, key in comparison_sliders(view).items():
        if key.startswith("view."):
            chosen = getattr(view.options, setting)
            values[setting] = getattr(base, setting, None) if chosen is None else chosen
    changes = {f"rule.{setting}": value for setting, value in values.items() if setting in fields}
    return with_values(view.under_rule(name), changes)


def controls(view: View) -> list[Item]:
    scenario = view.scenario
    stock = next(iter(scenario.stock))
    keys = all_keys(scenario)

    def those_present(*wanted: str) -> list[Item]:
        return [control(view, key) for key in wanted if key in keys]

    own = [key for key in keys if key.startswith("rule.") and key != "rule.name"]
    main = [_rule_control(view, key) for key in own if key != "rule.close_below_blim"]
    return [
        control(
            view, "rule.name", meaning="The harvest control rule to try.", choices=_rules(view)
        ),
        *main,
        *_comparison_controls(view),
        pin(_suggested_name(scenario, main)),
        more(
            *those_present("observation.spread", "observation.bias", "observation.autocorrelation"),
            *those_present("implementation.spread", "implementation.bias"),
            title="Errors in assessment and catch",
        ),
        more(
            control(view, "tac.max_increase", unset="No limit"),
            control(view, "tac.max_decrease", unset="No limit"),
            control(view, "tac.lift_below_trigger"),
            title="Limits on TAC change",
        ),
        more(
            *those_present("rule.close_below_blim"),
            group(
                "Advice",
                *those_present("observation.lag", "observation.forecast", "observation.ssb_year"),
            ),
            group(
                "The stock",
                *those_present(
                    f"stock.{stock}.blim",
                    *(
                        f"stock.{stock}.recruitment.{k}"
                        for k in ("multiplier", "sigma", "autocorrelation")
                    ),
                ),
            ),
            group(
                "Judging",
                control(view, "evaluation.risk", choices=RISK_CHOICES),
                control(view, "evaluation.risk_limit"),
                control(view, "evaluation.last_years", unset="All"),
                *those_present("years", "iterations", "seed"),
            ),
        ),
    ]


def _rules(view: View) -> dict[str, str]:
    """The study's rules and yardsticks, and whichever rule the fishery came with."""
    wanted = [*GRID_RULES, "constant-f", "constant-catch", "no-fishing", view.base.rule.name]
    possible = rule_choices(view.scenario)
    return {name: possible[name] for name in wanted if name in possible}


def _rule_control(view: View, key: str, value: float | None = None) -> Item:
    stock = next(iter(view.base.stock.values()))
    name = key.rpartition(".")[2]
    if name == "catch":
        return control(
            view, key, slider=(0, round(2 * stock.equilibrium().msy, -1) or 1), unset="Recent"
        )
    if name == "btrigger" and key.startswith("view."):
        usual = control(view, f"stock.{next(iter(view.base.stock))}.btrigger")
        shown = usual["value"] if value is None else value
        return control(view, key, value=shown, slider=(0, usual["max"]))
    if name == "ftarget":
        value = (
            next(iter(view.scenario.stock.values())).reference_points().ftarget
            if value is None
            else value
        )
        top = max(grid_of(view, view.base)["rule.ftarget"])
        return control(view, key, value=value, slider=(0, top), step=0.005 if top > 0.2 else 0.001)
    return control(view, key, value=value)


def _comparison_controls(view: View) -> list[Item]:
    other = comparison(view)
    items = [control(view, "view.compare", value=other.rule.name, choices=_rules(view))]
    settings = [name for name in OWN_SLIDERS if hasattr(other.rule, name)]
    if any(hasattr(view.scenario.rule, name) for name in settings):
        items.append(control(view, "view.separate"))
    keys = {**comparison_sliders(view), "catch": "view.catch"}
    return items + [
        _rule_control(view, key, getattr(other.rule, name))
        for name, key in keys.items()
        if key.startswith("view.") and hasattr(other.rule, name)
    ]


def _suggested_name(scenario: Scenario, sliders: list[Item]) -> str:
    values = [
        number(item["value"])
        for item in sliders[:2]
        if item["kind"] == "number" and item["value"] is not None
    ]
    return f"{scenario.rule.label.removesuffix(' rule')} {' / '.join(values)}".strip()


# The grid of Kelly (2019). A user's own stock gets one scaled to its Fmsy.
_THESIS_FTARGETS = (0.01, 0.025, 0.05, 0.075, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4)
_FMSY_MULTIPLES = (0.1, 0.25, 0.5, 0.75, 1, 1.25, 1.5, 2, 2.5, 3, 4)
BLIM_MULTIPLES = (1, 1.1, 1.4, 2, 2.5)


def grid_of(view: View, scenario: Scenario | None = None) -> dict[str, list[float]]:
    points = next(iter((scenario or view.scenario).stock.values())).reference_points()
    scaled = sorted({min(5.0, float(f"{k * points.fmsy:.3g}")) for k in _FMSY_MULTIPLES})
    return {
        "rule.ftarget": list(_THESIS_FTARGETS) if view.fishery in PAGE.presets else scaled,
        "rule.btrigger": [float(f"{k * points.blim:.8g}") for k in BLIM_MULTIPLES],
    }


def layout(view: View) -> list[Any]:
    band = (
        "The thick line is the median, the band holds 90% of futures, "
        "and thin lines are single futures."
    )
    matrices = [
        section(
            rule_class(rule).label,
            row(
                *(
                    figure_panel(f"ll-{rule}-{metric}", title, height=310)
                    for metric, title in GRID_METRICS.items()
                )
            ),
            table_panel(f"ll-{rule}-table", f"{rule_class(rule).label}: risk table"),
        )
        for rule in GRID_RULES
    ]
    return [
        cards_panel("ll-cards"),
        sentence("ll-sentence"),
        html.Div(id="ll-warnings", className="stack", role="status"),
        row(
            figure_panel(
                "ll-curve",
                "The rules",
                "How hard each rule fishes at each stock size. The escapement rule applies "
                "Ftarget only to the stock above Btrigger; its curve spreads that over the whole "
                "stock, and is only a guide where the fish caught are not the ones that spawn.",
                height=440,
            ),
            figure_panel("ll-ssb", "Spawning stock", band, height=440),
            widen_last=True,
        ),
        row(
            figure_panel("ll-catch", "Catch", band, height=290),
            figure_panel("ll-f", "Fishing mortality", band, height=290),
        ),
        row(
            figure_panel(
                "ll-kobe",
                "Where the stock ends up (Kobe plot)",
                "Each point is one future in the last year, against the model's own Bmsy and "
                "Fmsy. The percentages count all futures. Points beyond the axes are drawn on "
                "the edge.",
                height=380,
            ),
            table_panel("ll-summary", "The two rules in numbers"),
        ),
        section(
            "Every combination of Ftarget and Btrigger",
            job_panel("ll-grid", "Simulate the grid", automatic=True),
            lead="Darker cells are better. Blank cells (✕) are over the risk limit, and ≈ marks "
            "those too close to call. Click a cell to move the sliders there.",
        ),
        *matrices,
        notes_panel("ll-notes"),
    ]


def _suits(scenario: Scenario) -> bool:
    return len(scenario.stock) == 1 and set(GRID_RULES) <= rule_choices(scenario).keys()


PAGE = Page(
    path="/long-lived",
    title="Long-lived stock",
    summary="A halibut-like stock lives off rare good year classes. Is it better to fish only the "
    "surplus above a threshold, or to follow the ICES rule? Also the page for any single "
    "stock of your own.",
    order=10,
    layout=layout,
    controls=controls,
    presets={
        "halibut-sporadic": "Halibut, sporadic recruitment",
        "halibut-erratic": "Halibut, erratic recruitment",
        "halibut-deterministic": "Halibut, steady recruitment",
    },
    suits=_suits,
    options=Options,
    keeps_settings=True,
)
