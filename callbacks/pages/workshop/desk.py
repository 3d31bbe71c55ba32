"""What one browser holds, while an action works on it. The server keeps none of it."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from callbacks.pages.workshop.tabs import discussion_about
from components.page import OPTION, OWN, View
from components.pages.workshop import listing
from components.pages.workshop.discussion import Discussion
from components.shell import MAX_SHORTLIST
from engine.basics.errors import InputError
from engine.scenarios.files import from_table, to_table
from engine.scenarios.scenario import Scenario
from engine.workshop.candidates import Candidate, free_name, from_entry, joined, variants_of
from engine.workshop.formats import Workshop, to_link
from engine.workshop.minutes import Minute, combined, entries_of, minutes_from

# What the browser asks for, with all that it holds. See assets/common/2-desk.js.
Action = dict[str, Any]


@dataclass
class Desk:
    view: View
    # The user's own fisheries. One that the browser did not send is None.
    tables: dict[str, Any]
    candidates: list[Candidate] = field(default_factory=list)
    minutes: tuple[Minute, ...] = ()
    # Entries that this release cannot read, with the reason. They are kept until removed.
    unreadable: list[tuple[Any, str]] = field(default_factory=list)
    unreadable_minutes: list[Any] = field(default_factory=list)
    # Options to change, and the start of the names of those to forget first.
    changes: dict[str, Any] = field(default_factory=dict)
    resets: list[str] = field(default_factory=list)
    # Anything else for the browser, such as a message or a file.
    extras: dict[str, Any] = field(default_factory=dict)

    @property
    def fisheries(self) -> dict[str, Scenario]:
        found = {}
        for name, table in self.tables.items():
            with suppress(InputError, TypeError, ValueError):
                found[name] = from_table(table)
        return found

    @property
    def entries(self) -> list[Any]:
        return [*(c.entry() for c in self.candidates), *(entry for entry, _ in self.unreadable)]

    @property
    def names(self) -> list[str]:
        return [candidate.name for candidate in self.candidates]

    def discussion(self, **choices: str) -> Discussion:
        options = self.view.options.model_copy(update=choices)
        if discussion := discussion_about(self.candidates, options):
            return discussion
        raise InputError("The shortlist is empty.")

    def tell(self, text: str, *, good: bool = True) -> None:
        self.extras["message"] = {"text": text, "good": good}

    def add(self, candidate: Candidate) -> None:
        if candidate.name in self.names:
            raise InputError(
                f"'{candidate.name}' is already on the shortlist. Choose another name."
            )
        if len(self.candidates) >= MAX_SHORTLIST:
            raise InputError(f"The shortlist is full at {MAX_SHORTLIST}. Remove one first.")
        self.candidates.append(candidate)

    def take_in(
        self,
        shortlist: Sequence[Candidate],
        fisheries: Mapping[str, Scenario],
        minutes: Sequence[Minute] = (),
    ) -> None:
        """All of it or none. A fishery whose name is taken by another gets a number."""
        known, tables, renamed = self.fisheries, dict(self.tables), {}
        for name, scenario in fisheries.items():
            free = next(n for n in variants_of(name) if n not in tables or known.get(n) == scenario)
            tables[free], renamed[OWN + name] = to_table(scenario), OWN + free
        arriving = [replace(c, fishery=renamed.get(c.fishery, c.fishery)) for c in shortlist]
        everyone, record = joined(arriving, self.candidates), combined(self.minutes, minutes)
        self.candidates, self.tables, self.minutes = everyone, tables, record

    def set_option(self, name: str, value: Any) -> None:
        self.changes[OPTION + name] = value

    def reply(self, action: Action) -> dict[str, Any]:
        """The stores that differ from those that the action came with, and what the page lists."""
        stores = {
            "shortlist": self.entries,
            "minutes": [*entries_of(self.minutes), *self.unreadable_minutes],
        }
        had = action.get("fisheries") or {}
        used = {candidate.fishery for candidate in self.candidates}
        own = {name: scenario for name, scenario in self.fisheries.items() if OWN + name in used}
        workshop = Workshop(tuple(self.candidates), own, minutes=self.minutes)
        self.set_option("shortlist", to_link(workshop) if self.candidates else None)
        return {
            **{name: held for name, held in stores.items() if held != (action.get(name) or [])},
            "newFisheries": {n: table for n, table in self.tables.items() if n not in had} or None,
            "items": listing.items(self.candidates, self.tables),
            "problems": [problem for _, problem in self.unreadable],
            "offers": listing.offers(self.tables),
            "changes": self.changes,
            "resets": self.resets,
            **self.extras,
        }


def desk_of(view: View, entries: Any, tables: Any, minutes: Any = None) -> Desk:
    desk = Desk(view, dict(tables) if isinstance(tables, dict) else {})
    for entry in entries if isinstance(entries, list) else []:
        try:
            candidate = from_entry(entry)
        except InputError as error:
            desk.unreadable.append((entry, str(error)))
        else:
            desk.candidates.append(candidate.renamed(free_name(candidate.name, desk.names)))
    readable: list[Minute] = []
    for entry in minutes if isinstance(minutes, list) else []:
        try:
            readable += minutes_from([entry])
        except InputError:
            desk.unreadable_minutes.append(entry)
    desk.minutes = combined((), readable)
    return desk
