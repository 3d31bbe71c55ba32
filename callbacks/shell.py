"""Opening a page."""

from typing import Any

from dash import (
    ClientsideFunction,
    Input,
    Output,
    callback,
    clientside_callback,
    strip_relative_path,
)

from callbacks.views import tell
from components.links import open_link
from components.pages import pages
from components.shell import not_found, page_frame

clientside_callback(
    ClientsideFunction("hcr", "opening"), Output("opening", "data"), Input("opening", "id")
)
clientside_callback(
    ClientsideFunction("hcr", "change"), Input("change", "data"), prevent_initial_call=True
)


@callback(Output("page", "children"), Input("opening", "data"))
def open_page(opening: dict[str, Any]) -> Any:
    page = pages().get(f"/{strip_relative_path(opening['path']) or ''}")
    if page is None:
        return not_found()
    fisheries = opening["fisheries"] if isinstance(opening["fisheries"], dict) else {}
    view, message = open_link(page, opening["query"], fisheries)
    if message:
        tell(message)
    return page_frame(view, fisheries)
