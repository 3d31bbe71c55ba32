"""One budget of time and memory for a whole request, over every run that it makes.

Work is charged before it starts, and what is cached is free. Without a budget, as on the command
line, nothing is refused.
"""

import math
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from engine.basics.errors import InputError
from engine.basics.machine import memory_megabytes
from engine.basics.workers import thread_count
from engine.runs.cost import Cost

# Work up to this size never queues behind anything larger.
SMALL_SECONDS, _SMALL_MEGABYTES = 0.25, 60


@dataclass(frozen=True)
class Budget:
    seconds: float
    megabytes: float
    # Whether to wait behind other work that is not small, rather than raise `Busy`.
    waits: bool = True


class OverBudget(Exception):
    """Too much for this budget, though a larger one may allow it."""


class Busy(OverBudget):
    """Within the budget, but this process has enough under way."""


@dataclass
class _Account:
    budget: Budget
    seconds: float = 0.0


_account: ContextVar[_Account | None] = ContextVar("account", default=None)
# One piece of work at a time bounds a process's memory. One more may wait, which leaves the rest of
# a server's threads to small requests.
_turn, _queue = threading.Lock(), threading.Semaphore(2)


@contextmanager
def spending(budget: Budget | None) -> Iterator[None]:
    token = _account.set(_Account(budget) if budget else None)
    try:
        yield
    finally:
        _account.reset(token)


def check(budget: Budget, cost: Cost) -> None:
    """Refuse what even this budget would not allow."""
    if excess := _excess(budget, cost.seconds, cost):
        raise InputError(excess)


@contextmanager
def admitted(costs: Sequence[Cost]) -> Iterator[int]:
    """Charge these pieces of work, and say how many may run at once."""
    account = _account.get()
    if not costs:
        yield 1
        return
    largest = max(costs, key=lambda cost: cost.megabytes)
    room = account.budget.megabytes if account else memory_megabytes() / 2
    width = max(1, min(thread_count(), int(room / largest.megabytes)))
    if account is None:
        yield width
        return
    seconds = sum(cost.seconds for cost in costs)
    if excess := _excess(account.budget, account.seconds + seconds, largest):
        raise OverBudget(excess)
    account.seconds += seconds
    small = seconds <= SMALL_SECONDS and largest.megabytes <= _SMALL_MEGABYTES
    if not small and not _queue.acquire(blocking=account.budget.waits):
        raise Busy("The server is busy. Try again in a moment.")
    try:
        if not small:
            _turn.acquire()
        with spending(None):
            yield width
    finally:
        if not small:
            _turn.release()
            _queue.release()


def _excess(budget: Budget, seconds: float, largest: Cost) -> str:
    if largest.megabytes > budget.megabytes:
        need = f"{round(largest.megabytes, -1):,.0f} MB of memory"
        allowed = f"{budget.megabytes:,.0f} MB"
    elif seconds > budget.seconds:
        need, allowed = f"at least {math.ceil(seconds):,} s in all", f"{budget.seconds:,.0f} s"
    else:
        return ""
    return (
        f"{largest.size} would take {need}, and this server allows {allowed}. Lower Simulated "
        "futures or Years, or use the command line."
    )
