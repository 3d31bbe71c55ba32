"""The workshop: from a shortlist of rules to a choice that people can defend."""

from collections.abc import Callable
from typing import Any

from dash import html

from components.controls import control, inline_controls, tabs
from components.figures.kobe import BASIS_CHOICES
from components.page import Page, View
from components.pages.workshop import compare, priorities, stress, trade_offs
from components.pages.workshop.options import Options
from components.panels import cards_panel, figure_panel, job_panel, row, sentence, table_panel
from components.widgets import Widget
from engine.basics.environment import rooms_are_on
from engine.runs.verdict import TAIL_RISK
from engine.workshop.formats import MAX_BYTES
from engine.workshop.minutes import CAUTION
from engine.workshop.rooms import HOURS, MAX_DEVICES


def _controls(name: str) -> Widget:
    return inline_controls(id=f"ws-{name}-controls")


def _caveat() -> html.Div:
    """The stress tests run unseen, but a job starts only once it has a place on the screen."""
    job = job_panel("ws-caveat-job", "Running the stress tests", automatic=True)
    unseen = html.Div(job, style={"visibility": "hidden", "height": 1, "overflow": "hidden"})
    return html.Div([html.P(TAIL_RISK, id="ws-caveat", role="status"), unseen])


def _swiped(*panels: Any) -> html.Div:
    """Side by side. A phone shows one at a time, with the edge of the next."""
    return html.Div(list(panels), className="row swiped")


def _compare(view: View) -> list[Any]:
    meanings = compare.MEANINGS
    pictures = {
        "strengths": (
            "Strengths and stock",
            _swiped(
                figure_panel("ws-radar", "Strengths and weaknesses", meanings["radar"], height=400),
                figure_panel("ws-ssb", "Spawning stock", meanings["fan"], height=400),
            ),
        ),
        "years": (
            "Catch and risk",
            _swiped(
                figure_panel("ws-catch", "Catch", meanings["fan"], height=360),
                figure_panel("ws-risk", "Chance of being below Blim", meanings["risk"], height=360),
            ),
        ),
        "kobe": (
            "Kobe status",
            [
                inline_controls(control(view, "view.kobe", choices=BASIS_CHOICES)),
                html.P(id="ws-kobe-caution", className="warning"),
                figure_panel("ws-kobe", "Kobe status over time", meanings["kobe"]),
            ],
        ),
    }
    return [
        sentence("ws-sentence"),
        _caveat(),
        table_panel("ws-table", "How the candidates do", meanings["table"], whole=True),
        tabs(view, "view.picture", pictures),
        html.P(id="ws-draws", className="lead"),
    ]


def _trade_offs(view: View) -> list[Any]:
    loaded = [
        html.H2("Try a point"),
        html.P("Click a point on the chart, or move a slider.", className="hint"),
        _controls("loaded"),
        cards_panel("ws-loaded"),
        Widget("WorkshopPin", id="ws-loaded-pin", offer=None),
    ]
    return [
        job_panel("ws-grid", "Simulate the settings", automatic=True),
        sentence("ws-frontier-sentence"),
        html.Div(
            [
                figure_panel("ws-frontier", "The trade-off", trade_offs.MEANING, height=400),
                html.Div(loaded, className="panel stack"),
            ],
            className="chart-and-side",
        ),
        html.Details([html.Summary("Settings on the chart"), _controls("grid-ranges")]),
    ]


def _tune(view: View) -> list[Any]:
    return [
        _controls("tune-ranges"),
        html.P(
            "The search tries settings in these ranges, keeps the best one that meets every limit "
            "with a margin, and confirms it on fresh futures.",
            className="lead",
        ),
        job_panel("ws-tune", "Searching", button="Find the best rule"),
        html.Div(
            [
                sentence("ws-best-sentence"),
                html.Div(id="ws-best-notes", className="stack"),
                html.Div(
                    table_panel("ws-best", "Over the years judged", whole=True), id="ws-best-panel"
                ),
                Widget("WorkshopPin", id="ws-best-pin", offer=None),
            ],
            id="ws-outcome",
            className="stack",
            hidden=True,
        ),
    ]


