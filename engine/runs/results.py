"""Run one scenario, and hold what came of it."""

import base64
import threading
from array import array
from collections.abc import Callable, Collection, Generator
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import pandas as pd

from engine.basics.errors import InputError, suggest
from engine.measures.summary import Row, judge, summarise, without_fishing
from engine.measures.tables import build_tables
from engine.measures.tables.base import Columns
from engine.measures.window import Window
from engine.rules import is_built_in
from engine.runs.budget import admitted
from engine.runs.cache import cached, key_for, store
from engine.runs.cost import Cost, run_cost
from engine.scenarios.scenario import Scenario
from engine.simulation.loop import simulate
from engine.simulation.track import Track

# Managed years, counted from 0, as in ICES's North Sea evaluation. The long term runs to the end.
PERIODS = {"short": (0, 5), "medium": (5, 10), "long": (10, None)}

DETAILS = frozenset({"periods", "kobe", "status", "status_futures", "fleets"})

# A small run is thousands of short NumPy calls. Two at once pass the interpreter lock to and fro,
# and take twice as long as one after the other.
_SMALL_SECONDS = 0.12
_one_at_a_time = threading.Lock()


@dataclass(frozen=True)
class Result:
    """The tables of one run. `tables` holds them as plain columns, which pages read fastest."""

    scenario: Scenario
    tables: dict[str, Columns]

    def table(self, name: str) -> pd.DataFrame:
        if name == "fleets" and name not in self.tables:
            return pd.DataFrame(columns=["fleet"])
        if name == "warnings":
            return pd.DataFrame({"warning": self.warnings})
        if name not in self.tables:
            raise InputError(f"Unknown table '{name}'. {suggest(name, self.tables)}")
        return pd.DataFrame(self.tables[name])

    def of_stock(self, table: str, stock: str) -> Columns:
        """One stock's rows of a table, as plain columns."""
        columns = self.tables[table]
        rows = [row for row, name in enumerate(columns["stock"]) if name == stock]
        return {name: [column[row] for row in rows] for name, column in columns.items()}

    @property
    def warnings(self) -> list[str]:
        """What a reader should know before trusting these numbers."""
        return [text for texts in self.tables.get("warnings", {}).values() for text in texts]

    @cached_property
    def summary(self) -> pd.DataFrame:
        """The metrics of each stock over the years judged."""
        return self.table("summary")

    @cached_property
    def periods(self) -> pd.DataFrame:
        """The same over the short, medium and long term."""
        return self.table("periods")

    @cached_property
    def years(self) -> pd.DataFrame:
        """Medians, percentiles and probabilities for each managed year."""
        return self.table("years")

    @cached_property
    def past(self) -> pd.DataFrame:
        """The years before management."""
        return self.table("past")

    @cached_property
    def futures(self) -> pd.DataFrame:
        """A few single iterations, with the reason for each TAC."""
        return self.table("futures")

    @cached_property
    def kobe(self) -> pd.DataFrame:
        """Stock status in the last year, for a sample of iterations."""
        return self.table("kobe")

    @cached_property
    def stocks(self) -> pd.DataFrame:
        """Reference points, agreed and modelled."""
        return self.table("stocks")

    @cached_property
    def fleets(self) -> pd.DataFrame:
        """Results by fleet. It is empty where a scenario has none."""
        return self.table("fleets")


def run(scenario: Scenario, *, brief: bool = False) -> Result:
    """Simulate a scenario, or fetch it from the cache."""
    return run_all([scenario], brief=brief)[0]


def run_all(scenarios: Collection[Scenario], *, brief: bool = False) -> list[Result]:
    """A `brief` result, which is quicker, may lack the tables in `DETAILS`."""
    return list(each_result(scenarios, brief=brief))


