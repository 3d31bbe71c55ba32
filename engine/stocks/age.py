"""The settings of an age-structured stock."""

from typing import Annotated, ClassVar, Literal, Self

import numpy as np
from pydantic import model_validator

from engine.basics.arrays import Floats, ratio
from engine.basics.limits import MAX_AGES
from engine.basics.parameters import REQUIRED, Amount, OneOrMany, Rate, Share, parameter
from engine.stocks.base import Equilibrium, Stock
from engine.stocks.curve_fitting import KeptFitted
from engine.stocks.variation import Variation
from engine.stocks.yield_curve import YieldCurve, age_yield_curve

_OPTIONAL = ("catch_weight", "landings_weight", "landed_share", "length")
_PER_AGE = ("m", "maturity", "stock_weight", "selectivity", *_OPTIONAL)
_SPAWNING = ("f_before_spawning", "m_before_spawning")


class AgeStock(Stock):
    """Numbers at age with a plus group. A single value in a list stands for every age."""

    supplies: ClassVar[frozenset[str]] = frozenset({"ssb", "f", "index"})
    recruitment_unit: ClassVar[str] = "thousands"

    model: Literal["age"] = parameter("age", "Population model", "Numbers at age.")
    first_age: int = parameter(1, "First age", "The age of recruits.", ge=0, le=50)
    numbers: tuple[Amount, ...] = parameter(
        REQUIRED,
        "Numbers at age",
        "On 1 January of the first simulated year. The last age is a plus group.",
        unit="thousands",
        min_length=2,
        max_length=MAX_AGES,
    )
    first_recruits_known: bool = parameter(
        False,
        "First recruits are known",
        "Keep the first age of `numbers`. Otherwise the stock-recruit curve supplies it.",
    )
    m: Annotated[tuple[Rate, ...], OneOrMany] = parameter(
        REQUIRED, "Natural mortality", "Deaths from causes other than fishing.", unit="per year"
    )
    maturity: Annotated[tuple[Share, ...], OneOrMany] = parameter(
        REQUIRED, "Maturity", "The share of each age that spawns."
    )
    stock_weight: Annotated[tuple[Amount, ...], OneOrMany] = parameter(
        REQUIRED, "Weight in the stock", "Mean weight of one fish at each age."
    )
    catch_weight: Annotated[tuple[Amount, ...], OneOrMany] = parameter(
        (), "Weight in the catch", "Default: the weight in the stock."
    )
    landings_weight: Annotated[tuple[Amount, ...], OneOrMany] = parameter(
        (), "Weight in the landings", "Default: the weight in the catch."
    )
    landed_share: Annotated[tuple[Share, ...], OneOrMany] = parameter(
        (), "Share landed", "Of the fish caught at each age. The rest are discarded, and die."
    )
    weight_unit: Literal["kg", "g"] = parameter("kg", "Weight unit", "The unit of all weights.")
    selectivity: Annotated[tuple[Rate, ...], OneOrMany] = parameter(
        REQUIRED,
        "Selectivity",
        "F at each age at recent effort. Its level stands in for any past F that is not given.",
        unit="per year",
    )
    fbar_ages: tuple[int, int] = parameter(
        REQUIRED, "Fbar ages", "The first and last age that F is averaged over."
    )
    length: Annotated[tuple[Amount, ...], OneOrMany] = parameter(
        (), "Length at age", "Needed only by rules that read mean length.", unit="cm"
    )
    f_before_spawning: Annotated[tuple[Share, ...], OneOrMany] = parameter(
        (0.0,), "F before spawning", "The share of the year's fishing done before spawning."
    )
    m_before_spawning: Annotated[tuple[Share, ...], OneOrMany] = parameter(
        (0.0,), "M before spawning", "The share of the year's natural deaths before spawning."
    )
    catch_equation: Literal["baranov", "pope"] = parameter(
        "baranov", "Catch equation", "Fishing all year (Baranov), or at once in mid-year (Pope)."
    )
    max_harvest: float = parameter(
        0.9,
        "Largest share caught",
        "Fishing never takes more than this share of an age in a year, whatever the TAC.",
        unit="share",
        gt=0,
        le=0.99,
    )
    recruitment: KeptFitted = parameter(REQUIRED, "Recruitment", "In thousands.")
    recruitment_lag: int | None = parameter(
        None,
        "Years from spawning to recruitment",
        "Default: the first age. It is one more for autumn spawners aged in winter rings.",
        unit="years",
        ge=0,
        le=51,
    )
    variation: Variation = Variation()
    recent_numbers: tuple[tuple[Amount, ...], ...] = parameter(
        (),
        "Recent numbers at age",
        "The years just before the start, oldest first, for advice that lags behind the stock.",
        unit="thousands",
        max_length=20,
    )
    recent_f: tuple[tuple[Rate, ...], ...] = parameter(
        (), "Recent F at age", "For the same years.", unit="per year", max_length=20
    )

    @model_validator(mode="after")
    def _consistent_ages(self) -> Self:
        ages = len(self.numbers)
        for name in _PER_AGE + _SPAWNING:
            count = len(getattr(self, name))
            optional = count == 0 and name in _OPTIONAL
            if count not in (1, ages) and not optional:
                raise ValueError(f"{name} has {count} values; give one, or one for {ages} ages.")
        self.variation.check_ages(ages)
        if len(self.recent_f) != len(self.recent_numbers):
            raise ValueError("recent_numbers and recent_f must cover the same years.")
        if any(len(row) != ages for row in self.recent_numbers + self.recent_f):
            raise ValueError(f"each year of recent_numbers and recent_f needs {ages} values.")
        first, last = self.fbar_ages
        if not self.first_age <= first <= last <= self.ages[-1]:
            raise ValueError(
                f"fbar_ages {first},{last} must run upwards within ages "
                f"{self.first_age} to {self.ages[-1]}."
            )
        if self.recent_fbar < 1e-9:
            raise ValueError("selectivity is zero over the fbar_ages, so F has no meaning.")
        if self.m[-1] < 1e-6:
            raise ValueError("m must be above zero in the plus group, or those fish never die.")
        if not (self.at_age("maturity") * self.at_age("stock_weight")).any():
            raise ValueError("maturity or stock_weight is zero at every age, so SSB is zero.")
        return self

    @property
    def ages(self) -> range:
        return range(self.first_age, self.first_age + len(self.numbers))

    @property
    def fbar_slice(self) -> slice:
        """The positions of the Fbar ages."""
        return slice(self.fbar_ages[0] - self.first_age, self.fbar_ages[1] - self.first_age + 1)

    @property
    def recent_fbar(self) -> float:
        """Fbar at recent effort."""
        return float(self.at_age("selectivity")[self.fbar_slice].mean())

    @property
    def years_to_recruit(self) -> int:
        return self.first_age if self.recruitment_lag is None else self.recruitment_lag

    @property
    def known_years(self) -> int:
        return max(super().known_years, len(self.recent_numbers))

    def at_age(self, name: str) -> Floats:
        """A field as one value per age. Weights come in kg, so thousands give tonnes."""
        if name == "landings_weight" and not self.landings_weight:
            name = "catch_weight"
        values = getattr(self, name) or ((1.0,) if name == "landed_share" else self.stock_weight)
        scale = 1e-3 if name.endswith("_weight") and self.weight_unit == "g" else 1.0
        return np.full(len(self.numbers), scale) * np.array(values)

    def by_year(self, name: str, years: int) -> Floats:
        """[year, age]: a field as it varied in recent years, or its mean if `years` is below 2."""
        if name == "landings_weight" and not self.landings_weight:
            name = "catch_weight"
        table = np.array(getattr(self.variation.recent, name))
        if years < 2 or not table.size:
            return np.tile(self.at_age(name), (max(years, 1), 1))
        values = self.at_age(name) * ratio(table, table.mean(axis=0), otherwise=1.0)
        return np.minimum(values, 1.0) if name in ("maturity", "landed_share") else values

    def can_supply(self) -> frozenset[str]:
        return self.supplies | {"length"} if self.length else self.supplies

    def yield_curve(self) -> YieldCurve:
        """Long-run catch and SSB against F."""
        return age_yield_curve(self)

    def equilibrium(self) -> Equilibrium:
        return self.yield_curve().equilibrium()
