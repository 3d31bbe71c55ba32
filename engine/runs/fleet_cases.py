"""The scenarios of Garcia et al.: two ways to stop, four rules and four kinds of catchability."""

from collections.abc import Iterable, Iterator
from contextlib import closing
from itertools import product
from typing import NamedTuple

from engine.runs.results import Result, each_result
from engine.scenarios.keys import with_values
from engine.scenarios.scenario import Scenario

STOPS = {"last-quota": "Discarding", "first-quota": "Landing obligation"}
RULES = {
    "ices": "ICES rule",
    "max": "Multi-stock max",
    "mean": "Multi-stock mean",
    "min": "Multi-stock min",
}
CATCHABILITIES = {
    "constant": "Constant",
    "by-year": "By year",
    "by-stock": "By stock",
    "by-year-and-stock": "By year and stock",
}


class Case(NamedTuple):
    """Keys of STOPS, RULES and CATCHABILITIES."""

    stop: str
    rule: str
    catchability: str = "constant"

    @property
    def settings(self) -> dict[str, str]:
        rule = {"rule.name": "multistock", "rule.option": self.rule}
        fleet = {"fleet.stop": self.stop, "fleet.catchability": self.catchability}
        return ({"rule.name": "ices"} if self.rule == "ices" else rule) | fleet


def all_cases(catchabilities: Iterable[str] = CATCHABILITIES) -> list[Case]:
    return [Case(*keys) for keys in product(STOPS, RULES, catchabilities)]


def each_case(scenario: Scenario, cases: list[Case]) -> Iterator[tuple[Case, Result]]:
    """The cases in order, on the same luck. Finished ones are cached, so stopping loses nothing."""
    scenarios = [with_values(scenario, case.settings) for case in cases]
    with closing(each_result(scenarios)) as results:
        yield from zip(cases, results, strict=True)
