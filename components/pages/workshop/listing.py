"""The shortlist as the workshop page lists it, and what can be added to it there."""

import json
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any
from urllib.parse import urlencode

from dash import get_relative_path

from components.links import LINK_FORMAT
from components.page import FISHERY, OWN, View
from components.pages import pages
from components.pages.workshop.discussion import colours_of, rule_text
from engine.basics.errors import InputError
from engine.scenarios.files import preset, preset_names
from engine.scenarios.scenario import Scenario
from engine.workshop.candidates import Candidate, by_fishery, free_name, tidy_name
from engine.workshop.comparison import Comparison

_EXAMPLE: dict[str, dict[str, Any]] = {
    "ICES rule": {},
    "ICES rule, fished harder": {"rule.ftarget": 0.1},
    "Escapement rule": {"rule.name": "escapement", "rule.ftarget": 0.2, "rule.btrigger": 49500},
}


def items(candidates: Sequence[Candidate], tables: Mapping[str, Any]) -> list[dict[str, Any]]:
    listed = []
    for group in by_fishery(candidates).values():
        colours, differences = colours_of(group), Comparison(tuple(group)).differences
        listed += [
            {
                "name": candidate.name,
                "colour": colours[candidate.name],
                "text": f"{candidate.scenario.name}: {rule_text(candidate.scenario, differences)}",
                "address": _address(candidate, tables),
            }
            for candidate in group
        ]
    return listed


def _address(candidate: Candidate, tables: Mapping[str, Any]) -> str | None:
    """A link to the page where it was pinned, if that would show this very scenario."""
    page = pages().get(candidate.page)
    if page is None:
        return None
    settings = {**candidate.settings, **({FISHERY: candidate.fishery} if candidate.fishery else {})}
    try:
        view = View(page, settings, tables.get(candidate.fishery.removeprefix(OWN)))
        if view.scenario != candidate.scenario:
            return None
    except InputError:
        return None
    query = urlencode(
        {key: json.dumps(value) for key, value in settings.items()} | {"v": LINK_FORMAT}
    )
    # After "#", a link can be of any length.
    return f"{get_relative_path(page.path)}#{query}"


def offers(fisheries: Mapping[str, Scenario]) -> list[list[str]]:
    own = [[OWN + name, f"Yours: {name}"] for name in fisheries]
    labels = {name: label for page in pages().values() for name, label in page.presets.items()}
    return own + [
        [name, labels.get(name, name)]
        for name in dict.fromkeys([*labels, *preset_names()])
        if name in preset_names()
    ]


def as_it_stands(
    fishery: str, fisheries: Mapping[str, Scenario], taken: Collection[str] = ()
) -> Candidate:
    """A preset or one of the user's fisheries, under the rule that it came with."""
    name = fishery.removeprefix(OWN)
    if name != fishery and name not in fisheries:
        raise InputError(f"The fishery '{name}' is not saved in this browser.")
    scenario = preset(name) if name == fishery else fisheries[name]
    homes = (
        page.path
        for page in pages().values()
        if (fishery in page.presets if name == fishery else page.suits(scenario))
    )
    return Candidate(free_name(tidy_name(name), taken), scenario, next(homes, ""), fishery)


def example() -> list[Candidate]:
    start = as_it_stands("halibut-sporadic", {})
    return [replace(start.changed(values), name=name) for name, values in _EXAMPLE.items()]
