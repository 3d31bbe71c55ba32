"""The settings of fleets that catch several stocks together."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from engine.basics.parameters import (
    REQUIRED,
    SHARE_TOLERANCE,
    Name,
    OneOrMany,
    Settings,
    Share,
    parameter,
)

# A métier with a sliver of a fleet's effort can have a very high catchability.
Catchability = Annotated[float, Field(ge=0, le=1e12)]
Stop = Literal["first-quota", "last-quota", "one-quota", "effort"]
Shares = Literal["after-swaps", "before-swaps", "catch"]
Names = Annotated[tuple[Name, ...], OneOrMany]

# The field of a fleet that holds each kind of share.
SHARE_FIELDS = {
    "after-swaps": "quota_share",
    "before-swaps": "initial_share",
    "catch": "catch_share",
}


class FleetBehaviour(Settings):
    """What holds for every fleet."""

    stop: Stop = parameter(
        "first-quota",
        "Fleets stop at",
        "Under a landing obligation a fleet stops at its first used-up quota. Without one it "
        "fishes on to its last, and discards the rest. It can also follow one stock's quota, or "
        "keep to a set effort and land all that it catches.",
    )
    stop_stock: Name | None = parameter(
        None,
        "Stock that fleets follow",
        "Where fleets stop at one quota. Those that do not catch this stock keep recent effort.",
    )
    shares: Shares = parameter(
        "after-swaps",
        "Quota shares",
        "What each fleet holds after swaps between countries, what it was first given, or its "
        "share of recent catches.",
    )
    trace_share: float = parameter(
        0.0,
        "Bycatch too small to choke",
        "A stock below this share of a fleet's recent catch never limits that fleet. It is still "
        "caught and counted.",
        unit="share",
        ge=0,
        le=0.5,
        step=0.005,
        slider=(0, 0.1),
    )
    exempt_stocks: Names = parameter(
        (),
        "Stocks exempt from the landing obligation",
        "Fleets fish on past these quotas, and discard the excess.",
    )
    de_minimis: float = parameter(
        0.0,
        "De minimis discards",
        "Under a landing obligation, a fleet may catch this much more than each quota and discard "
        "it. EU law allows about 5%.",
        unit="share",
        ge=0,
        le=1,
        step=0.01,
        slider=(0, 0.1),
    )
    species_transfer: float = parameter(
        0.0,
        "Transfer between species",
        "Under a landing obligation, a fleet may use this much of an unused quota to land another "
        "stock, if both are above Btrigger. EU law allows 9%.",
        unit="share",
        ge=0,
        le=1,
        step=0.01,
        slider=(0, 0.2),
    )
    catchability: Literal["constant", "by-stock", "by-year", "by-year-and-stock"] = parameter(
        "constant",
        "Catchability varies",
        "Whether a day at sea catches the same share of each stock, or varies by stock, by year "
        "or by both.",
    )
    catchability_cv: float = parameter(
        0.25,
        "Variation in catchability",
        "The coefficient of variation, where catchability varies.",
        unit="share",
        ge=0,
        le=2,
        step=0.05,
        slider=(0, 0.6),
    )


class Metier(Settings):
    """One way of fishing: a gear, a target and an area."""

    effort_share: float = parameter(
        1.0, "Effort share", "The share of the fleet's effort spent here.", ge=0, le=1
    )
    catchability: dict[Name, Annotated[tuple[Catchability, ...], OneOrMany]] = parameter(
        REQUIRED,
        "Catchability",
        "For each stock, the F at age caused by one unit of effort. A single value multiplies "
        "the stock's selectivity.",
    )


class Fleet(Settings):
    """Vessels that share quotas. Their recent effort is one unit."""

    label: str = parameter("", "Full name", "Shown on pages.", max_length=200)
    quota_share: dict[Name, Share] = parameter(
        REQUIRED, "Quota shares", "The fleet's share of each stock's TAC, after any swaps."
    )
    initial_share: dict[Name, Share] | None = parameter(
        None, "Shares before swaps", "Default: the same as after them."
    )
    catch_share: dict[Name, Share] | None = parameter(
        None, "Shares of recent catches", "Default: the same as the quota shares."
    )
    stop: Stop | None = parameter(
        None, "This fleet stops at", "Its own way to stop. Default: that of all fleets."
    )
    exempt_stocks: Names = parameter(
        (), "This fleet's exempt stocks", "Besides those that are exempt for all fleets."
    )
    effort: float = parameter(
        1.0,
        "Set effort",
        "Where the fleet is managed by effort alone, as a multiple of recent effort.",
        ge=0,
        le=1e6,
        step=0.05,
        slider=(0, 2),
    )
    max_effort: float = parameter(
        100.0,
        "Effort ceiling",
        "The most the fleet can fish, as a multiple of recent effort.",
        ge=0,
        le=1e6,
    )
    metiers: dict[Name, Metier] = parameter(REQUIRED, "Métiers", "By name.", min_length=1)

    @model_validator(mode="after")
    def _effort_is_all_shared(self) -> Self:
        total = sum(metier.effort_share for metier in self.metiers.values())
        if abs(total - 1) > SHARE_TOLERANCE:
            raise ValueError(f"the effort shares of its métiers sum to {total:g}, not 1.")
        return self

    def shares(self, kind: str) -> dict[str, float]:
        """Its share of each TAC, for a key of SHARE_FIELDS."""
        given: dict[str, float] | None = getattr(self, SHARE_FIELDS[kind])
        return self.quota_share if given is None else given
