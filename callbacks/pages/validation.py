"""The validation page."""

from collections.abc import Callable
from typing import Any

from dash import Input, Output, callback

from callbacks.jobs import long_job
from callbacks.views import answers
from components.page import View
from components.pages.validation.layout import PAGE, heading, reproduction_panels
from engine.validation import study


@answers(PAGE, "validation-heading.children", "validation-job.request")
def choose_study(view: View) -> dict[str, Any]:
    name = view.options.study
    return {"validation-heading.children": heading(name), "validation-job.request": name}


@long_job("validation-job")
def reproduce(name: str, progress: Callable[..., None]) -> list[Any]:
    module = study(str(name))
    return reproduction_panels(module.NAME, module.reproduce(progress))


@callback(
    Output("validation-results", "children"),
    Input("validation-job", "result"),
    prevent_initial_call=True,
)
def show_reproduction(panels: list[Any] | None) -> list[Any]:
    return panels or []
