"""A cache on disk that is bounded in size, never unpickles, and may fail without harm."""

import hashlib
import json
import os
import sqlite3
import stat
import tempfile
import threading
import time
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import diskcache
from diskcache.core import MODE_RAW
from filelock import FileLock

from engine import VERSION
from engine.basics.environment import whole_number

T = TypeVar("T")

_DEFAULT_MEGABYTES = 512
_MAX_ENTRY_BYTES = 50_000_000
# A request waits this long for another that is computing the same thing, then does it itself.
_WAIT_SECONDS = 60
_RETRY_SECONDS = 5
_FAULTS = (OSError, sqlite3.Error, diskcache.Timeout)


class _BytesOnly(diskcache.Disk):
    """Keeps bytes in the database. diskcache's own disks unpickle what they find there."""

    def put(self, key: str) -> tuple[str, bool]:
        return key, True

    def get(self, key: Any, raw: bool) -> Any:
        return key

    def store(self, value: bytes, read: bool, key: Any = None) -> tuple[int, int, None, bytes]:
        return 0, MODE_RAW, None, value

    def fetch(self, mode: int, filename: Any, value: Any, read: bool) -> bytes | None:
        return value if mode == MODE_RAW and isinstance(value, bytes) else None

    def remove(self, file_path: str) -> None:
        """No entry has a file, so a path in the database is not ours to delete."""


class Store:
    """JSON values by text key. Any fault reads as a miss, and a damaged database is replaced."""

    def __init__(self, folder: Path, megabytes: float) -> None:
        self.folder, self._bytes = folder, int(megabytes * 1e6)
        self._database = folder / diskcache.core.DBNAME
        self._cache: diskcache.Cache | None = None
        self._identity, self._retry_at = 0, 0.0
        self._opening = threading.Lock()

    def get(self, key: str) -> Any:
        """The value, or None."""
        packed = self._use(lambda disk: disk.get(key)) or b""
        try:
            stored_key, value = json.loads(zlib.decompress(packed))
        except (TypeError, ValueError, zlib.error):
            return None
        # zlib's checksum vouches for the content, and this for its place.
        return value if stored_key == key else None

    def set(self, key: str, value: Any) -> bool:
        """Whether the value was kept."""
        return self.set_all({key: value})

    def set_all(self, values: Mapping[str, Any]) -> bool:
        """In one transaction. Whether all were kept."""
        # Checksummed but not compressed, which would take a tenth of a slider's answer.
        packed = {k: zlib.compress(json.dumps([k, v]).encode(), 0) for k, v in values.items()}
        most = min(_MAX_ENTRY_BYTES, self._bytes // 4)

        def write(disk: diskcache.Cache) -> bool:
            with disk.transact():
                kept = [len(data) <= most and disk.set(key, data) for key, data in packed.items()]
            return all(kept)

        return bool(self._use(write))

    def delete(self, key: str) -> None:
        self._use(lambda disk: disk.delete(key))

    @contextmanager
    def alone(self, key: str) -> Iterator[None]:
        """Hold off other threads and processes that want this key. A dead holder lets go."""
        # A few thousand lock files at most, however many keys there are.
        lock = FileLock(self.folder / "locks" / f"{key[:3]}.lock")
        with suppress(*_FAULTS):
            lock.acquire(timeout=_WAIT_SECONDS, poll_interval=0.005)
        try:
            yield
        finally:
            with suppress(*_FAULTS):
                lock.release()

    def _use(self, action: Callable[[diskcache.Cache], T]) -> T | None:
        try:
            disk = self._open()
            return None if disk is None else action(disk)
        except _FAULTS as fault:
            self._cache, self._retry_at = None, time.monotonic() + _RETRY_SECONDS
            if type(fault) is sqlite3.DatabaseError or "no such" in str(fault):
                self._retry_at = 0.0
                for damaged in self.folder.glob(f"{self._database.name}*"):
                    with suppress(OSError):
                        damaged.unlink()
            return None

    def _open(self) -> diskcache.Cache | None:
        with self._opening:
            identity = self._database.stat().st_ino if self._database.exists() else 0
            if self._cache is None or identity != self._identity:
                if time.monotonic() < self._retry_at:
                    return None
                self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
                self._cache = diskcache.Cache(
                    self.folder, timeout=1, disk=_BytesOnly, size_limit=self._bytes
                )
                self._identity = self._database.stat().st_ino
            return self._cache


def store() -> Store:
    """The cache in HCR_CACHE_DIR, of at most HCR_CACHE_MB."""
    megabytes = whole_number("HCR_CACHE_MB", _DEFAULT_MEGABYTES)
    return _store(os.environ.get("HCR_CACHE_DIR", ""), megabytes, os.getpid())


@cache
def _store(folder: str, megabytes: int, process: int) -> Store:
    # Keyed on the process, because a database connection does not survive a fork.
    return Store(Path(folder) if folder else _private_folder(), megabytes)


def _private_folder() -> Path:
    """In the user's own cache folder, or where that cannot be written, among temporary files."""
    with suppress(OSError, RuntimeError):
        home = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
        folder = Path(home or Path.home() / ".cache") / "hcr-explorer"
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        if os.access(folder, os.W_OK):
            return folder
    with suppress(OSError):
        user = os.getuid() if hasattr(os, "getuid") else 0
        folder = Path(tempfile.gettempdir()) / f"hcr-explorer-{user}"
        folder.mkdir(mode=0o700, exist_ok=True)
        found = folder.lstat()
        ours = stat.S_ISDIR(found.st_mode) and found.st_uid == user and not found.st_mode & 0o077
        return folder if ours else Path(tempfile.mkdtemp(prefix="hcr-explorer-"))
    return Path(os.devnull) / "hcr-explorer"


@cache
def engine_version() -> str:
    """The release and a digest of the engine's source, so that no edit meets an old result."""
    root = Path(__file__).parents[1]
    digest = hashlib.sha256()
    for path in sorted(root.rglob("*.py")):
        digest.update(path.read_bytes())
    return f"{VERSION}+{digest.hexdigest()[:16]}"


def key_for(*parts: Any) -> str:
    """The cache key of some JSON values under this engine."""
    return hashlib.sha256(json.dumps([engine_version(), *parts]).encode()).hexdigest()


def cached(key_parts: Any, compute: Callable[[], T]) -> T:
    """`compute()`, a JSON value, worked out once however many ask for it at the same time."""
    key, disk = key_for(key_parts), store()
    if (found := disk.get(key)) is not None:
        return found
    if getattr(_thread, "computing", False):
        # Waiting for a second lock while holding one could deadlock.
        disk.set(key, value := compute())
        return value
    with disk.alone(key):
        if (found := disk.get(key)) is not None:
            return found
        _thread.computing = True
        try:
            disk.set(key, value := compute())
        finally:
            _thread.computing = False
        return value


_thread = threading.local()
