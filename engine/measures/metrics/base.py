"""What a metric is."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from engine.basics.arrays import Floats
from engine.measures.window import Window
from engine.scenarios.scenario import Scenario

Better = Literal["higher", "lower", "neither"]
Measure = Callable[[Window], Floats]


@dataclass(frozen=True)
class Metric:
    """One column of a summary. The unit "share" marks a fraction shown as a percentage."""

    name: str
    label: str
    unit: str
    better: Better
    meaning: str
    # Gives [stock, variant], with NaN for a stock that it does not apply to.
    measure: Measure
    applies: Callable[[Scenario], bool]


DECLARED: list[Metric] = []


def metric(
    label: str,
    unit: str,
    better: Better,
    applies: Callable[[Scenario], bool] = lambda scenario: True,
) -> Callable[[Measure], Measure]:
    """Declare a metric. The function's name is its column, and its docstring its meaning."""

    def declare(measure: Measure) -> Measure:
        meaning = " ".join((measure.__doc__ or "").split())
        DECLARED.append(Metric(measure.__name__, label, unit, better, meaning, measure, applies))
        return measure

    return declare
