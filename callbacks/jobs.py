"""Long jobs, capped in number across all the server's workers.

A browser repeats the same question until it has the result, and whichever worker hears it starts
the job if nobody is running it. So a killed worker or a lost folder only costs time, identical
requests share one job, and a job that nobody asks about any more is stopped.

A job that outgrows its budget gives up its place and waits for the one place of large runs, so that
it holds up no small job. There, one that nobody asked for gives way to one that somebody did. What
either had finished is in the cache.
"""

import hashlib
import json
import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any

from filelock import BaseFileLock, FileLock

from callbacks import job_process
from callbacks.job_board import Board
from components.capacity import job_places
from engine.basics.errors import InputError

Work = Callable[[Any, Callable[..., None]], Any]
Status = dict[str, Any]

JOBS: dict[str, Work] = {}
# Browsers ask only once a minute from a tab that has long been hidden.
PATIENCE_SECONDS = 75
WATCHED_SECONDS = 4
_CROWDED_SECONDS = 2
_LARGE_QUEUE = "large"
# After a cancel, anyone else who is waiting for the same job has this long to ask again.
GRACE_SECONDS = 1.0

_in_background: set[str] = set()
_watched: set[str] = set()
_idle: SimpleQueue[subprocess.Popen[str]] = SimpleQueue()


def long_job(
    name: str, *, in_background: bool = False, watched: bool = False
) -> Callable[[Work], Work]:
    """Decorate the module-level `work(request, progress)` behind the `job_panel` with this id.

    It runs in another process, calls `progress(done, total, partial=None)` and returns anything
    that Dash can send. The request comes from the browser, so it must be validated like any input.

    Jobs `in_background`, which nobody asked for, share a place of their own and delay no other.
    They, and those that are `watched`, stop within seconds once no browser asks about them.
    """

    def register(work: Work) -> Work:
        JOBS[name] = work
        if in_background:
            _in_background.add(name)
        if in_background or watched:
            _watched.add(name)
        return work

    return register


def ask(name: str, request: Any) -> Status:
    """The job's state (waiting, running, done or failed), starting it if need be."""
    board = _board(name, request)
    if finished := board.finished():
        return finished
    has_waited = board.is_wanted()
    board.want_for(WATCHED_SECONDS if name in _watched else PATIENCE_SECONDS)
    claim = _acquired(board.path("lock"))
    if claim is None:
        return board.status() or {"state": "running"}
    if finished := board.finished():
        claim.release()
        return finished
    large = bool((board.status() or {}).get("large"))
    in_background = name in _in_background
    if large:
        slot = _large_slot(in_background)
    elif in_background:
        slot = _background_slot(has_waited)
    else:
        places = (_acquired(board.folder / f"slot-{place}") for place in range(job_places()))
        slot = next(filter(None, places), None)
    if slot is None:
        claim.release()
        return {"state": "waiting"}
    board.post({"state": "running"})
    work = JOBS[name]
    job = {"module": work.__module__, "function": work.__name__, "request": request, "large": large}
    supervised = (job, board, [slot, claim], large and in_background)
    threading.Thread(target=_supervise, args=supervised, daemon=True).start()
    return {"state": "running"}


def prepare() -> None:
    """Start this worker's process for jobs now, so that the first slider is shaded at once."""
    _idle.put(_process(job_process.AHEAD))


def cancel(name: str, request: Any) -> None:
    _board(name, request).want_for(GRACE_SECONDS)


def _background_slot(has_waited: bool) -> BaseFileLock | None:
    """In a crowd, most who ask have moved on by the next time. Those who have not come first."""
    crowd = Board("crowd")
    if crowd.is_wanted() and not has_waited:
        return None
    if not (slot := _acquired(crowd.folder / "slot-background")):
        crowd.want_for(_CROWDED_SECONDS)
    return slot


def _large_slot(in_background: bool) -> BaseFileLock | None:
    queue = Board(_LARGE_QUEUE)
    if in_background and queue.is_wanted():
        return None
    slot = _acquired(queue.folder / "slot-large")
    if not slot and not in_background:
        queue.want_for(_CROWDED_SECONDS)
    return slot


def _board(name: str, request: Any) -> Board:
    return Board(hashlib.sha256(json.dumps([name, request], sort_keys=True).encode()).hexdigest())


def _acquired(path: Path) -> BaseFileLock | None:
    lock = FileLock(path, thread_local=False)
    try:
        lock.acquire(blocking=False)
    except TimeoutError:
        return None
    except OSError as error:
        raise InputError(f"The server cannot start long jobs: {error.strerror}.") from None
    return lock


def _supervise(
    job: dict[str, Any], board: Board, locks: list[BaseFileLock], gives_way: bool
) -> None:
    queue = Board(_LARGE_QUEUE) if gives_way else None

    def may_go_on() -> bool:
        return board.is_wanted() and not (queue and queue.is_wanted())

    try:
        process = _process()
        ended = threading.Event()
        watch = threading.Thread(
            target=_stop_if_unwanted, args=(process, may_go_on, ended), daemon=True
        )
        watch.start()
        finished = _relay(job, process, board)
        ended.set()
        watch.join()
        if finished and _idle.empty():
            _idle.put(process)
        else:
            process.kill()
            process.communicate()
        if not finished and board.is_wanted():
            board.post({"state": "stopped"} if may_go_on() else {"state": "waiting", "large": True})
    finally:
        for lock in locks:
            lock.release()


def _relay(job: dict[str, Any], process: subprocess.Popen[str], board: Board) -> bool:
    """Post the process's reports. False if it died before the end."""
    assert process.stdin is not None
    assert process.stdout is not None
    with suppress(OSError, ValueError):
        print(json.dumps(job), file=process.stdin, flush=True)
        for line in process.stdout:
            status = json.loads(line)
            board.post(status)
            if status["state"] != "running":
                return True
    return False


def _stop_if_unwanted(
    process: subprocess.Popen[str], is_wanted: Callable[[], bool], ended: threading.Event
) -> None:
    last_wanted = time.monotonic()
    while not ended.wait(0.1):
        if is_wanted():
            last_wanted = time.monotonic()
        # The pause lets a browser ask again after the folder has been deleted.
        elif time.monotonic() - last_wanted > GRACE_SECONDS / 2:
            process.kill()
            return


def _process(*arguments: str) -> subprocess.Popen[str]:
    """A process kept from an earlier job, since starting one takes a second or two."""
    with suppress(Empty):
        while (process := _idle.get_nowait()).poll() is not None:
            process.communicate()
        return process
    root = Path(__file__).parents[__name__.count(".")]
    search_path = os.pathsep.join([str(root), *filter(None, [os.environ.get("PYTHONPATH")])])
    return subprocess.Popen(
        [sys.executable, "-P", "-m", job_process.__name__, *arguments],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        encoding="utf-8",
        env={**os.environ, "PYTHONPATH": search_path, "PYTHONIOENCODING": "utf-8"},
    )
