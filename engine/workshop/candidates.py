"""Candidates: named scenarios on a shortlist, and how two shortlists are joined."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from typing import Any

from engine.basics.errors import InputError
from engine.scenarios.files import from_table, to_table
from engine.scenarios.keys import with_values
from engine.scenarios.scenario import Scenario

MAX_NAME = 80
# Twice what may be pinned, so that two full shortlists can be joined.
MAX_CANDIDATES = 24


@dataclass(frozen=True)
class Candidate:
    name: str
    scenario: Scenario
    # Where it was pinned, so that it can be opened there again.
    page: str = ""
    fishery: str = ""
    settings: Mapping[str, Any] = field(default_factory=dict)

    def changed(self, values: Mapping[str, Any]) -> "Candidate":
        scenario = with_values(self.scenario, values)
        return replace(self, scenario=scenario, settings={**self.settings, **values})

    def entry(self) -> dict[str, Any]:
        """As JSON, the way that browsers, links and files hold it."""
        origin = {"page": self.page, "fishery": self.fishery, "settings": dict(self.settings)}
        return {"name": self.name, **origin, "scenario": to_table(self.scenario)}


def from_entry(entry: Any) -> Candidate:
    if not isinstance(entry, dict) or not isinstance(entry.get("scenario"), dict):
        raise InputError("A candidate has no scenario.")
    name, settings = tidy_name(entry.get("name")), entry.get("settings")
    try:
        scenario = from_table(entry["scenario"])
    except InputError as error:
        raise InputError(f"The candidate '{name}' cannot be used. {error}") from None
    page, fishery = (str(entry.get(key) or "") for key in ("page", "fishery"))
    return Candidate(name, scenario, page, fishery, settings if isinstance(settings, dict) else {})


def tidy_name(name: Any) -> str:
    printable = "".join(c if c.isprintable() else " " for c in str(name or "")[: 4 * MAX_NAME])
    if not (tidy := " ".join(printable.split())[:MAX_NAME].strip()):
        raise InputError("A candidate needs a name.")
    return tidy


def variants_of(name: str) -> Iterator[str]:
    """The name, then "name (2)", "name (3)" and so on."""
    yield name
    for number in count(2):
        suffix = f" ({number})"
        yield name[: MAX_NAME - len(suffix)].rstrip() + suffix


def free_name(name: str, taken: Collection[str]) -> str:
    return next(variant for variant in variants_of(name) if variant not in taken)


def joined(arriving: Sequence[Candidate], present: Sequence[Candidate]) -> list[Candidate]:
    """The arrivals and then the rest. Nothing is dropped, and nothing comes twice.

    Where a name is taken by other settings, the arrival keeps it, since its view refers to it.
    """
    everyone = {candidate.name: candidate for candidate in arriving}
    reserved = {candidate.name for candidate in present}
    for candidate in present:
        twin = everyone.get(candidate.name)
        if twin is None:
            everyone[candidate.name] = candidate
        elif twin.scenario != candidate.scenario:
            name = free_name(candidate.name, reserved | everyone.keys())
            everyone[name] = replace(candidate, name=name)
    if len(everyone) > MAX_CANDIDATES:
        raise InputError(
            f"Together the shortlists would hold {len(everyone)} candidates, and the limit is "
            f"{MAX_CANDIDATES}. Remove some first."
        )
    return list(everyone.values())


def by_fishery(candidates: Sequence[Candidate]) -> dict[str, list[Candidate]]:
    """Candidates that manage the same stocks, under the names of those stocks."""
    groups: dict[str, list[Candidate]] = {}
    for candidate in candidates:
        groups.setdefault(", ".join(sorted(candidate.scenario.stock)), []).append(candidate)
    return groups
