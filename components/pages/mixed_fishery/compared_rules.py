"""The rules being compared on a mixed fishery, with their results stock by stock."""

from collections.abc import Mapping
from typing import Any

from components.figures.style import BLUE, GREEN, INDIGO, ORANGE, PINK, RED, SKY, WINE
from components.rule_comparison import Side
from engine.basics.lazy import lazy
from engine.runs.fleet_cases import RULES
from engine.runs.results import Result
from engine.scenarios.fleets import Fleet
from engine.scenarios.scenario import Scenario
from engine.stocks.base import Stock

# The multi-stock rule is green on every page, so its options are three greens.
RULE_STYLES = {
    "ices": (BLUE, "dash"),
    "max": (GREEN, "solid"),
    "mean": ("#00503a", "dashdot"),
    "min": ("#6f9a1e", "dot"),
}
RANGE_COLOUR = "#f3ecd8"
_STOCK_COLOURS = (ORANGE, INDIGO, PINK, SKY, WINE, RED)


def rule_key(scenario: Scenario) -> str:
    """A key of RULES."""
    return str(getattr(scenario.rule, "option", "ices"))


def stock_labels(scenario: Scenario) -> dict[str, str]:
    return _labels(scenario.stock)


def fleet_labels(scenario: Scenario) -> dict[str, str]:
    return _labels(scenario.fleets)


def _labels(named: Mapping[str, Stock | Fleet]) -> dict[str, str]:
    """Full names, as long as they are short and all different."""
    labels = {name: item.label or name for name, item in named.items()}
    usable = len(set(labels.values())) == len(labels) and max(map(len, labels.values())) <= 28
    return labels if usable else {name: name for name in labels}


def stock_colour(position: int) -> str:
    return _STOCK_COLOURS[position % len(_STOCK_COLOURS)]


class MixedSide(Side):
    """Its `summary` is that of all stocks together."""

    @classmethod
    def of(cls, result: Result) -> "MixedSide":
        key = rule_key(result.scenario)
        return cls(RULES[key], *RULE_STYLES[key], result.scenario, result, {})

    @lazy
    def summary(self) -> dict[str, Any]:
        # A closure of any one stock is what a mixed fleet feels.
        return self.row("summary", -1) | {"closures": max(self.by_stock("closures"))}

    @property
    def short_name(self) -> str:
        return self.name.split()[0]

    def by_stock(self, column: str) -> list[Any]:
        return self.result.tables["summary"][column][: len(self.scenario.stock)]