def each_result(
    scenarios: Collection[Scenario], *, brief: bool = False
) -> Generator[Result, None, None]:
    """In order, and side by side where that is faster. All are charged before the first starts."""
    known = [_cached_result(scenario, brief) for scenario in scenarios]
    missing = [scenario for scenario, result in zip(scenarios, known, strict=True) if not result]
    costs = [run_cost(scenario) for scenario in missing]
    with admitted(costs) as width:
        one_by_one = len(missing) < 2 or all(map(_is_small, costs))
        pool = ThreadPoolExecutor(width)
        try:
            new = (map if one_by_one else pool.map)(partial(_new_result, brief=brief), costs)
            for result in known:
                yield result or next(new)
        finally:
            pool.shutdown(cancel_futures=True)


def _cached_result(scenario: Scenario, brief: bool) -> Result | None:
    # The cache key cannot see a change in a user's own code.
    if is_built_in(type(scenario.rule)):
        text = scenario.model_dump_json()
        for kind in {False, brief}:
            if packed := store().get(key_for(["run", kind, text])):
                return Result(scenario, _each_column(_unpacked, packed))
    return None


def _new_result(cost: Cost, brief: bool) -> Result:
    scenario = cost.scenario
    if not is_built_in(type(scenario.rule)):
        return Result(scenario, compute(scenario, brief))

    def packed_tables() -> dict[str, Any]:
        with _one_at_a_time if _is_small(cost) else nullcontext():
            return _each_column(_packed, compute(scenario, brief))

    packed = cached(["run", brief, scenario.model_dump_json()], packed_tables)
    return Result(scenario, _each_column(_unpacked, packed))


def _is_small(cost: Cost) -> bool:
    return cost.seconds <= _SMALL_SECONDS


def _each_column(change: Callable[[Any], Any], tables: dict[str, Any]) -> dict[str, Any]:
    return {
        name: {column: change(values) for column, values in table.items()}
        for name, table in tables.items()
    }


def _packed(values: list[Any]) -> list[Any] | str:
    """Numbers as base64, because reading their digits would be most of a cached answer's time."""
    if set(map(type, values)) != {float}:
        return values
    return base64.b64encode(array("d", values)).decode()


def _unpacked(values: list[Any] | str) -> list[Any]:
    return array("d", base64.b64decode(values)).tolist() if isinstance(values, str) else values


def compute(scenario: Scenario, brief: bool = False) -> dict[str, Columns]:
    """The tables of a scenario, without looking for them in the cache."""
    track = simulate(scenario)
    unfished = unfished_rows(scenario)
    judged = {
        name: judge(scenario, rows, unfished.get(name))
        for name, rows in _rows_by_period(scenario, track, brief).items()
    }
    tables = {"summary": _columns(judged.pop("summary"))}
    periods = [
        {"period": name, **_span(scenario, name), **row}
        for name, rows in judged.items()
        for row in rows
    ]
    tables |= {"periods": _columns(periods)} if periods else {}
    return tables | build_tables(scenario, track, without=DETAILS if brief else ())


def unfished_rows(scenario: Scenario) -> dict[str, list[Row]]:
    """The rows of each period with no fishing, where the risk limit depends on them."""
    if not scenario.evaluation.unfished_risk_multiple:
        return {}
    closed = without_fishing(scenario)
    key = ["unfished", closed.model_dump_json()]
    return cached(key, lambda: _rows_by_period(closed, simulate(closed)))


def _rows_by_period(scenario: Scenario, track: Track, brief: bool = False) -> dict[str, list[Row]]:
    windows = {"summary": Window.judged(scenario, track)}
    managed = range(track.timeline.managed, track.timeline.rows)
    for name, (start, stop) in PERIODS.items():
        if (rows := managed[start:stop]) and not brief:
            windows[name] = Window(scenario, track, slice(rows.start, rows.stop))
    return {name: summarise(window)[0] for name, window in windows.items()}


def _span(scenario: Scenario, period: str) -> Row:
    years = range(scenario.first_year, scenario.first_year + scenario.years)
    years = years[slice(*PERIODS[period])]
    return {"first_year": years[0], "last_year": years[-1]}


def _columns(rows: list[Row]) -> Columns:
    return {name: [row[name] for row in rows] for name in rows[0]}
