"""The choices made in conditioning a stock, and the record of what came of them."""

from dataclasses import dataclass, field
from typing import Annotated, Literal

from engine.basics.errors import InputError
from engine.basics.parameters import Amount, OneOrMany, Rate, Settings, Share, parameter
from engine.stocks.recruitment import CurveName

_PER_AGE = " One value, or one for each age. It replaces the files' table in every year."


class Choices(Settings):
    """What can be set for a stock while it is imported, besides the keys of any scenario."""

    name: str = parameter("", "Name", "Default: from the files or their folder.", max_length=120)
    m: Annotated[tuple[Rate, ...], OneOrMany] = parameter(
        (),
        "Natural mortality",
        f"Deaths from causes other than fishing.{_PER_AGE}",
        unit="per year",
    )
    maturity: Annotated[tuple[Share, ...], OneOrMany] = parameter(
        (), "Maturity", f"The share of each age that spawns.{_PER_AGE}"
    )
    stock_weight: Annotated[tuple[Amount, ...], OneOrMany] = parameter(
        (), "Weight in the stock", f"Mean weight of one fish.{_PER_AGE}"
    )
    fbar_ages: tuple[int, int] | None = parameter(
        None, "Fbar ages", "The first and last age that F is averaged over, such as 3,6."
    )
    weight_unit: Literal["kg", "g"] | None = parameter(
        None, "Unit of weights", "The unit of the weights at age in the files."
    )
    number_unit: Literal["thousands", "ones", "millions"] | None = parameter(
        None, "Unit of numbers", "The unit of the numbers at age in the files."
    )
    last_year: int | None = parameter(
        None,
        "Last year of data",
        "Later years are a forecast. Default: the last year with F and catch.",
        ge=0,
        le=9998,
    )
    recent_years: int = parameter(
        3,
        "Years averaged",
        "The future has the mean weights, maturity, M and selectivity of this many last years.",
        ge=1,
        le=100,
    )
    curve: CurveName | None = parameter(
        None, "Stock-recruit curve", "The shape that is fitted to past SSB and recruitment."
    )
    recruitment_years: tuple[int, int] | None = parameter(
        None,
        "Years of recruitment fitted",
        "The first and last, such as 1998,2017. Default: all but the last two, which are the "
        "least certain.",
    )


@dataclass
class Account:
    """Where a stock's numbers came from, and what the user should look at."""

    published: list[str] = field(default_factory=list)
    fitted: list[str] = field(default_factory=list)
    assumed: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    # Keys that the files left open, with the value that stands in for each.
    open_keys: dict[str, str] = field(default_factory=dict)
    # The units that the tables were read in, by role.
    units: dict[str, str] = field(default_factory=dict)

    def doubt(self, text: str, remedy: str = "") -> None:
        """An assumption that could change a decision. The scenario keeps it, less the remedy."""
        self.assumed.append(text)
        self.warnings.append(f"{text} {remedy}".strip())


class Unsettled(InputError):
    """The files leave something open that these keys of the stock would settle."""

    def __init__(self, message: str, *keys: str) -> None:
        super().__init__(message)
        self.keys = keys
