"""The ICES advice page."""

import base64
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict
from typing import Any

from dash import ALL, Input, Output, State, callback, ctx, dcc, html, no_update

from callbacks.jobs import long_job
from callbacks.pages.advice.simulation import TRIAL_OUTPUTS, trial_results
from callbacks.views import answers, change_settings
from components.controls import inline_controls, shortcut
from components.page import OPTION, View
from components.pages.advice import figures
from components.pages.advice.calculator import ANSWERS, ROLES, Inputs
from components.pages.advice.files import MAX_INDEX_FILES, OWN_DATA, pack
from components.pages.advice.layout import FIGURES, PAGE
from components.pages.advice.options import LIFE, RULE, SPICT, TRIAL
from components.pages.advice.previews import columns_read, question_panel
from components.pages.advice.sheet import calculation_table, cards, summary_sentence, table_frame
from components.pages.advice.spict_panel import spict_results
from components.pages.advice.wording import cautions, in_page_words
from components.panels import cards_panel, warning
from engine.advice.choice import METHODS
from engine.advice.sheet import Sheet
from engine.basics.errors import InputError
from engine.basics.exports import to_csv, to_excel
from engine.readers.columns import Question
from engine.readers.files import File

# Each figure, and the part of a sheet's details that it needs.
_DRAWN = {
    "index": (figures.index_figure, "index"),
    "rates": (figures.harvest_rate_figure, "harvest_rates"),
    "lengths": (figures.length_figure, "lengths"),
    "means": (figures.mean_length_figure, "lengths"),
}


@answers(
    PAGE,
    *(f"advice-{role}-{part}.children" for role in ROLES for part in ("name", "remove")),
    *(f"advice-{name}.children" for name in ("choice", "problem", "sentence", "warnings")),
    *(f"advice-{name}{part}" for name in FIGURES for part in (".figure", "-box.hidden")),
    "advice-read.children",
    "advice-read-box.hidden",
    "advice-cards.cards",
    "advice-rule-table.children",
    "advice-empirical.hidden",
    "advice-spict.hidden",
    "advice-fit.request",
    *TRIAL_OUTPUTS,
)
def show(view: View) -> dict[str, Any]:
    if view.options.tab == "simulation":
        return trial_results(view)
    inputs = Inputs(view)
    outputs = _file_labels(inputs) | {
        "advice-choice.children": _choice(inputs),
        "advice-problem.children": None,
        "advice-read-box.hidden": True,
        "advice-empirical.hidden": True,
        "advice-spict.hidden": True,
        "advice-fit.request": None,
    }
    if not inputs.file_names("index"):
        start = html.P("Add a biomass index above to begin.", className="intro")
        return outputs | {"advice-problem.children": start}
    # Advice needs several inputs, given one by one. What is missing is said, and nothing undone.
    try:
        outputs |= (
            _spict_request(inputs) if inputs.method == "spict" else _rule_results(inputs.sheet())
        )
    except Question as question:
        return outputs | {"advice-problem.children": question_panel(view, question)}
    except InputError as error:
        outputs["advice-problem.children"] = warning(f"No advice yet. {in_page_words(str(error))}")
    with suppress(InputError):
        read = columns_read(view, inputs.request.data, inputs.keys)
        outputs |= {"advice-read.children": read, "advice-read-box.hidden": False}
    return outputs


def _spict_request(inputs: Inputs) -> dict[str, Any]:
    """The files are read first, so that any question about them is asked before the long fit."""
    inputs.request.spict_inputs()
    request = inputs.view.data(OPTION + LIFE, OPTION + TRIAL, "view.tab", "view.file_lengths")
    return {"advice-spict.hidden": False, "advice-fit.request": request}


def _file_labels(inputs: Inputs) -> dict[str, Any]:
    outputs: dict[str, Any] = {}
    own = inputs.view.options.data == OWN_DATA
    for role, (_, wanted) in ROLES.items():
        names = ", ".join(inputs.file_names(role))
        outputs[f"advice-{role}-name.children"] = names or wanted
        removal = inline_controls(shortcut("Remove", {f"view.file_{role}": None}))
        outputs[f"advice-{role}-remove.children"] = removal if names and own else None
    return outputs


def _choice(inputs: Inputs) -> list[Any] | None:
    choice = inputs.recommendation
    if choice is None:
        return None
    offered = [choice.method, "spict" if choice.try_spict_first else None]
    buttons = [
        shortcut(f"Use {METHODS[method]}", {"view.method": method})
        for method in offered
        if method and method != inputs.method
    ]
    text = html.P([html.Strong("The guideline's choice. "), choice.reason], className="hint")
    return [text, inline_controls(*buttons)]


