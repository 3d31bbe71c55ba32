"""How a page answers a change of settings: one request, which carries the whole view."""

import logging
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any
from uuid import uuid4

from dash import Dash, Input, Output, callback, no_update, set_props

from callbacks.jobs import ask, long_job
from components.capacity import REQUEST
from components.page import PROVISIONAL_ITERATIONS, Page, View
from components.pages import pages
from engine.basics.discovery import import_tree
from engine.basics.environment import path_prefix
from engine.basics.errors import InputError, shortage
from engine.runs.budget import SMALL_SECONDS, Busy, OverBudget, spending

Answer = Callable[[View], Mapping[str, Any]]
answered_pages: dict[str, Answer] = {}

_AT_ONCE = replace(REQUEST, seconds=SMALL_SECONDS, waits=False)
_SOON = replace(REQUEST, waits=False)
_STOPPED = "That run was stopped, perhaps for lack of memory. Lower the futures or the years."


def answers(page: Page, *outputs: str) -> Callable[[Answer], Answer]:
    """Decorate the one function that fills a page's results, given a `View`.

    `outputs` are "id.property". The function returns values by those names, and may leave out
    what is not on screen. If it raises InputError, the message is shown and the page goes back to
    its last good settings.
    """

    def register(function: Answer) -> Answer:
        answered_pages[page.path] = function

        @callback(
            [Output(page.controls_id, "answer"), *map(output, outputs)],
            Input(page.view_id, "data"),
        )
        def respond(data: dict[str, Any]) -> list[Any]:
            return _respond(page, outputs, data)

        return function

    return register


def output(name: str) -> Output:
    """Dash's output for "id.property"."""
    component, _, prop = name.rpartition(".")
    return Output(component, prop)


def _respond(page: Page, outputs: Sequence[str], data: Any) -> list[Any]:
    try:
        answer, values = _within_budget(page, data)
    except Exception as error:
        answer, values = {"refused": explain(error)}, {}
    if unknown := values.keys() - set(outputs):
        raise KeyError(f"{page.path} returned undeclared outputs: {sorted(unknown)}")
    return [{"serial": data.get("serial")} | answer, *(values.get(n, no_update) for n in outputs)]


def _within_budget(page: Page, data: Any) -> tuple[dict[str, Any], Mapping[str, Any]]:
    """An answer, a provisional one, or word that the browser is to ask again."""
    view, function = page.view(data), answered_pages[page.path]
    view.check()
    answer: dict[str, Any] = {"items": page.controls(view) if page.controls else None}
    few = PROVISIONAL_ITERATIONS
    if page.provisional and data.get("quick") and view.scenario.iterations > few:
        with suppress(OverBudget), spending(_AT_ONCE):
            return answer, function(view)
        with suppress(OverBudget), spending(_SOON):
            return answer | {"provisional": few}, function(replace(view, few=few))
    try:
        with spending(_SOON):
            return answer, function(view)
    except Busy:
        return {"pending": True}, {}
    except OverBudget:
        status = ask("answer", {"page": page.path, **view.data()})
    if status["state"] in ("failed", "stopped"):
        raise InputError(status.get("message") or _STOPPED)
    return (answer, status["result"]) if status["state"] == "done" else ({"pending": True}, {})


@long_job("answer", watched=True)
def answer_as_a_job(request: Any, progress: Any) -> Mapping[str, Any]:
    import_tree(__package__)
    # Links in the answer need Dash's configuration.
    Dash(__name__, requests_pathname_prefix=f"{path_prefix()}/", routes_pathname_prefix="/")
    path = str(request.get("page")) if isinstance(request, dict) else ""
    if path not in answered_pages:
        raise InputError("This request names no page.")
    return answered_pages[path](pages()[path].view(request))


def explain(error: Exception) -> str:
    """What the user is told. Anything but bad input is our fault, and goes to the log."""
    if isinstance(error, InputError | OverBudget):
        return str(error)
    if lack := shortage(error):
        logging.getLogger(__name__).error("A request failed: %s", error)
        return f"The server has run out of {lack}. Your settings are kept."
    logging.getLogger(__name__).error("A request failed", exc_info=error)
    return "Something went wrong on the server. Your settings are kept; its log has the cause."


def tell(text: str, *, good: bool = False) -> None:
    """From inside any callback, show a message. Raising InputError does the same."""
    set_props("message", {"message": {"text": text, "good": good, "id": uuid4().hex}})


def change_settings(changes: Mapping[str, Any], resets: Sequence[str] = ()) -> None:
    """From inside any callback, change settings as a control would. None forgets a setting."""
    change = {"changes": dict(changes), "resets": list(resets), "id": uuid4().hex}
    set_props("change", {"data": change})
