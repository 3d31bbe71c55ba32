"""Numbers at age, fished by Baranov's or Pope's equation."""

import numpy as np

from engine.basics.arrays import Floats, aligned, baranov_share, ratio
from engine.scenarios.scenario import Scenario
from engine.simulation.populations import kernels
from engine.simulation.populations.age_assessment import AgeAssessor
from engine.simulation.populations.age_groups import (
    BIOMASS,
    CATCHABLE,
    COUNT,
    LENGTH,
    add_groups,
    age_groups,
)
from engine.simulation.populations.age_past import past_series, recent_years
from engine.simulation.populations.base import Assessment, Population, Setting
from engine.simulation.populations.recruiter import Recruiter
from engine.stocks.age import AgeStock


class AgePopulation(Population):
    """`totals` [kind, group, future] holds the sums of the numbers at age on 1 January.

    With fleets, each age is a group of its own.
    """

    model = "age"

    @classmethod
    def optional_series(cls, scenario: Scenario) -> set[str]:
        return {"mean_length"} if "length" in scenario.rule.needs else set()

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        scenario, futures = setting.scenario, setting.noise.futures
        stock = scenario.stock[setting.name]
        assert isinstance(stock, AgeStock)
        self.stock, self.pope = stock, stock.catch_equation == "pope"
        self._with_length = "mean_length" in self.record.optional
        # Under Pope's equation a forecast sees the oldest ages differently; see AgeAssessor.
        each_age = bool(scenario.fleets) or (
            self.pope and scenario.observation.forecast == "short-term"
        )
        self._with_index = "index" in scenario.rule.needs
        last_kind = LENGTH if self._with_length else BIOMASS if self._with_index else CATCHABLE
        self.groups = groups = age_groups(stock, each_age, last_kind + 1)
        # Pressure is F, or under Pope's equation the share taken in mid-year.
        self.pattern = -np.expm1(-groups.selectivity) if self.pope else groups.selectivity
        self.max_pressure = stock.max_harvest if self.pope else -np.log1p(-stock.max_harvest)
        self._max_effort = self.max_pressure / self.pattern.max()
        self._recruiter = Recruiter(stock.recruitment, setting)

        self._cohorts = aligned(len(stock.numbers), futures)
        self._cohorts[:] = np.array(stock.numbers)[:, None]
        self._row_of_age = np.arange(len(stock.numbers))
        self.totals = aligned(len(groups.weights), len(groups.m), futures)
        self._survival = aligned(len(groups.m), futures)
        self._f = np.repeat(recent_years(stock, 1)[1].T[groups.first_ages], futures, axis=1)
        past = past_series(stock)
        if not self._with_length:
            past.pop("mean_length", None)
        self.fill_past(**past)
        self._assessor = AgeAssessor(setting, stock, groups)

    @property
    def catchable(self) -> Floats:
        """Tonnes on 1 January at their weight in the catch, [group, future]."""
        return self.totals[CATCHABLE]

    def numbers(self) -> Floats:
        """A copy of the numbers [age, future] on 1 January, in thousands."""
        return self._cohorts[self._row_of_age]

    def begin_year(self, row: int) -> None:
        stock, groups, record = self.stock, self.groups, self.record
        first = row == self.setting.timeline.simulated
        known = first and stock.first_recruits_known
        recruits = record.recruitment[row]
        if known:
            recruits[:] = stock.numbers[0]
        elif stock.first_age:
            recruits[:] = self._recruiter(row, record.ssb[max(0, row - stock.first_age)])
        if first:
            self._cohorts[0] = recruits
            kernels.weigh(self._cohorts, groups.weights, groups.of_age, self.totals)
        else:
            kernels.grow_older(
                self._cohorts,
                self._row_of_age,
                self._survival,
                recruits,
                groups.weights,
                groups.of_age,
                self.totals,
            )
        if not stock.first_age and not known:
            # Fish of age 0 are born to this year's spawners.
            recruits[:] = self._recruiter(row, groups.ssb(self.totals, self._f))
            self._cohorts[self._row_of_age[0]] = recruits
            self.totals[:, 0] += groups.weights[:, :1] * recruits
        # Last year's F stands in for fishing before spawning until this year's is known.
        groups.ssb(self.totals, self._f, record.ssb[row])
        if self._with_index:
            add_groups(self.totals[BIOMASS], record.index[row])
        self._assessor.note_stock(row, self.numbers, self.totals)

    def take(self, row: int, catch: Floats) -> None:
        solve = kernels.pope_effort if self.pope else kernels.baranov_effort
        effort = solve(self.catchable, self.pattern, self.groups.m, catch, self._max_effort)
        self.press(row, self.pattern[:, None] * effort)

    def fish_at(self, row: int, f: float) -> None:
        f_at_age = self.groups.selectivity * f / self.stock.recent_fbar
        pressure = np.minimum(-np.expm1(-f_at_age) if self.pope else f_at_age, self.max_pressure)
        self.press(row, np.repeat(pressure[:, None], self._cohorts.shape[1], axis=1))

    def press(self, row: int, pressure: Floats) -> None:
        """Fish the year at a pressure [group, future] that is at most `max_pressure`.

        The array is kept and overwritten.
        """
        groups, record = self.groups, self.record
        kernels.fish_groups(
            self.catchable, pressure, groups.m, self.pope, self._survival, record.catch[row]
        )
        self._f = pressure
        kernels.weighted_sum(self._f, groups.fbar_weights, record.f[row])
        if groups.fished_before_spawning:
            groups.ssb(self.totals, self._f, record.ssb[row])
        if self._with_length:
            # A trace of fishing stands for the samples that a survey takes during a closure.
            f = self._f + 1e-9 * groups.selectivity[:, None]
            caught = baranov_share(f, groups.m[:, None])
            record.optional["mean_length"][row] = ratio(
                add_groups(caught * self.totals[LENGTH]), add_groups(caught * self.totals[COUNT])
            )
        self._assessor.note_fishing(row, self._f)

    def assess(self, row: int, error: Floats) -> Assessment:
        return self._assessor.assess(row, error)

    def availability(self, row: int) -> Floats:
        return add_groups(self.catchable * self.pattern[:, None])
