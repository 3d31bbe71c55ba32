"""The choices made in conditioning a stock, and the record of what came of them."""

from dataclasses import dataclass, field
from typing import Annotated, Literal

from engine.basics.errors import InputError
from engine.basics.parameters import Amount, OneOrMany, Rate, Settings, Share, parameter
from engine.stocks.blim import BlimType
from engine.stocks.recruitment import Candidate, CurveName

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
    f_before_spawning: Annotated[tuple[Share, ...], OneOrMany] = parameter(
        (), "F before spawning", f"The share of a year's fishing done before spawning.{_PER_AGE}"
    )
    m_before_spawning: Annotated[tuple[Share, ...], OneOrMany] = parameter(
        (), "M before spawning", f"The share of a year's natural deaths before spawning.{_PER_AGE}"
    )
    fbar_ages: tuple[int, int] | None = parameter(
        None, "Fbar ages", "The first and last age that F is averaged over, such as 3,6."
    )
    weight_unit: Literal["kg", "g"] | None = parameter(
        None, "Unit of weights", "The unit of the weights at age in the files."
    )
    number_unit: Literal["thousands", "ones", "millions", "billions"] | None = parameter(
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
        5,
        "Recent years",
        "The future draws its weights, maturity, M and selectivity from this many last years.",
        ge=1,
        le=100,
    )
    biology_years: tuple[int, int] | None = parameter(
        None,
        "Years of biology",
        "The first and last year that weights, maturity and M are drawn from, such as 2013,2017. "
        "Default: the recent years.",
    )
    selectivity_years: tuple[int, int] | None = parameter(
        None,
        "Years of selectivity",
        "The first and last year that the pattern of fishing and discarding is drawn from. "
        "Default: the recent years.",
    )
    curve: CurveName | None = parameter(
        None, "Stock-recruit curve", "One shape for every future, in place of the candidates."
    )
    curves: Annotated[tuple[Candidate, ...], OneOrMany] = parameter(
        (),
        "Candidate curves",
        "Each future follows whichever fits its resample of the years best. Default: segmented (a "
        "hockey stick) and beverton-holt, with ricker if it fits clearly better. segmented-blim "
        "breaks at Blim.",
    )
    recruitment_years: tuple[int, int] | None = parameter(
        None,
        "Recruitment period",
        "The first and last year whose recruitment the future is like, such as 1998,2017. Default: "
        "the years since the last lasting change that SSB does not explain.",
    )
    recruitment_lag: int | None = parameter(
        None,
        "Years from spawning to recruitment",
        "Default: the first age, or 1 where that is 0 and spawning is late in the year.",
        ge=0,
        le=51,
    )
    blim_type: BlimType | None = parameter(
        None,
        "Type of Blim",
        "How Blim is read off the stock-recruit plot, where none is agreed. Default: the break "
        "below which recruitment falls, or else the lowest SSB seen.",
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
    # Large gaps between the import and the files' own totals. The page asks that they be accepted.
    disagreements: list[str] = field(default_factory=list)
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
