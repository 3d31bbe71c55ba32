"""The workshop's long jobs, and drawing what they find.

A job's result names the request that it answers, and is drawn only while the view still makes
that request.
"""

import base64
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import pandas as pd
from dash import ClientsideFunction, Input, Output, callback, clientside_callback, html
from dash.exceptions import PreventUpdate

from callbacks.jobs import long_job
from callbacks.pages.workshop.tabs import (
    Outputs,
    discussion_of,
    stress_request,
    workshop_of,
)
from callbacks.views import change_settings, output
from components.capacity import check_size
from components.page import View
from components.pages.workshop import best_rule, stress, trade_offs
from components.pages.workshop.discussion import Discussion, fingerprint
from components.pages.workshop.layout import PAGE
from components.pages.workshop.report import Report
from engine.basics.errors import InputError
from engine.runs.budget import OverBudget
from engine.runs.results import run
from engine.runs.sweep import Progress
from engine.runs.verdict import TAIL_RISK
from engine.workshop.comparison import records
from engine.workshop.stress import stress_test

Draw = Callable[[Discussion, Any], Outputs]


def _draws(
    job: str,
    tab: str,
    request_of: Callable[[View, Discussion], Any],
    blank: Outputs,
    remembered_as: str = "",
) -> Callable[[Draw], Draw]:
    """`blank` holds each output's value while there is no result."""

    def register(draw: Draw) -> Draw:
        @callback(
            [output(name) for name in blank],
            Input(job, "result"),
            Input(PAGE.view_id, "data"),
            prevent_initial_call=True,
        )
        def show(result: Any, data: Any) -> Sequence[Any]:
            try:
                view = PAGE.view(data)
                if view.options.tab != tab:
                    raise PreventUpdate
                discussion = discussion_of(view) if result else None
                if not discussion or result["asked"] != fingerprint(request_of(view, discussion)):
                    return list(blank.values())
                if remembered_as and getattr(view.options, remembered_as) != result["asked"]:
                    change_settings({f"view.{remembered_as}": result["asked"]})
                return list((blank | draw(discussion, result["found"])).values())
            except InputError:
                # The page's own answer shows the message.
                return list(blank.values())

        return draw

    return register


def _discussion(request: Any) -> Discussion:
    if discussion := discussion_of(PAGE.view(request)):
        return discussion
    raise InputError("The shortlist is empty.")


@long_job("ws-grid")
def simulate_grid(request: Any, progress: Progress) -> dict[str, Any]:
    check_size(trade_offs.searched(request)[0])
    cells = trade_offs.run_grid(request, progress)
    return {"asked": fingerprint(request), "found": cells.to_dict("list")}


@_draws(
    "ws-grid",
    "trade-offs",
    lambda view, discussion: discussion.search,
    {"ws-frontier.figure": None, "ws-frontier-sentence.children": None},
    remembered_as="charted",
)
def show_frontier(discussion: Discussion, cells: Any) -> Outputs:
    points = trade_offs.points_of(discussion, pd.DataFrame(cells))
    loaded = None
    if values := trade_offs.loaded_values(discussion):
        with suppress(OverBudget):
            result = run(discussion.candidate.changed(values).scenario)
            loaded = records(result, "summary", stock=discussion.stock)[0]
    return {
        "ws-frontier.figure": trade_offs.frontier_figure(discussion, points, loaded),
        "ws-frontier-sentence.children": trade_offs.sentence(discussion, points),
    }


@long_job("ws-tune")
def find_best_rule(request: Any, progress: Progress) -> dict[str, Any]:
    check_size(trade_offs.searched(request)[0])
    return {"asked": fingerprint(request), "found": best_rule.run_tuning(request, progress)}


@_draws(
    "ws-tune",
    "tune",
    lambda view, discussion: best_rule.request_for(discussion),
    {
        "ws-outcome.hidden": True,
        "ws-best-sentence.children": None,
        "ws-best-notes.children": None,
        "ws-best-panel.hidden": True,
        "ws-best.table": None,
        "ws-best-pin.offer": None,
    },
    remembered_as="tuned",
)
def show_best_rule(discussion: Discussion, outcome: Any) -> Outputs:
    outputs = {
        "ws-outcome.hidden": False,
        "ws-best-sentence.children": best_rule.sentence(discussion, outcome),
    }
    if outcome["best"] is None:
        return outputs
    return outputs | {
        "ws-best-notes.children": [
            html.P(text) for text in (outcome["message"], *outcome["notes"])
        ],
        "ws-best-panel.hidden": False,
        "ws-best.table": best_rule.outcome_table(discussion, outcome),
        "ws-best-pin.offer": best_rule.offer("Best ", discussion, outcome["best"]),
    }


@long_job("ws-stress")
def run_stress_test(request: Any, progress: Progress) -> dict[str, Any]:
    discussion = _discussion(request)
    results = stress_test(discussion.comparison.candidates, discussion.options.stresses, progress)
    return {"asked": fingerprint(request), "found": results[stress.SHOWN].to_dict("list")}


@long_job("ws-caveat-job", in_background=True)
def stress_the_verdicts(request: Any, progress: Progress) -> str:
    results = pd.DataFrame(run_stress_test(request, progress)["found"])
    return stress.caveat_of(_discussion(request), results)


@callback(
    Output("ws-caveat", "children"), Input("ws-caveat-job", "result"), prevent_initial_call=True
)
def show_caveat(text: str | None) -> str:
    return text or TAIL_RISK


@_draws(
    "ws-stress",
    "stress",
    lambda view, discussion: stress_request(view),
    dict.fromkeys(
        [
            "ws-findings.children",
            "ws-stress-risk.table",
            "ws-stress-bars.figure",
            "ws-stress-catch.table",
        ]
    )
    | {"ws-stressed.hidden": True},
)
def show_stress_test(discussion: Discussion, found: Any) -> Outputs:
    results = pd.DataFrame(found)
    return {
        "ws-stressed.hidden": False,
        "ws-findings.children": [html.Li(text) for text in stress.findings(discussion, results)],
        "ws-stress-risk.table": stress.risk_table(discussion, results),
        "ws-stress-bars.figure": stress.risk_figure(discussion, results),
        "ws-stress-catch.table": stress.catch_table(discussion, results),
    }


def _report(request: Any, progress: Progress) -> Report:
    discussion = _discussion(request)
    minutes = workshop_of(PAGE.view(request)).minutes
    return Report(discussion.shortlist, discussion.options, minutes=minutes, progress=progress)


@long_job("ws-report")
def write_report(request: Any, progress: Progress) -> dict[str, str]:
    return {"name": "hcr-report.html", "text": _report(request, progress).html()}


@long_job("ws-excel")
def write_tables(request: Any, progress: Progress) -> dict[str, str]:
    content = _report(request, progress).excel()
    return {"name": "hcr-tables.xlsx", "base64": base64.b64encode(content).decode()}


for _job in ("ws-report", "ws-excel"):
    clientside_callback(
        ClientsideFunction("workshop", "same"),
        Output(f"{_job}-file", "file"),
        Input(_job, "result"),
    )
