"""The anchovy page."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from callbacks.views import answers
from components.figures.style import GREEN, INDIGO, ORANGE, rule_colour
from components.formats import percent
from components.page import View
from components.pages.short_lived import figures, fleets
from components.pages.short_lived.layout import (
    CALENDARS,
    PAGE,
    REGIMES,
    comparison,
    comparison_name,
    cost_controls,
    poor_scenario,
    regime_of,
    stock_of,
)
from components.panels import notes_of, warning
from components.rule_comparison import Side, headline_cards, verdict_sentence
from engine.runs.results import run
from engine.runs.sweep import sweep
from engine.scenarios.keys import with_values
from engine.scenarios.scenario import Scenario

_PROJECTIONS = ("recruitment", "catch", "harvest_rate")
_AGAINST_RATE = ("risk", "closures", "catch")
_RATES = [tenths / 10 for tenths in range(11)]
_CALENDAR_STYLES = {"jan-dec": (INDIGO, "solid"), "jul-jun": (ORANGE, "dash")}
_FIGURES = (
    "curve",
    "ssb",
    *_PROJECTIONS,
    *(f"rate-{metric}" for metric in _AGAINST_RATE),
    "risk",
    "trade-off",
    "calendar-risk",
    "calendar-ssb",
    "calendar-catch",
    "income",
    "quota",
)


@answers(
    PAGE,
    "anchovy-cards.cards",
    "anchovy-notes.notes",
    "anchovy-costs.items",
    *(f"anchovy-{name}.figure" for name in _FIGURES),
    *(f"anchovy-{name}.table" for name in ("regimes", "calendars", "accounts")),
    *(
        f"anchovy-{name}.children"
        for name in ("sentence", "warnings", "calendar-sentence", "fleet-sentence")
    ),
)
def show_plan(view: View) -> dict[str, Any]:
    regimes = (
        _side("Usual recruitment", rule_colour("harvest-rate"), "solid", view.scenario),
        _side("Poor recruitment", GREEN, "dash", poor_scenario(view)),
    )
    other = comparison(view)
    tab = {
        "projections": _projections,
        "rate": _rates,
        "calendars": _calendars,
        "fleets": _fleets,
    }[view.options.tab]
    outputs = {
        "cards.cards": headline_cards([replace(s, name=s.name.split()[0]) for s in regimes]),
        "sentence.children": _sentence(view, regimes, other),
        "warnings.children": [warning(text) for text in regimes[0].result.warnings],
        "curve.figure": figures.rule_figure(
            view.scenario, view.base, other, comparison_name(other)
        ),
        "ssb.figure": figures.projection(regimes, "ssb", view.base),
        "notes.notes": notes_of(view.scenario),
    } | tab(view, regimes)
    return {f"anchovy-{name}": value for name, value in outputs.items()}


def _side(name: str, colour: str, dash: str, scenario: Scenario) -> Side:
    # Only one tab shows the fleets' accounts, and they take a quarter of a run.
    scenario = with_values(scenario, {"stock.fleets": None})
    return Side(name, colour, dash, scenario, run(scenario), {})


def _under(calendar: str, scenario: Scenario) -> Side:
    changed = with_values(scenario, {"calendar": calendar})
    return _side(CALENDARS[calendar], *_CALENDAR_STYLES[calendar], changed)


def _sentence(view: View, regimes: Sequence[Side], other: Scenario) -> str:
    """Against another rule once this one is changed, and until then against the other calendar."""
    usual, poor = regimes
    if figures.plan_of(usual.scenario) == figures.plan_of(other):
        compared = _calendar_sentence(usual)
    else:
        theirs = _side("", "", "", other).summary
        compared = verdict_sentence("this setting", usual.summary, comparison_name(other), theirs)
    regime = REGIMES[regime_of(view)].lower()
    peak = percent(poor.summary["risk3"])
    return f"{compared} With {regime} of recruitment, the yearly risk peaks at {peak}."


def _calendar_sentence(ours: Side) -> str:
    calendar = ours.scenario.calendar
    other = next(name for name in CALENDARS if name != calendar)
    theirs = _under(other, ours.scenario).summary
    name, other_name = (f"a TAC for {CALENDARS[key]}" for key in (calendar, other))
    return verdict_sentence(name, ours.summary, other_name, theirs)


def _swept(sides: Sequence[Side]) -> list[tuple[Side, pd.DataFrame]]:
    return [(side, sweep(side.scenario, {figures.RATE: _RATES})) for side in sides]


def _projections(view: View, regimes: Sequence[Side]) -> dict[str, Any]:
    charts = {f"{n}.figure": figures.projection(regimes, n, view.base) for n in _PROJECTIONS}
    return charts | {
        "risk.figure": figures.yearly_risk(regimes),
        "regimes.table": figures.statistics_table(regimes),
    }


def _rates(view: View, regimes: Sequence[Side]) -> dict[str, Any]:
    sweeps = _swept(regimes)
    return {f"rate-{m}.figure": figures.against_rate(sweeps, m) for m in _AGAINST_RATE}


def _calendars(view: View, regimes: Sequence[Side]) -> dict[str, Any]:
    sides = [_under(calendar, view.scenario) for calendar in CALENDARS]
    return {
        "calendar-sentence.children": _calendar_sentence(regimes[0]),
        "trade-off.figure": figures.trade_off(_swept(sides)),
        "calendar-risk.figure": figures.yearly_risk(sides),
        "calendar-ssb.figure": figures.projection(sides, "ssb", view.base),
        "calendar-catch.figure": figures.projection(sides, "catch", view.base),
        "calendars.table": figures.statistics_table(sides),
    }


def _fleets(view: View, regimes: Sequence[Side]) -> dict[str, Any]:
    outputs: dict[str, Any] = {"costs.items": cost_controls(view)}
    if not stock_of(view.scenario).fleets:
        empty = {"income.figure": None, "quota.figure": None, "accounts.table": None}
        return outputs | empty | {"fleet-sentence.children": "This fishery has no fleets."}
    table = fleets.per_vessel(run(view.scenario))
    return outputs | {
        "fleet-sentence.children": fleets.income_sentence(table),
        "income.figure": fleets.income_figure(table),
        "quota.figure": fleets.quota_figure(table),
        "accounts.table": fleets.accounts_table(table),
    }
