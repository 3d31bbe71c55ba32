"""Numbers at age, fished by Baranov's or Pope's equation."""

import numpy as np

from engine.basics.arrays import Floats, aligned, baranov_share, ratio
from engine.scenarios.scenario import Scenario
from engine.simulation.populations import kernels
from engine.simulation.populations.age_assessment import AgeAssessor
from engine.simulation.populations.age_draws import AgeDraws, needs_each_age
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
from engine.stocks.base import Stock
from engine.stocks.yield_curve import survivorship

# The optional series of the catch less the fish that are discarded for their size.
LANDINGS = "landings"


def sorts_catch(stock: Stock) -> bool:
    return isinstance(stock, AgeStock) and bool(stock.landed_share)


class AgePopulation(Population):
    """`totals` [kind, group, future] holds the sums of the numbers at age on 1 January.

    With fleets, or where ages vary apart, each age is a group of its own.
    """

    model = "age"
    # Whether SSB is worked out again once the year's fishing before spawning is known.
    revises_ssb = True

    @classmethod
    def optional_series(cls, scenario: Scenario) -> set[str]:
        sorts = any(map(sorts_catch, scenario.stock.values()))
        wanted = {"mean_length": "length" in scenario.rule.needs, LANDINGS: sorts}
        return {name for name in wanted if wanted[name]}

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        scenario, futures = setting.scenario, setting.noise.futures
        stock = scenario.stock[setting.name]
        assert isinstance(stock, AgeStock)
        self.stock, self.pope = stock, stock.catch_equation == "pope"
        self._with_length = "mean_length" in self.record.optional
        # Under Pope's equation a forecast sees the oldest ages differently; see AgeAssessor.
        each_age = (
            bool(scenario.fleets)
            or needs_each_age(stock)
            or (self.pope and scenario.observation.forecast == "short-term")
        )
        self._with_index = "index" in scenario.rule.needs
        last_kind = LENGTH if self._with_length else BIOMASS if self._with_index else CATCHABLE
        self.groups = groups = age_groups(stock, each_age, last_kind + 1)
        self._draws = AgeDraws(setting, stock, groups)
        self.max_pressure = stock.max_harvest if self.pope else -np.log1p(-stock.max_harvest)
        self._max_effort = self.max_pressure / self._pressure_of(self._draws.highest_selectivity)
        self._recruiter = Recruiter(stock.recruitment, setting)

        self._cohorts = aligned(len(stock.numbers), futures)
        self._cohorts[:] = np.array(stock.numbers)[:, None]
        if stock.variation.start_error:
            spawning = (stock.at_age("maturity") * stock.at_age("stock_weight"))[:, None]
            assessed = add_groups(spawning * self._cohorts)
            self._draws.vary_start(self._cohorts)
            self.first_error = ratio(assessed, add_groups(spawning * self._cohorts), otherwise=1.0)
        self._row_of_age = np.arange(len(stock.numbers))
        self.totals = aligned(len(groups.weights), len(groups.m), futures)
        self._survival = aligned(len(groups.m), futures)
        self._f = np.repeat(recent_years(stock, 1)[1].T[groups.first_ages], futures, axis=1)
        past = past_series(stock.as_believed)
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

    def settle(self, f: Floats, recruits: float) -> None:
        """Start instead from the long-run state at this Fbar [future] and steady recruitment."""
        stock, groups = self.stock, self.groups
        self._f = groups.selectivity[:, None] * (f / stock.recent_fbar)
        self._cohorts[:] = recruits * survivorship(self._f[groups.of_age].T + stock.at_age("m")).T
        kernels.weigh(self._cohorts, groups.weights, groups.of_age, self.totals)
        self.record.ssb[: self.setting.timeline.simulated] = groups.ssb(self.totals, self._f)

    def _pressure_of(self, f: Floats) -> Floats:
        """Pressure is F, or under Pope's equation the share taken in mid-year."""
        return -np.expm1(-f) if self.pope else f

    def begin_year(self, row: int) -> None:
        stock, groups, record, draws = self.stock, self.groups, self.record, self._draws
        draws.begin_year(row)
        lag = stock.years_to_recruit
        first = row == self.setting.timeline.simulated
        known = first and stock.first_recruits_known
        recruits = record.recruitment[row]
        if known:
            recruits[:] = self._cohorts[0]
        elif lag:
            self._recruiter(row, record.ssb[max(0, row - lag)], recruits)
        if first:
            self._cohorts[0] = recruits
            kernels.weigh(self._cohorts, groups.weights, groups.of_age, self.totals)
        else:
            draws.vary_survival(row, self._survival)
            kernels.grow_older(
                self._cohorts,
                self._row_of_age,
                self._survival,
                recruits,
                groups.weights,
                groups.of_age,
                self.totals,
            )
        draws.reweigh(self.totals)
        if not lag and not known:
            # Fish of age 0 are born to this year's spawners.
            self._recruiter(row, groups.ssb(self.totals, self._f), recruits)
            self._cohorts[self._row_of_age[0]] = recruits
            born = groups.weights[:, :1, None] * recruits
            draws.reweigh(born)
            self.totals[:, :1] += born
        # Last year's F stands in for fishing before spawning until this year's is known.
        groups.ssb(self.totals, self._f, record.ssb[row])
        if self._with_index:
            add_groups(self.totals[BIOMASS], record.index[row])
        self._assessor.note_stock(row, self.numbers, self.totals)

    def take(self, row: int, catch: Floats) -> None:
        pattern, m = self._pressure_of(self._draws.selectivity), self._draws.m
        self.press(
            row,
            kernels.pressure_for(self.catchable, pattern, m, catch, self._max_effort, self.pope),
        )

    def fish_at(self, row: int, f: float | Floats) -> None:
        effort = np.broadcast_to(f / self.stock.recent_fbar, self._cohorts.shape[1])
        pressure = self._pressure_of(_by_future(self._draws.selectivity) * effort)
        self.press(row, np.minimum(pressure, self.max_pressure, out=pressure))

    def press(self, row: int, pressure: Floats) -> None:
        """Fish the year at a pressure [group, future] that is at most `max_pressure`.

        The array is kept and overwritten.
        """
        groups, record, m = self.groups, self.record, self._draws.m
        caught = np.empty_like(pressure) if LANDINGS in record.optional else None
        filled = self._survival, record.catch[row], record.f[row], caught
        kernels.fish_groups(self.catchable, pressure, m, self.pope, groups.fbar_weights, *filled)
        if caught is not None:
            self._draws.discard(caught)
            add_groups(caught, record.optional[LANDINGS][row])
        self._f = pressure
        if groups.fished_before_spawning and self.revises_ssb:
            groups.ssb(self.totals, self._f, record.ssb[row])
        if self._with_length:
            # A trace of fishing stands for the samples that a survey takes during a closure.
            f = self._f + 1e-9 * groups.selectivity[:, None]
            caught = baranov_share(f, _by_future(m))
            record.optional["mean_length"][row] = ratio(
                add_groups(caught * self.totals[LENGTH]), add_groups(caught * self.totals[COUNT])
            )
        self._assessor.note_fishing(row, self._f)

    def assess(self, row: int, error: Floats) -> Assessment:
        return self._assessor.assess(row, error)

    def availability(self, row: int) -> Floats:
        return add_groups(self.catchable * _by_future(self._pressure_of(self._draws.selectivity)))


def _by_future(schedule: Floats) -> Floats:
    return schedule.reshape(len(schedule), -1)
