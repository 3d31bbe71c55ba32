"""The blocks that results are laid out in."""

from collections.abc import Mapping
from typing import Any

from dash import html

from components.page import View
from components.widgets import Widget
from engine.measures.metrics.risk import VERDICTS
from engine.scenarios.scenario import Scenario

# Heights that fill the rest of a fishery's first screen, with one row of figures or with two.
FILL, HALF = "var(--fill)", "var(--half)"


def figure_panel(
    id: str, title: str, meaning: str = "", *, height: int | str = 280, figure: Any = None
) -> Widget:
    """A figure with its downloads and the table behind it. Callbacks set `figure`.

    A click sets `clicked` to the point's x, y and customdata. Customdata of the form
    `{"settings": {key: value}}` changes those settings by itself.
    """
    return Widget("Figure", id=id, title=title, meaning=meaning, height=height, figure=figure)


def table_panel(
    id: str, title: str, meaning: str = "", *, table: Any = None, whole: bool = False
) -> Widget:
    """A sortable table that downloads. Callbacks set `table` to `tables.table_data(...)`.

    A long one scrolls, unless it is to be shown `whole`.
    """
    return Widget("Table", id=id, title=title, meaning=meaning, table=table, whole=whole)


def job_panel(
    id: str, label: str, *, automatic: bool = False, request: Any = None, button: str = ""
) -> Widget:
    """Start button, progress bar and cancel button for the long job registered under `id`.

    A callback sets `request` to the job's arguments, and another reads `result` (and `partial`).
    Both turn to None when the request changes. An automatic job starts once it is on screen.
    """
    return Widget("Job", id=id, label=label, automatic=automatic, request=request, button=button)


def study_panel(view: View, label: str, ignored: tuple[str, ...]) -> Widget:
    """Runs the `study` of the open tab. Settings that start with any of `ignored` are left out."""
    tab = view.options.tab
    request = {"page": view.page.path, "tab": tab, "settings": view.data(*ignored)["settings"]}
    return Widget("Study", id=f"study-{tab}", label=label, request=request)


def headline(id: str) -> html.Div:
    """Cards that follow a dragged slider, and stay in sight on a phone."""
    return html.Div(Widget("Cards", id=id, cards=None, live=True), className="headline")


def cards_panel(id: str, cards: Any = None) -> Widget:
    """The headline numbers. Callbacks set `cards` to a list of `card(...)`."""
    return Widget("Cards", id=id, cards=cards)


def card(label: str, meaning: str, *readings: Mapping[str, str]) -> dict[str, Any]:
    return {"label": label, "meaning": meaning, "readings": list(readings)}


def reading(
    text: str, name: str = "", colour: str = "", verdict: str = "", note: str = ""
) -> dict[str, str]:
    """One number on a card. `name` and `colour` say whose it is; `verdict` is the engine's."""
    note = note or VERDICTS.get(verdict, "")
    return {"text": text, "name": name, "colour": colour, "verdict": verdict, "note": note}


def sentence(id: str) -> html.P:
    """The line that says what the numbers mean. Callbacks set `children`."""
    return html.P(id=id, className="sentence", role="status")


def warning(text: str) -> html.P:
    return html.P(text, className="warning")


def row(*panels: Any, widen_first: bool = False, widen_last: bool = False) -> html.Div:
    """Panels side by side, or one above the other on a narrow screen."""
    wider = " widen-first" * widen_first + " widen-last" * widen_last
    return html.Div(list(panels), className=f"row{wider}")


def section(title: str, *children: Any, lead: str = "") -> html.Section:
    heading = [html.H2(title), *([html.P(lead, className="lead")] if lead else [])]
    return html.Section([html.Div(heading), *children], className="stack")


def notes_panel(id: str, notes: Any = None) -> Widget:
    """What is published, fitted and assumed. Callbacks set `notes` to `notes_of(scenario)`."""
    return Widget("Notes", id=id, notes=notes)


def notes_of(scenario: Scenario) -> list[tuple[str, str]]:
    return [(name.capitalize(), text) for name, text in scenario.notes if text]
