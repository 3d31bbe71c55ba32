"""Where the work runs: on this machine's threads, or on a Dask cluster."""

import os
from collections.abc import Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache

from engine.basics.errors import InputError

_CONNECT_SECONDS = 10


def thread_count() -> int:
    """HCR_THREADS, or the cores that this process may use."""
    wanted = os.environ.get("HCR_THREADS", "")
    if wanted:
        if not wanted.isdecimal() or int(wanted) < 1:
            raise InputError(f"HCR_THREADS must be a whole number from 1 up (got '{wanted}').")
        return int(wanted)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    # Python's share of the loop runs on one core at a time, so more threads only add memory.
    return min(cores or 1, 8)


def threads() -> Executor:
    """The pool that all single runs of this process share."""
    return _pool(os.getpid(), thread_count())


@cache
def _pool(process: int, count: int) -> Executor:
    # Keyed on the process, because threads do not survive a fork.
    return ThreadPoolExecutor(count, thread_name_prefix="hcr")


@contextmanager
def executor_for(scheduler: str | None) -> Iterator[tuple[Executor, int]]:
    """An executor for one sweep, and how many tasks it runs at once."""
    if not scheduler:
        with ThreadPoolExecutor(thread_count()) as pool:
            yield pool, thread_count()
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "A scheduler needs Dask. Install this package with its 'dask' extra."
        ) from None
    try:
        client = Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at '{scheduler}': {error}") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_CONNECT_SECONDS)
        except TimeoutError:
            raise InputError(f"The Dask scheduler at '{scheduler}' has no workers.") from None
        yield client.get_executor(pure=False), sum(client.nthreads().values())
