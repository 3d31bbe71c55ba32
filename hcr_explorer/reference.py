"""Reference points as ICES finds them."""

import warnings
from collections.abc import Callable
from dataclasses import asdict
from typing import Any

import pandas as pd

from engine.basics.errors import InputError, suggest
from engine.runs import reference_points as simulation
from engine.runs.sweep import Progress
from engine.scenarios.scenario import Scenario
from engine.stocks.blim import blim_candidates
from hcr_explorer.scenarios import Source, Values, load

TABLES = ("summary", "curve", "blim")


def reference_points(
    scenario: Source,
    settings: Values = None,
    *,
    table: str = "summary",
    progress: Progress | None = None,
) -> pd.DataFrame:
    """Fmsy with its range, Fp.05 and Flim of each stock, by stochastic equilibrium simulation.

    A point that the scan does not show is left empty, with a warning. The table `curve` has yield
    and risk against F, and `blim` has the Blim of each ICES stock type.
    """
    found, cautions = reference_table(load(scenario, settings), table, progress)
    for text in cautions:
        warnings.warn(text, stacklevel=2)
    return found


def reference_table(
    scenario: Scenario, table: str, progress: Progress | None
) -> tuple[pd.DataFrame, list[str]]:
    """One table and its warnings. A stock that can have none is passed over, unless all are."""
    if table not in TABLES:
        raise InputError(f"Unknown table '{table}'. {suggest(table, TABLES)}")
    rows: list[dict[str, Any]] = []
    cautions: list[str] = []
    for place, name in enumerate(scenario.stock):
        try:
            own, texts = _rows(scenario, name, table, _part(progress, place, len(scenario.stock)))
        except InputError as error:
            own, texts = [], [str(error)]
        rows += [{"stock": name} | row for row in own]
        cautions += [f"{name}: " * (len(scenario.stock) > 1) + text for text in texts]
    if not rows:
        raise InputError(cautions[0])
    frame = pd.DataFrame(rows)
    return frame.astype({name: float for name in frame if frame[name].isna().all()}), cautions


def _rows(
    scenario: Scenario, name: str, table: str, progress: Progress
) -> tuple[list[dict[str, Any]], list[str]]:
    if table == "blim":
        if not (candidates := blim_candidates(scenario.stock[name])):
            raise InputError("Blim is read from past year classes, which an import provides.")
        return [{"blim_type": kind, **asdict(one)} for kind, one in candidates.items()], []
    found = simulation.reference_points(scenario, name, progress, curves=table == "curve")
    return found.curve if table == "curve" else [found.points], found.warnings


def _part(progress: Progress | None, place: int, count: int) -> Callable[[int, int], None]:
    def report(done: int, total: int) -> None:
        if progress:
            progress(place * total + done, count * total)

    return report
