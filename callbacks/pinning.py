"""Pinning the settings of any page to the shortlist."""

from typing import Any

from dash import (
    Input,
    Output,
    State,
    callback,
)

from callbacks.views import tell
from components.pages import pages
from components.shell import MAX_SHORTLIST, SHORTLIST
from engine.basics.errors import InputError
from engine.workshop.candidates import MAX_NAME, Candidate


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
