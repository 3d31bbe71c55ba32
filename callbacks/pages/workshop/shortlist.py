"""Changes to the shortlist on the workshop page. None of them can lose a candidate unasked.

The browser's store is the shortlist. A packed copy goes among the page's settings, so that the
address bar is always a link to it.
"""

import base64
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from dash import Input, Output, State, callback, set_props
from dash.exceptions import PreventUpdate

from callbacks.pages.workshop.tabs import discussion_of
from callbacks.views import explain, tell
from components.page import OPTION, OWN, View
from components.pages.workshop import listing
from components.pages.workshop.layout import PAGE
from components.pages.workshop.options import Options
from components.shell import FISHERIES, MAX_SHORTLIST, SHORTLIST
from engine.basics.errors import InputError
from engine.basics.parameters import validated
from engine.scenarios.files import from_table, to_table
from engine.scenarios.scenario import Scenario
from engine.workshop.candidates import (
    Candidate,
    free_name,
    from_entry,
    joined,
    tidy_name,
    variants_of,
)
from engine.workshop.formats import Workshop, from_file, from_link, to_file, to_link


@dataclass
class Desk:
    """What one browser holds, while an action works on it."""

    view: View
    candidates: list[Candidate]
    # Entries that this release cannot read, with the reason. They are kept until removed.
    unreadable: list[tuple[Any, str]]
    tables: dict[str, Any]
    # Options to change, and the start of the names of those to forget first.
    changes: dict[str, Any] = field(default_factory=dict)
    resets: list[str] = field(default_factory=list)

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

    def add(self, candidate: Candidate) -> None:
        if any(candidate.name == other.name for other in self.candidates):
            raise InputError(
                f"'{candidate.name}' is already on the shortlist. Choose another name."
            )
        if len(self.candidates) >= MAX_SHORTLIST:
            raise InputError(f"The shortlist is full at {MAX_SHORTLIST}. Remove one first.")
        self.candidates.append(candidate)

    def take_in(self, shortlist: Sequence[Candidate], fisheries: Mapping[str, Scenario]) -> None:
        """A fishery whose name is taken by another gets a number."""
        known, tables, renamed = self.fisheries, dict(self.tables), {}
        for name, scenario in fisheries.items():
            free = next(n for n in variants_of(name) if n not in tables or known.get(n) == scenario)
            tables[free], renamed[OWN + name] = to_table(scenario), OWN + free
        arriving = [replace(c, fishery=renamed.get(c.fishery, c.fishery)) for c in shortlist]
        self.candidates, self.tables = joined(arriving, self.candidates), tables


def _open_link(desk: Desk, action: dict[str, Any]) -> None:
    if not desk.view.options.shortlist:
        return
    workshop = from_link(desk.view.options.shortlist)
    had = {candidate.name: candidate.scenario for candidate in desk.candidates}
    new = [c for c in workshop.shortlist if had.get(c.name) != c.scenario]
    if new:
        # A reload brings nothing new, and so cannot bring back a fishery that was deleted.
        used = {candidate.fishery for candidate in new}
        desk.take_in(
            workshop.shortlist, {n: s for n, s in workshop.fisheries.items() if OWN + n in used}
        )
    if new and had:
        tell(f"This link added {len(new)} to your shortlist. Your own are kept.", good=True)


def _open_file(desk: Desk, action: dict[str, Any]) -> None:
    name = f"'{str(action['name'])[:120]}'"
    workshop = from_file(base64.b64decode(action["content"]), name)
    try:
        validated(Options, workshop.view, "view")
    except InputError as error:
        raise InputError(f"{name} cannot be opened. {error}") from None
    kept = " Your own candidates are kept." * bool(desk.candidates)
    desk.take_in(workshop.shortlist, workshop.fisheries)
    desk.changes = {OPTION + option: value for option, value in workshop.view.items()}
    desk.resets = [OPTION]
    tell(f"Opened {name}.{kept}", good=True)


def _save(desk: Desk, action: dict[str, Any]) -> None:
    options = desk.view.options.model_dump(mode="json", exclude={"shortlist", "tab"})
    text = to_file(Workshop(tuple(desk.candidates), desk.fisheries, options))
    file = {"name": "hcr-workshop.json", "text": text, "time": action.get("time")}
    set_props("ws-saved-file", {"file": file})


