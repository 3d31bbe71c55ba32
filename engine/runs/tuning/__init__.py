"""Find the best setting that keeps some limits, and confirm it on draws that it has not met."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from engine.basics.errors import InputError
from engine.measures.summary import Row
from engine.runs.sweep import Progress
from engine.runs.tuning.goal import Goal, goal_for
from engine.runs.tuning.margins import CONFIRMING, excess, is_exact
from engine.runs.tuning.search import Point, Search
from engine.runs.tuning.wording import against_limits, notes_on, unfished_text
from engine.runs.worlds import AS_ASSUMED
from engine.scenarios.keys import with_values
from engine.scenarios.scenario import Scenario

__all__ = ["Goal", "Tuning", "goal_for", "tune"]

CONFIRMING_ITERATIONS = 4000
_MOST_CONFIRMATIONS = 9
# Far from the small seeds that people type, so that a user's own check is on new draws again.
_SEED_STRIDE = 1_000_003


@dataclass(frozen=True)
class Tuning:
    """The outcome. Where no setting keeps the limits, `best` is None and `message` says why."""

    best: dict[str, Any] | None
    message: str
    # Rows like a sweep's, on the scenario's own draws: the best setting, and all that were tried.
    summary: pd.DataFrame
    tried: pd.DataFrame
    # Each check on fresh draws, with its `seed`, `iterations` and whether the limits `held`.
    confirmation: pd.DataFrame
    notes: list[str] = field(default_factory=list)
    # The best setting in each of the goal's other worlds, which the column `stress` names.
    stress: pd.DataFrame = field(default_factory=pd.DataFrame)


def tune(
    scenario: Scenario, goal: Goal, progress: Progress | None = None, scheduler: str | None = None
) -> Tuning:
    """Search on the scenario's own draws, then step back until fresh draws agree."""
    search = Search(scenario, goal, progress, scheduler)
    search.explore()
    checks: list[Row] = []
    for attempt in range(1, _MOST_CONFIRMATIONS + 1):
        if (point := search.best()) is None:
            break
        if is_exact(search.rows[point]):
            return _outcome(
                search, point, checks, "Nothing here is random, so the limits are exact."
            )
        fresh = _on_fresh_draws(scenario, attempt)
        rows = search.run([point], {"seed": fresh.seed, "iterations": fresh.iterations})[0]
        over = [
            excess(limit, rows, fresh.iterations, CONFIRMING, scenario.iterations)
            for limit in goal.limits
        ]
        held = all(by <= 0 for by, _ in over)
        checks += [
            row | {"seed": fresh.seed, "iterations": fresh.iterations, "held": held} for row in rows
        ]
        worst = [(limit, row) for limit, (_, row) in zip(goal.limits, over, strict=True)]
        found = against_limits(scenario, goal, worst)
        if held:
            back = f", after stepping back {_times(attempt - 1)}" if attempt > 1 else ""
            message = f"Confirmed on {fresh.iterations:,} fresh futures{back}: {found}."
            return _outcome(search, point, checks, message)
        search.step_back(point, np.array([by for by, _ in over]), attempt)
    if checks:
        reason = f"The settings that looked safe did not hold on fresh draws: {found}."
    else:
        reason = search.what_blocks()
    message = f"No setting in these ranges keeps the limits. {reason}"
    return _outcome(search, None, checks, f"{message} {unfished_text(scenario, goal)}")


def _times(count: int) -> str:
    return {1: "once", 2: "twice"}.get(count, f"{count} times")


def _on_fresh_draws(scenario: Scenario, attempt: int) -> Scenario:
    seed = (scenario.seed + attempt * _SEED_STRIDE) % 2**53
    for iterations in range(CONFIRMING_ITERATIONS, scenario.iterations, -500):
        try:
            return with_values(scenario, {"seed": seed, "iterations": iterations})
        except InputError:
            # A very large scenario gets as many iterations as the size limits allow.
            continue
    return with_values(scenario, {"seed": seed})


def _outcome(search: Search, point: Point | None, checks: list[Row], message: str) -> Tuning:
    tried = pd.DataFrame([row for rows in search.rows.values() for row in rows])
    confirmation = pd.DataFrame(checks, columns=[*tried, "seed", "iterations", "held"])
    if point is None:
        return Tuning(None, message, tried[:0], tried, confirmation)
    best, everywhere = search.cell(point), pd.DataFrame(search.rows[point])
    in_base = everywhere.get("stress", pd.Series(AS_ASSUMED, everywhere.index)) == AS_ASSUMED
    summary = everywhere[in_base].drop(columns="stress", errors="ignore").reset_index(drop=True)
    notes = notes_on(search.scenario, search.goal, best, summary.to_dict("records"))
    return Tuning(best, message, summary, tried, confirmation, notes, everywhere[~in_base])
