"""The SQLite file that holds open rooms for all the server's workers, apart from the cache."""

import os
import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from engine.basics.environment import rooms_are_on
from engine.basics.errors import InputError

_SCHEMA = """
CREATE TABLE IF NOT EXISTS rooms (
    id TEXT PRIMARY KEY, code TEXT UNIQUE, facilitator TEXT UNIQUE, expires REAL,
    fishery TEXT, title TEXT, start TEXT);
CREATE TABLE IF NOT EXISTS devices (
    room TEXT REFERENCES rooms ON DELETE CASCADE, device TEXT, name TEXT,
    PRIMARY KEY (room, device));
CREATE TABLE IF NOT EXISTS proposals (
    room TEXT REFERENCES rooms ON DELETE CASCADE, id TEXT, device TEXT, body TEXT,
    PRIMARY KEY (room, id));
CREATE TABLE IF NOT EXISTS rounds (
    room TEXT REFERENCES rooms ON DELETE CASCADE, id TEXT, body TEXT, revealed INTEGER,
    PRIMARY KEY (room, id));
CREATE TABLE IF NOT EXISTS answers (
    room TEXT REFERENCES rooms ON DELETE CASCADE, device TEXT, body TEXT,
    PRIMARY KEY (room, device));
CREATE TABLE IF NOT EXISTS wrong_codes (
    room TEXT REFERENCES rooms ON DELETE CASCADE, caller TEXT, time REAL);
"""
_WAIT_SECONDS = 30


def _file() -> Path:
    if not (folder := os.environ.get("HCR_ROOMS_DIR")):
        state = os.environ.get("XDG_STATE_HOME") or os.environ.get("LOCALAPPDATA")
        folder = os.path.join(state or os.path.expanduser("~/.local/state"), "hcr-explorer-rooms")
    return Path(folder, "rooms.sqlite")


@contextmanager
def transaction(*, writing: bool = False, creating: bool = False) -> Iterator[sqlite3.Connection]:
    """Writers take turns. Nothing is on the disk until the first room opens."""
    if not rooms_are_on():
        raise InputError("Rooms are turned off on this server.")
    with _opened(writing, creating) as database:
        yield database


@contextmanager
def _opened(writing: bool, creating: bool) -> Iterator[sqlite3.Connection]:
    file = _file()
    try:
        if creating:
            file.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            # Not by `touch`: closing any handle on the file would drop this process's locks.
            with suppress(FileExistsError):
                os.close(os.open(file, os.O_CREAT | os.O_EXCL, 0o600))
        place = file if os.path.isfile(file) else ":memory:"
        with closing(sqlite3.connect(place, _WAIT_SECONDS, isolation_level=None)) as database:
            database.row_factory = sqlite3.Row
            database.executescript(f"PRAGMA foreign_keys = ON; PRAGMA secure_delete = ON;{_SCHEMA}")
            database.execute("BEGIN IMMEDIATE" if writing or creating else "BEGIN")
            yield database
            database.execute("COMMIT")
    except (OSError, sqlite3.DatabaseError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(
            f"The server cannot keep rooms: {cause}. Its operator can set HCR_ROOMS_DIR to a "
            "folder that it can write to."
        ) from None


def delete_expired() -> None:
    """Also where rooms have since been turned off."""
    if os.path.isfile(_file()):
        with suppress(InputError), _opened(writing=True, creating=False) as database:
            database.execute("DELETE FROM rooms WHERE expires <= ?", [time.time()])
