"""What the loop asks of a population. Every array is [future] unless it says otherwise."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from engine.basics.arrays import Floats
from engine.scenarios.scenario import Scenario
from engine.simulation.noise import Noise
from engine.simulation.track import Series, Timeline


@dataclass(frozen=True)
class Setting:
    """All that a population is built from."""

    name: str
    scenario: Scenario
    timeline: Timeline
    noise: Noise
    # This stock's part of the track, [row, future], for the population to fill in.
    record: Series


class Assessment:
    """What scientists believe about one stock when they advise on the year `row`.

    This one scales the true past by the assessment error. Models that forecast extend it.
    """

    def __init__(self, setting: Setting, row: int, error: Floats) -> None:
        self.record, self.observation = setting.record, setting.scenario.observation
        self.row, self.data_row, self.error = row, row - self.observation.lag, error

    def ssb(self, row: int) -> Floats:
        """SSB in a year from the last data to the TAC year."""
        known = row if self.observation.forecast == "perfect" else self.data_row
        return self.record.ssb[known] * self.error

    def fbar(self, rows: slice) -> Floats:
        """Past F, [year, future]. A stock that looks bigger looks less fished."""
        return self.record.f[rows] / self.error

    def ssb_after(self, tac: Floats, row: int) -> Floats:
        """The SSB that a rule reads, in models where the coming catch is allowed for."""
        return self.ssb(row)

    def ssb_next(self, tac: Floats) -> Floats:
        """SSB in the year after this TAC is caught. With no forecast, that of the TAC year."""
        return self.ssb(self.row)

    def catch_at(self, f: Floats) -> Floats:
        """The catch that this F is expected to give in the TAC year."""
        raise NotImplementedError

    def share_caught(self, f: Floats) -> Floats:
        """The share of a fully fished biomass that this F takes in a year."""
        raise NotImplementedError


class Population(ABC):
    """One stock in all futures. Each year the loop calls `begin_year`, then one way of fishing.

    The constructor fills the record's rows before `timeline.simulated`.
    """

    model: ClassVar[str] = ""
    # The assessed SSB at the start over each future's own, where that is drawn.
    first_error: Floats | None = None

    def __init__(self, setting: Setting) -> None:
        self.setting, self.record = setting, setting.record

    @classmethod
    def optional_series(cls, scenario: Scenario) -> set[str]:
        """The names that this model fills in `record.optional`."""
        return set()

    @abstractmethod
    def begin_year(self, row: int) -> None:
        """Bring the survivors into the year, and record `ssb`, `index` and `recruitment`."""

    @abstractmethod
    def take(self, row: int, catch: Floats) -> None:
        """Catch this much, or as much as can be caught, and record `catch` and `f`."""

    @abstractmethod
    def fish_at(self, row: int, f: float) -> None:
        """Fish a lead-in year, and record `catch` and `f`."""

    @abstractmethod
    def assess(self, row: int, error: Floats) -> Assessment:
        """The assessment behind the advice for this year."""

    def availability(self, row: int) -> Floats:
        """This stock's weight in a catch that is not sorted by species."""
        return self.record.index[row]

    def fill_past(self, **series: Sequence[float] | Any) -> None:
        """Record the years before the simulation. A short series is padded with its first year."""
        rows = self.setting.timeline.simulated
        for name, values in series.items():
            known = np.asarray(values, dtype=float)[-rows:]
            target = self.record.optional.get(name, getattr(self.record, name, None))
            assert target is not None, name
            target[:rows] = np.pad(known, (rows - len(known), 0), mode="edge")[:, None]
