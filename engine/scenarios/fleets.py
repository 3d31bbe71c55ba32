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


class FleetBehaviour(Settings):
    """What holds for every fleet."""

    stop: Literal["first-quota", "last-quota"] = parameter(
        "first-quota",
        "Fleets stop at",
        "Under a landing obligation a fleet stops at its first used-up quota. Without one it "
        "fishes on to its last, and discards the rest.",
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
        REQUIRED, "Quota shares", "The fleet's share of each stock's TAC."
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
