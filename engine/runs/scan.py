"""One setting along a slider, simulated only where the answer could change."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from engine.basics.errors import InputError
from engine.measures.summary import Row
from engine.runs.sweep import Cell, sweep_cells
from engine.scenarios.keys import with_values
from engine.scenarios.scenario import Scenario

# The summary rows of each value that was run. The last row is that of all stocks together.
Scan = dict[float, list[Row]]

_FIRST_PASS = 9
# Safe settings whose catches all lie this close together have no best one.
_SAME_CATCH = 0.01


def possible(scenario: Scenario, cells: Sequence[Cell]) -> list[Cell]:
    """The cells that do not contradict the scenario's other settings."""

    def fits(cell: Cell) -> bool:
        try:
            with_values(scenario, cell)
        except InputError:
            return False
        return True

    return list(filter(fits, cells))


def scan(scenario: Scenario, key: str, values: Sequence[float]) -> Scan:
    """A few of these rising values, then more until each change of verdict, and the best safe
    value, has been narrowed to one step.

    A safe or unsafe stretch that lies wholly between two values of the first pass is missed.
    """
    values = [cell[key] for cell in possible(scenario, [{key: value} for value in values])]
    if not values:
        raise InputError(f"{key}: no value fits the other settings.")
    places = sorted(set(np.linspace(0, len(values) - 1, _FIRST_PASS).round().astype(int).tolist()))
    run: list[int] = []
    found: Scan = {}
    while places:
        table = sweep_cells(scenario, [{key: values[place]} for place in places])
        for value, rows in table.groupby(key, sort=False):
            found[float(value)] = rows.drop(columns=key).to_dict("records")
        run, best = sorted(run + places), best_safe(found)
        verdicts = {place: found[values[place]][-1]["verdict"] for place in run}
        places = [
            (low + high) // 2
            for low, high in pairwise(run)
            if high - low > 1
            and (verdicts[low] != verdicts[high] or best in (values[low], values[high]))
        ]
    return dict(sorted(found.items()))


def best_safe(found: Scan) -> float | None:
    """The value with the most catch among those within the risk limit."""
    safe = {v: rows[-1]["catch"] for v, rows in found.items() if rows[-1]["verdict"] == "within"}
    if not safe or not max(safe.values()):
        return None
    if len(safe) == len(found) and min(safe.values()) >= (1 - _SAME_CATCH) * max(safe.values()):
        return None
    return max(safe, key=safe.__getitem__)