def _stress(view: View) -> list[Any]:
    meanings = stress.MEANINGS
    risk = table_panel("ws-stress-risk", "Risk under stress", meanings["risk"], whole=True)
    catch = table_panel("ws-stress-catch", "Catch under stress (t)", meanings["catch"], whole=True)
    bars = figure_panel("ws-stress-bars", "Risk against its limit", height=340)
    results = {"risk": ("Risk", risk), "bars": ("Risk as bars", bars), "catch": ("Catch", catch)}
    return [
        job_panel("ws-stress", "Run the stress test", automatic=True),
        html.Ul(id="ws-findings", className="findings", tabIndex="0"),
        html.Div(tabs(view, "view.stressed", results), id="ws-stressed", hidden=True),
    ]


def _priorities(view: View) -> list[Any]:
    meanings = priorities.MEANINGS
    return [
        sentence("ws-compromise"),
        _swiped(
            table_panel("ws-ranking", "Each group's ranking", meanings["ranking"]),
            figure_panel("ws-regret", "What each group gives up", meanings["regret"]),
        ),
        Widget("WorkshopWeights", id="ws-weights", weights=None),
    ]


def _future(view: View) -> list[Any]:
    return [
        html.H2(id="ws-year", **{"aria-live": "polite"}),  # type: ignore[arg-type]
        cards_panel("ws-steps"),
        _swiped(
            figure_panel("ws-future-ssb", "The stock so far"),
            figure_panel("ws-future-catch", "TAC and catch so far"),
        ),
        table_panel("ws-log", "The years so far"),
    ]


def _take_home(view: View) -> list[Any]:
    def way(title: str, text: str, *actions: Any) -> html.Div:
        return html.Div([html.H2(title), html.P(text), *actions], className="panel stack")

    def saver(id: str, label: str, button: str) -> list[Any]:
        saved = Widget("WorkshopFile", id=f"{id}-file", file=None)
        return [job_panel(id, label, button=button), saved]

    return [
        row(
            way(
                "Report",
                "One HTML file that works offline and prints well: figures, tables, the stress "
                "test, rankings, assumptions, sources and the scenarios to run it again. It also "
                "holds the trade-off chart and the best rule, if you have run them.",
                *saver("ws-report", "Writing the report", "Download the report"),
            ),
            way(
                "Tables",
                "The report's numbers at full precision, one sheet for each table.",
                *saver("ws-excel", "Writing the tables", "Download for Excel"),
            ),
        ),
        row(
            way(
                "Link",
                "This page's address restores the view and the shortlist in any browser that can "
                "reach this server. It holds your fishery's data, so share it as you would those.",
                Widget("WorkshopLink"),
            ),
            way(
                "Workshop file",
                "Saves the shortlist, the priorities, the room's record and all your own "
                "fisheries. Open it under Shortlist, on any copy of HCR Explorer.",
                Widget("WorkshopSave"),
            ),
        ),
    ]


TABS: dict[str, tuple[str, Callable[[View], list[Any]]]] = {
    "compare": ("Compare", _compare),
    # Drawn below the tabs, since a room stays open while the shortlist is empty.
    "room": ("The room", lambda view: []),
    "trade-offs": ("Trade-offs", _trade_offs),
    "tune": ("Find the best rule", _tune),
    "stress": ("Stress test", _stress),
    "priorities": ("Whose priorities?", _priorities),
    "future": ("One future", _future),
    "take-home": ("Take it home", _take_home),
}


def layout(view: View) -> list[Any]:
    panes = {name: (label, [_controls(name), *pane(view)]) for name, (label, pane) in TABS.items()}
    parts = [
        Widget("WorkshopShortlist", id="ws-list", maxBytes=MAX_BYTES),
        *([Widget("RoomBar", id="ws-room-bar")] if rooms_are_on() else []),
        html.Div(id="ws-cautions", className="stack"),
        html.Div(tabs(view, "view.tab", panes), id="ws-tabs", hidden=not view.options.shortlist),
        Widget(
            "RoomHost",
            id="ws-room",
            on=rooms_are_on(),
            hours=HOURS,
            devices=MAX_DEVICES,
            caution=CAUTION,
        ),
    ]
    return [html.Div(parts, className="workshop stack")]


PAGE = Page(
    path="/workshop",
    title="Workshop",
    summary="Compare the rules you have pinned, find the best safe one, test it against bad "
    "surprises, weigh each group's priorities, and leave with a report.",
    order=70,
    layout=layout,
    options=Options,
)
