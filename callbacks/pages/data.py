"""The page 'Your data': importing, and the fisheries that are kept in the browser."""

import re
from typing import Any

from dash import Input, Output, State, callback, ctx, dcc, no_update
from dash.exceptions import PreventUpdate

from callbacks.own_fisheries import stored_fisheries, with_fishery
from callbacks.views import explain, output, tell
from components.pages.data import results
from components.pages.data.draft import STOCKS, Draft, Packed, drafted, files_in, packed, with_added
from components.pages.data.layout import PICTURES
from components.pages.data.questions import (
    ACCEPTED,
    SHOWN,
    curve_choice,
    decisions,
    imported_stock,
    in_page_words,
    questions,
    shown_stock,
)
from components.panels import notes_of
from components.shell import FISHERIES
from engine.basics.errors import InputError
from engine.conditioning.templates import template
from engine.readers.files import File
from engine.scenarios.files import from_table, from_toml, to_toml

_OUTPUTS = (
    "data-drop.done",
    "data-drop.event",
    "data-drop.started",
    "data-files.data",
    "data-answers.data",
    "data-work.hidden",
    "data-outcome.children",
    "data-decisions.items",
    "data-table.table",
    "data-form-title.children",
    "data-form.items",
    "data-checks.hidden",
    "data-curve.items",
    *(f"{name}.children" for name in PICTURES),
    "data-notes.notes",
)
_KEPT = "kept"


@callback(
    [*map(output, _OUTPUTS), Output(FISHERIES, "data", allow_duplicate=True)],
    Input("data-drop", "event"),
    Input("data-form", "event"),
    Input("data-curve", "event"),
    Input("data-decisions", "event"),
    State("data-files", "data"),
    State("data-answers", "data"),
    State(FISHERIES, "data"),
    prevent_initial_call=True,
)
def work_on_import(
    dropped: Any, answered: Any, curve: Any, decided: Any, files: Any, answers: Any, fisheries: Any
) -> list[Any]:
    events = {"data-drop": dropped, "data-form": answered, "data-curve": curve}
    event = events.get(ctx.triggered_id, decided)
    if not event:
        raise PreventUpdate
    try:
        values = _respond(event, files or [], answers or {}, stored_fisheries(fisheries))
    except Exception as error:  # the browser waits for `done`, whatever went wrong
        tell(in_page_words(explain(error)))
        values = {}
    # The event holds the files, which would otherwise be sent twice with each later answer.
    values |= {"data-drop.done": event["time"], "data-drop.event": None}
    return [values.get(name, no_update) for name in (*_OUTPUTS, _KEPT)]


def _respond(
    event: dict[str, Any], files: Packed, answers: dict[str, Any], fisheries: dict[str, Any]
) -> dict[str, Any]:
    """Nothing changes, in the page or among the kept fisheries, if this raises."""
    values: dict[str, Any] = {}
    was_ready = answers.get("ready")
    if event.get("clear"):
        cleared = {"data-files.data": None, "data-answers.data": None}
        return cleared | {"data-work.hidden": True, "data-drop.started": False}
    if "key" in event:
        answers = _with_answer(answers, event["key"], event["value"])
    else:
        new: Packed = event.get("files", [])
        if kind := event.get("example"):
            new = packed([File(f"{kind}.xlsx", template(kind).workbook())])
        if any(str(name).lower().endswith(".toml") for name, _ in new):
            return {_KEPT: _with_scenario_files(files_in(new), fisheries)}
        if not event.get("adding"):
            files, answers = [], {}
        elif STOCKS in answers.get("settings", {}):
            answers = answers | {"settings": _without(answers["settings"], STOCKS)}
        files = values["data-files.data"] = with_added(files, new)
    draft = drafted(files, answers.get("settings", {}))
    may_ask = event.get("key", STOCKS) == STOCKS and (draft.asked or draft.question)
    if draft.problem and was_ready and not may_ask:
        raise InputError(f"{draft.problem} Nothing was changed.")
    kept_as = answers.get("kept_as", "")
    gaps = draft.unaccepted(answers.get(ACCEPTED, []))
    if draft.imported and not gaps:
        values[_KEPT], kept_as = with_fishery(draft.imported.scenario, _without(fisheries, kept_as))
    name = shown_stock(draft, answers.get(SHOWN))
    values["data-answers.data"] = {
        "settings": draft.settings,
        "ready": bool(draft.imported),
        "kept_as": kept_as,
        SHOWN: name,
        ACCEPTED: answers.get(ACCEPTED, []),
    }
    return values | _shown(draft, name, kept_as, gaps)


