"""A room: one fishery, the devices that joined it, their proposals and their answers.

Each browser makes its own secret key, and names what it sends, so any request can be repeated
after a lost reply without counting twice. Only hashes of the keys are stored.
"""

import hashlib
import json
import secrets
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from sqlite3 import Connection
from typing import Any

from engine.basics.errors import InputError
from engine.workshop.candidates import Candidate, fishery_of, from_entry, tidy_name
from engine.workshop.minutes import Minute, Proposal, Round
from engine.workshop.priorities import MAX_GROUP_NAME, MAX_GROUPS
from engine.workshop.room_store import transaction

HOURS = 48
MAX_ROOMS = 50
MAX_DEVICES = MAX_GROUPS
MAX_PROPOSALS = 300
MAX_WAITING_FROM_A_DEVICE = 3
MAX_ROUNDS = 30
MAX_FISHERY_BYTES = 2_000_000
MAX_WRONG_CODES_A_MINUTE = 20
# No letter that reads like a digit, and no vowel to spell a word: 27 ** 8 is 280 billion codes.
_CODE_LETTERS, _CODE_LENGTH = "23456789BCDFGHJKMNPQRSTVWXZ", 8


class NoRoom(InputError):
    """The same whether it never existed, has closed or belongs to someone else."""

    def __init__(self) -> None:
        super().__init__("This room has closed, or is not open to this browser.")


@dataclass(frozen=True)
class Room:
    """An open room, inside one transaction."""

    database: Connection
    # A long secret that lets those who joined see the fishery.
    id: str
    code: str
    expires: float
    fishery: str
    title: str

    def rows(self, statement: str, **values: Any) -> list[Any]:
        return self.database.execute(statement, {"room": self.id, **values}).fetchall()

    def count(self, table: str) -> int:
        return int(self.rows(f"SELECT count(*) FROM {table} WHERE room = :room")[0][0])

    @property
    def start(self) -> Candidate:
        """The candidate whose assumptions every proposal shares."""
        return from_entry(json.loads(self.rows("SELECT start FROM rooms WHERE id = :room")[0][0]))

    def proposals(self, device: str | None = None) -> list[Proposal]:
        found = self.rows(
            "SELECT body FROM proposals WHERE room = :room AND device = ifnull(:device, device) "
            "ORDER BY rowid",
            device=device,
        )
        return [Proposal.model_validate_json(body) for (body,) in found]

    def rounds(self, *, revealed: bool) -> list[Round]:
        found = self.rows(
            "SELECT body FROM rounds WHERE room = :room AND revealed = :revealed ORDER BY rowid",
            revealed=revealed,
        )
        return [Round.model_validate_json(body) for (body,) in found]

    @property
    def open_round(self) -> Round | None:
        return next(iter(self.rounds(revealed=False)), None)


@dataclass(frozen=True)
class Facilitator:
    """What only the browser that opened the room can do. Even it cannot read hidden answers."""

    room: Room

    @property
    def minutes(self) -> list[Minute]:
        return [*self.room.proposals(), *self.room.rounds(revealed=True)]

    @property
    def groups(self) -> list[str]:
        found = self.room.rows("SELECT name FROM devices WHERE room = :room ORDER BY rowid")
        return list(dict.fromkeys(name for (name,) in found))

    def proposal(self, id: Any) -> Proposal:
        for proposal in self.room.proposals():
            if proposal.id == id:
                return proposal
        raise InputError("This room has no such proposal.")

    def decide(self, proposal: Proposal, outcome: str) -> None:
        self.room.rows(
            "UPDATE proposals SET body = :body WHERE room = :room AND id = :id",
            id=proposal.id,
            body=proposal.model_copy(update={"outcome": outcome}).model_dump_json(),
        )

    def ask(self, round_: Round) -> None:
        if self.room.rows("SELECT 1 FROM rounds WHERE room = :room AND id = :id", id=round_.id):
            return
        if self.room.open_round:
            raise InputError("A round is still open. Reveal it or cancel it first.")
        if self.room.count("rounds") >= MAX_ROUNDS:
            raise InputError(f"A room holds at most {MAX_ROUNDS} rounds. Open a new room.")
        self.room.rows(
            "INSERT INTO rounds VALUES (:room, :id, :body, 0)",
            id=round_.id,
            body=round_.model_dump_json(),
        )

    def end_round(self, id: Any, *, reveal: bool) -> None:
        """Either way the single answers are deleted. A revealed round keeps each group's sums."""
        round_ = self.room.open_round
        if round_ is None or round_.id != id:
            return
        answers = self.room.rows(
            "SELECT name, body FROM answers JOIN devices USING (room, device) WHERE room = :room "
            "ORDER BY devices.rowid"
        )
        if reveal and not answers:
            raise InputError("Nobody has answered yet.")
        self.room.rows("DELETE FROM answers WHERE room = :room")
        self.room.rows("DELETE FROM rounds WHERE room = :room AND NOT revealed")
        if reveal:
            counted = round_.counted((name, json.loads(body)) for name, body in answers)
            self.room.rows(
                "INSERT INTO rounds VALUES (:room, :id, :body, 1)",
                id=id,
                body=counted.model_dump_json(),
            )

    def close(self) -> None:
        self.room.rows("DELETE FROM rooms WHERE id = :room")


