"""A participant's phone: the room's fishery, a rule to send, and the round under way."""

from typing import Any

from dash import html

from components.controls import control, inline_controls, more
from components.page import Item, Page, View
from components.panels import cards_panel
from components.widgets import Widget
from engine.basics.parameters import Settings
from engine.scenarios.keys import with_values
from engine.scenarios.scenario import Scenario
from engine.workshop.candidates import rule_changes
from engine.workshop.frontier import explorable
from engine.workshop.minutes import CAUTION, POINTS
from engine.workshop.priorities import MAX_GROUP_NAME
from engine.workshop.room_store import rooms_are_on
from engine.workshop.rooms import start_of


class Options(Settings):
    # The id that the device was given when it joined.
    room: str = ""


def _scenario(view: View) -> Scenario:
    return with_values(view.base, rule_changes(view.base, view.settings))


def rule_controls(view: View) -> list[Item]:
    sliders = [control(view, key) for key in explorable(view.scenario)]
    return [control(view, "rule.name", resets=["rule."]), *sliders[:2], more(*sliders[2:])]


def layout(view: View) -> Any:
    if not rooms_are_on():
        return html.P("Rooms are turned off on this server.", className="lead")
    work = [
        html.Div(cards_panel("join-cards"), className="headline"),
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
