"""Your data: drop an assessment's files, answer what they leave open, and check the result."""

from typing import Any, Literal

from dash import dcc, html

from components.controls import tabs
from components.page import Page, View
from components.panels import notes_panel, row, section, table_panel
from components.widgets import Widget
from engine.basics.parameters import Settings, parameter
from engine.conditioning.templates import TEMPLATES
from engine.readers.files import DATA_NAME
from engine.readers.limits import MAX_FILES, MAX_UPLOAD_BYTES

PICTURES = ("data-past", "data-recruits", "data-by-age")


class Options(Settings):
    tab: Literal["past", "recruitment", "ages", "sources"] = parameter("past", "Checks", "")


def layout(view: View) -> list[Any]:
    drop = Widget(
        "DataDrop",
        id="data-drop",
        event=None,
        template=None,
        done=None,
        started=False,
        maxBytes=MAX_UPLOAD_BYTES,
        maxFiles=MAX_FILES,
        dataName=rf"{DATA_NAME}|\.zip$",
        examples=[[kind, template.label] for kind, template in TEMPLATES.items()],
    )
    form = html.Div(
        [html.H3(id="data-form-title"), Widget("DataForm", id="data-form", items=[], event=None)],
        className="panel stack",
    )
    files = table_panel("data-table", "What was recognised", "How each file was understood.")
    past, recruitment, ages = (html.Div(id=name, className="stack") for name in PICTURES)
    curve = Widget("DataForm", id="data-curve", items=[], event=None, inline=True)
    panes = {
        "past": ("The past", past),
        "recruitment": ("Recruitment and Blim", [curve, recruitment]),
        "ages": ("Yield and ages", ages),
        "sources": ("Sources", notes_panel("data-notes")),
    }
    checks = section("Check the model against what you know", tabs(view, "view.tab", panes))
    work = [
        html.Div(
            [
                html.Div(id="data-outcome", className="stack", role="status"),
                Widget("DataForm", id="data-decisions", items=[], event=None),
            ],
            className="panel",
        ),
        html.Div(row(form, files), className="data-questions"),
        html.Div(checks, id="data-checks"),
    ]
    return [
        drop,
        html.Div(work, id="data-work", className="stack", hidden=True),
        section(
            "Your fisheries",
            Widget("DataFisheries", id="data-fisheries", items=None, event=None),
            lead="They are kept in this browser only. Download one to keep it safe or to pass it "
            "on; dropping that file here opens it again.",
        ),
        dcc.Store("data-files"),
        dcc.Store("data-answers"),
        dcc.Download("data-download"),
    ]


PAGE = Page(
    path="/data",
    title="Your data",
    summary="Drop in the files of your own assessment, check how they were understood, and try "
    "every rule on your own stocks and fleets.",
    order=60,
    layout=layout,
    options=Options,
)