def _rule_results(sheet: Sheet) -> dict[str, Any]:
    outputs = {
        "advice-empirical.hidden": False,
        "advice-cards.cards": cards(sheet),
        "advice-sentence.children": summary_sentence(sheet),
        "advice-warnings.children": cautions(sheet.warnings),
        "advice-rule-table.children": calculation_table(sheet),
    }
    for name, (draw, needs) in _DRAWN.items():
        outputs[f"advice-{name}-box.hidden"] = needs not in sheet.details
        outputs[f"advice-{name}.figure"] = draw(sheet) if needs in sheet.details else None
    return outputs


@long_job("advice-fit")
def fit_spict(request: dict[str, Any], progress: Callable[..., None]) -> dict[str, Any]:
    """The advice takes one fit and its checks take many, so the advice is shown first."""
    view, early = PAGE.view(request), None
    try:
        if view.options.spict_checks == "all":
            quick = Inputs(view.with_settings({f"{OPTION}{SPICT}checks": "quick"})).sheet()
            if quick.problem:
                return asdict(quick)
            early = cards(quick)
        return asdict(Inputs(view).sheet(lambda done, total: progress(done, total, early)))
    except InputError as error:
        raise InputError(in_page_words(str(error))) from None


@callback(
    Output("advice-fitted", "children"),
    Input("advice-fit", "result"),
    Input("advice-fit", "partial"),
    prevent_initial_call=True,
)
def show_fit(result: dict[str, Any] | None, early: list[Any] | None) -> list[Any]:
    if not result:
        note = html.P(
            "The figures follow when all the acceptance checks have run.", className="lead"
        )
        return [cards_panel("advice-early-cards", early), note] if early else []
    sheet = Sheet(**result)
    warnings = cautions([sheet.problem, *sheet.warnings])
    if sheet.problem:
        return [*warnings, *spict_results(sheet)]
    table = table_frame("advice-spict", calculation_table(sheet))
    return [
        cards_panel("advice-spict-cards", cards(sheet)),
        *warnings,
        *spict_results(sheet),
        table,
    ]


@callback(
    Output("advice-download", "data", allow_duplicate=True),
    Input({"advice-download": ALL, "kind": ALL}, "n_clicks"),
    State(PAGE.view_id, "data"),
    State("advice-fit", "result"),
    prevent_initial_call=True,
)
def download_table(_: list[int | None], data: Any, fitted: dict[str, Any] | None) -> Any:
    # Buttons that have only just appeared trigger this too.
    if not ctx.triggered_id or not ctx.triggered[0]["value"]:
        return no_update
    of_fit = fitted and ctx.triggered_id["advice-download"] == "advice-spict"
    sheet = Sheet(**fitted) if fitted and of_fit else Inputs(PAGE.view(data)).sheet()
    for text in sheet.warnings:
        sheet.remark("Warnings", "Warning", in_page_words(text))
    table, name = sheet.table(), f"advice-{sheet.method}"
    if ctx.triggered_id["kind"] == "xlsx":
        return dcc.send_bytes(to_excel({"Advice": table}), f"{name}.xlsx")
    return dcc.send_bytes(to_csv(table).encode("utf-8-sig"), f"{name}.csv")


def _use(role: str, files: list[File], data: Any) -> None:
    """The first file of one's own replaces a whole example, so that the two are never mixed."""
    most = MAX_INDEX_FILES if role == "index" else 1
    if len(files) > most:
        raise InputError(f"{ROLES[role][0]}: give at most {most} file{'s' * (most > 1)}.")
    was_example = PAGE.view(data).options.data != OWN_DATA
    resets = [OPTION + start for start in (RULE, SPICT, "method")] if was_example else []
    resets += [OPTION + RULE + key for key in ANSWERS[role]]
    change_settings({f"view.file_{role}": pack(files), "view.data": OWN_DATA}, resets)


def _accept_files(role: str) -> None:
    upload = f"advice-{role}-upload"

    @callback(
        Output(upload, "contents"),
        Input(upload, "contents"),
        State(upload, "filename"),
        State(PAGE.view_id, "data"),
        prevent_initial_call=True,
    )
    def take_upload(contents: list[str] | None, names: list[str], data: Any) -> None:
        """Emptying the upload lets a corrected file of the same name be added again."""
        if contents:
            raw = [base64.b64decode(content.partition(",")[2]) for content in contents]
            _use(role, [File(n[-200:], c) for n, c in zip(names, raw, strict=True)], data)

    @callback(
        Input(f"advice-{role}-paste", "n_clicks"),
        State("advice-pasted", "value"),
        State(PAGE.view_id, "data"),
        prevent_initial_call=True,
    )
    def take_paste(clicks: int | None, text: str | None, data: Any) -> None:
        if not clicks:
            return
        if not text or not text.strip():
            raise InputError("Paste a table into the box first.")
        _use(role, [File(f"Pasted {role}", text.encode(errors="replace"))], data)


for _role in ROLES:
    _accept_files(_role)
