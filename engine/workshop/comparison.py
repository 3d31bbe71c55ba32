"""Candidates for one fishery, run on the same draws."""

import math
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from typing import Any

import pandas as pd

from engine.basics.errors import InputError
from engine.basics.lazy import lazy
from engine.measures.metrics import METRICS, Metric, metrics_for
from engine.measures.summary import Row
from engine.runs.results import Result, each_result
from engine.runs.sweep import Progress
from engine.runs.worlds import is_management
from engine.scenarios.scenario import TOTAL, Scenario
from engine.workshop.candidates import Candidate

# The period that a scenario's own summary covers.
JUDGED = "judged"
# Differences that change no number.
_WORDS = ("name", "title", "notes", "label")
# A score runs from the best candidate to the worst, but over at least this much of a share, or
# this part of any other value. A trifling difference then cannot decide a ranking.
_SMALLEST_SHARE_SPAN, _SMALLEST_RELATIVE_SPAN = 0.05, 0.1


@dataclass(frozen=True)
class Comparison:
    candidates: tuple[Candidate, ...]
    # Whether any candidate was pinned with another seed or fewer iterations.
    aligned: bool = False
    progress: Progress | None = None

    @property
    def scenario(self) -> Scenario:
        """The first candidate's, which sets the draws."""
        return self.candidates[0].scenario

    @property
    def names(self) -> list[str]:
        return [candidate.name for candidate in self.candidates]

    @property
    def stocks(self) -> list[str]:
        """Several stocks are led by their total."""
        stocks = list(self.scenario.stock)
        return [TOTAL, *stocks] if len(stocks) > 1 else stocks

    @lazy
    def results(self) -> dict[str, Result]:
        results = {}
        with closing(each_result([candidate.scenario for candidate in self.candidates])) as each:
            for candidate in self.candidates:
                try:
                    results[candidate.name] = next(each)
                except InputError as error:
                    raise InputError(f"'{candidate.name}' cannot be run. {error}") from None
                if self.progress:
                    self.progress(len(results), len(self.candidates))
        return results

    @lazy
    def metrics(self) -> list[str]:
        """Those that every candidate has."""
        each = [metrics_for(candidate.scenario) for candidate in self.candidates]
        return [name for name in METRICS if all(name in metrics for metrics in each)]

    def metric(self, name: str) -> Metric:
        """A metric's declaration. `risk` is the measure that the verdict is based on."""
        return METRICS[self.scenario.evaluation.risk if name == "risk" else name]

    @lazy
    def rows(self) -> list[Row]:
        """A row for each candidate, period and stock."""
        rows = []
        for name, result in self.results.items():
            scenario = result.scenario
            last = scenario.first_year + scenario.years - 1
            first = last - scenario.years_judged + 1
            judged = {"period": JUDGED, "first_year": first, "last_year": last}
            rows += [{"candidate": name} | judged | row for row in records(result, "summary")]
            rows += [{"candidate": name} | row for row in records(result, "periods")]
        return rows

    @lazy
    def periods(self) -> dict[str, tuple[int, int]]:
        """The first candidate's years in each period that all of them reach."""
        reached = [
            {row["period"] for row in self.rows if row["candidate"] == name} for name in self.names
        ]
        return {
            row["period"]: (row["first_year"], row["last_year"])
            for row in self.rows
            if row["candidate"] == self.names[0] and all(row["period"] in one for one in reached)
        }

    def table(self, period: str, stock: str) -> pd.DataFrame:
        """A row for each candidate."""
        return pd.DataFrame([r for r in self.rows if (r["period"], r["stock"]) == (period, stock)])

    def scores(self, period: str, stock: str, metrics: Sequence[str]) -> pd.DataFrame:
        """By candidate and metric: 1 for the best, down to 0 for the worst."""
        table = self.table(period, stock).set_index("candidate")
        return pd.DataFrame(
            {name: scores(table[name].tolist(), self.metric(name)) for name in metrics}, table.index
        )

    @lazy
    def differences(self) -> list[str]:
        """The keys on which the candidates disagree."""
        each = [
            dict(_leaves(candidate.scenario.model_dump(exclude={"rule"})))
            for candidate in self.candidates
        ]
        keys = dict.fromkeys(key for leaves in each for key in leaves)
        return [key for key in keys if any(one.get(key) != each[0].get(key) for one in each)]

    @property
    def unequal_assumptions(self) -> list[str]:
        """The differences that are no choice of management, and so make a comparison unfair."""
        return [key for key in self.differences if not is_management(key)]


def compare(candidates: Sequence[Candidate], progress: Progress | None = None) -> Comparison:
    """Give all the first one's seed and the largest number of iterations. Runs happen on demand."""
    draws = {
        "seed": candidates[0].scenario.seed,
        "iterations": max(candidate.scenario.iterations for candidate in candidates),
    }
    changes = [
        {key: value for key, value in draws.items() if getattr(candidate.scenario, key) != value}
        for candidate in candidates
    ]
    alike = tuple(c.changed(values) for c, values in zip(candidates, changes, strict=True))
    return Comparison(alike, any(changes), progress)


def records(result: Result, table: str, **where: Any) -> list[Row]:
    """The rows of one of a result's tables that hold these values."""
    columns = result.tables[table]
    rows = (dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True))
    return [row for row in rows if all(row[name] == value for name, value in where.items())]


def overall(result: Result) -> Row:
    """The summary of the one stock, or of all together."""
    return (records(result, "summary", stock=TOTAL) or records(result, "summary"))[0]


def scores(values: Sequence[float], metric: Metric) -> list[float]:
    """1 for the best value, falling in a straight line. A missing value stays missing."""
    known = [value for value in values if not math.isnan(value)]
    if not known:
        return list(values)
    worst, best = sorted((min(known), max(known)), reverse=metric.better == "lower")
    smallest = _SMALLEST_RELATIVE_SPAN * max(abs(best), abs(worst))
    span = max(abs(best - worst), _SMALLEST_SHARE_SPAN if metric.unit == "share" else smallest)
    return [1 - abs(best - value) / (span or 1) for value in values]


def _leaves(table: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in table.items():
        if name in _WORDS and (not prefix or isinstance(value, str)):
            continue
        if isinstance(value, dict):
            yield from _leaves(value, f"{prefix}{name}.")
        else:
            yield prefix + name, value
