"""Changes to the shortlist on the workshop page. None of them can lose a candidate unasked.

The browser's store is the shortlist. A packed copy goes among the page's settings, so that the
address bar is always a link to it. That copy is read back only when someone opens it as a link.
"""

import base64
from collections.abc import Callable
from dataclasses import replace

from callbacks.pages.workshop.desk import Action, Desk
from components.page import OPTION, OWN
from components.pages.workshop import listing
from components.pages.workshop.options import Options
from engine.basics.errors import InputError
from engine.basics.parameters import validated
from engine.workshop.candidates import tidy_name
from engine.workshop.formats import Workshop, from_file, from_link, to_file


def _open_link(desk: Desk, action: Action) -> None:
    workshop, had = from_link(str(action["link"])), len(desk.candidates)
    new = [c for c in workshop.shortlist if not any(map(c.is_copy_of, desk.candidates))]
    # A link that brings nothing new cannot bring back a fishery that was removed.
    used = {candidate.fishery for candidate in new}
    fisheries = {name: s for name, s in workshop.fisheries.items() if OWN + name in used}
    desk.take_in(workshop.shortlist, fisheries, workshop.minutes)
    if had and (added := len(desk.candidates) - had):
        desk.tell(f"This link added {added} to your shortlist. Your own are kept.")


def _open_file(desk: Desk, action: Action) -> None:
    name = f"'{str(action['name'])[:120]}'"
    workshop = from_file(base64.b64decode(action["content"]), name)
    try:
        validated(Options, workshop.view, "view")
    except InputError as error:
        raise InputError(f"{name} cannot be opened. {error}") from None
    kept = " Your own candidates are kept." * bool(desk.candidates)
    desk.take_in(workshop.shortlist, workshop.fisheries, workshop.minutes)
    for option, value in workshop.view.items():
        desk.set_option(option, value)
    desk.resets = [OPTION]
    desk.tell(f"Opened {name}.{kept}")


def _save(desk: Desk, action: Action) -> None:
    options = desk.view.options.model_dump(mode="json", exclude={"shortlist", "tab"})
    text = to_file(Workshop(tuple(desk.candidates), desk.fisheries, options, desk.minutes))
    desk.extras["file"] = {"name": "hcr-workshop.json", "text": text}


def _remove(desk: Desk, action: Action) -> None:
    """The browser gets the entry back, so that it can undo this."""
    labels = [*desk.names, *(problem for _, problem in desk.unreadable)]
    if action["name"] not in labels:
        return
    place = labels.index(action["name"])
    desk.extras["removed"] = {"place": place, "entry": desk.entries[place]}
    if place < len(desk.candidates):
        del desk.candidates[place]
    else:
        del desk.unreadable[place - len(desk.candidates)]


def _rename(desk: Desk, action: Action) -> None:
    old, new = action["name"], tidy_name(action["to"])
    if new != old and new in desk.names:
        raise InputError(f"'{new}' is already on the shortlist. Choose another name.")
    desk.candidates = [c.renamed(new) if c.name == old else c for c in desk.candidates]
    if desk.view.options.candidate == old:
        desk.set_option("candidate", new)


def _pin(desk: Desk, action: Action) -> None:
    """A point of the frontier, or a tuned rule."""
    start = desk.discussion().candidate
    if start.name != action["start"]:
        raise InputError("The shortlist has changed. Choose the setting again.")
    name = tidy_name(action["name"])
    desk.add(replace(start.changed(action["values"]), name=name))
    desk.tell(f"Pinned '{name}'. The shortlist now has {len(desk.candidates)}.")


def _add(desk: Desk, action: Action) -> None:
    desk.add(listing.as_it_stands(str(action["fishery"]), desk.fisheries, desk.names))


def _example(desk: Desk, action: Action) -> None:
    desk.take_in(listing.example(), {})


ACTIONS: dict[str, Callable[[Desk, Action], None]] = {
    "open-link": _open_link,
    "open-file": _open_file,
    "save": _save,
    "remove": _remove,
    "rename": _rename,
    "pin": _pin,
    "add": _add,
    "example": _example,
    "refresh": lambda desk, action: None,
}
