"""How kernels are compiled, and kept on disk between starts."""

import pickle
import zlib
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from numba import njit
from numba.core.serialize import dumps

# Serial, because numba's own threads do not survive a fork. No fast maths, because a future's
# result must not depend on its place in a vector.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy"}


def kernel(function: Callable[..., Any]) -> Any:
    """Compile on first use, and keep the machine code on disk where that is possible."""
    try:
        compiled: Any = njit(cache=True, **_OPTIONS)(function)
    except (RuntimeError, OSError):  # no writable folder
        return njit(**_OPTIONS)(function)
    # numba has no public way to check its cache, and NUMBA_DISABLE_JIT leaves none to check.
    with suppress(AttributeError):
        cache = compiled._cache
        cache._cache_file = _CheckedFiles(cache._cache_file)
        cache.save_overload = _or_not_at_all(cache.save_overload)
    return compiled


def inlined(function: Callable[..., Any]) -> Any:
    """A helper that is compiled into the kernels that call it."""
    return njit(inline="always", **_OPTIONS)(function)


class _CheckedFiles:
    """numba runs whatever it finds on disk. With a checksum, damage reads as a miss instead."""

    def __init__(self, files: Any) -> None:
        self._files, self.flush = files, files.flush

    def save(self, key: Any, code: Any) -> None:
        self._files.save(key, zlib.compress(dumps((key, code)), 1))

    def load(self, key: Any) -> Any:
        try:
            if (packed := self._files.load(key)) is None:
                return None
            saved_key, code = pickle.loads(zlib.decompress(packed))
        except Exception:  # whatever pickle makes of a damaged file
            _or_not_at_all(self.flush)()
            return None
        return code if saved_key == key else None


def _or_not_at_all(write: Callable[..., None]) -> Callable[..., None]:
    def attempt(*arguments: Any) -> None:
        with suppress(Exception):  # a full disk, or an index that cannot be read or replaced
            write(*arguments)

    return attempt
