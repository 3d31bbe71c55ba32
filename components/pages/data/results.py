"""What the page shows of an import, and of the fisheries that are kept in the browser."""

from dataclasses import replace
from typing import Any
from urllib.parse import urlencode

import numpy as np
import pandas as pd
from dash import get_relative_path, html

from components.assessed.recruitment import blim_panel, recruitment_panels
from components.formats import number
from components.links import LINK_FORMAT
from components.page import FISHERY, OWN
from components.pages import page_for
from components.pages.data import figures
from components.pages.data.draft import Draft
from components.pages.data.questions import imported_stock, in_page_words
from components.panels import figure_panel, row, warning
from components.tables import Column, table_data
from engine.basics.errors import InputError
from engine.conditioning.stocks import ImportedStock
from engine.conditioning.units import reported_catch
from engine.readers.assessment import Assessment
from engine.readers.recognising import LABELS
from engine.scenarios.files import from_table
from engine.scenarios.scenario import Scenario
from engine.stocks.age import AgeStock
from engine.stocks.production import ProductionStock
from engine.stocks.yield_curve import YieldCurve

_NO_PICTURE = "These files hold nothing to draw here."
_MOST_WARNINGS = 12
_FILE_COLUMNS = {
    "file": "File",
    "table": "Read as",
    "stock": "Stock",
    "years": "Years",
    "ages": "Ages",
    "unit": "Unit",
    "note": "Note",
}


def links(name: str, scenario: Scenario) -> list[list[str]]:
    """The title and address of the page that a fishery opens on, if any suits it."""
    query = urlencode({FISHERY: f"{OWN}{name}", "v": LINK_FORMAT})
    page = page_for(scenario)
    return [[page.title, f"{get_relative_path(page.path)}?{query}"]] if page else []


def kept_fisheries(fisheries: dict[str, Any]) -> list[dict[str, Any]]:
    listed = []
    for name, table in fisheries.items():
        try:
            scenario = from_table(table if isinstance(table, dict) else {})
            listed.append({"name": name, "title": scenario.title, "links": links(name, scenario)})
        except InputError as error:
            listed.append({"name": name, "title": f"Cannot be opened. {error}", "links": []})
    return listed


def outcome(draft: Draft, name: str, kept_as: str, gaps: list[str]) -> list[Any]:
    """The problem, or else the stock's state, the way on to the rules, and any doubts."""
    if draft.question:
        return [html.H2("Which do you want?"), html.P(draft.problem)]
    if not draft.imported:
        return [html.H2("Not ready yet"), warning(in_page_words(draft.problem, draft.names))]
    scenario = draft.imported.scenario
    if gaps:
        return [
            html.H2(f"{scenario.name} disagrees with its own files"),
            html.Ul([html.Li(in_page_words(t, draft.names)) for t in gaps], className="warning"),
            html.P(
                "A table may have been misread. Compare the lines and circles in the figures "
                "below, and correct a setting or a file. No rule can be tried before that."
            ),
        ]
    buttons = [
        html.A(title, href=address, className="button primary")
        for title, address in links(kept_as, scenario)
    ]
    texts = [in_page_words(text, draft.fishery.stocks) for text in draft.imported.warnings]
    if len(texts) > _MOST_WARNINGS:
        texts[_MOST_WARNINGS:] = [f"And {len(texts) - _MOST_WARNINGS} more: see Sources, below."]
    way_on = "Try rules on it:" if buttons else "No page suits it. Download it to run by command."
    one = imported_stock(draft, name)
    return [
        html.H2(f"{kept_as} is ready"),
        html.P(_state(one, name, scenario) if one else "", className="data-state"),
        html.Div([html.Span(way_on), *buttons], className="data-buttons"),
        *([html.Ul([html.Li(text) for text in texts], className="warning")] if texts else []),
    ]


