"""Find the best setting that keeps some limits."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from engine.basics.errors import InputError, suggest
from engine.runs import tuning
from engine.runs.sweep import Progress
from hcr_explorer.scenarios import Source, Values, load

__all__ = ["Infeasible", "tune"]

_TABLES = ("summary", "confirmation", "tried")


class Infeasible(InputError):
    """No setting keeps the limits. The message says which blocks, and the risk with no fishing."""


def tune(
    scenario: Source,
    vary: Mapping[str, Any],
    limits: Values = None,
    settings: Values = None,
    *,
    maximise: str | None = None,
    minimise: str | None = None,
    at_least: Values = None,
    table: str = "summary",
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> pd.DataFrame:
    """The best feasible setting, as a row like `sweep`'s for each stock.

    `vary` holds (low, high) by key, `limits` the highest value of some metrics and `at_least` the
    lowest. The default is the highest catch within the scenario's own risk limit. `attrs` holds
    the `best` values by key, a `message` on the check with fresh draws, and `notes`.
    """
    if table not in _TABLES:
        raise InputError(f"Unknown table '{table}'. {suggest(table, _TABLES)}")
    loaded = load(scenario, settings)
    goal = tuning.goal_for(
        loaded, vary, limits, maximise=maximise, minimise=minimise, at_least=at_least
    )
    found = tuning.tune(loaded, goal, progress, scheduler)
    if found.best is None and table == "summary":
        raise Infeasible(found.message)
    chosen: pd.DataFrame = getattr(found, table)
    chosen.attrs = {"best": found.best, "message": found.message, "notes": found.notes}
    return chosen
