"""A participant's side of a room. `key` is the device's secret, and `room` the id it was given."""

from datetime import date
from typing import Any

from components.capacity import JOB
from components.pages.workshop.discussion import rule_text
from components.pages.workshop.meeting import outcome_text
from engine.basics.errors import InputError
from engine.runs.budget import spending
from engine.runs.results import run
from engine.workshop.candidates import rule_changes, tidy_name
from engine.workshop.comparison import overall
from engine.workshop.minutes import Proposal, entries_of
from engine.workshop.rooms import as_participant, hashed


def phone_state(body: dict[str, Any]) -> dict[str, Any]:
    """Of an open round it holds this device's own answer, and no other."""
    with as_participant(body.get("room"), body.get("key")) as participant:
        room = participant.room
        asked, revealed = room.open_round, room.rounds(revealed=True)
        return {
            "title": room.title,
            "group": participant.group,
            "proposals": entries_of(participant.proposals),
            "round": asked and asked.model_dump(mode="json"),
            "answer": participant.own_answer,
            "result": revealed[-1].model_dump(mode="json") if revealed else None,
        }


def propose(body: dict[str, Any]) -> None:
    """The rule is run on the room's own scenario, so no device can change an assumption."""
    with as_participant(body.get("room"), body.get("key")) as participant:
        start, group, fishery = participant.room.start, participant.group, participant.room.fishery
    if not isinstance(body.get("settings"), dict):
        raise InputError("The page sent no rule. Reload it.")
    changes = rule_changes(start.scenario, body["settings"])
    scenario = start.changed(changes).scenario
    with spending(JOB):
        row = overall(run(scenario))
    proposal = Proposal(
        id=hashed(body.get("id")),
        day=date.today(),
        fishery=fishery,
        group=group,
        name=tidy_name(str(body.get("name") or "").strip() or group),
        rule=rule_text(scenario, [key for key in changes if key.startswith("stock.")]),
        settings=changes,
        result=outcome_text(row),
        verdict=row["verdict"],
    )
    with as_participant(body["room"], body["key"], writing=True) as participant:
        participant.propose(proposal)


def answer(body: dict[str, Any]) -> None:
    with as_participant(body.get("room"), body.get("key"), writing=True) as participant:
        participant.answer(body.get("round"), body.get("answer"))
