"""Next year's catches for each way that fleets could stop, as in ICES's mixed-fisheries advice."""

from typing import Any

import numpy as np
import pandas as pd

from engine.basics.errors import InputError
from engine.runs.budget import admitted
from engine.runs.cost import run_cost
from engine.scenarios.keys import with_values
from engine.scenarios.scenario import Scenario
from engine.simulation.loop import simulate
from engine.stocks.age import AgeStock

# Enough for the medians of one year.
_MOST_FUTURES = 500


def without_flexibilities(scenario: Scenario) -> Scenario:
    """Every fleet under a full landing obligation, with no quota moved."""
    if not scenario.fleets:
        raise InputError("This needs a scenario with fleets. Import a table of catch by fleet.")
    shared = ("stop", "exempt_stocks", "de_minimis", "species_transfer")
    keys = ["tac.transfer", *(f"fleet.{key}" for key in shared)]
    keys += [f"fleets.{name}.{key}" for name in scenario.fleets for key in shared[:2]]
    return with_values(scenario, dict.fromkeys(keys))


def advice_year(scenario: Scenario) -> Scenario:
    """The one year whose advice uses the last data.

    Fleets keep their recent effort until then, as the advice itself assumes.
    """
    between = max(0, scenario.observation.lag - 1 - scenario.lead_in)
    changes: dict[str, Any] = {
        "iterations": min(scenario.iterations, _MOST_FUTURES),
        "years": 1,
        "first_year": scenario.first_year + between,
        "lead_in": scenario.lead_in + between,
    }
    for name, stock in scenario.stock.items():
        assert isinstance(stock, AgeStock)
        if between:
            changes[f"stock.{name}.first_tac"] = None
        if between and not scenario.lead_in:
            changes[f"stock.{name}.lead_in_f"] = stock.recent_fbar
    return with_values(scenario, changes)


def single_stock_advice(scenario: Scenario) -> Scenario:
    """The advice year, with each TAC set on its own and neither limited nor in error.

    As in ICES's calculation, the advice and the fleets' catch rest on one and the same forecast.
    """
    seen = scenario.observation
    changes: dict[str, Any] = dict.fromkeys(["tac", "implementation", "fleet.catchability"])
    changes["observation"] = {"lag": seen.lag, "ssb_year": seen.ssb_year, "forecast": "perfect"}
    if scenario.rule.name == "multistock":
        changes["rule.name"] = "ices"
    return with_values(advice_year(without_flexibilities(scenario)), changes)


def next_year(scenario: Scenario) -> pd.DataFrame:
    """A row for each way to stop and each stock, with medians over the futures."""
    year = single_stock_advice(scenario)
    stops: list[tuple[str, str | None]] = [("first-quota", None), ("last-quota", None)]
    stops += [*(("one-quota", name) for name in scenario.stock), ("effort", None)]
    tables = []
    for stop, followed in stops:
        settings = {"fleet.stop": stop, "fleet.stop_stock": followed}
        with admitted([run_cost(year, tables=False)]):
            track = simulate(with_values(year, settings))
        advice, catch, f = np.median([track.tac[-1], track.catch[-1], track.f[-1]], axis=-1)
        columns = {"stop": stop, "stop_stock": followed or "", "year": year.first_year}
        # Effort is solved to nine figures, and a catch that meets the advice is not over it.
        over = np.where(np.isclose(catch, advice, rtol=1e-8), 0.0, catch - advice)
        values = {"advice": advice, "catch": catch, "over_advice": over, "f": f}
        tables.append(pd.DataFrame(columns | {"stock": list(scenario.stock)} | values))
    return pd.concat(tables, ignore_index=True)
