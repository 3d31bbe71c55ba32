"""A participant's phone: the room's fishery, a rule to send, and the round under way."""

from typing import Any

from dash import html

from components.controls import inline_controls
from components.figures.style import MUTED, rule_colour
from components.fishery import rules
from components.page import Item, Page, View
from components.panels import headline
from components.rule_comparison import Side, headline_cards
from components.widgets import Widget
from engine.basics.environment import rooms_are_on
from engine.basics.lazy import lazy
from engine.basics.parameters import Settings
from engine.runs.results import run_all
from engine.scenarios.keys import with_values
from engine.scenarios.scenario import Scenario
from engine.workshop.candidates import rule_changes
from engine.workshop.comparison import overall
from engine.workshop.frontier import current_value, explorable
from engine.workshop.minutes import CAUTION, POINTS
from engine.workshop.priorities import MAX_GROUP_NAME
from engine.workshop.rooms import start_of


class Options(Settings):
    # The id that the device was given when it joined.
    room: str = ""


def _scenario(view: View) -> Scenario:
    return with_values(view.base, rule_changes(view.base, view.settings))


class _AllStocks(Side):
    @lazy
    def summary(self) -> dict[str, Any]:
        return overall(self.result)


def cards(view: View) -> list[dict[str, Any]]:
    """The same numbers as on the projector, beside those of the rule that the room began with."""
    ours, start = run_all([view.scenario, view.base])
    colour = rule_colour(view.scenario.rule.name)
    return headline_cards(
        [
            _AllStocks("Yours", colour, "solid", view.scenario, ours, {}),
            _AllStocks("At the start", MUTED, "dot", view.base, start, {}),
        ]
    )


def rule_controls(view: View) -> list[Item]:
    scenario = view.scenario
    levers = list(rules.levers_of(scenario.rule))
    sliders = [rules.setting(view, key, current_value(scenario, key)) for key in levers]
    about_the_rule = rules.assumptions(view)[0]
    if by_stock := [key for key in explorable(scenario) if key.startswith("stock.")]:
        apart = {f"rule.{key.rpartition('.')[2]}" for key in by_stock}
        targets = [_of_stock(view, key) for key in by_stock if key.endswith(".ftarget")]
        sliders = [*targets, *(item for item in sliders if item["key"] not in apart)]
        triggers = [_of_stock(view, key) for key in by_stock if key.endswith(".btrigger")]
        about_the_rule |= {"items": [*triggers, *about_the_rule["items"]]}
    return [rules.rule_chooser(view), *sliders, about_the_rule]


def _of_stock(view: View, key: str) -> Item:
    name, item = key.removeprefix("stock.").rpartition(".")[0], rules.setting(view, key)
    return item | {"label": f"{item['label']} of {view.scenario.stock[name].label or name}"}


def layout(view: View) -> Any:
    if not rooms_are_on():
        return html.P("Rooms are turned off on this server.", className="lead")
    work = [
        headline("join-cards"),
        html.Div(inline_controls(id="join-rule"), className="panel"),
    ]
    limits = {"points": POINTS, "longestName": MAX_GROUP_NAME}
    return Widget("RoomSeat", id="join-seat", children=work, caution=CAUTION, **limits)


PAGE = Page(
    path="/join",
    title="Join a room",
    summary="Take part in a workshop from your own phone.",
    order=75,
    layout=layout,
    options=Options,
    fishery_of=lambda view: start_of(view.options.room).scenario,
    build=_scenario,
)
