"""The settings of a rule that are worth exploring, and the frontier among the results."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from engine.basics.arrays import Flags
from engine.basics.errors import InputError
from engine.rules.base import FOR_ALL_STOCKS
from engine.rules.harvest_rate import HarvestRate
from engine.runs.tuning.goal import Range
from engine.scenarios.keys import parameter_of, value_of, with_values
from engine.scenarios.scenario import Scenario
from engine.stocks.base import Stock

# Grid values along each key, by the number of keys.
_STEPS = {1: (25,), 2: (12, 7)}
_WIDE = 8
_LEADING = ("ftarget", "btrigger", "multiplier", "harvest_rate", "maximum_tac", "k", "delta_low")
_SHARES_OF_MSY = {"catch": (0.1, 1.5), "minimum_tac": (0, 0.5), "maximum_tac": (0.5, 2.5)}
_STOCK_SIZES = ("btrigger", "closure_ssb", "band_ssb")
_TAC_LIMITS = ("tac.max_increase", "tac.max_decrease")


def explorable(scenario: Scenario) -> list[str]:
    """The numeric keys of the rule and its limits, the most telling first."""
    fields = [name for name in type(scenario.rule).model_fields if _has_effect(scenario, name)]
    keys = []
    for name in dict.fromkeys([*(name for name in _LEADING if name in fields), *fields]):
        # One Ftarget or Btrigger for stocks of different kinds would mean little.
        by_stock = name in ("ftarget", "btrigger") and getattr(scenario.rule, name) is None
        if by_stock and len(scenario.stock) > 1:
            keys += [f"stock.{stock}.{name}" for stock in scenario.stock]
        elif parameter_of(scenario, f"rule.{name}").kind in ("number", "integer"):
            keys.append(f"rule.{name}")
    return [key for key in (*keys, *_TAC_LIMITS) if _usual_ends(scenario, key)]


def _has_effect(scenario: Scenario, name: str) -> bool:
    if name in FOR_ALL_STOCKS:
        return len(scenario.stock) > 1
    if name == "fractile":
        return any(stock.model == "production" for stock in scenario.stock.values())
    return scenario.rule.uses(name)


def current_value(scenario: Scenario, key: str) -> Any:
    """The value at a key, with reference points filled in. None is the rule's own default."""
    value, name = value_of(scenario, key), key.rpartition(".")[2]
    of_one_stock = key.startswith("stock.") or len(scenario.stock) == 1
    if value is None and name in ("ftarget", "btrigger", "blim") and of_one_stock:
        return getattr(_stock_of(scenario, key).reference_points(), name)
    rule = scenario.rule
    if value is None and isinstance(rule, HarvestRate) and key.startswith("rule.") and of_one_stock:
        points = _stock_of(scenario, key).reference_points()
        planned = getattr(rule.curve(points.blim, points.ftarget), name, None)
        return float(planned) if planned and np.isfinite(planned) else None
    return value


def usual_range(scenario: Scenario, key: str) -> tuple[float, float]:
    """A range around the stock's reference points, narrowed to what the other settings allow."""
    low, high = _usual_ends(scenario, key) or (0.0, 1.0)
    if (now := current_value(scenario, key)) is not None:
        low, high = min(low, now), max(high, now)
    whole = parameter_of(scenario, key).kind == "integer"
    values = [round(v) if whole else float(f"{v:.2g}") for v in np.linspace(low, high, 21)]

    def first_allowed(ordered: list[float]) -> float:
        for value in ordered:
            with suppress(InputError):
                with_values(scenario, {key: value})
                return value
        return ordered[0]

    return first_allowed(values), first_allowed(values[::-1])


def grid_over(ranges: Sequence[Range]) -> dict[str, list[float]]:
    grid = {}
    for span, steps in zip(ranges, _STEPS[len(ranges)], strict=True):
        # Over a wide range equal steps would skip the low values, where the safe settings lie.
        spaced = np.geomspace if 0 < _WIDE * span.low < span.high else np.linspace
        values = spaced(span.low, span.high, steps).tolist()
        grid[span.key] = list(dict.fromkeys(span.at(span.share_of(value)) for value in values))
    return grid


def on_frontier(gains: Any, allowed: Any) -> Flags:
    """The allowed points [point, metric] that no allowed point beats. Higher is better."""
    gains = np.asarray(gains, dtype=float)
    allowed = np.asarray(allowed, dtype=bool) & ~np.isnan(gains).any(1)
    rivals = gains[allowed][:, None]
    beaten = ((rivals >= gains).all(2) & (rivals > gains).any(2)).any(0)
    return np.asarray(allowed & ~beaten)


def _stock_of(scenario: Scenario, key: str) -> Stock:
    name = key.removeprefix("stock.").rpartition(".")[0] if key.startswith("stock.") else ""
    return scenario.stock.get(name) or next(iter(scenario.stock.values()))


def _usual_ends(scenario: Scenario, key: str) -> tuple[float, float] | None:
    name, stock = key.rpartition(".")[2], _stock_of(scenario, key)
    points, model = stock.reference_points(), stock.equilibrium()
    ends = parameter_of(scenario, key).slider
    if name == "ftarget":
        now = current_value(scenario, key) or points.fmsy
        top = min(5.0, max(2 * points.fmsy, 1.5 * now, min(model.fmsy, 8 * points.fmsy)))
        ends = (top / 12, top)
    elif name in _STOCK_SIZES:
        ends = (points.blim, max(3 * points.blim, 1.5 * points.btrigger))
    elif name in _SHARES_OF_MSY:
        low, high = _SHARES_OF_MSY[name]
        ends = (low * model.msy, high * model.msy)
    return ends if ends and ends[0] < ends[1] else None
