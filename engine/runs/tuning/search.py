"""A search in a few batches, each of which runs as one sweep."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from engine.basics.arrays import Floats
from engine.basics.errors import InputError
from engine.measures.summary import Row
from engine.runs.sweep import Progress, sweep_cells
from engine.runs.tuning.goal import Goal
from engine.runs.tuning.margins import SEARCHING, excess
from engine.runs.tuning.surrogate import first_points, next_points, ranked
from engine.runs.tuning.wording import against_limits, found_text, limit_text, where
from engine.runs.worlds import AS_ASSUMED
from engine.scenarios.keys import with_values
from engine.scenarios.scenario import Scenario

# The least distance between new points in each round, as a share of the ranges.
_SPACINGS = (0.1, 0.05, 0.025, 0.01)
# Each round has a fixed cost, so a few larger ones are faster than many small ones.
_BATCH_PER_KEY = 6
# The share of the aim that is given up, doubled with each failed confirmation.
_RETREAT = 0.005
_TIE_BREAK = 1e-9

Point = tuple[float, ...]


class Search:
    """The settings tried so far on the scenario's own draws.

    A setting's rows are those of each other world, and last those of the scenario itself.
    """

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
        self._planned *= 1 + len(goal.worlds)
        # Extra room under each limit, once fresh draws have shown these ones to be lucky.
        self._caution = np.zeros(len(goal.limits))
        self._highest_score = np.inf

    def cell(self, point: Point) -> dict[str, Any]:
        return {span.key: value for span, value in zip(self.goal.ranges, point, strict=True)}

    def run(self, points: Sequence[Point], draws: Mapping[str, int]) -> list[list[Row]]:
        """The rows of each setting. `draws` may give another seed and number of iterations."""
        worlds = [({"stress": world.name}, world.scenario) for world in self.goal.worlds]
        worlds.append(({"stress": AS_ASSUMED} if worlds else {}, self.scenario))
        found: list[list[Row]] = [[] for _ in points]
        for name, scenario in worlds:
            for rows, more in zip(
                found, self._sweep(with_values(scenario, draws), points), strict=True
            ):
                rows += [name | row for row in more]
        return found

    def _sweep(self, scenario: Scenario, points: Sequence[Point]) -> list[list[Row]]:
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
            for point, rows in zip(new, self.run(new, {}), strict=True):
                self.rows[point] = rows
                self._excesses[point] = np.array(
                    [excess(each, rows, length, SEARCHING, length)[0] for each in self.goal.limits]
                )

    def explore(self) -> None:
        self.visit(first_points(len(self.goal.ranges)))
        for spacing in _SPACINGS:
            self.refine(spacing)

    def refine(self, spacing: float) -> None:
        ranges = self.goal.ranges
        tried = [[r.share_of(v) for r, v in zip(ranges, point, strict=True)] for point in self.rows]
        self.visit(next_points(np.array(tried), *self._standing(), self._batch, spacing))

    def best(self) -> Point | None:
        scores, excesses = self._standing()
        leader = ranked(scores, excesses)[0]
        return list(self.rows)[leader] if excesses[leader].max() <= 0 else None

    def step_back(self, failed: Point, over: Floats, attempt: int) -> None:
        """Ask for more room than the failed setting had, under each limit that it broke."""
        if attempt > 1:
            # These draws may show no risk at all near here, so give up some of the aim as well.
            scores, excesses = self._standing()
            score, lowest = (
                scores[list(self.rows).index(failed)],
                scores[excesses.max(1) <= 0].min(),
            )
            self._highest_score = score - (score - lowest) * min(1.0, _RETREAT * 2**attempt)
        wanted = np.where(over > 0, 1.5**attempt * over - self._excesses[failed], self._caution)
        self._excesses[failed] = np.maximum(self._excesses[failed], over)
        # A risk cannot go below zero, so never ask for more room than any setting has.
        most = -np.array(list(self._excesses.values())).min(0)
        self._caution = np.clip(wanted, self._caution, np.maximum(most, self._caution))
        self.refine(_SPACINGS[-2])

    def _standing(self) -> tuple[Floats, Floats]:
        """Scores, higher being better, and excesses [point, limit] on comparable scales."""
        scores = np.array([rows[-1][self.goal.objective] for rows in self.rows.values()])
        scores = scores if self.goal.maximise else -scores
        if np.isnan(scores).all():
            raise InputError(f"The metric '{self.goal.objective}' has no value in these ranges.")
        scores = np.nan_to_num(scores, nan=np.nanmin(scores))
        # Among equals, such as settings with no risk, the higher catch wins.
        catches = np.array([rows[-1]["catch"] for rows in self.rows.values()])
        scores = scores + _TIE_BREAK * catches / (catches.max() or 1)
        first = next(iter(self.rows.values()))[0]
        scales = [abs(limit.bound_for(first)) or 0.01 for limit in self.goal.limits]
        excesses = (np.array(list(self._excesses.values())) + self._caution) / scales
        # Far beyond a limit the size of the excess would only distort the interpolation.
        excesses = np.arcsinh(np.minimum(excesses, 1e6))
        if self._highest_score < np.inf:
            too_bold = (scores - self._highest_score) / (np.ptp(scores) or 1)
            excesses = np.column_stack([excesses, too_bold])
        return scores, excesses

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
                    f"{found_text(self.scenario, limit, row)}{where(self.goal, row)}{close}."
                )
        if reasons:
            return " ".join(reasons)
        nearest = self.rows[points[ranked(*self._standing())[0]]]
        worst = [(each, excess(each, nearest, length, 0, length)[1]) for each in self.goal.limits]
        return (
            "Each limit can be kept alone, but they block each other. The nearest found has "
            f"{against_limits(self.scenario, self.goal, worst)}."
        )
