"""The way in: a live example, and a gallery of fisheries."""

from collections.abc import Sequence
from typing import Any

from dash import get_relative_path, html

from components import rule_comparison
from components.figures.fan import BAND
from components.figures.style import rule_colour
from components.fishery import rules, skeleton
from components.fishery.page import Contender, FisheryOptions, FisheryPage, Panels, Tab
from components.fishery.tracks import with_track
from components.formats import percent, roughly
from components.page import Item, View
from components.panels import FILL, figure_panel
from components.rule_comparison import Side
from engine.scenarios.files import preset

GALLERY = "gallery"
_EXAMPLE, _EXAMPLE_NAME = "north-sea-cod", "North Sea cod"
_STANDING = {
    "within": "which is within the limit",
    "over": "which is over the limit",
    "too-close": "which is too close to the limit to call",
}


def _layout(view: View) -> list[Any]:
    own = html.A("add your own", href=get_relative_path("/data"))
    heading = html.H2(["Choose a fishery, or ", own])
    return [
        html.P(view.page.summary, className="intro"),
        *skeleton.frame(view),
        html.Section([heading, html.Div(id=GALLERY, className="gallery")], className="fisheries"),
    ]


def _contenders(view: View) -> list[Contender]:
    rule = view.scenario.rule
    return [
        Contender(rule.label, rule_colour(rule.name), "solid", view.scenario, rules.levers_of(rule))
    ]


def _controls(view: View) -> list[Item]:
    return [with_track(view, item, _contenders(view)) for item in rules.lever_sliders(view)]


def _cards(sides: Sequence[Side]) -> list[dict[str, Any]]:
    cards = rule_comparison.headline_cards(sides)[:3]
    return [card | {"readings": [card["readings"][0] | {"name": ""}]} for card in cards]


def _sentence(view: View, sides: Sequence[Side]) -> str:
    found = sides[0].summary
    return (
        f"{_EXAMPLE_NAME}, with these settings: {roughly(found['catch'])} a year, at a "
        f"{percent(found['risk'])} risk of falling below Blim, {_STANDING[found['verdict']]}."
    )


def _figure(view: View, sides: Sequence[Side]) -> Panels:
    drawn, title = rule_comparison.projection(sides, "ssb", 0), f"{_EXAMPLE_NAME}: spawning stock"
    return [figure_panel("home-ssb", title, BAND, figure=drawn, height=FILL)]


PAGE = FisheryPage(
    path="/",
    title="See what a harvest control rule would do",
    summary="A rule turns the state of a fish stock into next year's catch limit. Drag a slider: "
    "a thousand futures show what it costs in risk, catch and stability.",
    order=0,
    layout=_layout,
    controls=_controls,
    options=FisheryOptions,
    fishery_of=lambda view: preset(_EXAMPLE),
    contenders=_contenders,
    sliders=rules.lever_sliders,
    assumptions=lambda view: [],
    tabs={"overview": Tab("Overview", _figure)},
    questions={},
    cards=_cards,
    sentence=_sentence,
)
