"""What a table of a result is."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from engine.basics.arrays import Floats
from engine.scenarios.scenario import Scenario
from engine.simulation.track import Track

Columns = dict[str, list[Any]]
Build = Callable[[Scenario, Track], Columns]

PERCENTILES = {"": 0.5, "_p05": 0.05, "_p25": 0.25, "_p75": 0.75, "_p95": 0.95}


@dataclass(frozen=True)
class Table:
    name: str
    build: Build
    applies: Callable[[Scenario], bool]


DECLARED: list[Table] = []


def table(
    name: str, applies: Callable[[Scenario], bool] = lambda scenario: True
) -> Callable[[Build], Build]:
    """Declare a table. Functions that share a name add columns to the same rows."""

    def declare(build: Build) -> Build:
        DECLARED.append(Table(name, build, applies))
        return build

    return declare


def crossed(labels: Mapping[str, Sequence[Any]], values: Mapping[str, ArrayLike]) -> Columns:
    """A row for each combination of labels. The values have one axis for each list of labels."""
    shape = tuple(len(items) for items in labels.values())
    places = np.indices(shape).reshape(len(shape), -1).tolist()
    columns: Columns = {
        name: [items[place] for place in axis]
        for (name, items), axis in zip(labels.items(), places, strict=True)
    }
    return columns | {
        name: np.broadcast_to(value, shape).ravel().tolist() for name, value in values.items()
    }


def percentiles(name: str, values: Floats) -> dict[str, Floats]:
    """The median and the percentiles over the last axis, as `name`, `name_p05` and so on."""
    # One sort is several times faster than `np.quantile`.
    ordered = np.sort(values)
    place = np.array(list(PERCENTILES.values())) * (values.shape[-1] - 1)
    below, above = (
        ordered[..., np.floor(place).astype(int)],
        ordered[..., np.ceil(place).astype(int)],
    )
    found = below + (above - below) * (place % 1)
    return {name + suffix: found[..., i] for i, suffix in enumerate(PERCENTILES)}
