"""A Dask cluster's workers. One that is lost gives a message, never an endless wait."""

import logging
import time
from collections.abc import Collection, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

from engine.basics.errors import InputError
from engine.basics.workers import Workers

# How long a scheduler may stay silent, or without a worker.
PATIENCE_SECONDS = 10.0
_LOOK_SECONDS = 0.02
_KEPT = "The finished cells are cached, so the same command goes on from them."


class _Cluster(Workers):
    def __init__(self, client: Any, address: str) -> None:
        self._client, self._name = client, f"The Dask scheduler at '{address}'"
        super().__init__(self._submit, self._thread_count("has no workers."))

    def _submit(self, *task: Any) -> Any:
        if self._client.status != "running":
            raise self._gone()
        return self._client.submit(*task, pure=False)

    def finished(self, running: Collection[Any]) -> Iterator[tuple[Any, Any]]:
        from distributed import KilledWorker

        asked = time.monotonic()
        while not (done := [task for task in running if task.done()]):
            time.sleep(_LOOK_SECONDS)
            if time.monotonic() - asked > PATIENCE_SECONDS / 5:
                self._thread_count(f"has no workers left. {_KEPT}")
                asked = time.monotonic()
        for task in done:
            try:
                yield task, self._result(task)
            except KilledWorker:
                raise InputError(
                    f"{self._name} lost several workers to one task. They may lack memory. {_KEPT}"
                ) from None

    def _result(self, task: Any) -> Any:
        """A result is lost with its worker, and Dask then waits for another to compute it."""
        while True:
            if self._client.status != "running":
                raise self._gone()
            try:
                return task.result(timeout=PATIENCE_SECONDS / 5)
            except TimeoutError:
                self._thread_count(f"has no workers left. {_KEPT}")
            except (CancelledError, OSError):
                raise self._gone() from None

    def _thread_count(self, without_any: str) -> int:
        deadline = time.monotonic() + PATIENCE_SECONDS
        while True:
            try:
                ask = partial(self._client.sync, callback_timeout=PATIENCE_SECONDS)
                count = sum(ask(self._client.scheduler.ncores).values())
            except Exception:  # a closed client fails in many ways
                raise self._gone() from None
            if count:
                return int(count)
            if time.monotonic() > deadline:
                raise InputError(f"{self._name} {without_any}")
            time.sleep(10 * _LOOK_SECONDS)

    def _gone(self) -> InputError:
        return InputError(f"{self._name} has stopped answering. {_KEPT}")


@contextmanager
def cluster_workers(address: str) -> Iterator[Workers]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "A scheduler needs Dask. Install this package with its 'dask' extra."
        ) from None
    with _quiet():
        try:
            client = Client(address, timeout=PATIENCE_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"No Dask scheduler answers at '{address}': {error}") from None
        try:
            yield _Cluster(client, address)
        finally:
            with suppress(Exception):
                client.close(timeout=PATIENCE_SECONDS / 5)


@contextmanager
def _quiet() -> Iterator[None]:
    """Dask logs a traceback for each broken connection, and our one message says it all."""
    logs = [logging.getLogger(name) for name in ("distributed", "distributed.client", "tornado")]
    levels = [log.level for log in logs]
    for log in logs:
        log.setLevel(logging.CRITICAL)
    try:
        yield
    finally:
        for log, level in zip(logs, levels, strict=True):
            log.setLevel(level)
