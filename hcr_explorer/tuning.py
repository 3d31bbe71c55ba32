"""Find the best setting that keeps some limits."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from engine.basics.errors import InputError, suggest
from engine.runs import tuning
from engine.runs.sweep import Progress
from engine.workshop.stress import Stresses, worlds_of
from hcr_explorer.scenarios import Source, Values, load

__all__ = ["Infeasible", "tune"]

_TABLES = ("summary", "confirmation", "tried", "stress")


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
    under: str | Sequence[str] = (),
    strengths: Values = None,
    alternatives: Mapping[str, Mapping[str, Any]] | None = None,
    table: str = "summary",
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> pd.DataFrame:
    """The best feasible setting, as a row like `sweep`'s for each stock.

    `vary` holds (low, high) by key, `limits` the highest value of some metrics and `at_least` the
    lowest. The default is the highest catch within the scenario's own risk limit. `attrs` holds
    the `best` values by key, a `message` on the check with fresh draws, and `notes`.

    The limits must also hold `under` the stress tests named, or "all", and under any
    `alternatives`. These and `strengths` are as in `stress`.
    """
    if table not in _TABLES:
        raise InputError(f"Unknown table '{table}'. {suggest(table, _TABLES)}")
    loaded = load(scenario, settings)
    chosen = [*([under] if isinstance(under, str) else under), *(alternatives or {})]
    if not chosen and (strengths or table == "stress"):
        raise InputError("Name the stress tests that the limits must hold under, or 'all'.")
    stresses = Stresses().changed(strengths, alternatives)
    worlds = worlds_of(loaded, stresses, chosen) if chosen else []
    goal = tuning.goal_for(
        loaded, vary, limits, maximise=maximise, minimise=minimise, at_least=at_least, worlds=worlds
    )
    found = tuning.tune(loaded, goal, progress, scheduler)
    if found.best is None and table in ("summary", "stress"):
        raise Infeasible(found.message)
    rows: pd.DataFrame = getattr(found, table)
    rows.attrs = {"best": found.best, "message": found.message, "notes": found.notes}
    return rows
