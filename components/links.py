"""The settings that the browser (assets/common/0-settings.js) keeps in the address bar.

A link holds only what was changed, so it has a new format whenever a page's defaults change.
"""

import json
from collections.abc import Mapping
from typing import Any
from urllib.parse import parse_qsl, urlencode

from dash import get_relative_path

from components.page import FISHERY, OWN, Page, View
from engine.basics.errors import InputError
from engine.scenarios.scenario import Scenario

LINK_FORMAT = 2
MAX_LINK_SETTINGS = 1000


def read_query(page: Page, query: str) -> tuple[dict[str, Any], str]:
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
    if version == "1":
        return page.from_format_1(_decoded(pairs)), ""
    if pairs and version != str(LINK_FORMAT):
        return {}, (
            f"This link has format {str(version)[:20]}, and this release reads up to "
            f"{LINK_FORMAT}. Upgrade HCR Explorer to open it."
        )
    return _decoded(pairs), ""


def open_link(page: Page, query: str, fisheries: Mapping[str, Any]) -> tuple[View, str]:
    """The view that a link asks for, less any bad settings, and one message about those."""
    settings, message = read_query(page, query)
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


def link_to(page: Page, settings: Mapping[str, Any], scenario: Scenario, own: Any) -> str | None:
    """A link that shows this very scenario, from the settings that it was pinned with.

    Pinned settings carry no format number, so they are read in each format until one gives it.
    """
    for reading in (dict(settings), page.from_format_1(dict(settings))):
        view = View(page, reading, own)
        if not _problem(view) and view.scenario == scenario:
            pairs = {key: json.dumps(value) for key, value in reading.items()}
            # After "#", a link can be of any length.
            return f"{get_relative_path(page.path)}#{urlencode(pairs | {'v': LINK_FORMAT})}"
    return None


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
