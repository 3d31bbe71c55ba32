"""Read the settings that the browser (assets/common/0-settings.js) keeps in the address bar."""

import json
from collections.abc import Mapping
from typing import Any
from urllib.parse import parse_qsl

from components.page import FISHERY, OWN, Page, View
from engine.basics.errors import InputError

LINK_FORMAT = 1
MAX_LINK_SETTINGS = 1000


def read_query(query: str) -> tuple[dict[str, Any], str]:
    """The settings in a query, and a message if it could not all be read.

    The format number is written last, so a link that lacks it has been cut off.
    """
    try:
        pairs = parse_qsl(query, keep_blank_values=True, max_num_fields=MAX_LINK_SETTINGS)
    except ValueError:
        return {}, f"This link has more than {MAX_LINK_SETTINGS:,} settings, so none was used."
    version = dict(pairs).get("v")
    if pairs and not version:
        return _decoded(pairs[:-1]), (
            f"This link is cut off: a whole one ends in v={LINK_FORMAT}. "
            "Some settings may be missing, so ask for the link again."
        )
    if pairs and version != str(LINK_FORMAT):
        return {}, (
            f"This link has format {str(version)[:20]}, and this release reads format "
            f"{LINK_FORMAT}. Upgrade HCR Explorer to open it."
        )
    return _decoded(pairs), ""


def open_link(page: Page, query: str, fisheries: Mapping[str, Any]) -> tuple[View, str]:
    """The view that a link asks for, less any bad settings, and one message about those."""
    settings, message = read_query(query)
    fishery = str(settings.get(FISHERY, ""))
    own = fisheries.get(fishery.removeprefix(OWN)) if fishery.startswith(OWN) else None
    view = View(page, settings, own)
    problem = _problem(view)
    if not problem:
        return view, message

    view = View(page, {FISHERY: fishery} if fishery else {}, own)
    if missing := _problem(view):
        return View(page), message or f"{missing} The page shows its defaults."
    # Settings can depend on each other, so those refused at first get a second turn.
    for key in [*settings, *settings]:
        trial = view.with_settings({key: settings[key]})
        if key not in view.settings and not _problem(trial):
            view = trial
    left_out = ", ".join(key[:60] for key in settings if key not in view.settings)
    return view, message or f"{problem} Left out of this link: {left_out[:300]}."


def _problem(view: View) -> str:
    try:
        view.check()
        if view.page.controls:
            view.page.controls(view)
    except InputError as error:
        return str(error)
    return ""


def _decoded(pairs: list[tuple[str, str]]) -> dict[str, Any]:
    return {key: _value(text) for key, text in pairs if key != "v"}


def _value(text: str) -> Any:
    try:
        return json.loads(text, parse_constant=str)
    except (ValueError, RecursionError):
        return text
