"""How a page answers a change of settings: one request, which carries the whole view."""

import logging
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any
from uuid import uuid4

from dash import Input, Output, callback, no_update, set_props

from components.page import Page, View
from engine.basics.errors import InputError

Answer = Callable[[View], Mapping[str, Any]]
answered_pages: set[str] = set()


def answers(page: Page, *outputs: str) -> Callable[[Answer], Answer]:
    """Decorate the one function that fills a page's results, given a `View`.

    `outputs` are "id.property". The function returns values by those names, and may leave out
    what is not on screen. If it raises InputError, the message is shown and the page goes back to
    its last good settings.
    """
    answered_pages.add(page.path)

    def register(function: Answer) -> Answer:
        @callback(
            [Output(page.controls_id, "answer"), *map(output, outputs)],
            Input(page.view_id, "data"),
        )
        def respond(data: dict[str, Any]) -> list[Any]:
            return _respond(page, function, outputs, data)

        return function

    return register


def output(name: str) -> Output:
    """Dash's output for "id.property"."""
    component, _, prop = name.rpartition(".")
    return Output(component, prop)


def _respond(page: Page, function: Answer, outputs: Sequence[str], data: Any) -> list[Any]:
    answer: dict[str, Any] = {"serial": data.get("serial")}
    try:
        view = page.view(data)
        view.check()
        answer["items"] = page.controls(view) if page.controls else None
        few = page.provisional_iterations
        if few and data.get("quick") and view.scenario.iterations > few:
            view, answer["provisional"] = replace(view, few=few), few
        values = function(view)
    except Exception as error:
        refusal = {"serial": answer["serial"], "refused": explain(error)}
        return [refusal, *[no_update] * len(outputs)]
    if unknown := values.keys() - set(outputs):
        raise KeyError(f"{function.__name__} returned undeclared outputs: {sorted(unknown)}")
    return [answer, *(values.get(name, no_update) for name in outputs)]


def explain(error: Exception) -> str:
    """What the user is told. Anything but bad input is our fault, and goes to the log."""
    if isinstance(error, InputError):
        return str(error)
    logging.getLogger(__name__).error("A request failed", exc_info=error)
    return "Something went wrong on the server. Your settings are kept; its log has the cause."


def tell(text: str, *, good: bool = False) -> None:
    """From inside any callback, show a message. Raising InputError does the same."""
    set_props("message", {"message": {"text": text, "good": good, "id": uuid4().hex}})


def change_settings(changes: Mapping[str, Any], resets: Sequence[str] = ()) -> None:
    """From inside any callback, change settings as a control would. None forgets a setting."""
    change = {"changes": dict(changes), "resets": list(resets), "id": uuid4().hex}
    set_props("change", {"data": change})
