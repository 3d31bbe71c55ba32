"""The controls of each tab. They depend on the shortlist, so every answer draws them anew."""

from collections.abc import Callable
from typing import Any

from components.controls import RISK_CHOICES, chooser, control, more, shortcut, without_slider
from components.page import Item, View
from components.pages.workshop import best_rule, stress, trade_offs
from components.pages.workshop.discussion import NOTHING, Discussion, chosen, key_label
from components.pages.workshop.one_future import Story
from engine.measures.metrics import METRICS
from engine.scenarios.keys import parameter_of
from engine.workshop.frontier import current_value

_SEARCH = ("view.first", "view.second")
_PLAIN_UNITS = ("ratio", "index")


def _choice(
    view: View, name: str, value: Any, labels: dict[Any, str], **options: Any
) -> list[Item]:
    """Nothing where there is no choice. A stale setting shows as the first choice, as it acts."""
    item = chooser(view, f"view.{name}", value, labels, **options)
    return [item] if len(labels) > 1 else []


def _box(view: View, name: str, unit: str | None = None, **options: Any) -> Item:
    item = without_slider(control(view, f"view.{name}", **options))
    return item if unit is None else item | {"unit": "" if unit in _PLAIN_UNITS else unit}


def _fishery(view: View, discussion: Discussion) -> list[Item]:
    labels = {key: f"{key} ({len(group)} pinned)" for key, group in discussion.fisheries.items()}
    return _choice(view, "stocks", discussion.fishery, labels, resets=_SEARCH)


def _stock(view: View, discussion: Discussion) -> list[Item]:
    labels = {stock: discussion.stock_label(stock) for stock in discussion.comparison.stocks}
    return _choice(view, "stock", discussion.stock, labels)


def _period(view: View, discussion: Discussion) -> list[Item]:
    labels = {period: discussion.period_label(period) for period in discussion.comparison.periods}
    return _choice(view, "period", discussion.period, labels)


def _candidate(view: View, discussion: Discussion, label: str) -> list[Item]:
    names = {name: name for name in discussion.comparison.names}
    return _choice(view, "candidate", discussion.candidate.name, names, label=label, resets=_SEARCH)


def fallback(view: View, discussion: Discussion) -> list[Item]:
    """For when the candidates cannot be run."""
    return _fishery(view, discussion)


def _compare(view: View, discussion: Discussion) -> list[Item]:
    switch = control(view, "view.all_measures")
    return [
        *_fishery(view, discussion),
        *_stock(view, discussion),
        *_period(view, discussion),
        switch,
    ]


def ranges(view: View, discussion: Discussion) -> list[Item]:
    scenario, items = discussion.candidate.scenario, _candidate(view, discussion, "Start from")
    labels = {key: key_label(scenario, key) for key in discussion.explorable}
    first = discussion.varied["first"]
    others = {key: label for key, label in labels.items() if key != first}
    for slot, offered in (("first", labels), ("second", others | {NOTHING: "Nothing else"})):
        key = discussion.varied.get(slot, NOTHING)
        resets = _SEARCH if slot == "first" else ["view.second"]
        items += _choice(view, slot, key, offered, resets=resets)
        for end, value in zip(("low", "high"), discussion.ranges.get(key, ()), strict=False):
            label = f"{labels[key]} {'from' if end == 'low' else 'to'}"
            unit = parameter_of(scenario, key).unit
            items.append(_box(view, f"{slot}_{end}", unit, label=label, value=value))
    return items


def _trade_offs(view: View, discussion: Discussion) -> list[Item]:
    labels = {name: discussion.label(name) for name in trade_offs.axis_metrics(discussion)}
    x, y = trade_offs.axes_of(discussion)
    axes = [*_choice(view, "y", y, labels), *_choice(view, "x", x, labels)]
    return [*_fishery(view, discussion), *_stock(view, discussion), *axes]


def loaded(view: View, discussion: Discussion) -> list[Item]:
    """Sliders that do what a click on the chart does."""
    scenario, items = discussion.candidate.scenario, []
    for slot, key in discussion.varied.items():
        declared, (low, high) = parameter_of(scenario, key), discussion.ranges[key]
        item = control(
            view,
            f"view.{slot}_value",
            label=key_label(scenario, key),
            meaning=declared.meaning,
            value=current_value(scenario, key),
            slider=(low, high) if low < high else None,
            step=1 if declared.kind == "integer" else None,
        )
        items.append(item | {"unit": declared.unit})
    return items


def _tune(view: View, discussion: Discussion) -> list[Item]:
    options, evaluation = discussion.options, discussion.candidate.scenario.evaluation
    aims, others = best_rule.aims(discussion), best_rule.other_limits(discussion)
    risk = options.risk or evaluation.risk
    # Such a limit depends on the risk with no fishing, so it is no one number.
    relative = evaluation.unfished_risk_multiple and risk == evaluation.risk
    items = [
        *_fishery(view, discussion),
        *_choice(view, "aim", chosen(options.aim, aims), aims),
        *_choice(view, "risk", risk, RISK_CHOICES),
        _box(view, "risk_limit", value=None if relative else evaluation.risk_limit, unset="Usual"),
        _box(view, "icv_limit", unset="No limit"),
        _box(view, "closures_limit", unset="No limit"),
    ]
    other = chosen(options.other, others)
    items += _choice(view, "other", other, others, resets=["view.other_limit"])
    if other:
        metric = METRICS[other]
        label = "At least" if metric.better == "higher" else "At most"
        items.append(_box(view, "other_limit", metric.unit, label=label, unset="No limit"))
    return [*items, control(view, "view.under_stress")]


def _stress(view: View, discussion: Discussion) -> list[Item]:
    tests = [*stress.controls(view, discussion), *stress.own_controls(view, discussion)]
    fold = more(*tests, title="Change the tests, or add your own")
    return [*_fishery(view, discussion), *_stock(view, discussion), fold]


def _priorities(view: View, discussion: Discussion) -> list[Item]:
    return [*_compare(view, discussion), control(view, "view.safe_only")]


def _future(view: View, discussion: Discussion) -> list[Item]:
    story = Story(discussion)
    stocks = {name: discussion.stock_label(name) for name in story.scenario.stock}
    futures = {number: f"Future {number}" for number in range(1, story.futures + 1)}
    last = story.scenario.years
    return [
        *_fishery(view, discussion),
        *_candidate(view, discussion, "Candidate"),
        *_choice(view, "stock", story.stock, stocks),
        *_choice(view, "future", story.future, futures),
        control(view, "view.step", slider=(1, max(2, last)), step=1),
        shortcut("Year before", {"view.step": max(1, story.step - 1)}),
        shortcut("Next year", {"view.step": min(last, story.step + 1)}),
    ]


OF_TAB: dict[str, Callable[[View, Discussion], list[Item]]] = {
    "compare": _compare,
    "trade-offs": _trade_offs,
    "tune": _tune,
    "stress": _stress,
    "priorities": _priorities,
    "future": _future,
    "room": lambda view, discussion: [],
    "take-home": lambda view, discussion: [],
}
