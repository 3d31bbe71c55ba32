"""Saving a user's file."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from engine.basics.errors import InputError


@contextmanager
def writing(path: str | Path) -> Iterator[Path]:
    """Turn a failure to write at this path into a message that names it."""
    try:
        yield Path(path)
    except OSError as error:
        raise InputError(f"Cannot write '{path}': {error.strerror}.") from None
