"""The rules being compared on a mixed fishery, with their results stock by stock."""

from collections.abc import Mapping
from typing import Any

from components.figures.style import BLUE, INDIGO, ORANGE, PINK, PURPLE, RED, SKY, WINE, rule_colour
from components.fishery.page import Contender
from components.rule_comparison import Side
from engine.basics.lazy import lazy
from engine.runs.fleet_cases import RULES
from engine.scenarios.fleets import Fleet
from engine.scenarios.scenario import Scenario
from engine.stocks.base import Stock

# The multi-stock rule is purple on every page, so its options are three purples.
RULE_STYLES = {
    "ices": (BLUE, "dash"),
    "max": (PURPLE, "solid"),
    "mean": ("#57123e", "dashdot"),
    "min": ("#dd8dbd", "dot"),
}
RANGE_COLOUR = "#f3ecd8"
_STOCK_COLOURS = (ORANGE, INDIGO, PINK, SKY, WINE, RED)


def contender_of(scenario: Scenario, levers: Mapping[str, str]) -> Contender:
    key = str(getattr(scenario.rule, "option", scenario.rule.name))
    colour, dash = RULE_STYLES.get(key, (rule_colour(key), "solid"))
    return Contender(RULES.get(key, scenario.rule.label), colour, dash, scenario, levers)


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

    @lazy
    def summary(self) -> dict[str, Any]:
        return self.row("summary", -1)

    @property
    def short_name(self) -> str:
        return self.scenario.rule.label.removesuffix(" rule")

    def by_stock(self, column: str) -> list[Any]:
        return self.result.tables["summary"][column][: len(self.scenario.stock)]
