"""The assessment and short-term forecast of an age-structured stock."""

from collections.abc import Callable

import numpy as np

from engine.basics.arrays import Floats
from engine.basics.lazy import lazy
from engine.simulation.populations import kernels
from engine.simulation.populations.age_groups import CATCHABLE, AgeGroups
from engine.simulation.populations.age_past import recent_years
from engine.simulation.populations.base import Assessment, Setting
from engine.stocks.age import AgeStock
from engine.stocks.curve_fitting import evidence

_SELECTIVITY_YEARS = 3
_HIGHEST_F = 10.0


class AgeAssessor:
    """Keeps what the assessments to come will need of each year."""

    def __init__(self, setting: Setting, stock: AgeStock, groups: AgeGroups) -> None:
        self.setting, self.stock, self.groups = setting, stock, groups
        observation, futures = setting.scenario.observation, setting.noise.futures
        self._lag = observation.lag
        self.forecast = observation.forecast if self._lag else "perfect"
        self.mean_m = np.array([groups.fbar_weights @ groups.m])
        self.one_tonne = np.ones((1, futures))

        def for_all(values: np.ndarray) -> Floats:
            return np.repeat(values[..., None], futures, axis=-1)

        self._usual = for_all(groups.selectivity / stock.recent_fbar)
        # By row: numbers [age, future], catchable biomass and F [group, future], and Fbar.
        self.numbers: dict[int, Floats] = {}
        self.catchable: dict[int, Floats] = {}
        self.f: dict[int, Floats] = {}
        self.fbar: dict[int, Floats] = {}
        self._fished_years = [for_all(groups.selectivity)] * _SELECTIVITY_YEARS
        self._log_recruits, self._recruit_years = np.zeros(futures), 0
        if self.forecast == "perfect":
            return
        start, self._counts_past_recruits = setting.timeline.simulated, True
        if observation.forecast_recruits == "period" and (found := evidence(stock.as_believed)):
            observed, fitting = found
            _, born = observed.within(fitting.years)
            self._log_recruits += np.log(born).sum()
            self._recruit_years, self._counts_past_recruits = len(born), False
        count = self._lag + _SELECTIVITY_YEARS
        recent = zip(range(start - count, start), *recent_years(stock, count), strict=True)
        for row, numbers, f in recent:
            self.numbers[row], self.f[row] = for_all(numbers), for_all(f[groups.first_ages])
            self.catchable[row] = for_all(
                np.bincount(groups.of_age, numbers * groups.weights[CATCHABLE])
            )
            if start - row <= len(stock.recent_f):
                self.note_fishing(row, self.f[row])
        self._next_data_row = min(start - count, setting.timeline.assessed)

    def note_stock(self, row: int, numbers: Callable[[], Floats], totals: Floats) -> None:
        if self.forecast == "short-term":
            self.numbers[row] = numbers()
            self._admit_data(row - self._lag)
        elif self.forecast == "none":
            self.catchable[row] = totals[CATCHABLE].copy()
            self.catchable.pop(row - self._lag - 1, None)
        else:
            self.catchable = {row: totals[CATCHABLE]}

    def note_fishing(self, row: int, f: Floats) -> None:
        if self.forecast != "short-term":
            return
        if self.stock.catch_equation == "pope":
            # The last two ages merge in the plus group, so their F is known from catch alone.
            f = f.copy()
            for group in (-2, -1):
                m = self.groups.m[group:][:1]
                caught = -np.expm1(-f[group]) * np.exp(-m / 2)
                f[group] = kernels.baranov_effort(self.one_tonne, np.ones(1), m, caught, _HIGHEST_F)
        self.f[row], self.fbar[row] = f, self.groups.fbar(f)

    def _admit_data(self, data_row: int) -> None:
        """Bring the recent selectivity and mean recruitment up to this year."""
        record, timeline = self.setting.record, self.setting.timeline
        for row in range(self._next_data_row, data_row + 1):
            if row in self.f:
                fished = self.groups.fbar(self.f[row]) > 1e-9
                newer = [*self._fished_years[1:], self.f[row]]
                if not fished.all():
                    pairs = zip(newer, self._fished_years, strict=True)
                    newer = [np.where(fished, new, old) for new, old in pairs]
                self._fished_years = newer
            first = min(timeline.assessed, data_row)
            if row >= (first if self._counts_past_recruits else timeline.simulated):
                self._log_recruits += np.log(np.maximum(record.recruitment[row], 1e-9))
                self._recruit_years += 1
            for kept in (self.numbers, self.f):
                kept.pop(row - 1, None)
        self._next_data_row = data_row + 1

    def selectivity(self) -> Floats:
        """F [group, future] at an Fbar of one: the mean of the last years with a catch."""
        if self.forecast != "short-term":
            return self._usual
        total = self._fished_years[0] + self._fished_years[1] + self._fished_years[2]
        return total / self.groups.fbar(total)

    def expected_recruits(self) -> Floats:
        if self.setting.scenario.observation.forecast_recruits == "alpha":
            return np.full_like(self._log_recruits, self.stock.as_believed.recruitment.alpha)
        return np.exp(self._log_recruits / self._recruit_years)

    def assess(self, row: int, error: Floats) -> Assessment:
        return AgeAssessment(self, row, error)


