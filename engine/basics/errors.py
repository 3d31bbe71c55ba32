"""The one error that users are meant to see, and help with wording it."""

import errno
import re
import reprlib
from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Something the user supplied cannot be used. The message names the cause."""

    def __str__(self) -> str:
        return shortened(super().__str__())


def shortened(message: str) -> str:
    """A message that quotes an endless number must still be readable."""
    return re.sub(r"(\d{12})\d{70,}", r"\1…", message)


def in_brief(value: object) -> str:
    """Any value as a few words, for a message."""
    try:
        return (reprlib.repr(value) if isinstance(value, list | dict) else str(value))[:60]
    except ValueError:  # Python's own limit on the digits of a whole number
        return "a number with thousands of digits"


def shortage(error: BaseException) -> str:
    """What the machine has run out of, if that is the cause."""
    if isinstance(error, MemoryError):
        return "memory"
    no_space = isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT)
    # Python finds no temporary folder where it cannot write to any.
    return "disk space" if no_space or "No usable temporary" in str(error) else ""


def suggest(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known word, or lists them when none is near."""
    choices = list(known)
    nearest = get_close_matches(word, choices, n=1, cutoff=0.6)
    if nearest:
        return f"Did you mean '{nearest[0]}'?"
    more = ", ..." if len(choices) > 20 else ""
    return f"Choose from: {', '.join(choices[:20])}{more}."


def listed(words: Iterable[str], last_word: str = "and") -> str:
    """As in a sentence: `a, b and c`."""
    *others, last = words
    return f"{', '.join(others)} {last_word} {last}" if others else last
