"""Choosing a rule and setting it, and the assumptions that all fisheries share."""

from collections.abc import Sequence

from components.capacity import JOB
from components.controls import RISK_CHOICES, control, group, more, rule_choices
from components.fishery.tracks import steps_of
from components.formats import round_up
from components.page import Item, View
from engine.basics.parameters import describe
from engine.rules.base import FOR_ALL_STOCKS, Rule
from engine.runs.budget import spending
from engine.runs.cache import cached
from engine.runs.cost import run_cost
from engine.runs.scan import best_safe, scan
from engine.scenarios.keys import with_values
from engine.scenarios.scenario import Scenario

# A rule's levers are the first of these that it has in full.
_LEVERS = (
    ("ftarget", "btrigger"),
    ("harvest_rate", "closure_ssb"),
    ("delta_low", "k"),
    ("ftarget",),
    ("catch",),
    ("multiplier",),
)
_CHOICES = {
    "floor": {"off": "Off", "fixed": "Fixed (ICES rule B)", "at-least": "At least (ICES rule C)"},
}
_UNSET = {"catch": "Recent", "transfer": "None"} | dict.fromkeys(
    ("max_increase", "max_decrease", "minimum", "maximum"), "No limit"
)
# A page opens on the result of about forty settings, so a costly stock gets fewer futures.
_FEWEST_FUTURES_TO_OPEN, _MOST_FUTURES_TO_OPEN, _SECONDS_FOR_A_SETTING = 200, 1000, 0.06


def levers_of(rule: Rule) -> dict[str, str]:
    names = next((each for each in _LEVERS if set(each) <= type(rule).model_fields.keys()), ())
    return {f"rule.{name}": f"rule.{name}" for name in names}


def rule_chooser(view: View, *resets: str) -> Item:
    """Another rule starts afresh, since one Ftarget means different things to different rules."""
    choices = rules_for(view.scenario)
    meaning = "The harvest control rule to try."
    return control(view, "rule.name", meaning=meaning, choices=choices, resets=["rule.", *resets])


def rules_for(scenario: Scenario) -> dict[str, str]:
    """The rules that suit this fishery, with the yardsticks last."""
    choices = rule_choices(scenario)
    if len(scenario.stock) == 1 and scenario.rule.name != "multistock":
        choices.pop("multistock", None)
    place = {"ices": -2, "escapement": -1, "constant-f": 1, "constant-catch": 2, "no-fishing": 3}
    return {name: choices[name] for name in sorted(choices, key=lambda name: place.get(name, 0))}


def setting(view: View, key: str, value: float | None = None) -> Item:
    """The control of one setting of a rule or of the limits on the TAC."""
    name = key.rpartition(".")[2]
    slider = (0.0, 1.5) if name == "multiplier" else None
    if name in ("catch", "closure_ssb"):
        model = next(iter(view.base.stock.values())).equilibrium()
        slider = (0, round_up(2 * model.msy if name == "catch" else model.unfished_ssb / 2))
    unset = _UNSET.get(name, "Default")
    return control(view, key, value=value, slider=slider, unset=unset, choices=_CHOICES.get(name))


def lever_sliders(view: View) -> list[Item]:
    return [setting(view, key) for key in levers_of(view.scenario.rule)]


def best_safe_setting(view: View, rule: Rule) -> dict[str, float]:
    """Where a rule opens, unless it came with the fishery: the safe Ftarget that catches most, with
    Btrigger at the stock's own or at Blim. It is found on the fishery as it came, so it stays put.
    """
    base = view.base
    if rule.name == base.rule.name or not hasattr(rule, "ftarget"):
        return {}

    def search() -> dict[str, float]:
        start = with_values(base, {"rule.name": rule.name, "iterations": _MOST_FUTURES_TO_OPEN})
        affordable = _SECONDS_FOR_A_SETTING / run_cost(start, tables=False).seconds
        futures = min(base.iterations, int(_MOST_FUTURES_TO_OPEN * min(1, affordable)))
        if futures < min(base.iterations, _FEWEST_FUTURES_TO_OPEN):
            return {}
        start = with_values(start, {"iterations": futures})
        name, stock = next(iter(base.stock.items()))
        plain = View(view.page, {"fishery": view.fishery, "view.tuned": False}, view.own)
        values = steps_of(control(plain, f"stock.{name}.ftarget"))
        at_blim = [{"rule.btrigger": stock.reference_points().blim}] * hasattr(rule, "btrigger")
        catches = []
        for trigger in [{}, *at_blim]:
            found = scan(with_values(start, trigger), "rule.ftarget", values)
            if best := best_safe(found):
                catches.append((found[best][-1]["catch"], trigger | {"rule.ftarget": best}))
        return max(catches, key=lambda pair: pair[0], default=(0, {}))[1]

    with spending(JOB):
        return cached(["best safe setting", rule.name, base.model_dump_json()], search)


def assumptions(
    view: View,
    *own: Item,
    shown: Sequence[str] = (),
    stock: Sequence[Item] = (),
    of_rule: Sequence[Item] = (),
) -> list[Item]:
    """The folds beneath the sliders. `shown` are the rule's settings that have another place."""
    scenario = view.scenario
    elsewhere = {"rule.name", *levers_of(scenario.rule), *shown}
    rest = [
        setting(view, f"rule.{name}")
        for name, value in scenario.rule
        if f"rule.{name}" not in elsewhere
        and describe(type(scenario.rule), name).kind not in ("list", "group")
        and scenario.rule.uses(name)
        and not (name in FOR_ALL_STOCKS and value == 1 and len(scenario.stock) == 1)
    ]
    errors = [
        *(f"observation.{name}" for name in ("spread", "bias", "autocorrelation", "lag")),
        *(f"implementation.{name}" for name in ("spread", "bias")),
    ]
    limits = [
        setting(view, f"tac.{name}")
        for name in type(scenario.tac).model_fields
        if scenario.tac.uses(name)
    ]
    judging = [
        control(view, "evaluation.risk", choices=RISK_CHOICES),
        control(view, "evaluation.risk_limit"),
        control(view, "evaluation.last_years", unset="All"),
        *(control(view, key) for key in ("evaluation.statistic", "years", "iterations", "seed")),
    ]
    return [
        more(*rest, *of_rule, group("Limits on the TAC", *limits), title="More about the rule"),
        more(
            *stock,
            group("Errors", *(control(view, key) for key in errors if key not in shown)),
            *own,
            title="Assumptions",
        ),
        more(*judging, title="How it is judged"),
    ]


def each_of(view: View, *keys: str) -> list[Item]:
    """Controls for those of these keys that the fishery has."""
    return [control(view, key) for key in keys if view.has(key)]
