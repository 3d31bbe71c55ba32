"""Add a stock made on a page to the user's own fisheries."""

from typing import Any
from urllib.parse import urlencode

from dash import get_relative_path, html

from callbacks.views import tell
from components.links import LINK_FORMAT
from components.page import OWN
from engine.errors import InputError
from engine.scenario import Scenario
from engine.scenario_files import to_table


def typed_name(text: str | None) -> str:
    name = " ".join((text or "").split())[:80]
    if not name:
        raise InputError("Give the stock a name first.")
    return name


def keep(scenario: Scenario, fisheries: Any) -> tuple[dict[str, Any], html.A]:
    """The browser's fisheries with this one added, and a link that opens it."""
    fisheries = fisheries if isinstance(fisheries, dict) else {}
    if scenario.name in fisheries:
        raise InputError(
            f"You already have a fishery named '{scenario.name}'. Choose another name."
        )
    tell(f"'{scenario.name}' is now among your fisheries, in this browser.", good=True)
    query = urlencode({"fishery": OWN + scenario.name, "v": LINK_FORMAT})
    link = html.A("Compare rules on it", href=f"{get_relative_path('/long-lived')}?{query}")
    return fisheries | {scenario.name: to_table(scenario)}, link
