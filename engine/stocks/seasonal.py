"""What the stocks with seasons share."""

from abc import abstractmethod
from typing import Any, ClassVar, Self

from pydantic import model_validator

from engine.basics.arrays import Floats
from engine.basics.parameters import REQUIRED, SettingError, parameter, tonnes
from engine.stocks.base import Equilibrium, Stock
from engine.stocks.curve_fitting import KeptFitted
from engine.stocks.market import Fleets, Market, check_catch_shares
from engine.stocks.seasons import Seasons, seasonal_equilibrium


def _doubt(label: str, fish: str) -> Any:
    meaning = f"The SD of the logarithm of {fish} on the first 1 January, between iterations."
    return parameter(0.0, label, meaning, unit="share", ge=0, le=2, step=0.01, slider=(0, 0.6))


class SeasonalStock(Stock):
    """A short-lived stock that spawns in spring and is fished in set seasons."""

    supplies: ClassVar[frozenset[str]] = frozenset({"ssb", "index", "seasons"})
    # Years from spawning to the year in which its recruits are counted.
    recruit_age: ClassVar[int]

    recruitment: KeptFitted = parameter(REQUIRED, "Recruitment", "From the SSB in spring.")
    max_harvest: float = parameter(
        0.95,
        "Largest share caught",
        "A season's fishing never takes more than this share of the fish, whatever the TAC.",
        unit="share",
        gt=0,
        le=0.99,
    )
    start_recruits_spread: float = _doubt("Doubt about the first recruits", "the fish of age 1")
    start_adults_spread: float = _doubt("Doubt about the first adults", "the older fish")
    running_tac: float | None = tonnes(
        None,
        "TAC running at the start",
        "Under jul-jun, the earlier TAC whose share is still caught from January to June of the "
        "first year. Default: the last catch.",
    )
    market: Market | None = parameter(
        None, "Market", "A price that follows the landings. A fixed `price` overrides it."
    )
    fleets: Fleets = parameter({}, "Fleets", "Who lands the catch and at what cost, by name.")

    @model_validator(mode="after")
    def _fleets_can_sell(self) -> Self:
        check_catch_shares(self.fleets)
        if self.fleets and self.market is None and self.price is None:
            raise SettingError("fleets", "their accounts need a market or a price.")
        return self

    @abstractmethod
    def seasons(self) -> Seasons:
        """The model's equations."""

    @abstractmethod
    def first_fish(self) -> Floats:
        """Each stage on the first 1 January. NaN leaves age 1 to the stock-recruit curve."""

    @property
    @abstractmethod
    def half_shares(self) -> tuple[float, float]:
        """The shares of a TAC that are caught in January to June and in July to December."""

    @property
    def last_catch(self) -> float:
        return self.history.catch[-1] if self.history and self.history.catch else 0.0

    def equilibrium(self) -> Equilibrium:
        curve = self.recruitment
        return seasonal_equilibrium(self.seasons(), curve.curve, curve.mean_alpha, curve.beta)
