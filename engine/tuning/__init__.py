"""Find the best setting that keeps some limits, and confirm it on draws that it has not met."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from engine.arrays import Floats
from engine.errors import InputError
from engine.keys import with_values
from engine.scenario import Scenario
from engine.summary import Row
from engine.sweep import Progress, sweep_cells
from engine.tuning.goal import Goal, goal_for
from engine.tuning.margins import CONFIRMING, SEARCHING, excess, is_exact
from engine.tuning.search import first_points, next_points, ranked
from engine.tuning.wording import against_limits, found_text, limit_text, notes_on, unfished_text

__all__ = ["Goal", "Tuning", "goal_for", "tune"]

CONFIRMING_ITERATIONS = 4000
# The least distance between new points in each round, as a share of the ranges.
_SPACINGS = (0.1, 0.06, 0.04, 0.025, 0.015, 0.01)
_BATCH_PER_KEY = 4
_MOST_CONFIRMATIONS = 8
# Far from the small seeds that people type, so that a user's own check is on new draws again.
_SEED_STRIDE = 1_000_003

Point = tuple[float, ...]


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


def tune(
    scenario: Scenario, goal: Goal, progress: Progress | None = None, scheduler: str | None = None
) -> Tuning:
    """Search on the scenario's own draws, then step back until fresh draws agree."""
    search = _Search(scenario, goal, progress, scheduler)
    search.visit(first_points(len(goal.ranges)))
    for spacing in _SPACINGS:
        search.refine(spacing)
    checks: list[Row] = []
    for attempt in range(1, _MOST_CONFIRMATIONS + 1):
        if (point := search.best()) is None:
            break
        if is_exact(search.rows[point]):
            return search.outcome(point, checks, "Nothing here is random, so the limits are exact.")
        fresh = _on_fresh_draws(scenario, attempt)
        rows = search.run(fresh, [point])[0]
        over = [
            excess(limit, rows, fresh.iterations, CONFIRMING, scenario.iterations)
            for limit in goal.limits
        ]
        held = all(by <= 0 for by, _ in over)
        checks += [
            row | {"seed": fresh.seed, "iterations": fresh.iterations, "held": held} for row in rows
        ]
        worst = [(limit, row) for limit, (_, row) in zip(goal.limits, over, strict=True)]
        found = against_limits(scenario, worst)
        if held:
            back = f", after stepping back {_times(attempt - 1)}" if attempt > 1 else ""
            message = f"Confirmed on {fresh.iterations:,} fresh futures{back}: {found}."
            return search.outcome(point, checks, message)
        search.step_back(point, np.array([by for by, _ in over]), 1.5**attempt)
    if checks:
        reason = f"The settings that looked safe did not hold on fresh draws: {found}."
    else:
        reason = search.what_blocks()
    message = f"No setting in these ranges keeps the limits. {reason}"
    return search.outcome(None, checks, f"{message} {unfished_text(scenario, goal)}")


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


