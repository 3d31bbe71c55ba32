"""The cores and memory that this process may use: a container's limits, not its host's."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

import psutil

from engine.basics.environment import whole_number

_ROOT = Path("/")


@cache
def cores(root: Path = _ROOT) -> int:
    """A quota of one and a half cores counts as two."""
    found = [len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()]
    for folder in _groups(root, "cpu"):
        words = _words(folder, "cpu.max") or _words(folder, "cpu.cfs_quota_us", "cpu.cfs_period_us")
        with suppress(ValueError, ZeroDivisionError):
            quota, period = map(int, words)
            found += [math.ceil(quota / period)] * (quota > 0)
    return min(count or 1 for count in found)


def memory_megabytes() -> int:
    return whole_number("HCR_MEMORY_MB", memory_limit())


@cache
def memory_limit(root: Path = _ROOT) -> int:
    """In megabytes."""
    found = [psutil.virtual_memory().total]
    for folder in _groups(root, "memory"):
        words = _words(folder, "memory.max", "memory.limit_in_bytes")
        found += [int(word) for word in words if word.isdecimal()]
    return int(min(found) // 10**6)


def _groups(root: Path, controller: str) -> Iterator[Path]:
    """The folders of this process's control group and of those above it, in version 1 or 2."""
    for line in _words(root, "proc/self/cgroup"):
        controllers, _, path = line.partition(":")[2].partition(":")
        if not controllers or controller in controllers.split(","):
            top = root / "sys/fs/cgroup" / (controllers and controller)
            parts = Path(path).parts[1:]
            yield from (top.joinpath(*parts[:depth]) for depth in range(len(parts) + 1))


def _words(folder: Path, *names: str) -> list[str]:
    words = []
    for name in names:
        with suppress(OSError, ValueError):
            words += (folder / name).read_text().split()
    return words
