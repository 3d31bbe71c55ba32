"""The market and the fleets of a seasonal stock (Sánchez et al. 2019, Supplements 1 and 2)."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from engine.basics.limits import MAX_FLEETS
from engine.basics.parameters import (
    REQUIRED,
    SHARE_TOLERANCE,
    Name,
    SettingError,
    Settings,
    Share,
    parameter,
)

HALVES = ("January to June", "July to December")
Price = Annotated[float, Field(ge=0, le=1e6)]


def _price(default: Any, label: str, meaning: str) -> Any:
    return parameter(default, label, meaning, unit="€/kg", ge=0, le=1e6, step=0.1)


def _coefficient(default: Any, label: str, meaning: str) -> Any:
    return parameter(default, label, meaning, ge=-1000, le=1000)


def _cost(label: str, meaning: str) -> Any:
    return parameter(0.0, label, meaning, unit="€", ge=0, le=1e10, step=1000)


def _share(default: float, label: str, meaning: str, **bounds: float) -> Any:
    limits: dict[str, Any] = bounds or {"ge": 0, "le": 1}
    return parameter(default, label, meaning, unit="share", step=0.01, **limits)


class Market(Settings):
    """How the price in each half of the year falls as that half's landings rise."""

    curve: Literal["semi-log", "log-log"] = parameter(
        REQUIRED,
        "Price model",
        "Semi-log: price = a + b ln(tonnes). Log-log: ln(price) = a + b ln(kg).",
    )
    a: float = _coefficient(REQUIRED, "Price intercept", "The constant of the price model.")
    b: float = _coefficient(REQUIRED, "Price slope", "Negative if more fish fetch less.")
    first_half_premium: float = _coefficient(
        0.0, "Spring premium", "Added to the price, in €/kg, from January to June."
    )
    second_half_price: float | None = _price(
        None, "Autumn price", "A fixed price from July to December. Default: the price model."
    )
    floor: float = _price(0.0, "Lowest price", "Even a glut sells for this.")
    ceiling: float = _price(1000.0, "Highest price", "Even the scarcest fish sell for no more.")

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.floor > self.ceiling:
            raise ValueError(f"floor {self.floor:g} is above ceiling {self.ceiling:g}.")
        return self


class Vessels(Settings):
    """One fleet. Costs are for one vessel that works a whole year."""

    label: str = parameter("", "Full name", "Shown on pages.", max_length=200)
    vessels: float = parameter(REQUIRED, "Vessels", "The size of the fleet.", gt=0, le=1e6, step=1)
    catch_share: tuple[Share, Share] = parameter(
        REQUIRED, "Share of the catch", "From January to June, and from July to December."
    )
    catchability: float = parameter(
        REQUIRED,
        "Catchability",
        "The share of SSB that one vessel lands in half a year of fishing for this stock.",
        ge=1e-9,
        le=1,
    )
    other_catch: float = parameter(
        0.0,
        "Catch of other species",
        "What a vessel would land in a whole year of fishing for other species.",
        unit="t",
        ge=0,
        le=1e6,
        step=10,
    )
    other_price: tuple[Price, Price] = parameter(
        (0.0, 0.0), "Price of other species", "In each half of the year.", unit="€/kg"
    )
    landing_fee: float = _share(
        0.0, "Landing fee", "The share of revenue paid on landing.", ge=0, le=0.99
    )
    owner_share: float = _share(
        0.5,
        "Owner's share",
        "What the vessel gets after fees and shared costs. The crew gets the rest.",
        ge=0.01,
        le=1,
    )
    fuel: float = _cost("Fuel", "For one vessel and year.")
    bait: float = _cost("Bait", "For one vessel and year. Owner and crew share it.")
    ice: float = _cost("Ice", "For one vessel and year. Owner and crew share it.")
    food: float = _cost("Food", "For one vessel and year. Owner and crew share it.")
    social_security: float = _cost("Social security", "For one vessel and year.")
    fixed_costs: float = _cost("Fixed costs", "For one vessel and year, without capital costs.")
    fuel_shared: bool = parameter(
        True, "Crew shares the fuel", "Otherwise the owner pays for all of it."
    )
    social_security_shared: bool = parameter(
        False, "Crew shares social security", "Otherwise it adds to the owner's fixed costs."
    )
    fuel_cv: float = _share(0.0, "Doubt about fuel", "The yearly SD as a share of the mean.")
    fixed_cv: float = _share(
        0.0, "Doubt about fixed costs", "The yearly SD as a share of the mean."
    )


Fleets = Annotated[dict[Name, Vessels], Field(max_length=MAX_FLEETS)]


def check_catch_shares(fleets: dict[str, Vessels]) -> None:
    """Fleets may leave some of the catch to others, but cannot land more than all of it."""
    for half, months in enumerate(HALVES):
        total = sum(fleet.catch_share[half] for fleet in fleets.values())
        if total > 1 + SHARE_TOLERANCE:
            raise SettingError(
                "fleets", f"the values of catch_share for {months} sum to {total:g}, above 1."
            )
