"""What a tuning looks for: the keys to vary, the metric to improve and the limits to keep."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from engine.basics.errors import InputError, in_brief, suggest
from engine.measures.metrics import METRICS, metrics_for
from engine.measures.summary import Row
from engine.runs.worlds import World, is_management
from engine.scenarios.keys import parameter_of, with_values
from engine.scenarios.scenario import TOTAL, Scenario

MAX_VARIED = 8
RISKS = ("risk1", "risk2", "risk3")
# Metrics in these units describe one stock. Any other, such as tonnes, adds up over stocks.
_UNITS_OF_ONE_STOCK = ("share", "ratio", "per year")
# Changing these would improve the sample or the yardstick, not the rule.
_NOT_TUNABLE = ("seed", "iterations", "evaluation")


@dataclass(frozen=True)
class Range:
    """The values that one key may take."""

    key: str
    low: float
    high: float
    whole: bool = False

    def at(self, share: float) -> float:
        """The value this far along, rounded to a number that people can write in a plan."""
        digits = 0 if self.whole else 2 - math.floor(math.log10((self.high - self.low) / 5))
        value = round(self.low + share * (self.high - self.low), digits)
        value = self.low if share <= 0 else self.high if share >= 1 else value
        value = min(max(value, self.low), self.high)
        return int(value) if self.whole else float(value)

    def share_of(self, value: float) -> float:
        return (value - self.low) / (self.high - self.low)


@dataclass(frozen=True)
class Limit:
    """A metric's highest or lowest acceptable value. None is the scenario's own risk limit."""

    metric: str
    bound: float | None
    at_least: bool = False

    def bound_for(self, row: Row) -> float:
        return float(row["risk_limit"] if self.bound is None else self.bound)

    def rows_bound(self, rows: Sequence[Row]) -> list[Row]:
        """The summary rows that must keep the limit: all of them, or each total of an amount."""
        if self.metric in RISKS:
            # The total only repeats the worst stock's risk.
            return [row for row in rows if row["stock"] != TOTAL]
        known = [row for row in rows if not math.isnan(row[self.metric])]
        each = METRICS[self.metric].unit in _UNITS_OF_ONE_STOCK
        # The last row of each world is its total.
        totals = {row.get("stress"): row for row in rows}
        return known if each and known else list(totals.values())


@dataclass(frozen=True)
class Goal:
    ranges: tuple[Range, ...]
    objective: str
    maximise: bool
    limits: tuple[Limit, ...]
    # Where the limits must hold too. The objective is measured in the scenario itself.
    worlds: tuple[World, ...] = ()


def goal_for(
    scenario: Scenario,
    vary: Mapping[str, Any],
    limits: Mapping[str, Any] | None = None,
    *,
    maximise: str | None = None,
    minimise: str | None = None,
    at_least: Mapping[str, Any] | None = None,
    worlds: Sequence[World] = (),
) -> Goal:
    """Check a request. Ranges are pairs or "LOW:HIGH", and numbers may be text.

    Without `limits`, the scenario's own risk limit applies.
    """
    if maximise and minimise:
        raise InputError("Choose one metric, either to maximise or to minimise.")
    if not 1 <= len(vary) <= MAX_VARIED:
        raise InputError(f"Tuning varies from 1 to {MAX_VARIED} keys (got {len(vary)}).")
    for key in vary:
        if worlds and not is_management(key):
            label = parameter_of(scenario, key).label
            raise InputError(f"{label} is no choice of management, so it cannot vary under stress.")
    limits = limits or {scenario.evaluation.risk: None}
    return Goal(
        tuple(checked_range(scenario, key, ends) for key, ends in vary.items()),
        checked_metric(scenario, minimise or maximise or "catch"),
        not minimise,
        tuple(_limit(scenario, name, bound, False) for name, bound in limits.items())
        + tuple(_limit(scenario, name, bound, True) for name, bound in (at_least or {}).items()),
        tuple(worlds),
    )


def checked_metric(scenario: Scenario, name: str) -> str:
    known = metrics_for(scenario)
    if name == "risk":
        return scenario.evaluation.risk
    if name in METRICS and name not in known:
        raise InputError(f"The metric '{name}' does not apply to this scenario.")
    if name not in known:
        raise InputError(f"Unknown metric '{name}'. {suggest(name, known)}")
    return name


def checked_range(scenario: Scenario, key: str, ends: Any) -> Range:
    kind = parameter_of(scenario, key).kind
    if kind not in ("number", "integer") or key.split(".")[0] in _NOT_TUNABLE:
        raise InputError(f"{key} cannot be varied: choose a number that the rule or stock uses.")
    try:
        low, high = map(float, ends.split(":") if isinstance(ends, str) else ends)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{key}: give the range as LOW:HIGH (got {in_brief(ends)}).") from None
    for end in (low, high):
        with_values(scenario, {key: end})
    if low >= high:
        raise InputError(f"{key}: the low end {low:g} must be below the high end {high:g}.")
    return Range(key, low, high, kind == "integer")


def _limit(scenario: Scenario, name: str, given: Any, at_least: bool) -> Limit:
    metric = checked_metric(scenario, name)
    if given is None and metric == scenario.evaluation.risk and not at_least:
        return Limit(metric, None)
    is_share, text = METRICS[metric].unit == "share", in_brief(given).strip()
    try:
        bound = float(text[:-1]) / 100 if is_share and text.endswith("%") else float(text)
    except ValueError:
        bound = math.nan
    if not math.isfinite(bound):
        raise InputError(f"The limit on {name} must be a number (got '{text[:60]}').")
    # A limit of 5 meant as 5% would allow anything. Only a relative change can pass 100%.
    too_high = bound > 1 and not (metric == "icv" and (bound < 2 or text.endswith("%")))
    if is_share and (bound < 0 or too_high):
        raise InputError(
            f"The limit on {name} is a share from 0 to 1 (got {text}). For 5%, write 0.05 or 5%."
        )
    return Limit(metric, bound, at_least)
