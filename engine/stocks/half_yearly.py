"""Numbers at age by half-year, as in Supplement 2 of Sánchez et al. (2019)."""

from dataclasses import dataclass
from typing import Annotated, ClassVar, Literal, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from engine.basics.arrays import Floats
from engine.basics.lazy import lazy
from engine.basics.limits import MAX_AGES
from engine.basics.parameters import REQUIRED, Amount, OneOrMany, Rate, SettingError, parameter
from engine.stocks.seasonal import SeasonalStock
from engine.stocks.seasons import MID_YEAR, Demand, Half, Seasons

# Pope's approximation takes each half's catch at its middle.
_TO_CATCH = 0.25
_PER_AGE = ("m", "weight", "growth", "first_selectivity", "second_selectivity")
Growth = Annotated[float, Field(ge=-5, le=5)]


class _Fishery(NamedTuple):
    """One half of the year. Arrays are [age, 1]."""

    share: float
    selectivity: Floats
    # The tonnes within reach in mid-season for each million fish at its start.
    reach: Floats
    survival: Floats


@dataclass(frozen=True)
class HalfYearlySeasons(Seasons):
    """Millions of fish from age 1, which all spawn. Age 0 exists only inside the second half."""

    m: tuple[float, ...]
    weight: tuple[float, ...]
    growth: tuple[float, ...]
    selectivity: tuple[tuple[float, ...], tuple[float, ...]]
    spawning: float
    first_share: float
    max_harvest: float

    @property
    def stages(self) -> int:
        return len(self.m) - 1

    @property
    def share_before_spawning(self) -> float:
        return self.first_share * self._before_spawning

    @property
    def _before_spawning(self) -> float:
        """The part of the first half's catch, which is spread evenly, that spawners have met."""
        return self.spawning / MID_YEAR

    def first_half(self, fish: Floats, demand: Demand) -> tuple[Half, Floats]:
        escaped, half = self._fish(self._first, fish, demand)
        return half, _total((fish - self._before_spawning * (fish - escaped)) * self._spawners)

    def second_half(self, fish: Floats, demand: Demand, recruits: Floats) -> Half:
        half = self._fish(self._second, np.concatenate([recruits[None], fish]), demand)[1]
        half.fish[-2] += half.fish[-1]
        return half._replace(fish=half.fish[:-1])

    def outlook(self, fish: Floats) -> tuple[Floats, Floats]:
        first, spawners = self._first, fish * self._spawners
        loss = _total(spawners * first.selectivity) / (_total(fish * first.reach) + 1e-200)
        return _total(spawners), self.share_before_spawning * loss

    def _fish(self, fishery: _Fishery, fish: Floats, demand: Demand) -> tuple[Floats, Half]:
        within_reach = _total(fish * fishery.reach)
        harvest = np.minimum(demand(fishery.share, within_reach), self.max_harvest)
        escaped = fish * (1 - fishery.selectivity * harvest)
        half = Half(escaped * fishery.survival, harvest * within_reach, -np.log1p(-harvest))
        return escaped, half

    @lazy
    def _spawners(self) -> Floats:
        """Tonnes at spawning for each million uncaught fish on 1 January."""
        return np.asarray(self.weight * np.exp(-self.spawning * np.array(self.m)))[1:, None]

    @lazy
    def _first(self) -> _Fishery:
        return self._fishery(0, self.first_share, ages=slice(1, None))

    @lazy
    def _second(self) -> _Fishery:
        return self._fishery(1, 1 - self.first_share, ages=slice(None))

    def _fishery(self, half: int, share: float, ages: slice) -> _Fishery:
        m, weight, growth, selectivity = (
            np.array(values)[ages, None]
            for values in (self.m, self.weight, self.growth, self.selectivity[half])
        )
        selectivity = selectivity / selectivity.max()
        weight = weight * np.exp(growth * (half * MID_YEAR + _TO_CATCH - self.spawning))
        reach = selectivity * weight * np.exp(-m * _TO_CATCH)
        return _Fishery(share, selectivity, reach, np.exp(-m * MID_YEAR))


def _total(by_age: Floats) -> Floats:
    """Add the ages one by one, so that no sum depends on how many futures run together."""
    return np.asarray(sum(by_age[1:], by_age[0]))


class HalfYearlyStock(SeasonalStock):
    """Ages from 0 to a plus group. A single value in a list stands for every age."""

    recruitment_unit: ClassVar[str] = "millions"
    recruit_age: ClassVar[int] = 0

    model: Literal["half-yearly"] = parameter(
        "half-yearly", "Population model", "Numbers at age in each half of the year."
    )
    numbers: tuple[Amount, ...] = parameter(
        REQUIRED,
        "Numbers at age",
        "On the first 1 January, from age 1. Age 0 arrives on 1 July.",
        unit="millions",
        min_length=2,
        max_length=MAX_AGES,
    )
    m: Annotated[tuple[Rate, ...], OneOrMany] = parameter(
        REQUIRED, "Natural mortality", "From age 0.", unit="per year"
    )
    weight: Annotated[tuple[Amount, ...], OneOrMany] = parameter(
        REQUIRED, "Weight", "Of one fish at the time of spawning, from age 0.", unit="g"
    )
    growth: Annotated[tuple[Growth, ...], OneOrMany] = parameter(
        (0.0,), "Growth", "How fast weight rises within the year, from age 0.", unit="per year"
    )
    first_selectivity: Annotated[tuple[Rate, ...], OneOrMany] = parameter(
        (1.0,), "Selectivity, January to June", "How catchable each age is, from age 0."
    )
    second_selectivity: Annotated[tuple[Rate, ...], OneOrMany] = parameter(
        (1.0,), "Selectivity, July to December", "How catchable each age is, from age 0."
    )
    spawning_time: float = parameter(
        0.375,
        "Time of spawning",
        "As a fraction of the year. The first half's catch is spread evenly around it.",
        ge=_TO_CATCH,
        le=MID_YEAR,
    )
    first_half_share: float = parameter(
        0.6,
        "Catch from January to June",
        "The share of a TAC that is taken in those months.",
        unit="share",
        ge=0,
        le=1,
        step=0.05,
    )

    @model_validator(mode="after")
    def _consistent_ages(self) -> Self:
        ages = len(self.numbers) + 1
        for name in _PER_AGE:
            if (count := len(getattr(self, name))) not in (1, ages):
                raise SettingError(
                    name, f"it has {count} values; give one, or one for ages 0 to {ages - 1}."
                )
        for name in ("weight", "first_selectivity", "second_selectivity"):
            if max(self._at_age(name)[1:]) < 1e-9:
                raise SettingError(name, "it is zero at every age from 1.")
        if self.m[-1] < 0.05:
            raise SettingError("m", "this model needs at least 0.05 in the plus group.")
        return self

    @property
    def half_shares(self) -> tuple[float, float]:
        return self.first_half_share, 1 - self.first_half_share

    def seasons(self) -> HalfYearlySeasons:
        m, weight, growth, first, second = map(self._at_age, _PER_AGE)
        timing = self.spawning_time, self.first_half_share
        return HalfYearlySeasons(m, weight, growth, (first, second), *timing, self.max_harvest)

    def first_fish(self) -> Floats:
        return np.array(self.numbers)

    def _at_age(self, name: str) -> tuple[float, ...]:
        values: tuple[float, ...] = getattr(self, name)
        return values * (len(self.numbers) + 1) if len(values) == 1 else values
