"""Run candidates in worlds that are harsher than the one they were chosen for."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import pandas as pd

from engine.basics.errors import InputError
from engine.basics.parameters import Settings, parameter
from engine.runs.sweep import Progress, sweep_cells
from engine.scenarios.keys import parameter_of
from engine.scenarios.scenario import Scenario
from engine.stocks.base import Stock
from engine.workshop.candidates import Candidate

AS_ASSUMED = "assumed"


def _strength(default: float, label: str, meaning: str) -> Any:
    return parameter(default, label, meaning, unit="share", ge=0, le=0.9, step=0.05)


class Stresses(Settings):
    """How hard each test presses. Zero leaves it out."""

    recruitment: float = _strength(
        0.25,
        "Poorer recruitment",
        "Every future year class is this much smaller. A stock that is modelled as one biomass "
        "grows this much more slowly, in any lead-in years too.",
    )
    mortality: float = _strength(
        0.2,
        "Higher natural mortality",
        "Natural deaths are this much higher at every age. Assessments follow the change, but "
        "the rule and its reference points stay as agreed.",
    )
    assessment: float = _strength(
        0.2, "Biased assessment", "The stock is overestimated by this much more, year after year."
    )
    overshoot: float = _strength(
        0.2, "Quota overshoot", "This much more is caught than the TAC allows, year after year."
    )


def stress_test(
    candidates: Sequence[Candidate], stresses: Stresses, progress: Progress | None = None
) -> pd.DataFrame:
    """A summary row for each candidate, stress and stock, on the same draws."""

    def report(place: int, done: int, total: int) -> None:
        if progress:
            progress(100 * place + 100 * done // total, 100 * len(candidates))

    rows = []
    for place, candidate in enumerate(candidates):
        cells = stressed_cells(candidate.scenario, stresses)
        try:
            table = sweep_cells(candidate.scenario, list(cells.values()), partial(report, place))
        except InputError as error:
            raise InputError(f"'{candidate.name}' cannot be stressed this hard. {error}") from None
        table = table.drop(columns=list({key for cell in cells.values() for key in cell}))
        names = [name for name in cells for _ in range(len(table) // len(cells))]
        rows += [
            {"candidate": candidate.name, "stress": name} | row
            for name, row in zip(names, table.to_dict("records"), strict=True)
        ]
    return pd.DataFrame(rows)


def stressed_cells(scenario: Scenario, stresses: Stresses) -> dict[str, dict[str, Any]]:
    """The changes that make each stress. One that no stock's model can show is left out."""

    def biased(key: str, bias: float, more: float) -> dict[str, float]:
        return {key: min((1 + bias) * (1 + more) - 1, parameter_of(scenario, key).maximum or 0)}

    def for_each_stock(change: Any, factor: float) -> dict[str, Any]:
        return {
            f"stock.{name}.{key}": value
            for name, stock in scenario.stock.items()
            if (changes := change(stock, factor))
            for key, value in (_agreed_points(stock) | changes).items()
        }

    cells = {
        "recruitment": for_each_stock(_productivity, 1 - stresses.recruitment),
        "mortality": for_each_stock(_mortality, 1 + stresses.mortality),
        "assessment": biased("observation.bias", scenario.observation.bias, stresses.assessment),
        "overshoot": biased(
            "implementation.bias", scenario.implementation.bias, stresses.overshoot
        ),
    }
    chosen = {name: cell for name, cell in cells.items() if cell and getattr(stresses, name)}
    return {AS_ASSUMED: {}} | chosen


def _agreed_points(stock: Stock) -> dict[str, float]:
    """Left to the model, Blim and Fmsy would follow the stress and hide it."""
    points = stock.reference_points()
    return {"blim": points.blim, "fmsy": min(points.fmsy, 5.0)}


def _productivity(stock: Any, factor: float) -> dict[str, Any]:
    if hasattr(stock, "recruitment"):
        return {"recruitment.multiplier": stock.recruitment.multiplier * factor}
    return {"r": stock.r * factor} if hasattr(stock, "r") else {}


def _mortality(stock: Any, factor: float) -> dict[str, Any]:
    if hasattr(stock, "m"):
        return {"m": [m * factor for m in stock.m]}
    return {"g": stock.g * factor} if hasattr(stock, "g") else {}
