"""The two-stage biomass model of Sánchez et al. (2019), equations S1 and S2."""

from dataclasses import dataclass
from math import exp
from typing import ClassVar, Literal, Self

import numpy as np
from pydantic import model_validator

from engine.basics.arrays import Floats
from engine.basics.parameters import SHARE_TOLERANCE, SettingError, Share, parameter, tonnes
from engine.stocks.seasonal import SeasonalStock
from engine.stocks.seasons import MID_YEAR, Demand, Half, Seasons, catching


@dataclass(frozen=True)
class TwoStageSeasons(Seasons):
    """Tonnes of age 1 and of older fish. Each period's catch is one pulse, on both alike."""

    g: float
    survey: float
    times: tuple[float, float, float]
    shares: tuple[float, float, float]
    max_harvest: float

    @property
    def stages(self) -> int:
        return 2

    @property
    def share_before_spawning(self) -> float:
        return self.shares[0]

    def first_half(self, fish: Floats, demand: Demand) -> tuple[Half, Floats]:
        before = self._period(0, 0.0, self.survey, fish, demand)
        after = self._period(1, self.survey, MID_YEAR, before.fish, demand)
        half = Half(after.fish, before.catch + after.catch, before.f + after.f)
        return half, before.fish[0] + before.fish[1]

    def second_half(self, fish: Floats, demand: Demand, recruits: Floats) -> Half:
        half = self._period(2, MID_YEAR, 1.0, fish, demand)
        return half._replace(fish=np.array([recruits, half.fish[0] + half.fish[1]]))

    def outlook(self, fish: Floats) -> tuple[Floats, float]:
        loss = self.shares[0] * exp(-self.g * (self.survey - self.times[0]))
        return (fish[0] + fish[1]) * exp(-self.g * self.survey), loss

    def survivors(self, ssb: float, catch: float) -> float:
        """What a surveyed biomass leaves on the next 1 January, given its year's catch."""
        fish = np.array([[0.0], [ssb]])
        for period, start, end in ((1, self.survey, MID_YEAR), (2, MID_YEAR, 1.0)):
            fish = self._period(period, start, end, fish, catching(catch)).fish
        return float(fish.sum())

    def _period(self, period: int, start: float, end: float, fish: Floats, demand: Demand) -> Half:
        at_pulse = (fish[0] + fish[1]) * exp(-self.g * (self.times[period] - start))
        harvest = np.minimum(demand(self.shares[period], at_pulse), self.max_harvest)
        left = fish * ((1 - harvest) * exp(-self.g * (end - start)))
        return Half(left, harvest * at_pulse, -np.log1p(-harvest))


class TwoStageStock(SeasonalStock):
    """Recruits and adults in tonnes, starting from the last SSB of the history."""

    recruitment_unit: ClassVar[str] = "t"
    recruit_age: ClassVar[int] = 1

    model: Literal["two-stage"] = parameter(
        "two-stage", "Population model", "The biomass of recruits and of adults."
    )
    g: float = parameter(
        0.68,
        "Natural loss of biomass",
        "Natural mortality less growth.",
        unit="per year",
        ge=0.05,
        le=5,
        step=0.01,
        slider=(0.3, 1.2),
    )
    survey_time: float = parameter(
        0.375, "Time of spawning", "When SSB is surveyed, as a fraction of the year.", gt=0, le=0.5
    )
    catch_times: tuple[Share, Share, Share] = parameter(
        (0.1875, 0.4375, 0.75),
        "Times of the catches",
        "As fractions of the year: before the survey, from then to 1 July, and after 1 July.",
    )
    catch_shares: tuple[Share, Share, Share] = parameter(
        (0.348, 0.252, 0.4), "Catch by period", "The share of a TAC taken in each of the three."
    )
    first_recruits: float | None = tonnes(
        None, "First recruits", "Age 1 on the first 1 January. Default: the stock-recruit curve."
    )

    @model_validator(mode="after")
    def _periods_in_order(self) -> Self:
        if self.history is None:
            raise SettingError("history", "the two-stage model starts from the last SSB here.")
        first, second, third = self.catch_times
        if not first <= self.survey_time <= second <= MID_YEAR <= third:
            raise SettingError(
                "catch_times",
                f"one must lie before survey_time {self.survey_time:g}, the next between that "
                f"and {MID_YEAR}, and the last after {MID_YEAR}.",
            )
        if abs(sum(self.catch_shares) - 1) > SHARE_TOLERANCE:
            raise SettingError("catch_shares", f"they sum to {sum(self.catch_shares):g}, not 1.")
        return self

    @property
    def half_shares(self) -> tuple[float, float]:
        return self.catch_shares[0] + self.catch_shares[1], self.catch_shares[2]

    def seasons(self) -> TwoStageSeasons:
        return TwoStageSeasons(
            self.g, self.survey_time, self.catch_times, self.catch_shares, self.max_harvest
        )

    def first_fish(self) -> Floats:
        assert self.history
        adults = self.seasons().survivors(self.history.ssb[-1], self.last_catch)
        return np.array([np.nan if self.first_recruits is None else self.first_recruits, adults])
