"""Everything that an assessor can set for the category 3 rules."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, model_validator

from engine.advice.years import Years
from engine.basics.parameters import Settings, parameter, tonnes


def _column_text(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return ",".join(map(str, value))
    return str(value) if isinstance(value, int) else value


Columns = Annotated[str, BeforeValidator(_column_text)]


def _column(label: str, meaning: str) -> Any:
    return parameter("", label, f"{meaning} Default: found by name.", max_length=2000)


def _positive(label: str, meaning: str, highest: float = 1e15, unit: str = "") -> Any:
    return parameter(None, label, meaning, unit=unit, gt=0, ge=1e-12, le=highest)


def _year(label: str, meaning: str) -> Any:
    return parameter(None, label, meaning, ge=0, le=9999)


def _years(label: str, meaning: str) -> Any:
    return parameter((), label, meaning)


def _count(label: str, meaning: str) -> Any:
    return parameter(None, label, meaning, unit="years", ge=1, le=20)


class SeriesColumns(Settings):
    """Where the series are in the files. `A,B` names several columns and `A:D` a run of them."""

    year_column: Columns = _column("Year column", "The column of years.")
    index_column: Columns = _column(
        "Index column", "The biomass index. A,B names several columns and A:D a run of them."
    )
    catch_column: Columns = _column("Catch column", "Total catch. Several columns are added up.")
    index_series: Columns = parameter(
        "",
        "Survey",
        "Where the index column holds several surveys one below another, those to use.",
        max_length=2000,
    )
    catch_unit: Literal["t", "kg", "kt", "Mt", "lb", "klb", "Mlb"] | None = parameter(
        None, "Unit of catch", "For catches and advice whose heading names none. Default: tonnes."
    )


class DataSettings(SeriesColumns):
    """How files become the series that the category 3 rules read."""

    index_combine: Literal["sum", "mean", "standardised-mean"] | None = parameter(
        None,
        "Combine index columns by",
        "Sum suits the ages of one survey, and is the default. Standardised-mean suits separate "
        "surveys: it divides each by its own mean, then averages them.",
    )
    index_years: Years = _years("Index years", "The years to use, as 1993-2014. Default: all.")
    advice_column: Columns = _column("Advice column", "Past catch advice, in the catch file.")
    advice_landings_column: Columns = _column(
        "Advised landings column", "The landings in past advice. Needed with discard survival."
    )
    discards_column: Columns = _column("Discards column", "Discards, in the catch file.")
    length_column: Columns = _column("Length column", "The length classes.")
    numbers_column: Columns = _column("Numbers column", "The number of fish in each class.")
    length_year: int | None = _year("Length year", "The year of mean length. Default: the last.")


class RuleSettings(DataSettings):
    """An unset value follows the guideline."""

    previous_advice: float | None = tonnes(
        None, "Previous advice", "The catch advice now in force. Default: from the catch file."
    )
    reference_catch: Literal["automatic", "advice", "last-catch", "mean-catch"] = parameter(
        "automatic",
        "Reference catch",
        "What the rule adjusts. Automatic takes past advice, or else the mean of recent catches.",
    )
    reference_years: Years = _years(
        "Reference catch years",
        "The years of the mean catch. Default: the last three, or two for 1-over-2.",
    )
    k: float | None = _positive(
        "Growth rate k", "Von Bertalanffy's k. It decides method and multiplier.", 10, "per year"
    )
    linf: float | None = _positive(
        "L∞", "Von Bertalanffy's asymptotic length, in the unit of the length data.", 1e5
    )
    multiplier: float | None = parameter(
        None, "Multiplier m", "Keeps the risk low. Default: the guideline's value.", gt=0, le=5
    )

    recent_years: int | None = _count(
        "Years in index A", "The latest years averaged. Default: 2 for rfb and rb, otherwise 1."
    )
    earlier_years: int | None = _count(
        "Years in index B", "The years before those. Default: 3, or 2 for 1-over-2."
    )
    itrigger: float | None = parameter(
        None, "Itrigger", "The index below which advice is cut. Default: from Iloss.", ge=0, le=1e15
    )
    iloss: float | None = _positive("Iloss", "Default: the lowest index value above zero.")
    iloss_year: int | None = _year("Iloss year", "Take Iloss from the index of this year.")
    trigger_multiple: float | None = _positive(
        "Trigger multiple", "Itrigger is this many times Iloss. Default: 1.4.", 100
    )
    istat_years: Years = _years(
        "Istat years", "The years behind the trigger of the 1-over-2 rule. Default: all."
    )
    zero_catch: bool = parameter(
        False, "Advise zero catch", "For a stock that you judge to be below Blim. No rule does so."
    )

    lc: float | None = _positive("Lc", "Length at first capture. Default: from the lengths.", 1e5)
    lc_method: Literal["pooled", "mean", "by-year"] = parameter(
        "pooled", "Lc from", "The Lc years pooled, the mean of their Lc, or each year's own."
    )
    lc_years: Years = _years("Lc years", "The years that set Lc. Default: the last five.")
    length_bin: float | None = _positive(
        "Length class width", "Regroup noisy lengths, rounding down to this width.", 1e5
    )
    include_lc: bool = parameter(
        True, "Count the Lc class", "Mean length includes fish at Lc, as in ICES practice."
    )
    mean_length: float | None = _positive("Mean length", "Default: from the lengths.", 1e5)
    reference_length: float | None = _positive(
        "L(F=M)", "The mean length that stands for MSY. Default: from Lc and L∞.", 1e5
    )
    m_over_k: float | None = _positive("M/k", "Natural mortality over k. Default: 1.5.", 100)
    k_over_m: float | None = _positive("k/M", "The same ratio, the other way up.", 100)
    f_over_m: float = parameter(
        1.0, "F/M", "The fishing pressure that the reference length stands for.", gt=0, le=100
    )

    harvest_rate: float | None = _positive(
        "Target harvest rate", "Catch per unit of index. Default: from the harvest rate years."
    )
    harvest_rate_years: Years = _years(
        "Harvest rate years", "Default: the years in which mean length reached L(F=M)."
    )
    harvest_rate_multiplier: float = parameter(
        1.0, "Harvest rate multiplier", "Scales the target, as tuned for a stock.", gt=0, le=100
    )
    harvest_rate_basis: Literal["share-of-biomass", "tonnes-per-unit"] | None = parameter(
        None,
        "The harvest rate is in",
        "Needed where the index is a weight in another unit than tonnes.",
    )

    stability_clause: bool = parameter(
        True, "Stability clause", "Limit the change in advice; for 1-over-2, cap the trend."
    )
    max_increase: float | None = parameter(
        None, "Largest rise", "Default: 20%, or 80% for 1-over-2.", unit="share", ge=0, le=10
    )
    max_decrease: float | None = parameter(
        None, "Largest cut", "Default: 30%, or 80% for 1-over-2.", unit="share", ge=0, le=1
    )
    buffer: float = parameter(
        0.0,
        "Precautionary buffer",
        "A cut in the first year of 1-over-2, for a depleted stock. ICES tested 20%.",
        unit="share",
        ge=0,
        le=1,
    )
    interval: int | None = _count("Years of advice", "Default: 2 for rfb and rb, otherwise 1.")
    advice_year: int | None = _year(
        "First year of advice",
        "Default: two years after the index ends, or one for short-lived stocks. Data that were "
        "not yet known are left out.",
    )

    discard_rate: float | None = parameter(
        None, "Discard rate", "The share of the catch that is discarded.", unit="share", ge=0, lt=1
    )
    discard_rate_years: Years = _years(
        "Discard rate years", "Take the rate as the mean of discards / catch in these years."
    )
    discard_survival: float = parameter(
        0.0,
        "Discard survival",
        "The share of discards that lives. The rule then works on dead catch.",
        unit="share",
        ge=0,
        le=1,
    )
    previous_landings: float | None = tonnes(
        None, "Previous advised landings", "Gives the dead part of the previous advice."
    )

    @model_validator(mode="after")
    def _one_source_each(self) -> Self:
        for first, second in _RIVALS:
            if {first, second} <= self.given:
                raise ValueError(f"{first} and {second} set the same thing. Give only one.")
        return self

    @property
    def given(self) -> set[str]:
        """The keys that differ from their defaults."""
        return {name for name, value in self if value != type(self).model_fields[name].default}


_RIVALS = (
    ("itrigger", "iloss"),
    ("itrigger", "iloss_year"),
    ("itrigger", "trigger_multiple"),
    ("iloss", "iloss_year"),
    *(("istat_years", key) for key in ("itrigger", "iloss", "iloss_year", "trigger_multiple")),
    ("m_over_k", "k_over_m"),
    ("harvest_rate", "harvest_rate_years"),
    ("discard_rate", "discard_rate_years"),
    ("previous_advice", "reference_catch"),
    ("previous_advice", "reference_years"),
)

_FILES = (
    "year_column index_column index_series index_combine index_years catch_column catch_unit "
    "advice_column"
)
_REFERENCE = "previous_advice reference_catch reference_years"
_TRIGGER = "itrigger iloss iloss_year trigger_multiple"
_DISCARDS = (
    "discard_rate discard_rate_years discard_survival discards_column previous_landings "
    "advice_landings_column"
)
LENGTH_KEYS = (
    "linf lc lc_method lc_years length_bin include_lc reference_length m_over_k k_over_m f_over_m "
    "length_column numbers_column length_year"
)
_CLAUSE = "stability_clause max_increase max_decrease"
_COMMON = f"k multiplier {_REFERENCE} {_TRIGGER} recent_years"
_LAST = f"zero_catch interval advice_year {_DISCARDS} {_FILES}"
_RATE = "harvest_rate harvest_rate_years harvest_rate_multiplier harvest_rate_basis"

# The keys that each method reads.
METHOD_KEYS: dict[str, tuple[str, ...]] = {
    method: tuple(keys.split())
    for method, keys in {
        "rfb": f"{_COMMON} earlier_years {LENGTH_KEYS} mean_length {_CLAUSE} {_LAST}",
        "rb": f"{_COMMON} earlier_years {_CLAUSE} {_LAST}",
        "chr": f"{_COMMON} {_RATE} {LENGTH_KEYS} {_CLAUSE} {_LAST}",
        "chr-short-lived": f"{_COMMON} {_RATE} {_LAST}",
        "one-over-two": f"{_COMMON} earlier_years istat_years {_CLAUSE} buffer {_LAST}",
    }.items()
}
