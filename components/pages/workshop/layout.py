"""The workshop: from a shortlist of rules to a choice that people can defend."""

from typing import Any

from dash import html

from components.controls import inline_controls, tabs
from components.page import Page, View
from components.pages.workshop import compare, priorities, stress, trade_offs
from components.pages.workshop.options import Options
from components.panels import cards_panel, figure_panel, job_panel, row, sentence, table_panel
from components.widgets import Widget
from engine.runs.verdict import TAIL_RISK
from engine.workshop.formats import MAX_BYTES
from engine.workshop.minutes import CAUTION
from engine.workshop.room_store import rooms_are_on
from engine.workshop.rooms import HOURS, MAX_DEVICES


def _controls(name: str) -> Widget:
    return inline_controls(id=f"ws-{name}-controls")


def _caveat() -> html.Div:
    """The stress tests run unseen, but a job starts only once it has a place on the screen."""
    job = job_panel("ws-caveat-job", "Running the stress tests", automatic=True)
    unseen = html.Div(job, style={"visibility": "hidden", "height": 1, "overflow": "hidden"})
    return html.Div([html.P(TAIL_RISK, id="ws-caveat", role="status"), unseen])


def _compare() -> list[Any]:
    meanings = compare.MEANINGS
    return [
        sentence("ws-sentence"),
        _caveat(),
        table_panel("ws-table", "How the candidates do", meanings["table"], whole=True),
        row(
            figure_panel("ws-radar", "Strengths and weaknesses", meanings["radar"], height=340),
            figure_panel("ws-ssb", "Spawning stock", meanings["fan"], height=340),
            widen_last=True,
        ),
        row(
            figure_panel("ws-catch", "Catch", meanings["fan"], height=300),
            figure_panel("ws-risk", "Chance of being below Blim", meanings["risk"], height=300),
        ),
        html.P(id="ws-kobe-caution", className="warning"),
        figure_panel("ws-kobe", "Kobe status over time", meanings["kobe"]),
        html.P(id="ws-draws", className="lead"),
    ]


def _trade_offs() -> list[Any]:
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
                figure_panel("ws-frontier", "The trade-off", trade_offs.MEANING, height=420),
                html.Div(loaded, className="panel stack"),
            ],
            className="chart-and-side",
        ),
        html.H2("Settings on the chart"),
        _controls("grid-ranges"),
    ]


def _tune() -> list[Any]:
    return [
        _controls("tune-ranges"),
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


def _stress() -> list[Any]:
    meanings = stress.MEANINGS
    return [
        job_panel("ws-stress", "Run the stress test", automatic=True),
        html.Ul(id="ws-findings", className="findings"),
        table_panel("ws-stress-risk", "Risk under stress", meanings["risk"], whole=True),
        figure_panel("ws-stress-bars", "Risk against its limit", height=280),
        table_panel("ws-stress-catch", "Catch under stress (t)", meanings["catch"], whole=True),
    ]


def _priorities() -> list[Any]:
    meanings = priorities.MEANINGS
    return [
        sentence("ws-compromise"),
        table_panel("ws-ranking", "Each group's ranking", meanings["ranking"], whole=True),
        Widget("WorkshopWeights", id="ws-weights", weights=None),
        figure_panel("ws-regret", "What each group gives up", meanings["regret"]),
    ]


def _future() -> list[Any]:
    return [
        html.H2(id="ws-year", **{"aria-live": "polite"}),  # type: ignore[arg-type]
        cards_panel("ws-steps"),
        row(
            figure_panel("ws-future-ssb", "The stock so far"),
            figure_panel("ws-future-catch", "TAC and catch so far"),
        ),
        table_panel("ws-log", "The years so far"),
    ]


def _take_home() -> list[Any]:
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


TABS = {
    "compare": ("Compare", _compare),
    # Drawn below the tabs, since a room stays open while the shortlist is empty.
    "room": ("The room", list),
    "trade-offs": ("Trade-offs", _trade_offs),
    "tune": ("Find the best rule", _tune),
    "stress": ("Stress test", _stress),
    "priorities": ("Whose priorities?", _priorities),
    "future": ("One future", _future),
    "take-home": ("Take it home", _take_home),
}


def layout(view: View) -> list[Any]:
    panes = {name: (label, [_controls(name), *pane()]) for name, (label, pane) in TABS.items()}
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
