"""Opening a page, and pinning to the shortlist."""

from typing import Any

from dash import (
    ClientsideFunction,
    Input,
    Output,
    State,
    callback,
    clientside_callback,
    strip_relative_path,
)

from callbacks.views import tell
from components.links import open_link
from components.pages import pages
from components.shell import MAX_SHORTLIST, SHORTLIST, not_found, page_frame
from engine.errors import InputError
from engine.workshop.candidates import MAX_NAME, Candidate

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


@callback(
    Output(SHORTLIST, "data", allow_duplicate=True),
    Input("pinning", "data"),
    State(SHORTLIST, "data"),
    prevent_initial_call=True,
)
def pin_to_shortlist(pinning: dict[str, Any], shortlist: Any) -> list[dict[str, Any]]:
    shortlist = shortlist if isinstance(shortlist, list) else []
    name = " ".join(str(pinning["name"]).split())[:MAX_NAME]
    if not name:
        raise InputError("Give these settings a name before pinning them.")
    if any(candidate.get("name") == name for candidate in shortlist):
        raise InputError(f"'{name}' is already on the shortlist. Choose another name.")
    if len(shortlist) >= MAX_SHORTLIST:
        raise InputError(f"The shortlist is full at {MAX_SHORTLIST}. Remove one in the workshop.")
    view = pages()[pinning["path"]].view(pinning)
    candidate = Candidate(name, view.scenario, view.page.path, view.fishery, view.settings)
    tell(f"Pinned '{name}'. The shortlist in the workshop now has {len(shortlist) + 1}.", good=True)
    return [*shortlist, candidate.entry()]
