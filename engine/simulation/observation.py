"""What a rule may know. It is late and wrong as the scenario says, and never the true state."""

from collections.abc import Callable, Sequence
from functools import reduce

import numpy as np
from numpy.typing import ArrayLike

from engine.basics.arrays import Floats
from engine.basics.lazy import lazy
from engine.rules.observed import Observed, Points
from engine.scenarios.scenario import Scenario
from engine.simulation.noise import Noise
from engine.simulation.populations.base import Assessment, Population
from engine.simulation.track import Track


class Observer:
    """Holds the errors of observation for a whole run."""

    def __init__(
        self, scenario: Scenario, track: Track, populations: Sequence[Population], noise: Noise
    ) -> None:
        self.scenario, self.track, self.populations = scenario, track, populations
        self.points = Points.of(scenario.stock.values())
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
        self.assessment_errors = self.errors
        if observation.start_is_assessed and observation.spread and not scenario.pooled:
            last_data = start - (observation.lag > 1)
            self.assessment_errors = [
                _continued(population.first_error, error, last_data, observation.autocorrelation)
                for population, error in zip(populations, self.errors, strict=True)
            ]
        if observation.bias:
            self.errors, self.assessment_errors = (
                [error * (1 + observation.bias) for error in each]
                for each in (self.errors, self.assessment_errors)
            )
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


class ObservedYear(Observed):
    """What the observer lets a rule see when it advises for one row of the track."""

    def __init__(self, observer: Observer, row: int, previous_tac: Floats) -> None:
        self._observer, self._row = observer, row
        scenario, timeline = observer.scenario, observer.track.timeline
        self.lag = scenario.observation.lag
        self._data_row = row - self.lag
        self.points = observer.points
        self.stocks = [stock.as_believed for stock in scenario.stock.values()]
        self.year = row - timeline.managed
        self.previous_tac = previous_tac
        stated = scenario.observation.catch_spread
        self.catch_spread = scenario.observation.spread if stated is None else stated

    @property
    def starting_catch(self) -> Floats:
        track = self._observer.track
        last = self._observer.pool(track.catch[track.timeline.managed - 1])
        return np.where(last > 0, last, self._observer.msy)

    def ssb(self) -> Floats:
        return _stacked([assessment.ssb(self._ssb_row) for assessment in self._assessments])

    def last_ssb(self) -> Floats:
        return _stacked([assessment.ssb(self._data_row) for assessment in self._assessments])

    def ssb_after(self, tac: ArrayLike) -> Floats:
        return self._each(lambda assessment, tac: assessment.ssb_after(tac, self._ssb_row), tac)

    def ssb_next(self, tac: ArrayLike) -> Floats:
        return self._each(lambda assessment, tac: assessment.ssb_next(tac), tac)

    def catch_at(self, f: ArrayLike) -> Floats:
        return self._each(lambda assessment, f: assessment.catch_at(f), f)

    def share_caught(self, f: ArrayLike) -> Floats:
        return self._each(lambda assessment, f: assessment.share_caught(f), f)

    def fbar(self, years: int | None = None) -> Floats:
        rows = self._rows(years, whole_years=True)
        return np.stack([assessment.fbar(rows) for assessment in self._assessments], axis=1)

    def index(self, years: int | None = None) -> Floats:
        return self._observer.index(self._rows(years, whole_years=False))

    def catch(self, years: int | None = None) -> Floats:
        rows = self._rows(years, whole_years=True)
        return _read_only(self._observer.pool(self._observer.track.catch[rows]))

    def mean_length(self, years: int | None = None) -> Floats:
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
        pairs = zip(self._observer.populations, self._observer.assessment_errors, strict=True)
        return [stock.assess(self._row, error[self._data_row]) for stock, error in pairs]

    def _each(self, ask: Callable[[Assessment, Floats], Floats], given: ArrayLike) -> Floats:
        values = np.asarray(given, dtype=float)
        if values.shape != self.previous_tac.shape:
            values = np.full(self.previous_tac.shape, values)
        return _stacked([ask(each, values[place]) for place, each in enumerate(self._assessments)])


def _stacked(by_stock: list[Floats]) -> Floats:
    return by_stock[0][None] if len(by_stock) == 1 else np.stack(by_stock)


def _continued(first: Floats | None, errors: Floats, start: int, persistence: float) -> Floats:
    """The series of errors [row, future], given that it is `first` up to the row `start`.

    The first assessment has been made. It reads the same in every future, and so it errs by as much
    as that future's starting stock differs from it.
    """
    if first is None:
        return errors
    fading = persistence ** np.arange(len(errors) - start)[:, None]
    later = errors[start:] * np.exp(fading * np.log(first / errors[start]))
    return np.vstack([np.tile(first, (start, 1)), later])


def _read_only(values: Floats) -> Floats:
    view = values.view()
    view.flags.writeable = False
    return view
