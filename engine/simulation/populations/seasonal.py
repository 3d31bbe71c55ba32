"""Stocks with seasons, under either management calendar.

Under jan-dec a row is a calendar year, and its TAC is set before the spring's spawning. Under
jul-jun a row holds a spring's SSB and the TAC, catch and F of the twelve months from that July.
"""

from dataclasses import replace

import numpy as np

from engine.basics.arrays import Floats
from engine.scenarios.scenario import Scenario
from engine.simulation.economics.prices import HALF_CATCHES, SPRING_SSB
from engine.simulation.populations.base import Assessment, Population, Setting
from engine.simulation.populations.recruiter import Recruiter
from engine.stocks.seasonal import SeasonalStock
from engine.stocks.seasons import Demand, Half, catching, fishing_at


class SpringForecast(Assessment):
    """The SSB expected in the TAC year, if the TAC is caught with the usual seasons and ages."""

    def __init__(
        self, setting: Setting, row: int, error: Floats, unfished: Floats, loss: Floats | float
    ) -> None:
        super().__init__(setting, row, error)
        self._unfished, self._loss = unfished, loss

    def ssb(self, row: int) -> Floats:
        return self._unfished if row == self.row else super().ssb(row)

    def ssb_after(self, tac: Floats, row: int) -> Floats:
        if row != self.row:
            return self.ssb(row)
        return np.maximum(0.0, self._unfished - self._loss * tac)


class SeasonalPopulation(Population):
    """`fish` is [stage, future] on the day that the next TAC starts: 1 January or 1 July."""

    @classmethod
    def optional_series(cls, scenario: Scenario) -> set[str]:
        return {*HALF_CATCHES, SPRING_SSB}

    def __init__(self, setting: Setting) -> None:
        super().__init__(setting)
        scenario, timeline = setting.scenario, setting.timeline
        stock = scenario.stock[setting.name]
        assert isinstance(stock, SeasonalStock)
        self.stock, self.seasons = stock, stock.seasons()
        self._from_july = scenario.calendar == "jul-jun"
        # The last TAC may reach into a year with recruits of its own.
        one_more_year = replace(setting, timeline=replace(timeline, rows=timeline.rows + 1))
        self._recruiter = Recruiter(stock.recruitment, one_more_year)
        self.fish = self._first_fish()
        self._recruits = self.fish[0]
        if self._from_july:
            running = stock.last_catch if stock.running_tac is None else stock.running_tac
            self._first_half(catching(running))
        else:
            self._recruit_errors = self._draw_recruit_errors()
        self._fill_history()

    def begin_year(self, row: int) -> None:
        # Under jan-dec this is the SSB with no fishing, until the year has been fished.
        ssb = self._ssb if self._from_july else self.seasons.outlook(self.fish)[0]
        self.record.ssb[row] = self.record.index[row] = ssb
        if self.stock.recruit_age:
            self.record.recruitment[row] = self._recruits

    def take(self, row: int, catch: Floats) -> None:
        self._fish_year(row, catching(catch))

    def fish_at(self, row: int, f: float) -> None:
        self._fish_year(row, fishing_at(f))

    def assess(self, row: int, error: Floats) -> Assessment:
        observation = self.setting.scenario.observation
        if self._from_july or (observation.lag and observation.forecast != "perfect"):
            return Assessment(self.setting, row, error)
        # An autumn survey finds the recruits, and a spring survey the adults.
        seen = self.fish * error
        seen[0] = self.fish[0] * self._recruit_errors[row - self.setting.timeline.simulated]
        return SpringForecast(self.setting, row, error, *self.seasons.outlook(seen))

    def _fish_year(self, row: int, demand: Demand) -> None:
        record = self.record
        if self._from_july:
            second = self._second_half(row, demand)
            first = self._first_half(demand)
        else:
            first = self._first_half(demand)
            record.ssb[row] = self._ssb
            second = self._second_half(row, demand)
        record.catch[row], record.f[row] = first.catch + second.catch, first.f + second.f
        record.optional[SPRING_SSB][row] = self._ssb
        for name, half in zip(HALF_CATCHES, (first, second), strict=True):
            record.optional[name][row] = half.catch

    def _first_half(self, demand: Demand) -> Half:
        half, self._ssb = self.seasons.first_half(self.fish, demand)
        self.fish = half.fish
        return half

    def _second_half(self, row: int, demand: Demand) -> Half:
        self._recruits = self._recruiter(row + self.stock.recruit_age, self._ssb)
        if not self.stock.recruit_age:
            self.record.recruitment[row] = self._recruits
        half = self.seasons.second_half(self.fish, demand, self._recruits)
        self.fish = half.fish
        return half

    def _first_fish(self) -> Floats:
        stock, noise, name = self.stock, self.setting.noise, self.setting.name
        known = stock.first_fish()
        fish = known[:, None] * noise.lognormal(f"adults of {name}", 1, stock.start_adults_spread)
        if np.isnan(known[0]):
            assert stock.history
            parents = np.full(noise.futures, stock.history.ssb[-1])
            fish[0] = self._recruiter(self.setting.timeline.simulated, parents)
        else:
            doubt = noise.lognormal(f"first recruits of {name}", 1, stock.start_recruits_spread)
            fish[0] = known[0] * doubt[0]
        return fish

    def _draw_recruit_errors(self) -> Floats:
        setting, observation = self.setting, self.setting.scenario.observation
        return (1 + observation.bias) * setting.noise.lognormal(
            f"observation of the recruits of {setting.name}",
            setting.timeline.rows - setting.timeline.simulated,
            observation.spread,
            observation.autocorrelation,
        )

    def _fill_history(self) -> None:
        history = self.stock.history
        if history is None:
            rows = slice(self.setting.timeline.simulated)
            start = self._ssb if self._from_july else self.seasons.outlook(self.fish)[0]
            self.record.ssb[rows] = self.record.index[rows] = start
            return
        index = np.array(history.ssb)
        if history.catch and not self._from_july:
            # The simulated index comes before the spring's fishing, so the past one must too.
            index += self.seasons.share_before_spawning * np.array(history.catch)
        given = {"catch": history.catch, "recruitment": history.recruitment, "f": history.fbar}
        self.fill_past(ssb=history.ssb, index=index, **{k: v for k, v in given.items() if v})


class TwoStagePopulation(SeasonalPopulation):
    model = "two-stage"


class HalfYearlyPopulation(SeasonalPopulation):
    model = "half-yearly"
