"""What every kind of stock declares: its reference points, its past and its first TAC."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar, Self

from pydantic import BeforeValidator, SerializeAsAny, model_validator

from engine.basics.limits import MAX_YEARS
from engine.basics.parameters import (
    REQUIRED,
    Amount,
    Rate,
    Settings,
    fishing_mortality,
    parameter,
    tonnes,
)


class History(Settings):
    """The assessed past: one value a year, ending the year before the simulation starts."""

    ssb: tuple[Amount, ...] = parameter(
        REQUIRED, "Past SSB", "Oldest year first.", unit="t", min_length=1, max_length=MAX_YEARS
    )
    fbar: tuple[Rate, ...] = parameter((), "Past F", "One for each SSB.", unit="per year")
    recruitment: tuple[Amount, ...] = parameter((), "Past recruitment", "One for each SSB.")
    catch: tuple[Amount, ...] = parameter((), "Past catch", "One for each SSB.", unit="t")
    biomass: tuple[Amount, ...] = parameter(
        (), "Past total biomass", "On 1 January, one for each SSB.", unit="t"
    )

    @model_validator(mode="after")
    def _same_years(self) -> Self:
        for name, series in self:
            if series and len(series) != len(self.ssb):
                raise ValueError(f"{name} has {len(series)} years but ssb has {len(self.ssb)}.")
        return self


@dataclass(frozen=True)
class Equilibrium:
    """Long-run properties of the population model at average recruitment. Tonnes and per year."""

    fmsy: float
    bmsy: float
    msy: float
    unfished_ssb: float


@dataclass(frozen=True)
class ReferencePoints:
    """The points that management uses: as stated for the stock, or else from its model."""

    blim: float
    btrigger: float
    fmsy: float
    ftarget: float
    flower: float
    fupper: float


def _any_kind(values: Any) -> Any:
    # Every kind of stock imports this module.
    from engine.stocks import stock_from

    return stock_from(values)


class Stock(Settings):
    """One stock. Subclasses add a population model."""

    # What a rule can observe of this kind of stock; see `Rule.needs`.
    supplies: ClassVar[frozenset[str]]
    recruitment_unit: ClassVar[str] = ""

    model: str = parameter(REQUIRED, "Population model", "How the stock grows and dies.")
    label: str = parameter("", "Full name", "Shown on pages and in reports.", max_length=200)
    blim: float | None = tonnes(
        None, "Blim", "The SSB below which the stock is in danger. Default: 30% of Bmsy."
    )
    btrigger: float | None = tonnes(
        None, "Btrigger", "The SSB below which a rule cuts fishing. Default: 1.4 times Blim."
    )
    fmsy: float | None = fishing_mortality(
        None, "Fmsy", "The agreed F for the highest long-run catch. Default: the model's."
    )
    ftarget: float | None = fishing_mortality(
        None, "Ftarget", "This stock's own target F. Default: its Fmsy."
    )
    flower: float | None = fishing_mortality(
        None, "Flower", "The bottom of the agreed range of F. Default: Fmsy."
    )
    fupper: float | None = fishing_mortality(
        None, "Fupper", "The top of the agreed range of F. Default: Fmsy."
    )
    first_tac: float | None = tonnes(
        None,
        "First TAC",
        "A TAC already agreed for the first year. It gives way to no fishing, and to the smallest "
        "and largest TAC. Default: the rule sets it.",
    )
    lead_in_f: float = fishing_mortality(
        0.0, "F before management", "Fishing pressure in the lead-in years, before the rule starts."
    )
    price: float | None = parameter(
        None, "Price", "Gives landings a value.", unit="€/kg", ge=0, le=1e6, step=0.1
    )
    history: History | None = parameter(None, "History", "The assessed past.")
    believed: Annotated[SerializeAsAny["Stock | None"], BeforeValidator(_any_kind)] = parameter(
        None,
        "The stock as managers believe it",
        "Set by a stress test, so that the rule learns of the stress only from its data.",
    )

    @model_validator(mode="after")
    def _range_contains_fmsy(self) -> Self:
        if self.flower is None and self.fupper is None:
            return self
        if self.fmsy is None:
            raise ValueError("an F range (flower, fupper) needs fmsy too.")
        if self.flower is not None and self.flower > self.fmsy:
            raise ValueError(
                f"the F range must contain Fmsy, but flower {self.flower:g} "
                f"is above fmsy {self.fmsy:g}."
            )
        if self.fupper is not None and self.fupper < self.fmsy:
            raise ValueError(
                f"the F range must contain Fmsy, but fupper {self.fupper:g} "
                f"is below fmsy {self.fmsy:g}."
            )
        return self

    @abstractmethod
    def equilibrium(self) -> Equilibrium:
        """Fmsy, Bmsy and MSY of the population model."""

    @property
    def known_years(self) -> int:
        """How many years before the simulation are known."""
        return len(self.history.ssb) if self.history else 0

    def can_supply(self) -> frozenset[str]:
        return self.supplies

    @property
    def as_believed(self) -> Self:
        """The model from which management takes whatever it does not observe."""
        return self.believed if isinstance(self.believed, type(self)) else self

    def reference_points(self) -> ReferencePoints:
        model = self.as_believed
        blim = 0.3 * model.equilibrium().bmsy if self.blim is None else self.blim
        fmsy = model.equilibrium().fmsy if self.fmsy is None else self.fmsy
        return ReferencePoints(
            blim=blim,
            btrigger=1.4 * blim if self.btrigger is None else self.btrigger,
            fmsy=fmsy,
            ftarget=fmsy if self.ftarget is None else self.ftarget,
            flower=fmsy if self.flower is None else self.flower,
            fupper=fmsy if self.fupper is None else self.fupper,
        )