@dataclass(frozen=True)
class Participant:
    """What one device that has joined can do."""

    room: Room
    device: str
    group: str

    @property
    def proposals(self) -> list[Proposal]:
        return self.room.proposals(self.device)

    @property
    def own_answer(self) -> dict[str, int] | None:
        found = self.room.rows(
            "SELECT body FROM answers WHERE room = :room AND device = :device", device=self.device
        )
        return json.loads(found[0][0]) if found else None

    def propose(self, proposal: Proposal) -> None:
        waiting = [own for own in self.proposals if own.outcome == "waiting"]
        if any(proposal.id == known.id for known in self.room.proposals()) or any(
            (own.name, own.settings) == (proposal.name, proposal.settings) for own in waiting
        ):
            return
        if len(waiting) >= MAX_WAITING_FROM_A_DEVICE:
            raise InputError(
                f"You have {len(waiting)} rules waiting, which is the limit. Send another when the "
                "facilitator has accepted or dismissed one."
            )
        if self.room.count("proposals") >= MAX_PROPOSALS:
            raise InputError(f"This room has reached its limit of {MAX_PROPOSALS} proposals.")
        self.room.rows(
            "INSERT INTO proposals VALUES (:room, :id, :device, :body)",
            id=proposal.id,
            device=self.device,
            body=proposal.model_dump_json(),
        )

    def answer(self, round_id: Any, answer: Any) -> None:
        round_ = self.room.open_round
        if round_ is None or round_.id != round_id:
            raise InputError("That round has ended, so this answer was not counted.")
        self.room.rows(
            "REPLACE INTO answers VALUES (:room, :device, :body)",
            device=self.device,
            body=json.dumps(round_.checked(answer)),
        )


def open_room(key: Any, start: Candidate, title: str) -> None:
    """Nothing happens if this key has a room already."""
    entry = json.dumps(start.entry())
    if len(entry) > MAX_FISHERY_BYTES:
        raise InputError(f"A room's fishery may be at most {MAX_FISHERY_BYTES // 10**6} MB.")
    owner, now = hashed(key), time.time()
    with transaction(creating=True) as database:
        database.execute("DELETE FROM rooms WHERE expires <= ?", [now])
        taken = dict(database.execute("SELECT facilitator, code FROM rooms").fetchall())
        if owner in taken:
            return
        if len(taken) >= MAX_ROOMS:
            raise InputError(f"This server has {MAX_ROOMS} open rooms, which is its limit.")
        code = ""
        while not code or code in taken.values():
            code = "".join(secrets.choice(_CODE_LETTERS) for _ in range(_CODE_LENGTH))
        # The prefix keeps a link from reading it as a number.
        identity = (f"r{secrets.token_hex(16)}", code, owner, now + HOURS * 3600)
        database.execute(
            "INSERT INTO rooms VALUES (?, ?, ?, ?, ?, ?, ?)",
            [*identity, fishery_of(start.scenario), title, entry],
        )


def join(code: Any, key: Any, group: Any, caller: str) -> str:
    """The room's id. `caller` is the network address, which may try only a few wrong codes."""
    device, name = hashed(key), tidy_name(group, "A group", MAX_GROUP_NAME)
    letters = "".join(c for c in str(code).upper() if c.isascii() and c.isalnum())
    with transaction(writing=True) as database:
        room = _find_by_code(database, letters, hashlib.sha256(caller.encode()).hexdigest())
        if room:
            others = room.rows(
                "SELECT name FROM devices WHERE room = :room AND device != :device", device=device
            )
            if len(others) >= MAX_DEVICES:
                raise InputError(f"This room is full: its limit is {MAX_DEVICES} devices.")
            room.rows(
                "INSERT INTO devices VALUES (:room, :device, :name) "
                "ON CONFLICT (room, device) DO UPDATE SET name = :name",
                device=device,
                # "fishers" joins "Fishers".
                name=next((n for (n,) in others if n.casefold() == name.casefold()), name),
            )
            return room.id
    raise InputError("No open room has this code. Check it against the projector.")


def _find_by_code(database: Connection, code: str, caller: str) -> Room | None:
    now = time.time()
    database.execute("DELETE FROM wrong_codes WHERE time < ?", [now - 60])
    tries = database.execute("SELECT count(*) FROM wrong_codes WHERE caller = ?", [caller])
    if tries.fetchone()[0] >= MAX_WRONG_CODES_A_MINUTE:
        raise InputError("Too many wrong codes were tried from here. Wait a minute.")
    try:
        return _room(database, "code", code)
    except NoRoom:
        # Filed under the room that lasts longest, so that none outlives the rooms.
        database.execute(
            "INSERT INTO wrong_codes SELECT id, ?, ? FROM rooms ORDER BY expires DESC LIMIT 1",
            [caller, now],
        )
        return None


@contextmanager
def as_facilitator(key: Any, *, writing: bool = False) -> Iterator[Facilitator]:
    with transaction(writing=writing) as database:
        yield Facilitator(_room(database, "facilitator", hashed(key)))


@contextmanager
def as_participant(room_id: Any, key: Any, *, writing: bool = False) -> Iterator[Participant]:
    with transaction(writing=writing) as database:
        room, device = _room(database, "id", room_id), hashed(key)
        found = room.rows(
            "SELECT name FROM devices WHERE room = :room AND device = :device", device=device
        )
        if not found:
            raise NoRoom
        yield Participant(room, device, found[0][0])


def start_of(room_id: str) -> Candidate:
    with transaction() as database:
        return _room(database, "id", room_id).start


def hashed(key: Any) -> str:
    if not (isinstance(key, str) and 32 <= len(key) <= 64 and key.isascii()):
        raise NoRoom
    return hashlib.sha256(key.encode()).hexdigest()[:32]


def _room(database: Connection, column: str, value: Any) -> Room:
    found = database.execute(
        f"SELECT id, code, expires, fishery, title FROM rooms WHERE {column} = ? AND expires > ?",
        [str(value).encode("ascii", "replace").decode(), time.time()],
    ).fetchone()
    if found is None:
        raise NoRoom
    return Room(database, *found)