def _state(one: ImportedStock, name: str, scenario: Scenario) -> str:
    stock, points = one.stock, one.stock.reference_points()
    parts = []
    if len(scenario.stock) > 1:
        fleets = f" and {len(scenario.fleets)} fleets" if scenario.fleets else ""
        parts.append(f"It has {len(scenario.stock)} stocks{fleets}. Shown here: {name}.")
    if past := stock.history:
        when = f"In {one.evidence.last_year}" if one.evidence.last_year else "Last year"
        side = "above" if past.ssb[-1] >= points.blim else "below"
        parts.append(
            f"{when} SSB was {number(past.ssb[-1])} t, {side} Blim ({number(points.blim)} t)."
        )
        if past.fbar:
            parts.append(
                f"F was {number(past.fbar[-1])}, against an Fmsy of {number(points.fmsy)}."
            )
    parts.append(
        f"The model's highest long-run catch is {number(stock.equilibrium().msy)} t a year."
    )
    return " ".join(parts)


def files_table(draft: Draft) -> dict[str, Any]:
    order = {label: place for place, label in enumerate(LABELS.values())}
    rows = sorted(
        (draft.imported or draft.fishery).recognised,
        key=lambda row: (not row["stock"] and not row["years"], order.get(row["table"], -1)),
    )
    frame = pd.DataFrame(rows, columns=list(_FILE_COLUMNS))
    several = len(draft.fishery.stocks) > 1
    columns = [
        Column(key, label, "plain")
        for key, label in _FILE_COLUMNS.items()
        if key == "file" or (frame[key].any() and (key != "stock" or several))
    ]
    return table_data(frame, columns)


def pictures(one: ImportedStock, found: Assessment, first_year: int) -> list[Any]:
    """What goes in each of the page's `PICTURES`."""
    stock, panels = one.stock, []
    if curve := _yield_curve(stock):
        meaning = "The catch that each F gives in the long run, at average recruitment."
        panels.append(
            _panel("yield", "Yield curve", meaning, figures.yield_figure(curve, stock.fmsy))
        )
    if isinstance(stock, AgeStock):
        meaning = (
            "How heavily each age is fished, against the most fished, and how much of it spawns."
        )
        panels.append(
            _panel("ages", "Selectivity and maturity", meaning, figures.selectivity_figure(stock))
        )
    past, none = _past_panels(one, found, first_year), html.P(_NO_PICTURE, className="lead")
    recruitment: list[Any] = [none]
    if one.evidence.pairs:
        recruitment = [row(*recruitment_panels("data", stock, "")), blim_panel("data", stock)]
    return [row(*past) if past else none, recruitment, row(*panels) if panels else none]


def _panel(name: str, title: str, meaning: str, picture: Any) -> Any:
    return figure_panel(f"data-{name}", title, meaning, figure=picture, height=310)


def _past_panels(one: ImportedStock, found: Assessment, first_year: int) -> list[Any]:
    past, points = one.stock.history, one.stock.reference_points()
    if not past:
        return []
    years = range(first_year - len(past.ssb), first_year)
    meaning = (
        "Simulated from the life history." if one.life else "The line should meet any circles."
    )
    panels = []
    for name, title, label, levels in (
        (
            "ssb",
            "Past spawning stock",
            "SSB (t)",
            {"Blim": points.blim, "Btrigger": points.btrigger},
        ),
        ("fbar", "Past fishing mortality", "F (per year)", {"Fmsy": points.fmsy}),
        ("catch", "Past catch", "Catch (t)", {}),
    ):
        if values := getattr(past, name):
            reported = one.summary.over(name, years) if one.summary else None
            if name == "catch" and one.evidence.past:
                values = one.evidence.past.catch  # as F implies it, which is what is simulated
                total, source = reported_catch(replace(found, summary=one.summary), years)
                reported = total if source else None
            picture = figures.history_figure(label, years, np.array(values), reported, levels)
            panels.append(_panel(name, title, meaning, picture))
    return panels


def _yield_curve(stock: Any) -> YieldCurve | None:
    if isinstance(stock, AgeStock):
        return stock.yield_curve()
    if isinstance(stock, ProductionStock):
        share = np.linspace(1, 1e-3, 1000)
        f = stock.steady_f(share)
        return YieldCurve(f, f * share * stock.k, share * stock.k)
    return None
