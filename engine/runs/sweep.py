"""Summarise many settings of one scenario, on the same draws."""

import json
import math
from collections import defaultdict
from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from itertools import islice, product
from typing import Any

import pandas as pd

from engine.basics.cluster import cluster_workers
from engine.basics.errors import InputError
from engine.basics.limits import MAX_CELLS
from engine.basics.parameters import validated
from engine.basics.workers import local_workers, thread_count
from engine.measures.summary import Row, judge, summarise
from engine.measures.window import Window
from engine.rules import is_built_in, rule_class
from engine.runs.budget import admitted
from engine.runs.cache import engine_version, key_for, store
from engine.runs.cost import Cost, run_cost
from engine.runs.results import unfished_rows
from engine.scenarios.keys import value_of, with_values
from engine.scenarios.scenario import Scenario
from engine.simulation.loop import CHUNK, Variants, closed_loop, simulate

Cell = Mapping[str, Any]
Progress = Callable[[int, int], None]

# Of settings run side by side, so that a sweep's memory does not grow with its cells.
_TASK_MEGABYTES = 125


def sweep(
    scenario: Scenario,
    grid: Mapping[str, Sequence[Any]],
    progress: Progress | None = None,
    scheduler: str | None = None,
) -> pd.DataFrame:
    """A summary row for each stock in each combination of the grid's values."""
    for key, values in grid.items():
        if isinstance(values, str) or not len(values):
            raise InputError(f"{key}: the grid needs a list of values.")
    _check_size(math.prod(len(values) for values in grid.values()))
    cells = [dict(zip(grid, values, strict=True)) for values in product(*grid.values())]
    return sweep_cells(scenario, cells, progress, scheduler)


def sweep_cells(
    scenario: Scenario,
    cells: Sequence[Cell],
    progress: Progress | None = None,
    scheduler: str | None = None,
) -> pd.DataFrame:
    """A summary row for each stock in each cell, in order. A cell gives values to some keys.

    Finished cells are cached at once, so a sweep resumes where it stopped. `progress(done, total)`
    may raise to cancel.
    """
    _check_size(len(cells))
    groups = _grouped(scenario, cells)
    found: dict[int, list[Row]] = {}
    with closing(_summaries(groups, scheduler)) as summaries:
        for done in summaries:
            found |= done
            if progress:
                progress(len(found), len(cells))
    table: dict[int, list[Row]] = {}
    for group in groups:
        unfished = unfished_rows(group.scenario)
        for member in group.members:
            rows = judge(group.scenario, found[member.place], unfished.get("summary"))
            table[member.place] = [member.labels | row for row in rows]
    return pd.DataFrame([row for place in range(len(cells)) for row in table[place]])


def _check_size(cells: int) -> None:
    if cells > MAX_CELLS:
        raise InputError(f"This sweep has {cells:,} cells, and the limit is {MAX_CELLS:,}.")


@dataclass(frozen=True)
class _Member:
    place: int
    labels: Row
    stacked: dict[str, float]


@dataclass(frozen=True)
class _Group:
    """Cells that differ only in rule parameters that can run side by side."""

    scenario: Scenario
    members: list[_Member]


def _grouped(scenario: Scenario, cells: Sequence[Cell]) -> list[_Group]:
    """Check every cell before any runs."""
    alike: dict[str, list[tuple[int, Cell, list[str]]]] = defaultdict(list)
    for place, cell in enumerate(cells):
        stackable = rule_class(str(cell.get("rule.name", scenario.rule.name))).stackable
        keys = [
            f"rule.{name}" for name in sorted(stackable) if _is_number(cell.get(f"rule.{name}"))
        ]
        rest = {key: value for key, value in cell.items() if key not in keys}
        try:
            alike[repr([keys, rest])].append((place, cell, keys))
        except ValueError:  # Python's own limit on the digits of a whole number
            raise InputError("The grid holds a number with thousands of digits.") from None
    groups = []
    for same in alike.values():
        base = with_values(scenario, same[0][1])
        members = []
        for place, cell, keys in same:
            given = {key.removeprefix("rule."): cell[key] for key in keys}
            rule = validated(type(base.rule), dict(base.rule) | given, "rule")
            stacked = {name: getattr(rule, name) for name in given}
            labels = {
                key: stacked.get(key[5:]) if key in keys else _label(base, key) for key in cell
            }
            members.append(_Member(place, labels, stacked))
        groups.append(_Group(base, members))
    return groups


def _is_number(value: Any) -> bool:
    try:
        return math.isfinite(float(value))
    except (TypeError, ValueError, OverflowError):
        return False


def _label(scenario: Scenario, key: str) -> Any:
    value = value_of(scenario, key)
    return ",".join(map(str, value)) if isinstance(value, tuple) else value


def _summaries(
    groups: list[_Group], scheduler: str | None
) -> Generator[dict[int, list[Row]], None, None]:
    """Rows by cell: first all that are cached, then a task's at a time."""
    keys = _cache_keys(groups)
    known = {place: rows for place, key in keys.items() if (rows := store().get(key))}
    yield known
    missing = [
        _Group(group.scenario, members)
        for group in groups
        if (members := [member for member in group.members if member.place not in known])
    ]
    if not missing:
        return
    costs = [_cost(task) for task in _tasks(missing, thread_count())]
    with (
        admitted(costs) as width,
        cluster_workers(scheduler) if scheduler else local_workers(width) as workers,
    ):
        waiting = _tasks(missing, workers.width)
        running: dict[Any, list[_Member]] = {}
        while True:
            for task in islice(waiting, 2 * workers.width - len(running)):
                variants = {
                    name: [member.stacked[name] for member in task.members]
                    for name in task.members[0].stacked
                }
                started = workers.submit(_run_task, task.scenario, variants, engine_version())
                running[started] = task.members
            if not running:
                return
            for ended, rows in workers.finished(running):
                done = dict(zip((member.place for member in running.pop(ended)), rows, strict=True))
                store().set_all({keys[place]: done[place] for place in keys.keys() & done})
                yield done


def _cost(task: _Group) -> Cost:
    return run_cost(task.scenario, len(task.members), tables=False)


def _cache_keys(groups: list[_Group]) -> dict[int, str]:
    keys = {}
    for group in groups:
        if is_built_in(type(group.scenario.rule)):
            varied: Any = {"rule": set(group.members[0].stacked)}
            common = key_for(group.scenario.model_dump_json(exclude=varied))
            for member in group.members:
                keys[member.place] = key_for("cell", common, json.dumps(member.stacked))
    return keys


def _tasks(groups: list[_Group], width: int) -> Iterator[_Group]:
    for group in groups:
        scenario, members = group.scenario, group.members
        fitting = int(_TASK_MEGABYTES / run_cost(scenario, tables=False).megabytes)
        most = max(1, min(CHUNK // scenario.iterations, fitting)) if members[0].stacked else 1
        # Equal tasks, in a number that keeps every worker busy to the end.
        count = min(len(members), width * math.ceil(len(members) / most / width))
        for part in range(count):
            yield _Group(scenario, members[part::count])


def _run_task(scenario: Scenario, variants: Variants, version: str) -> list[list[Row]]:
    if version != engine_version():
        raise InputError(
            f"A worker runs engine {engine_version()}, and this machine {version}. "
            "Install the same release on both."
        )
    if any(len(values) > 1 for values in variants.values()):
        track = closed_loop(scenario, range(scenario.iterations), variants)
    else:
        rule = scenario.rule.model_copy(update={name: one for name, (one,) in variants.items()})
        track = simulate(scenario.model_copy(update={"rule": rule}), threaded=False)
    return summarise(Window.judged(scenario, track))
