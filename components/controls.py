"""Controls, derived from the declarations of scenario keys and page options.

A control is plain data. In the browser it writes its key into the page's settings, so it needs
neither an id nor a callback.
"""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from dash import html

from components.formats import round_step, round_up
from components.page import OPTION, Item, View
from components.widgets import Widget
from engine.basics.parameters import Parameter, describe
from engine.rules import rules
from engine.scenarios.keys import parameter_of, value_of
from engine.scenarios.scenario import Scenario

_F_POINTS = ("ftarget", "fmsy", "flower", "fupper")
_SSB_POINTS = ("btrigger", "blim")
_SLIDER_STEPS = 200
_MOST_SCALED_STEPS = 160
RISK_CHOICES = {
    "risk1": "In an average year (ICES risk 1)",
    "risk2": "At least once (ICES risk 2)",
    "risk3": "In the worst year (ICES risk 3)",
}


def control(
    view: View,
    key: str,
    *,
    label: str | None = None,
    meaning: str | None = None,
    value: Any = None,
    slider: tuple[float, float] | None = None,
    step: float | None = None,
    choices: Mapping[Any, str] | None = None,
    unset: str = "Default",
    resets: Sequence[str] = (),
) -> Item:
    """A slider, number box, switch, list of choices or text box, as the key's declaration says.

    `value` is shown where the scenario leaves the key unset; reference points fill theirs in.
    Failing that the box is empty and reads `unset`. `choices` are labels by value. A change
    forgets the settings whose keys start with any of `resets`.
    """
    declared, current = _declaration(view, key)
    if key == "rule.name" and choices is None:
        choices = rule_choices(view.scenario)
    item: Item = {
        "key": key,
        "kind": declared.kind,
        "label": label or ("Rule" if key == "rule.name" else declared.label),
        "meaning": meaning or declared.meaning,
        "value": value if current is None else current,
    }
    if resets:
        item["resets"] = list(resets)
    if choices is not None or declared.kind == "choice":
        labels = choices or {c: str(c).replace("-", " ").capitalize() for c in declared.choices}
        if item["value"] not in labels:
            labels = {**labels, item["value"]: str(item["value"] or unset)}
        return item | {"kind": "choice", "choices": [list(pair) for pair in labels.items()]}
    if declared.kind not in ("number", "integer"):
        return item

    point, scaled = _scaled_to_stock(view, key)
    if item["value"] is None:
        item["value"] = point
    item |= {"kind": "number", "unit": declared.unit, "unset": unset}
    span = slider or declared.slider or scaled or _narrow_bounds(declared)
    if span:
        fine = 10 ** math.floor(math.log10((span[1] - span[0]) / _SLIDER_STEPS * 4 or 1))
        own_step = round_step(span[1] / _MOST_SCALED_STEPS) if scaled else declared.step
        whole = 1 if declared.kind == "integer" else None
        item |= {"min": span[0], "max": span[1], "step": step or own_step or whole or fine}
    return item


def chooser(view: View, key: str, chosen: Any, choices: Mapping[Any, str], **more: Any) -> Item:
    """A list that shows `chosen`, for a setting that may name something no longer on offer."""
    item = control(view, key, choices=choices, **more)
    return item | {"value": chosen, "choices": [list(pair) for pair in choices.items()]}


def without_slider(item: Item) -> Item:
    return {name: part for name, part in item.items() if name not in ("min", "max", "step")}


def group(title: str, *items: Item) -> Item:
    """Controls under a heading."""
    return {"kind": "section", "label": title, "items": list(items)}


def more(*items: Item, title: str = "More") -> Item:
    """Controls that stay folded until asked for."""
    return {"kind": "fold", "label": title, "items": list(items)}


def hint(text: str) -> Item:
    return {"kind": "hint", "label": text}


def shortcut(label: str, changes: Mapping[str, Any], resets: Sequence[str] = ()) -> Item:
    """A button that changes several settings at once. None forgets a setting."""
    return {"kind": "shortcut", "label": label, "changes": dict(changes), "resets": list(resets)}


def pin(suggested_name: str) -> Item:
    """A name and a button that put the current scenario on the shortlist."""
    return {"kind": "pin", "label": "Pin to shortlist", "value": suggested_name}


def inline_controls(*items: Item, id: str | None = None) -> Widget:
    """Controls in a row among the results. With an id, a callback can replace its `items`."""
    return Widget("Controls", items=list(items), className="inline", **({"id": id} if id else {}))


def tabs(view: View, key: str, panes: Mapping[str, tuple[str, Any]]) -> html.Div:
    """One pane at a time, chosen by a page option. `panes` holds a label and a layout by value."""
    chooser = control(view, key, choices={value: pane[0] for value, pane in panes.items()})
    default = _declaration(view, key)[0].default
    shown = [
        Widget("Pane", children=layout, setting=key, value=value, fallback=default)
        for value, (_, layout) in panes.items()
    ]
    bar = Widget("Controls", items=[chooser | {"kind": "tabs", "value": default}])
    return html.Div([bar, *shown], className="stack")


def rule_choices(scenario: Scenario) -> dict[str, str]:
    """Labels of the rules that every stock of this scenario can supply."""
    supplied = frozenset.intersection(*(stock.can_supply() for stock in scenario.stock.values()))
    return {name: rule.label or name for name, rule in rules().items() if rule.needs <= supplied}


def _declaration(view: View, key: str) -> tuple[Parameter, Any]:
    if key.startswith(OPTION):
        name = key.removeprefix(OPTION)
        return describe(view.page.options, name), getattr(view.options, name)
    return parameter_of(view.scenario, key), value_of(view.scenario, key)


def _scaled_to_stock(view: View, key: str) -> tuple[float | None, tuple[float, float] | None]:
    """For a reference point, its value and a range that stays put while sliders move."""
    owner, _, point = key.rpartition(".")
    if point not in _F_POINTS + _SSB_POINTS or not (view.fishery or view.page.fishery_of):
        return None, None
    stocks = view.scenario.stock
    name = owner.removeprefix("stock.")
    name = name if name in stocks else next(iter(stocks))
    stock = view.base.stock.get(name, stocks[name])
    fixed = stock.reference_points()
    if point in _F_POINTS:
        # A rule that fishes only a surplus needs more than a cautious agreed Fmsy.
        roomy = max(3 * fixed.fmsy, min(1.5 * stock.equilibrium().fmsy, 8 * fixed.fmsy))
        top = min(5.0, round_up(max(roomy, fixed.fupper, fixed.ftarget)))
    else:
        top = round_up(max(3 * fixed.blim, 2 * fixed.btrigger))
    return getattr(stocks[name].reference_points(), point), (0, top)


def _narrow_bounds(declared: Parameter) -> tuple[float, float] | None:
    low, high = declared.minimum, declared.maximum
    if low is None or high is None or high - low > _SLIDER_STEPS * (declared.step or 0.01):
        return None
    return low, high
