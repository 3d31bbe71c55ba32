"""A scenario: everything that one closed loop depends on."""

from collections.abc import Iterable
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, SerializeAsAny, model_validator

from engine.basics import limits
from engine.basics.errors import suggest
from engine.basics.parameters import (
    REQUIRED,
    SHARE_TOLERANCE,
    Name,
    SettingError,
    Settings,
    parameter,
)
from engine.rules import rule_from
from engine.rules.base import OBSERVABLES, Rule
from engine.rules.tac_limits import TacLimits
from engine.scenarios.evaluation import Evaluation
from engine.scenarios.fleets import Fleet, FleetBehaviour
from engine.scenarios.settings import Implementation, Notes, Observation, Reference
from engine.stocks import stock_from
from engine.stocks.age import AgeStock
from engine.stocks.base import Stock

TOTAL = "total"


class Scenario(Settings):
    """Frozen and validated. It is the cache key, the content of a link and a TOML file."""

    name: Name = parameter("scenario", "Name", "A short name for the scenario.")
    title: str = parameter("", "Title", "One line that says what it is.", max_length=300)
    iterations: int = parameter(
        1000,
        "Simulated futures",
        "More futures (iterations) give a steadier estimate of risk and take longer.",
        ge=1,
        le=limits.MAX_ITERATIONS,
        step=100,
        slider=(100, 5000),
    )
    seed: int = parameter(1, "Random seed", "The same seed gives the same luck.", ge=0, le=2**53)
    years: int = parameter(
        20, "Years", "How many years the rule manages.", ge=1, le=limits.MAX_YEARS, step=1
    )
    first_year: int = parameter(1, "First year", "The first managed year.", ge=0, le=9999)
    lead_in: int = parameter(
        0,
        "Lead-in years",
        "Years simulated at a fixed F before the rule starts, to give it a history.",
        ge=0,
        le=limits.MAX_YEARS,
    )
    calendar: Literal["jan-dec", "jul-jun"] = parameter(
        "jan-dec", "Management year", "The months that one TAC covers."
    )
    notes: Notes = Notes()
    rule: Annotated[SerializeAsAny[Rule], BeforeValidator(rule_from)] = parameter(
        {"name": "ices"}, "Rule", "The harvest control rule.", validate_default=True
    )
    tac: TacLimits = TacLimits()
    observation: Observation = Observation()
    implementation: Implementation = Implementation()
    evaluation: Evaluation = Evaluation()
    reference: Reference = Reference()
    fleet: FleetBehaviour = FleetBehaviour()
    stock: dict[Name, Annotated[SerializeAsAny[Stock], BeforeValidator(stock_from)]] = parameter(
        REQUIRED, "Stocks", "By name.", min_length=1, max_length=limits.MAX_STOCKS
    )
    fleets: dict[Name, Fleet] = parameter(
        {},
        "Fleets",
        "By name. Without fleets, each TAC is simply caught.",
        max_length=limits.MAX_FLEETS,
    )

    @model_validator(mode="after")
    def _within_size_limits(self) -> Self:
        size = self.iterations * (self.years + self.lead_in) * len(self.stock)
        for factors, count, limit in (
            ("stocks", size, limits.MAX_STOCK_YEARS),
            ("stocks x fleets", size * len(self.fleets), limits.MAX_FLEET_YEARS),
        ):
            if count > limit:
                raise ValueError(
                    f"This run is too large: iterations x years x {factors} is {count:,}, and the "
                    f"limit is {limit:,}. Lower iterations or years."
                )
        if sum(len(fleet.metiers) for fleet in self.fleets.values()) > limits.MAX_METIERS:
            raise SettingError("fleets", f"the limit is {limits.MAX_METIERS:,} métiers in all.")
        return self

    @model_validator(mode="after")
    def _rule_suits_stocks(self) -> Self:
        if TOTAL in self.stock:
            raise SettingError("stock", f"'{TOTAL}' names the sum of all stocks. Rename the stock.")
        for name, stock in self.stock.items():
            for need in sorted(self.rule.needs - stock.can_supply()):
                raise ValueError(
                    f"The rule '{self.rule.name}' needs {OBSERVABLES[need]}, which the stock "
                    f"'{name}' ({stock.model} model) does not supply."
                )
            if self.calendar != "jan-dec" and "seasons" not in stock.can_supply():
                raise SettingError(
                    "calendar", f"jul-jun needs a model with seasons, and '{name}' has none."
                )
        if self.pooled:
            for need in sorted(self.rule.needs - {"index"}):
                raise ValueError(
                    f"The rule '{self.rule.name}' needs {OBSERVABLES[need]} for each stock, which "
                    "pooled data do not give. Set observation.pooled to false."
                )
        return self

    @model_validator(mode="after")
    def _fleets_match_stocks(self) -> Self:
        if not self.fleets:
            return self
        if self.pooled:
            raise SettingError("observation.pooled", "fleets need a quota for each stock.")
        for name, fleet in self.fleets.items():
            self._check_fleet(name, fleet)
        self._check_named("fleet.exempt_stocks", self.fleet.exempt_stocks)
        if self.fleet.stop_stock:
            self._check_named("fleet.stop_stock", [self.fleet.stop_stock])
        elif "one-quota" in {fleet.stop or self.fleet.stop for fleet in self.fleets.values()}:
            raise SettingError(
                "fleet.stop_stock", f"name the stock to stop at: {', '.join(self.stock)}."
            )
        for name, stock in self.stock.items():
            if not isinstance(stock, AgeStock):
                raise SettingError("fleets", f"the stock '{name}' must be age-structured.")
            total = sum(f.shares(self.fleet.shares).get(name, 0) for f in self.fleets.values())
            if abs(total - 1) > SHARE_TOLERANCE:
                raise SettingError(
                    "fleets", f"the quota shares of '{name}' sum to {total:g}, not 1."
                )
        return self

    def _check_named(self, key: str, stocks: Iterable[str]) -> None:
        for name in stocks:
            if name not in self.stock:
                raise SettingError(key, f"unknown stock '{name}'. {suggest(name, self.stock)}")

    def _check_fleet(self, name: str, fleet: Fleet) -> None:
        caught = [item for metier in fleet.metiers.values() for item in metier.catchability.items()]
        held = fleet.shares(self.fleet.shares)
        self._check_named(f"fleets.{name}", [*held, *dict(caught), *fleet.exempt_stocks])
        for stock_name, values in caught:
            stock = self.stock[stock_name]
            if isinstance(stock, AgeStock) and len(values) not in (1, len(stock.ages)):
                raise SettingError(
                    f"fleets.{name}",
                    f"catchability of '{stock_name}' has {len(values)} values; give one, "
                    f"or one for {len(stock.ages)} ages.",
                )

    @property
    def years_judged(self) -> int:
        """How many of the last managed years the summary covers."""
        return min(self.evaluation.last_years or self.years, self.years)

    @property
    def pooled(self) -> bool:
        """Whether several stocks share one index and one TAC."""
        return self.observation.pooled and len(self.stock) > 1
