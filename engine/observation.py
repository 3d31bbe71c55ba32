"""What a rule may know. It is late and wrong as the scenario says, and never the true state."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from functools import reduce

import numpy as np
from numpy.typing import ArrayLike

from engine.arrays import Floats
from engine.lazy import lazy
from engine.noise import Noise
from engine.populations.base import Assessment, Population
from engine.scenario import Scenario
from engine.track import Track


@dataclass(frozen=True)
class Points:
    """The agreed reference points and the model's MSY, each [stock, 1]."""

    blim: Floats
    btrigger: Floats
    fmsy: Floats
    ftarget: Floats
    flower: Floats
    fupper: Floats
    msy: Floats

    @classmethod
    def of(cls, scenario: Scenario) -> "Points":
        stocks = [
            asdict(stock.reference_points()) | {"msy": stock.equilibrium().msy}
            for stock in scenario.stock.values()
        ]
        return cls(**{name: np.array([[stock[name]] for stock in stocks]) for name in stocks[0]})


class Observer:
    """Holds the errors of observation for a whole run."""

    def __init__(
        self, scenario: Scenario, track: Track, populations: Sequence[Population], noise: Noise
    ) -> None:
        self.scenario, self.track, self.populations = scenario, track, populations
        self.points = Points.of(scenario)
        self.msy = self.pool(self.points.msy)
        observation = scenario.observation
        names = ["all stocks"] if scenario.pooled else list(scenario.stock)
        start = track.timeline.simulated

        def errors(source: str, spread: float, autocorrelation: float) -> list[Floats]:
            years = track.timeline.rows - start
            return [
                noise.lognormal(
                    f"{source} of {name}", years, spread, autocorrelation, rows_before=start
                )
                for name in names
            ]

        # For each stock, [row, future].
        self.errors = errors("observation", observation.spread, observation.autocorrelation)
        if observation.bias:
            self.errors = [error * (1 + observation.bias) for error in self.errors]
        if "length" in scenario.rule.needs:
            self.length_errors = errors("mean length", observation.length_spread, 0.0)
        self._index, self._index_rows = np.empty(0), 0

    def pool(self, values: Floats) -> Floats:
        """Add the stocks of [..., stock, future] together if the data are pooled."""
        if not self.scenario.pooled:
            return values
        return reduce(np.add, (values[..., i : i + 1, :] for i in range(values.shape[-2])))

    def index(self, rows: slice) -> Floats:
        """A survey is never revised, so each year is worked out once."""
        if not self._index_rows:
            self._index = np.empty((len(self.track.index), len(self.errors), self.track.futures))
        new = slice(self._index_rows, rows.stop)
        true = self.pool(self.track.index[new])
        for stock, error in enumerate(self.errors):
            np.multiply(true[:, stock], error[new], out=self._index[new, stock])
        self._index_rows = max(self._index_rows, rows.stop)
        return _read_only(self._index[rows])


class Observed:
    """The knowledge behind one year's advice.

    Values are [stock, future] and series [year, stock, future], oldest year first. Pooled data
    have one stock. `years` asks for the last so many, or with None for all; there are at least six.
    """

    def __init__(self, observer: Observer, row: int, previous_tac: Floats) -> None:
        self._observer, self._row = observer, row
        scenario, timeline = observer.scenario, observer.track.timeline
        # Years from the last data to the TAC year.
        self.lag = scenario.observation.lag
        self._data_row = row - self.lag
        self.points = observer.points
        # The settings of the stocks, for constants of life history.
        self.stocks = list(scenario.stock.values())
        # Years since the rule started: 0 in the first advice.
        self.year = row - timeline.managed
        self.previous_tac = previous_tac

    @property
    def starting_catch(self) -> Floats:
        """The catch in the year before the rule started, or MSY where there was none."""
        track = self._observer.track
        last = self._observer.pool(track.catch[track.timeline.managed - 1])
        return np.where(last > 0, last, self._observer.msy)

    def ssb(self) -> Floats:
        """Estimated SSB in the year that `observation.ssb_year` names."""
        return self._each(lambda assessment, _: assessment.ssb(self._ssb_row))

    def last_ssb(self) -> Floats:
        """Estimated SSB in the last year with data."""
        return self._each(lambda assessment, _: assessment.ssb(self._data_row))

    def ssb_after(self, tac: ArrayLike) -> Floats:
        """Like `ssb`, allowing for the part of this TAC that a seasonal model takes first."""
        return self._each(lambda assessment, tac: assessment.ssb_after(tac, self._ssb_row), tac)

    def catch_at(self, f: ArrayLike) -> Floats:
        """The catch that this F is forecast to give in the TAC year."""
        return self._each(lambda assessment, f: assessment.catch_at(f), f)

    def share_caught(self, f: ArrayLike) -> Floats:
        """The share of a fully fished biomass that this F takes in a year."""
        return self._each(lambda assessment, f: assessment.share_caught(f), f)

    def fbar(self, years: int | None = None) -> Floats:
        """Estimated F."""
        rows = self._rows(years, whole_years=True)
        return np.stack([assessment.fbar(rows) for assessment in self._assessments], axis=1)

    def index(self, years: int | None = None) -> Floats:
        """The abundance index."""
        return self._observer.index(self._rows(years, whole_years=False))

    def catch(self, years: int | None = None) -> Floats:
        """Reported catch."""
        rows = self._rows(years, whole_years=True)
        return _read_only(self._observer.pool(self._observer.track.catch[rows]))

    def mean_length(self, years: int | None = None) -> Floats:
        """The mean length in the catch, in cm."""
        rows = self._rows(years, whole_years=True)
        errors = np.stack([error[rows] for error in self._observer.length_errors], axis=1)
        return self._observer.track.optional["mean_length"][rows] * errors

    def _rows(self, years: int | None, whole_years: bool) -> slice:
        # Even with no lag, the catch of the TAC year lies ahead.
        stop = min(self._data_row + 1, self._row) if whole_years else self._data_row + 1
        return slice(0 if years is None else max(0, stop - years), stop)

    @property
    def _ssb_row(self) -> int:
        back = {"tac-year": 0, "advice-year": 1, "data-year": self._row}
        return max(self._data_row, self._row - back[self._observer.scenario.observation.ssb_year])

    @lazy
    def _assessments(self) -> list[Assessment]:
        pairs = zip(self._observer.populations, self._observer.errors, strict=True)
        return [stock.assess(self._row, error[self._data_row]) for stock, error in pairs]

    def _each(self, ask: Callable[[Assessment, Floats], Floats], given: ArrayLike = 0) -> Floats:
        values = np.asarray(given, dtype=float)
        if values.shape != self.previous_tac.shape:
            values = np.full(self.previous_tac.shape, values)
        answers = [ask(*pair) for pair in zip(self._assessments, values, strict=True)]
        return answers[0][None] if len(answers) == 1 else np.stack(answers)


def _read_only(values: Floats) -> Floats:
    view = values.view()
    view.flags.writeable = False
    return view