def _with_answer(answers: dict[str, Any], key: str, value: Any) -> dict[str, Any]:
    settings = answers.get("settings", {})
    if key in (SHOWN, ACCEPTED):
        return answers | {key: value}
    if key == STOCKS:
        answers = _without(answers, "kept_as")  # other stocks make another fishery
    elif key == "prefer" and value:
        value = [*settings.get(key, []), value]
    return answers | {
        "settings": settings | {key: value} if value != "" else _without(settings, key)
    }


def _without(values: dict[str, Any], key: str) -> dict[str, Any]:
    return {other: value for other, value in values.items() if other != key}


def _shown(draft: Draft, name: str, kept_as: str, gaps: list[str]) -> dict[str, Any]:
    one = imported_stock(draft, name)
    is_open = draft.asked or (one and one.account.open_keys)
    values = {
        "data-drop.started": True,
        "data-work.hidden": False,
        "data-outcome.children": results.outcome(draft, name, kept_as, gaps),
        "data-decisions.items": decisions(draft, gaps),
        "data-table.table": results.files_table(draft),
        "data-form-title.children": "What the files leave open" if is_open else "Settings",
        "data-form.items": questions(draft, name),
        "data-checks.hidden": not one,
        "data-curve.items": curve_choice(draft, name),
    }
    pictures: list[Any] = [[]] * len(PICTURES)
    if one and draft.imported:
        scenario = draft.imported.scenario
        pictures = results.pictures(
            one, draft.fishery.stocks[name], scenario.first_year - scenario.lead_in
        )
        notes = notes_of(scenario)
        values["data-notes.notes"] = [(part, in_page_words(t, draft.names)) for part, t in notes]
    return values | {f"{id}.children": part for id, part in zip(PICTURES, pictures, strict=True)}


def _with_scenario_files(files: list[File], fisheries: dict[str, Any]) -> dict[str, Any]:
    if not all(file.name.lower().endswith(".toml") for file in files):
        raise InputError("Open scenario files (.toml) apart from the files of an assessment.")
    names = []
    for file in files:
        fisheries, name = with_fishery(from_toml(file.content, file.name), fisheries)
        names.append(name)
    tell(f"Opened {', '.join(names)}: see 'Your fisheries' on this page.", good=True)
    return fisheries


@callback(
    Output("data-fisheries", "items"), Input(FISHERIES, "data"), Input("data-fisheries", "id")
)
def list_fisheries(fisheries: Any, _: str) -> list[dict[str, Any]]:
    return results.kept_fisheries(stored_fisheries(fisheries))


@callback(
    Output("data-download", "data"),
    Input("data-fisheries", "event"),
    Input("data-drop", "template"),
    State(FISHERIES, "data"),
    prevent_initial_call=True,
)
def download(event: Any, wanted: Any, fisheries: Any) -> Any:
    if not (wanted if ctx.triggered_id == "data-drop" else event):
        raise PreventUpdate
    if ctx.triggered_id == "data-drop":
        workbook = template(wanted["kind"]).workbook()
        return dcc.send_bytes(workbook, f"{wanted['kind']}.xlsx")
    fisheries, name = stored_fisheries(fisheries), event["name"]
    text = to_toml(from_table(stored_fisheries(fisheries.get(name))))
    file_name = re.sub(r"[^\w.-]+", "-", name).strip("-.") or "fishery"
    return dcc.send_string(text, f"{file_name}.toml")
