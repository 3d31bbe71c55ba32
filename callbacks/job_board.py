"""Where the server's workers post the state of long jobs for each other: small JSON files."""

import json
import os
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from engine.basics.errors import InputError
from engine.runs.cache import store

# The engine's cache keeps results for longer; these files only hand them over.
KEEP_SECONDS = {"done": 120, "failed": 3, "stopped": 3}
SWEEP_SECONDS = 3600

# What this worker could not write, as on a full disk.
_unwritten: dict[str, dict[str, Any]] = {}


class Board:
    """The files of one job."""

    def __init__(self, key: str) -> None:
        self.key = key
        self.folder = _folder()

    def path(self, suffix: str) -> Path:
        return self.folder / f"{self.key}.{suffix}"

    def status(self) -> dict[str, Any] | None:
        with suppress(OSError, ValueError):
            status = _unwritten.get(self.key) or json.loads(self.path("json").read_bytes())
            if isinstance(status, dict) and {"state", "time"} <= status.keys():
                return status
        return None

    def finished(self) -> dict[str, Any] | None:
        status = self.status()
        if status and time.time() - status["time"] < KEEP_SECONDS.get(status["state"], 0):
            return status
        return None

    def post(self, status: dict[str, Any]) -> None:
        status = {**status, "time": time.time()}
        _unwritten.pop(self.key, None)
        try:
            self.path("new").write_text(json.dumps(status), encoding="utf-8")
            self.path("new").replace(self.path("json"))
        except OSError:
            _unwritten[self.key] = status
        if status["state"] != "running":
            self._sweep()

    def want_for(self, seconds: float) -> None:
        """The deadline is the time stamp of an empty file, which needs no space on the disk."""
        deadline = time.time() + seconds
        with suppress(OSError):
            self.path("wanted").touch()
            os.utime(self.path("wanted"), (deadline, deadline))

    def is_wanted(self) -> bool:
        try:
            return self.path("wanted").stat().st_mtime > time.time()
        except OSError:
            return False

    def _sweep(self) -> None:
        now = time.time()
        for key, status in list(_unwritten.items()):
            if now - status["time"] > KEEP_SECONDS["done"]:
                _unwritten.pop(key, None)
        for path in self.folder.glob("*.*"):
            keep = KEEP_SECONDS["done"] if path.suffix == ".json" else SWEEP_SECONDS
            with suppress(OSError):
                if now - path.stat().st_mtime > keep:
                    path.unlink()


def _folder() -> Path:
    """Beside the cache, or else in a private temporary folder that every worker can name."""
    user = os.getuid() if hasattr(os, "getuid") else 0
    spare = Path(tempfile.gettempdir(), f"hcr-explorer-jobs-{user}")
    cache_folder = store().folder
    for folder in [*([Path(cache_folder, "jobs")] if cache_folder else []), spare]:
        with suppress(OSError):
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            if folder.lstat().st_uid == user and os.access(folder, os.W_OK | os.X_OK):
                return folder
    raise InputError("Long jobs need a folder that the server can write to. Set HCR_CACHE_DIR.")
