"""What surrounds every page: the menu, the message line, the stores and the column of controls."""

from collections.abc import Mapping
from typing import Any

from dash import dcc, get_relative_path, html

from components.links import LINK_FORMAT
from components.page import FISHERY, OWN, Item, Page, View
from components.pages import page_for, pages
from components.widgets import Widget
from engine.basics.errors import InputError
from engine.scenarios.files import from_table, preset

# Kept in the browser's localStorage: {name: scenario table}.
FISHERIES = "fisheries"
# Kept there too: [{name, page, fishery, settings, scenario}], in the order of pinning.
SHORTLIST = "shortlist"
MAX_SHORTLIST = 12
MENU = {
    "Explore a fishery": ("/long-lived", "/mixed-fishery", "/mixed-species", "/anchovy"),
    "Your data": ("/data",),
    "Workshop": ("/workshop",),
    "ICES advice": ("/advice",),
    "Help": ("/glossary", "/validation"),
}


def shell() -> html.Div:
    menu = [
        [label, [[get_relative_path(path), pages()[path].title] for path in paths]]
        for label, paths in MENU.items()
    ]
    return html.Div(
        [
            Widget("Header", home=get_relative_path("/"), menu=menu),
            Widget("Message", id="message", message=None),
            html.Main(html.P("Loading…", className="lead wide"), id="page", tabIndex="-1"),
            Widget("Saved", id=FISHERIES, data=None),
            Widget("Saved", id=SHORTLIST, data=None),
            *(dcc.Store(name) for name in ("opening", "change", "pinning")),
        ]
    )


def page_frame(view: View, fisheries: Mapping[str, Any]) -> html.Div:
    """A page as it opens."""
    page = view.page
    session = Widget(
        "Session",
        id=page.controls_id,
        viewId=page.view_id,
        path=page.path,
        title=page.title,
        linkFormat=LINK_FORMAT,
        settings=dict(view.settings),
        chooser=_fishery_chooser(view, fisheries) if page.controls and page.presets else None,
        answer={"items": page.controls(view)} if page.controls else None,
    )
    store = dcc.Store(page.view_id, data={**view.data(), "serial": 0, "quick": True})
    results = html.Div(page.layout(view), className="results stack")
    if page.controls is None:
        return html.Div([store, session, html.H1(page.title), results], className="wide stack")
    side = html.Div([html.H1(page.title), session], className="side")
    return html.Div([store, side, results], className="study")


def not_found() -> html.Div:
    home = html.A("Go to the home page", href=get_relative_path("/"))
    return html.Div([html.H1("There is no such page"), html.P(home)], className="wide stack")


def _fishery_chooser(view: View, fisheries: Mapping[str, Any]) -> Item:
    page, first = view.page, preset(next(iter(view.page.presets)))
    alike = [name for name in page.presets if preset(name).stock.keys() == first.stock.keys()]
    own = {
        OWN + name: f"Yours: {name}"
        for name, table in fisheries.items()
        if OWN + name == view.fishery or _opens_on(table) is page
    }
    return {
        "key": FISHERY,
        "kind": "choice",
        "label": "Fishery",
        "meaning": "A published study, or a fishery of your own from the page 'Your data'.",
        "value": next(iter(page.presets)),
        "choices": [list(pair) for pair in {**page.presets, **own}.items()],
        "resets": [""],
        "keepsAmong": alike if page.keeps_settings else [],
    }


def _opens_on(table: Any) -> Page | None:
    try:
        return page_for(from_table(table)) if isinstance(table, dict) else None
    except InputError:
        return None
