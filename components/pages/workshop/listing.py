"""The shortlist as the workshop page lists it, and what can be added to it there."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from components.links import link_to
from components.page import FISHERY, OWN
from components.pages import page_for, pages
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
    for fishery, group in by_fishery(candidates).items():
        colours, differences = colours_of(group), Comparison(tuple(group)).differences
        listed += [
            {
                "name": candidate.name,
                "fishery": fishery,
                "colour": colours[candidate.name],
                "text": f"From {candidate.proposer}. " * bool(candidate.proposer)
                + f"{fishery_title(candidate)}: {rule_text(candidate.scenario, differences)}",
                "address": _address(candidate, tables),
            }
            for candidate in group
        ]
    return listed


def fishery_title(candidate: Candidate) -> str:
    if candidate.fishery.startswith(OWN):
        return candidate.fishery.removeprefix(OWN)
    return _preset_labels().get(candidate.scenario.name, candidate.scenario.name)


def _address(candidate: Candidate, tables: Mapping[str, Any]) -> str | None:
    """A link to the page where it was pinned, if that would show this very scenario."""
    page = pages().get(candidate.page)
    settings = {**candidate.settings, **({FISHERY: candidate.fishery} if candidate.fishery else {})}
    own = tables.get(candidate.fishery.removeprefix(OWN))
    return link_to(page, settings, candidate.scenario, own) if page else None


def _preset_labels() -> dict[str, str]:
    labels = {name: label for page in pages().values() for name, label in page.presets.items()}
    return {
        name: labels.get(name) or preset(name).title or name
        for name in dict.fromkeys([*labels, *preset_names()])
        if name in preset_names()
    }


def offers(own: Iterable[str]) -> list[list[str]]:
    return [[OWN + name, f"Yours: {name}"] for name in own] + [*map(list, _preset_labels().items())]


def as_it_stands(
    fishery: str, fisheries: Mapping[str, Scenario], taken: Collection[str] = ()
) -> Candidate:
    """A preset or one of the user's fisheries, under the rule that it came with."""
    name = fishery.removeprefix(OWN)
    if name != fishery and name not in fisheries:
        raise InputError(f"The fishery '{name}' is not saved in this browser.")
    scenario = preset(name) if name == fishery else fisheries[name]
    homes = (page for page in pages().values() if fishery in page.presets)
    home = next(homes, None) or page_for(scenario)
    candidate = Candidate(name, scenario, home.path if home else "", fishery)
    return replace(candidate, name=free_name(tidy_name(fishery_title(candidate)), taken))


def example() -> list[Candidate]:
    start = as_it_stands("halibut-sporadic", {})
    return [replace(start.changed(values), name=name) for name, values in _EXAMPLE.items()]