class _Search:
    """The settings tried so far on the scenario's own draws."""

    def __init__(
        self, scenario: Scenario, goal: Goal, progress: Progress | None, scheduler: str | None
    ) -> None:
        self.scenario, self.goal = scenario, goal
        self.rows: dict[Point, list[Row]] = {}
        self._excesses: dict[Point, Floats] = {}
        self._progress, self._scheduler = progress, scheduler
        self._batch = _BATCH_PER_KEY * len(goal.ranges)
        self._done = 0
        self._planned = len(first_points(len(goal.ranges))) + len(_SPACINGS) * self._batch + 1
        # Extra room under each limit, once fresh draws have shown these ones to be lucky.
        self._caution = np.zeros(len(goal.limits))

    def cell(self, point: Point) -> dict[str, Any]:
        return {span.key: value for span, value in zip(self.goal.ranges, point, strict=True)}

    def run(self, scenario: Scenario, points: Sequence[Point]) -> list[list[Row]]:
        def report(done: int, total: int) -> None:
            if self._progress:
                self._progress(self._done + done, max(self._planned, self._done + total))

        cells = [self.cell(point) for point in points]
        rows = sweep_cells(scenario, cells, report, self._scheduler).to_dict("records")
        self._done += len(points)
        each = len(rows) // len(points)
        return [rows[start : start + each] for start in range(0, len(rows), each)]

    def visit(self, shares: Floats) -> None:
        points = [
            tuple(span.at(float(share)) for span, share in zip(self.goal.ranges, row, strict=True))
            for row in shares
        ]
        if new := [point for point in dict.fromkeys(points) if point not in self.rows]:
            length = self.scenario.iterations
            for point, rows in zip(new, self.run(self.scenario, new), strict=True):
                self.rows[point] = rows
                self._excesses[point] = np.array(
                    [excess(each, rows, length, SEARCHING, length)[0] for each in self.goal.limits]
                )

    def refine(self, spacing: float) -> None:
        ranges = self.goal.ranges
        tried = [[r.share_of(v) for r, v in zip(ranges, point, strict=True)] for point in self.rows]
        self.visit(next_points(np.array(tried), *self._standing(), self._batch, spacing))

    def best(self) -> Point | None:
        scores, excesses = self._standing()
        leader = ranked(scores, excesses)[0]
        return list(self.rows)[leader] if excesses[leader].max() <= 0 else None

    def step_back(self, failed: Point, over: Floats, factor: float) -> None:
        """Ask for more room than the failed setting had, under each limit that it broke."""
        wanted = np.where(over > 0, factor * over - self._excesses[failed], self._caution)
        self._excesses[failed] = np.maximum(self._excesses[failed], over)
        # A risk cannot go below zero, so never ask for more room than any setting has.
        most = -np.array(list(self._excesses.values())).min(0)
        self._caution = np.clip(wanted, self._caution, np.maximum(most, self._caution))
        self.refine(_SPACINGS[-3])

    def _standing(self) -> tuple[Floats, Floats]:
        """Scores, higher being better, and excesses [point, limit] on comparable scales."""
        scores = np.array([rows[-1][self.goal.objective] for rows in self.rows.values()])
        scores = scores if self.goal.maximise else -scores
        if np.isnan(scores).all():
            raise InputError(f"The metric '{self.goal.objective}' has no value in these ranges.")
        first = next(iter(self.rows.values()))[0]
        scales = [abs(limit.bound_for(first)) or 0.01 for limit in self.goal.limits]
        excesses = (np.array(list(self._excesses.values())) + self._caution) / scales
        # Far beyond a limit the size of the excess would only distort the interpolation.
        excesses = np.arcsinh(np.minimum(excesses, 1e6))
        return np.nan_to_num(scores, nan=np.nanmin(scores)), excesses

    def what_blocks(self) -> str:
        points, length = list(self.rows), self.scenario.iterations
        excesses = np.array(list(self._excesses.values()))
        reasons = []
        for limit, column in zip(self.goal.limits, excesses.T, strict=True):
            if column.min() > 0:
                by, row = excess(limit, self.rows[points[column.argmin()]], length, 0, length)
                close = "" if by > 0 else ", too close to call without more iterations"
                reasons.append(
                    f"The limit that blocks is {limit_text(limit, row)}: the nearest found is "
                    f"{found_text(self.scenario, limit, row)}{close}."
                )
        if reasons:
            return " ".join(reasons)
        nearest = self.rows[points[ranked(*self._standing())[0]]]
        worst = [(each, excess(each, nearest, length, 0, length)[1]) for each in self.goal.limits]
        return (
            "Each limit can be kept alone, but they block each other. The nearest found has "
            f"{against_limits(self.scenario, worst)}."
        )

    def outcome(self, point: Point | None, checks: list[Row], message: str) -> Tuning:
        tried = pd.DataFrame([row for rows in self.rows.values() for row in rows])
        confirmation = pd.DataFrame(checks, columns=[*tried, "seed", "iterations", "held"])
        if point is None:
            return Tuning(None, message, tried[:0], tried, confirmation)
        best, rows = self.cell(point), self.rows[point]
        notes = notes_on(self.scenario, self.goal, best, rows)
        return Tuning(best, message, pd.DataFrame(rows), tried, confirmation, notes)
