"""What the workshop page asks for outside Dash's callbacks, so that each gets its own reply."""

import time
from contextlib import suppress
from typing import Any

from flask import Blueprint, request

from callbacks.pages.workshop import participant, room, shortlist
from callbacks.pages.workshop.addresses import invitation
from callbacks.pages.workshop.desk import desk_of
from callbacks.pages.workshop.replies import replies
from callbacks.views import explain
from components.pages.workshop.layout import PAGE
from engine.basics.errors import InputError
from engine.workshop.room_store import delete_expired
from engine.workshop.rooms import NoRoom, as_facilitator, join

_ACTIONS = shortlist.ACTIONS | room.ACTIONS
_SWEEP_SECONDS = 60
_next_sweep = 0.0

routes = Blueprint("workshop", __name__)


@routes.before_app_request
def sweep_rooms() -> None:
    """On any request, so that an abandoned room is deleted even if nobody opens another."""
    global _next_sweep
    if time.monotonic() >= _next_sweep:
        _next_sweep = time.monotonic() + _SWEEP_SECONDS
        delete_expired()


@routes.post("/_desk")
@replies(most_bytes=None)
def act(action: dict[str, Any]) -> dict[str, Any]:
    if action.get("do") not in _ACTIONS:
        raise InputError("The page asked for something unknown. Reload it.")
    held = [action.get(name) for name in ("shortlist", "fisheries", "minutes")]
    desk = desk_of(PAGE.view(action), *held)
    try:
        _ACTIONS[action["do"]](desk, action)
    except Exception as error:
        desk = desk_of(desk.view, *held)
        desk.tell(
            explain(error) + " Your shortlist is unchanged." * action["do"].startswith("open-"),
            good=False,
        )
    if action.get("key"):
        room.keep_minutes(desk, action["key"])
    return desk.reply(action)


@routes.post("/_room/projector")
@replies()
def projector(body: dict[str, Any]) -> dict[str, Any]:
    with suppress(NoRoom):
        return {"room": room.projector_state(body.get("key"))}
    return {"room": None}


@routes.post("/_room/invitation")
@replies()
def invite(body: dict[str, Any]) -> dict[str, Any]:
    with as_facilitator(body.get("key")) as facilitator:
        code = facilitator.room.code
    # Servers put the address that they are bound to here.
    listening_on = request.environ["SERVER_NAME"]
    return invitation(code, str(body.get("page")), listening_on, str(body.get("chosen") or ""))


@routes.post("/_room/join")
@replies()
def join_room(body: dict[str, Any]) -> dict[str, Any]:
    caller = request.remote_addr or ""
    return {"room": join(body.get("code"), body.get("key"), body.get("group"), caller)}


@routes.post("/_room/phone")
@replies()
def phone(body: dict[str, Any]) -> dict[str, Any]:
    with suppress(NoRoom):
        return {"room": participant.phone_state(body)}
    return {"room": None}


@routes.post("/_room/propose")
@replies()
def propose(body: dict[str, Any]) -> dict[str, Any]:
    participant.propose(body)
    return {"sent": True}


@routes.post("/_room/answer")
@replies()
def answer(body: dict[str, Any]) -> dict[str, Any]:
    participant.answer(body)
    return {"sent": True}
