"""What happened in a run: every year of every future."""

from dataclasses import dataclass, field, fields, replace
from typing import Any, Self

import numpy as np

from engine.basics.arrays import Floats
from engine.scenarios.scenario import Scenario

# The iterations whose decisions are kept for showing one by one.
SHOWN_FUTURES = 5
# Years of data that a rule can count on. A shorter history is padded with its first year.
_LEAST_DATA_YEARS = 6


@dataclass(frozen=True)
class Timeline:
    """The rows of a track: padding, the assessed past, the lead-in and the managed years."""

    assessed: int  # the first row that is not padding
    simulated: int  # the first row of the lead-in
    managed: int  # the first row under the rule
    rows: int
    first_year: int  # the calendar year of the row `managed`

    @classmethod
    def of(cls, scenario: Scenario) -> Self:
        history = max(stock.known_years for stock in scenario.stock.values())
        needed = scenario.observation.lag + _LEAST_DATA_YEARS - scenario.lead_in
        simulated = max(history, needed, scenario.observation.lag + 1)
        managed = simulated + scenario.lead_in
        rows = managed + scenario.years
        return cls(simulated - history, simulated, managed, rows, scenario.first_year)

    def years(self, rows: slice) -> list[int]:
        return [row - self.managed + self.first_year for row in range(self.rows)[rows]]


@dataclass(frozen=True)
class Series:
    """The true state. Arrays are [row, stock, future], or [row, future] for one stock."""

    ssb: Floats  # tonnes
    index: Floats  # what a survey without error would find; may be left out if no rule reads it
    recruitment: Floats  # in the stock's `recruitment_unit`
    catch: Floats  # tonnes killed by fishing, discards included
    f: Floats  # per year
    tac: Floats  # tonnes
    advised_f: Floats  # NaN under a rule that does not work in F
    # Series that only some models have, such as "mean_length", laid out like the others.
    optional: dict[str, Floats]

    def of_stock(self, stock: int) -> "Series":
        optional = {name: values[:, stock] for name, values in self.optional.items()}
        return Series(
            **{name: getattr(self, name)[:, stock] for name in _SERIES}, optional=optional
        )


_SERIES = [part.name for part in fields(Series) if part.name != "optional"]


@dataclass(frozen=True)
class Track(Series):
    """The series of all stocks, with whatever else the parts of the loop recorded."""

    timeline: Timeline
    # Arrays of any shape whose last axis is the future, such as the effort of fleets.
    extra: dict[str, Any] = field(default_factory=dict)
    # "advice", "signal", "branch", "limited" and any tonnes "transferred" into the year, each
    # [managed year, stock, shown future].
    decisions: dict[str, Floats] = field(default_factory=dict)
    # False if nothing was drawn, so that all futures are the same.
    random: bool = True

    @property
    def futures(self) -> int:
        return self.ssb.shape[-1]

    @classmethod
    def empty(cls, scenario: Scenario, futures: int, optional: set[str]) -> "Track":
        timeline = Timeline.of(scenario)
        shape = (timeline.rows, len(scenario.stock), futures)
        block = np.zeros((len(_SERIES), *shape))
        series: dict[str, Any] = dict(zip(_SERIES, block, strict=True))
        return cls(
            **series,
            optional={name: np.zeros(shape) for name in sorted(optional)},
            timeline=timeline,
        )


def joined(chunks: list[Track]) -> Track:
    """One track from those of consecutive runs of iterations."""
    first = chunks[0]
    if len(chunks) == 1:
        return first

    def join(tables: list[dict[str, Any]], names: Any) -> dict[str, Any]:
        return {name: np.concatenate([table[name] for table in tables], -1) for name in names}

    decisions = join([chunk.decisions for chunk in chunks], first.decisions)
    return replace(
        first,
        **join([vars(chunk) for chunk in chunks], _SERIES),
        optional=join([chunk.optional for chunk in chunks], first.optional),
        extra=join([chunk.extra for chunk in chunks], first.extra),
        decisions={name: values[..., :SHOWN_FUTURES] for name, values in decisions.items()},
    )