def _remove(desk: Desk, action: dict[str, Any]) -> None:
    desk.candidates = [c for c in desk.candidates if c.name != action["name"]]
    desk.unreadable = [pair for pair in desk.unreadable if pair[1] != action.get("problem")]


def _restore(desk: Desk, action: dict[str, Any]) -> None:
    """Undo a removal."""
    desk.take_in(from_link(str(action["link"])).shortlist, {})


def _rename(desk: Desk, action: dict[str, Any]) -> None:
    old, new = action["name"], tidy_name(action["to"])
    if new != old and any(candidate.name == new for candidate in desk.candidates):
        raise InputError(f"'{new}' is already on the shortlist. Choose another name.")
    desk.candidates = [replace(c, name=new) if c.name == old else c for c in desk.candidates]
    if desk.view.options.candidate == old:
        desk.changes = {"view.candidate": new}


def _pin(desk: Desk, action: dict[str, Any]) -> None:
    """A point of the frontier, or a tuned rule."""
    discussion = discussion_of(desk.view)
    if discussion is None or discussion.candidate.name != action["start"]:
        raise InputError("The shortlist has changed. Choose the setting again.")
    name = tidy_name(action["name"])
    desk.add(replace(discussion.candidate.changed(action["values"]), name=name))
    tell(f"Pinned '{name}'. The shortlist now has {len(desk.candidates)}.", good=True)


def _add(desk: Desk, action: dict[str, Any]) -> None:
    taken = [candidate.name for candidate in desk.candidates]
    desk.add(listing.as_it_stands(str(action["fishery"]), desk.fisheries, taken))


def _example(desk: Desk, action: dict[str, Any]) -> None:
    desk.take_in(listing.example(), {})


_ACTIONS: dict[str, Callable[[Desk, dict[str, Any]], None]] = {
    "open-link": _open_link,
    "open-file": _open_file,
    "save": _save,
    "remove": _remove,
    "restore": _restore,
    "rename": _rename,
    "pin": _pin,
    "add": _add,
    "example": _example,
    "refresh": lambda desk, action: None,
}


def desk_of(view: View, entries: Any, tables: Any) -> Desk:
    desk = Desk(view, [], [], dict(tables) if isinstance(tables, dict) else {})
    for entry in entries if isinstance(entries, list) else []:
        try:
            candidate = from_entry(entry)
        except InputError as error:
            desk.unreadable.append((entry, str(error)))
        else:
            taken = {other.name for other in desk.candidates}
            free = free_name(candidate.name, taken)
            desk.candidates.append(replace(candidate, name=free))
    return desk


@callback(
    Output("ws-list", "listing"),
    Input("ws-list", "action"),
    State(SHORTLIST, "data"),
    State(FISHERIES, "data"),
    prevent_initial_call=True,
)
def act(action: dict[str, Any] | None, entries: Any, tables: Any) -> dict[str, Any]:
    if not action or action.get("do") not in _ACTIONS:
        raise PreventUpdate
    desk = desk_of(PAGE.view(action), entries, tables)
    before = (list(desk.candidates), list(desk.unreadable), dict(desk.tables))
    try:
        _ACTIONS[action["do"]](desk, action)
    except Exception as error:
        # The browser waits for an answer before it sends the next action.
        opening = action["do"].startswith("open")
        tell(f"{explain(error)}{' Your shortlist is unchanged.' * opening}")
    if (desk.candidates, desk.unreadable) != before[:2]:
        set_props(SHORTLIST, {"data": desk.entries})
    if desk.tables != before[2]:
        set_props(FISHERIES, {"data": desk.tables})
    fisheries = desk.fisheries
    used = {candidate.fishery for candidate in desk.candidates}
    own = {name: scenario for name, scenario in fisheries.items() if OWN + name in used}
    link = to_link(Workshop(tuple(desk.candidates), own)) if desk.candidates else None
    return {
        "items": listing.items(desk.candidates, desk.tables),
        "problems": [problem for _, problem in desk.unreadable],
        "offers": listing.offers(fisheries),
        "changes": desk.changes | {"view.shortlist": link},
        "resets": desk.resets,
        "time": action.get("time"),
    }
