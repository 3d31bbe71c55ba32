"""The threads that work runs on. `cluster.py` has the same for many machines."""

import os
from collections.abc import Callable, Collection, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from functools import cache
from typing import Any

from engine.basics.environment import whole_number
from engine.basics.machine import cores


def thread_count() -> int:
    """HCR_THREADS, or the cores that this process may use."""
    # Python's share of the loop runs on one core at a time, so more threads only add memory.
    return whole_number("HCR_THREADS", min(cores(), 8))


def threads() -> Executor:
    """The pool that all single runs of this process share."""
    return _pool(os.getpid(), thread_count())


@cache
def _pool(process: int, count: int) -> Executor:
    # Keyed on the process, because threads do not survive a fork.
    return ThreadPoolExecutor(count, thread_name_prefix="hcr")


class Workers:
    """Those of one sweep. `width` tasks run at once."""

    def __init__(self, submit: Callable[..., Any], width: int) -> None:
        self.submit, self.width = submit, width

    def finished(self, running: Collection[Any]) -> Iterator[tuple[Any, Any]]:
        """Wait for at least one task, and give those that have ended with their results."""
        done: set[Future[Any]] = wait(running, return_when=FIRST_COMPLETED).done
        return ((task, task.result()) for task in done)


@contextmanager
def local_workers(width: int) -> Iterator[Workers]:
    pool = ThreadPoolExecutor(width)
    try:
        yield Workers(pool.submit, width)
    finally:
        pool.shutdown(cancel_futures=True)
