"""Candidates: named scenarios on a shortlist, and how two shortlists are joined."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from typing import Any

from engine.basics.errors import InputError
from engine.rules import rule_class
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
    # Its name before any renaming, by which a copy in an older link or file is recognised.
    first_name: str = ""
    # The group that sent it from a room.
    proposer: str = ""

    def changed(self, values: Mapping[str, Any]) -> "Candidate":
        """Another candidate, which starts from this one."""
        scenario = with_values(self.scenario, values)
        return Candidate(self.name, scenario, self.page, self.fishery, {**self.settings, **values})

    def renamed(self, name: str) -> "Candidate":
        first = self.first_name or self.name
        return replace(self, name=name, first_name="" if first == name else first)

    def is_copy_of(self, other: "Candidate") -> bool:
        names = {self.name, self.first_name} & {other.name, other.first_name} - {""}
        return bool(names) and (self.proposer, self.scenario) == (other.proposer, other.scenario)

    def entry(self) -> dict[str, Any]:
        """As JSON, the way that browsers, links and files hold it."""
        origin = {"page": self.page, "fishery": self.fishery, "settings": dict(self.settings)}
        origin |= {key: text for key in ("first_name", "proposer") if (text := getattr(self, key))}
        return {"name": self.name, **origin, "scenario": to_table(self.scenario)}


def from_entry(entry: Any) -> Candidate:
    if not isinstance(entry, dict) or not isinstance(entry.get("scenario"), dict):
        raise InputError("A candidate has no scenario.")
    name, settings = tidy_name(entry.get("name")), entry.get("settings")
    try:
        scenario = from_table(entry["scenario"])
    except InputError as error:
        raise InputError(f"The candidate '{name}' cannot be used. {error}") from None
    texts = {k: str(entry.get(k) or "") for k in ("page", "fishery", "first_name", "proposer")}
    return Candidate(
        name, scenario, settings=settings if isinstance(settings, dict) else {}, **texts
    )


def rule_changes(scenario: Scenario, settings: Mapping[str, Any]) -> dict[str, Any]:
    """The settings that shape the chosen rule and its limits. No assumption is among them."""
    rule = rule_class(str(settings.get("rule.name") or scenario.rule.name))
    keys = {f"rule.{name}" for name in rule.model_fields}
    keys |= {f"tac.{name}" for name, _ in scenario.tac}
    keys |= {f"stock.{name}.{key}" for name in scenario.stock for key in ("ftarget", "btrigger")}
    return {key: value for key, value in settings.items() if key in keys}


def tidy_name(name: Any, whose: str = "A candidate", longest: int = MAX_NAME) -> str:
    printable = "".join(c if c.isprintable() else " " for c in str(name or "")[: 4 * longest])
    if not (tidy := " ".join(printable.split())[:longest].strip()):
        raise InputError(f"{whose} needs a name.")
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

    One that is here already keeps the name that it has here. Where a name is taken by another
    candidate, the arrival keeps it, since its view refers to it.
    """
    rest, ordered = list(present), []
    for arrival in arriving:
        copies = sorted(filter(arrival.is_copy_of, rest), key=lambda c: c.name != arrival.name)
        ordered.append(rest.pop(rest.index(copies[0])) if copies else arrival)
    reserved = {candidate.name for candidate in (*ordered, *rest)}
    everyone: dict[str, Candidate] = {}
    for candidate in (*ordered, *rest):
        name = candidate.name
        if name in everyone:
            name = free_name(name, reserved | everyone.keys())
        everyone[name] = candidate.renamed(name)
    if len(everyone) > MAX_CANDIDATES:
        raise InputError(
            f"Together the shortlists would hold {len(everyone)} candidates, and the limit is "
            f"{MAX_CANDIDATES}. Remove some first."
        )
    return list(everyone.values())


def fishery_of(scenario: Scenario) -> str:
    return ", ".join(sorted(scenario.stock))


def by_fishery(candidates: Sequence[Candidate]) -> dict[str, list[Candidate]]:
    """Candidates that manage the same stocks, under the names of those stocks."""
    groups: dict[str, list[Candidate]] = {}
    for candidate in candidates:
        groups.setdefault(fishery_of(candidate.scenario), []).append(candidate)
    return groups
