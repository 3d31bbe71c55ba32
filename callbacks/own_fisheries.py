"""The user's own fisheries, which the browser keeps."""

import json
from typing import Any
from urllib.parse import urlencode

from dash import get_relative_path, html

from callbacks.views import tell
from components.links import LINK_FORMAT
from components.page import OWN
from components.pages import page_for
from engine.basics.errors import InputError
from engine.scenarios.files import to_table
from engine.scenarios.scenario import Scenario

# Browsers give a site about five million characters, and the shortlist needs some.
MAX_KEPT_CHARACTERS = 3_000_000


def stored_fisheries(fisheries: Any) -> dict[str, Any]:
    return fisheries if isinstance(fisheries, dict) else {}


def with_fishery(scenario: Scenario, fisheries: dict[str, Any]) -> tuple[dict[str, Any], str]:
    """The fisheries with this one added, and its name there. It never replaces a different one."""
    table, name, copy = to_table(scenario), scenario.name, 1
    while fisheries.get(name, table) != table:
        copy += 1
        name = f"{scenario.name} ({copy})"
    kept = fisheries | {name: table}
    if len(json.dumps(kept, separators=(",", ":"))) > MAX_KEPT_CHARACTERS:
        raise InputError(
            "This browser has no room for the fishery. Download and remove others under 'Your "
            "fisheries', or use the command hcr-explorer import."
        )
    return kept, name


def typed_name(text: str | None) -> str:
    name = " ".join((text or "").split())[:80]
    if not name:
        raise InputError("Give the stock a name first.")
    return name


def keep(scenario: Scenario, fisheries: Any) -> tuple[dict[str, Any], html.A]:
    """The browser's fisheries with this one added, and a link that opens it."""
    fisheries, name = with_fishery(scenario, stored_fisheries(fisheries))
    tell(f"'{name}' is now among your fisheries, in this browser.", good=True)
    query = urlencode({"fishery": OWN + name, "v": LINK_FORMAT})
    page = page_for(scenario)
    path = get_relative_path(page.path if page else "/workshop")
    return fisheries, html.A("Compare rules on it", href=f"{path}?{query}" if page else path)
