"""The facilitator's side of a room. An action's `key` is the secret of their browser."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from datetime import date
from typing import Any

from callbacks.pages.workshop.desk import Action, Desk
from callbacks.pages.workshop.tabs import check_size
from components.capacity import JOB
from components.pages.workshop import listing, meeting
from components.pages.workshop.discussion import chosen
from engine.basics.errors import InputError
from engine.runs.budget import spending
from engine.workshop.candidates import free_name
from engine.workshop.minutes import Minute, Round, combined, entries_of
from engine.workshop.rooms import NoRoom, as_facilitator, hashed, open_room


def _open(desk: Desk, action: Action) -> None:
    """On a candidate's assumptions, or on a fishery, which then joins the shortlist."""
    if "fishery" in action:
        start = listing.as_it_stands(str(action["fishery"]), desk.fisheries, desk.names)
        desk.add(start)
    else:
        start = desk.candidates[desk.names.index(chosen(action["name"], desk.names))]
    check_size(start.scenario)
    open_room(action["key"], start, listing.fishery_title(start))


def _accept(desk: Desk, action: Action) -> None:
    with as_facilitator(action["key"], writing=True) as facilitator:
        proposal = facilitator.proposal(action["id"])
        changed = facilitator.room.start.changed(proposal.settings)
        candidate = replace(changed, name=proposal.name, proposer=proposal.group)
        if not any(map(candidate.is_copy_of, desk.candidates)):
            desk.add(candidate.renamed(free_name(candidate.name, desk.names)))
        facilitator.decide(proposal, "accepted")
        if desk.view.options.stocks != facilitator.room.fishery:
            desk.set_option("stocks", facilitator.room.fishery)


def _dismiss(desk: Desk, action: Action) -> None:
    with as_facilitator(action["key"], writing=True) as facilitator:
        proposal = facilitator.proposal(action["id"])
        if proposal.outcome == "waiting":
            facilitator.decide(proposal, "dismissed")


def _ask(desk: Desk, action: Action) -> None:
    with as_facilitator(action["key"]) as facilitator:
        fishery = facilitator.room.fishery
    with spending(JOB):
        discussion = desk.discussion(stocks=fishery)
        if discussion.fishery != fishery:
            raise InputError(
                "The shortlist has no candidate for this room's fishery. Accept one first."
            )
        choices = meeting.CHOICES[action["kind"]](discussion)
    round_ = Round(
        id=hashed(action["id"]),
        day=date.today(),
        fishery=fishery,
        kind=action["kind"],
        choices=choices,
    )
    with as_facilitator(action["key"], writing=True) as facilitator:
        facilitator.ask(round_)


def _end_round(desk: Desk, action: Action) -> None:
    with as_facilitator(action["key"], writing=True) as facilitator:
        facilitator.end_round(action["id"], reveal=action["do"] == "reveal")


def _close(desk: Desk, action: Action) -> None:
    with suppress(NoRoom), as_facilitator(action["key"], writing=True) as facilitator:
        _record(desk, facilitator.minutes)
        facilitator.close()
    desk.tell("The room is deleted from the server. Its record stays with your shortlist.")


ACTIONS: dict[str, Callable[[Desk, Action], None]] = {
    "open-room": _open,
    "accept": _accept,
    "dismiss": _dismiss,
    "ask": _ask,
    "reveal": _end_round,
    "cancel-round": _end_round,
    "close-room": _close,
}


def keep_minutes(desk: Desk, key: Any) -> None:
    """After any action, so that the browser's record is whole even if a reply was lost."""
    with suppress(InputError), as_facilitator(key) as facilitator:
        _record(desk, facilitator.minutes)


def _record(desk: Desk, minutes: list[Minute]) -> None:
    known = {minute.id for minute in desk.minutes}
    desk.minutes = combined(desk.minutes, minutes)
    groups = list(desk.view.options.groups)
    for minute in minutes:
        if isinstance(minute, Round) and minute.kind == "points" and minute.id not in known:
            groups = minute.weighing(groups)
            desk.set_option("groups", [group.model_dump() for group in groups])


def projector_state(key: Any) -> dict[str, Any]:
    with as_facilitator(key) as facilitator:
        room = facilitator.room
        return {
            "code": room.code,
            "title": room.title,
            "expires": room.expires,
            "devices": room.count("devices"),
            "groups": facilitator.groups,
            "round": room.open_round and room.open_round.model_dump(mode="json"),
            "answers": room.count("answers"),
            "minutes": entries_of(facilitator.minutes),
        }