class AgeAssessment(Assessment):
    """The stock looks `error` times as big as it is, and F smaller in proportion."""

    def __init__(self, assessor: AgeAssessor, row: int, error: Floats) -> None:
        super().__init__(assessor.setting, row, error)
        self._assessor, self._selectivity = assessor, assessor.selectivity()
        # The last year whose numbers have been estimated.
        start = assessor.setting.timeline.simulated * self.observation.start_is_assessed
        self._seen_row = max(self.data_row, start)

    def ssb(self, row: int) -> Floats:
        if self._assessor.forecast != "short-term" or row <= self.data_row:
            return super().ssb(row)
        ssb = self.record.ssb[row] if row < self._seen_row else self._projection[0][row]
        return np.asarray(ssb * self.error)

    def fbar(self, rows: slice) -> Floats:
        seen = self._assessor.fbar
        fbar = [seen.get(row, self.record.f[row]) for row in range(rows.start, rows.stop)]
        return np.array(fbar) / self.error

    def catch_at(self, f: Floats) -> Floats:
        assessor = self._assessor
        if assessor.forecast == "short-term":
            biomass = self._projection[1]
        else:
            biomass = assessor.catchable[self.data_row if assessor.forecast == "none" else self.row]
        m = assessor.groups.m
        return np.asarray(kernels.baranov_catch(biomass, self._selectivity, m, f, self.error))

    def ssb_next(self, tac: Floats) -> Floats:
        assessor, groups = self._assessor, self._assessor.groups
        if assessor.forecast != "short-term":
            return super().ssb_next(tac)
        _, catchable, numbers, rows = self._projection
        wanted = tac / self.error
        fbar = kernels.baranov_effort(catchable, self._selectivity, groups.m, wanted, _HIGHEST_F)
        f = fbar * self._selectivity
        totals = self._year_on(numbers.copy(), rows.copy(), f)
        return np.asarray(groups.ssb(totals, f) * self.error)

    def share_caught(self, f: Floats) -> Floats:
        one = self._assessor.one_tonne
        return np.asarray(kernels.baranov_catch(one, one, self._assessor.mean_m, f, one[0]))

    @lazy
    def _projection(self) -> tuple[dict[int, Floats], Floats, Floats, kernels.Groups]:
        """At status quo F: SSB by row, and the TAC year's catchable biomass, numbers and rows."""
        assessor, groups, seen = self._assessor, self._assessor.groups, self._seen_row
        f = assessor.f[min(seen, self.row - 1)] / self.error
        status_quo = groups.fbar(f) * self._selectivity
        numbers, totals = assessor.numbers[seen].copy(), np.empty((2, *f.shape))
        ssb = {}
        if seen > self.data_row:
            if not assessor.stock.first_recruits_known:
                numbers[0] = self._expected_recruits
            kernels.weigh(numbers, groups.weights[:2], groups.of_age, totals)
            ssb[seen] = groups.ssb(totals, status_quo)
        rows = np.arange(len(numbers))
        for row in range(seen + 1, self.row + 1):
            totals, f = self._year_on(numbers, rows, f), status_quo
            ssb[row] = groups.ssb(totals, f)
        return ssb, totals[CATCHABLE], numbers, rows

    def _year_on(self, numbers: Floats, rows: kernels.Groups, f: Floats) -> Floats:
        """Advance numbers by a year at this F, as `grow_older` does, and return their totals."""
        groups, totals = self._assessor.groups, np.empty((2, *f.shape))
        survival, recruits = np.exp(-f - groups.m[:, None]), self._expected_recruits
        kernels.grow_older(
            numbers, rows, survival, recruits, groups.weights[:2], groups.of_age, totals
        )
        return totals

    @lazy
    def _expected_recruits(self) -> Floats:
        return self._assessor.expected_recruits()
