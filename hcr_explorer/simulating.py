"""Run scenarios, sweep their settings and check the published studies."""

import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from engine.basics.errors import InputError, suggest
from engine.measures.metrics import METRICS
from engine.runs import results
from engine.runs.results import Result
from engine.runs.sweep import Progress
from engine.runs.sweep import sweep as sweep_grid
from engine.validation import study as find_study
from hcr_explorer.scenarios import Source, Values, load


def simulate(scenario: Source, settings: Values = None) -> Result:
    """One closed loop with all its tables, such as `summary`, `years` and `fleets`."""
    return results.run(load(scenario, settings))


def run(scenario: Source, settings: Values = None, *, table: str = "summary") -> pd.DataFrame:
    """One table of one closed loop."""
    result = simulate(scenario, settings)
    for text in result.warnings:
        warnings.warn(text, stacklevel=2)
    return result.table(table)


def sweep(
    scenario: Source,
    grid: Mapping[str, Sequence[Any]],
    settings: Values = None,
    *,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> pd.DataFrame:
    """A summary row for each cell of the grid and each stock, led by the grid's keys."""
    return sweep_grid(load(scenario, settings), grid, progress, scheduler)


def metrics() -> pd.DataFrame:
    """What each column of a summary means."""
    columns = ["name", "label", "unit", "better", "meaning"]
    rows = [[getattr(metric, column) for column in columns] for metric in METRICS.values()]
    return pd.DataFrame(rows, columns=columns)


def reproduce(
    study: str, *, table: str = "findings", progress: Progress | None = None
) -> pd.DataFrame:
    """This engine's figures beside a study's published ones. `attrs["notes"]` explains them."""
    reproduction = find_study(study).reproduce(progress)
    tables = {"findings": reproduction.table, **reproduction.details}
    if table not in tables:
        raise InputError(f"Unknown table '{table}'. {suggest(table, tables)}")
    chosen = tables[table].copy()
    chosen.attrs = {"notes": list(reproduction.notes), "tables": list(tables)}
    return chosen
