"""How kernels are compiled."""

from collections.abc import Callable
from typing import Any

from numba import njit

# Serial, because numba's own threads do not survive a fork. No fast maths, because a future's
# result must not depend on its place in a vector.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy"}


def kernel(function: Callable[..., Any]) -> Any:
    """Compile on first use, and keep the machine code on disk where that is possible."""
    try:
        return njit(cache=True, **_OPTIONS)(function)
    except RuntimeError:  # no writable folder
        return njit(**_OPTIONS)(function)


def inlined(function: Callable[..., Any]) -> Any:
    """A helper that is compiled into the kernels that call it."""
    return njit(inline="always", **_OPTIONS)(function)
