"""What an assessor can choose in a SPiCT fit. Every value may be given as typed text."""

import re
from contextlib import suppress
from fractions import Fraction
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, PlainValidator, field_validator, model_validator

from engine.advice.years import Years
from engine.basics.limits import MAX_TONNES
from engine.basics.parameters import SettingError, Settings, parameter

MAX_FORECAST_YEARS = 10
OFF = "off"
_FRACTION = re.compile(r"\s*\d{1,6}/[1-9]\d{0,5}\s*")


def _fraction(value: Any) -> Any:
    """Survey months and ramps are naturally typed as 11/12 or 1/3."""
    is_fraction = isinstance(value, str) and _FRACTION.fullmatch(value)
    return float(Fraction(value)) if is_fraction else value


def _items(value: Any) -> Any:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, str):
        value = [] if value.strip().lower() in ("off", "none") else value.split(",")
    return [_fraction(item) for item in value] if isinstance(value, list | tuple) else [value]


def _positive_or_off(value: Any) -> Any:
    if str(value).strip().lower() in ("off", "none"):
        return OFF
    with suppress(TypeError, ValueError):
        if 1e-15 <= float(value) <= 1e15:
            return float(value)
    raise ValueError(f"must be a number above zero, or off (got {str(value)[:60]}).")


def _flat_items(value: Any) -> Any:
    """A pair for each index may also be given as a list of pairs."""
    return [
        p for item in _items(value) for p in (item if isinstance(item, list | tuple) else [item])
    ]


IndexPriors = Annotated[
    tuple[Annotated[float | str, PlainValidator(_positive_or_off)], ...],
    BeforeValidator(_flat_items),
]
Number = Annotated[float, BeforeValidator(_fraction)]
Positives = Annotated[
    tuple[Annotated[float, Field(ge=1e-15, le=1e15)], ...], BeforeValidator(_items)
]
Timings = Annotated[tuple[Annotated[float, Field(ge=0, lt=1)], ...], BeforeValidator(_items)]
Catches = Annotated[
    tuple[Annotated[float, Field(ge=0, le=MAX_TONNES)], ...], BeforeValidator(_items)
]

_PER_INDEX = ("prior_q", "prior_sdi", "prior_alpha")
_TIMED = ("prior_b", "prior_f", "prior_b_bmsy", "prior_f_fmsy")


def _year(label: str, meaning: str) -> Any:
    return parameter(None, label, meaning, ge=1, le=3000, step=1)


def _fixed(name: str, meaning: str, most: float = MAX_TONNES) -> Any:
    meaning = f"Hold {meaning} at this value instead of estimating it."
    return parameter(None, f"Fix {name}", meaning, ge=1e-4, le=most)


def _prior(name: str, meaning: str, default: tuple[float, ...] = (), more: str = "") -> Any:
    meaning = f"What is known of {meaning}: its median, then the SD of its log{more}."
    return parameter(default, f"Prior on {name}", meaning + (" Or 'off'." if default else ""))


def _timed_prior(name: str, meaning: str) -> Any:
    return _prior(name, meaning, more=", then the time, as in 0.5,0.2,1995")


def _index_prior(name: str, meaning: str, default: tuple[float, ...] = ()) -> Any:
    return _prior(
        name, meaning, default, more=". One pair for all indices, or a pair or 'off' for each"
    )


class SpictSettings(Settings):
    """The data to use, what is fixed or known beforehand, the advice rule and the checks."""

    first_year: int | None = _year("First year", "Leave out earlier data. Default: use all.")
    last_year: int | None = _year("Last year", "Leave out later data. Default: use all.")
    catch_years: Years = parameter(
        (), "Catch years", "The years of catch to use, as 2010-2025. The index is not cut."
    )
    index_years: Years = parameter(
        (), "Index years", "The years of index to use, as 2010-2025. The catch is not cut."
    )
    index_timing: Timings = parameter(
        (),
        "Index timing",
        "When in the year each index is measured: 0 is 1 January (the default), 0.5 is mid-year "
        "and 11/12 is 1 December. One value for all indices, or one for each.",
    )
    catch_sd_factor: str = parameter(
        "",
        "Less certain catches",
        "Multiplies the error SD of some years' catches, as in 2001-2008:3,2015:2. "
        "Or name a column of CVs, which is scaled to a mean of 1.",
        max_length=5000,
    )
    index_sd_factor: str = parameter(
        "",
        "Less certain index values",
        "Multiplies the error SD of some years' index values, as in 2020:3. "
        "For one index alone, lead with its name or number, as in 2:2018-2020:3. "
        "Or name a column of CVs for each index, which is scaled to a mean of 1.",
        max_length=20000,
    )

    fix_n: float | None = _fixed("n", "the production curve's shape (2 is Schaefer's)", 20)
    fix_m: float | None = _fixed("m", "the deterministic MSY")
    fix_k: float | None = _fixed("K", "the carrying capacity")
    fix_sdb: float | None = _fixed("sdb", "the SD of the noise in biomass", 10)
    fix_sdf: float | None = _fixed("sdf", "the SD of the changes in F", 10)
    fix_sdc: float | None = _fixed("sdc", "the SD of the errors in catch", 10)
    fix_q: Positives = parameter((), "Fix q", "Catchability: one for all indices, or one each.")
    fix_sdi: Positives = parameter((), "Fix sdi", "Index error SD: one for all, or one each.")

    prior_r: Positives = _prior("r", "the intrinsic growth rate", more=", as in 0.4,0.5")
    prior_n: Positives = _prior("n", "the production curve's shape", (2, 2))
    prior_alpha: IndexPriors = _index_prior("alpha", "index error over biomass noise", (1, 2))
    prior_beta: Positives = _prior("beta", "catch error over the changes in F", (1, 2))
    prior_bkfrac: Positives = _prior("initial depletion", "the first biomass as a share of K")
    prior_k: Positives = _prior("K", "the carrying capacity")
    prior_m: Positives = _prior("m", "the deterministic MSY")
    prior_q: IndexPriors = _index_prior("q", "catchability")
    prior_sdb: Positives = _prior("sdb", "the SD of the noise in biomass")
    prior_sdf: Positives = _prior("sdf", "the SD of the changes in F")
    prior_sdc: Positives = _prior("sdc", "the SD of the errors in catch")
    prior_sdi: IndexPriors = _index_prior("sdi", "the SD of the errors in an index")
    prior_b: Positives = _timed_prior("biomass", "biomass at one time")
    prior_f: Positives = _timed_prior("F", "fishing mortality at one time")
    prior_b_bmsy: Positives = _timed_prior("B/Bmsy", "B/Bmsy at one time")
    prior_f_fmsy: Positives = _timed_prior("F/Fmsy", "F/Fmsy at one time")

    reference_points: Literal["stochastic", "deterministic"] = parameter(
        "stochastic", "Reference points", "Stochastic ones allow for the noise in biomass."
    )
    advice_year: int | None = _year(
        "Advice year", "Any years between the data and this one are intermediate years."
    )
    year_basis: Literal["ices", "first-free"] | None = parameter(
        None,
        "Usual advice year",
        "ICES advises for the second year after the last catch, since the year between is under "
        "way. First-free is the first year after all the data.",
    )
    interval: int = parameter(
        1,
        "Years of advice",
        "For a second year the rule is applied again, with the first year's advice caught.",
        unit="years",
        ge=1,
        le=2,
    )
    intermediate_catch: Catches = parameter(
        (),
        "Intermediate catch",
        "The catch assumed between the last catch and the advice year: one value for all those "
        "years, or one for each. 0 is a closed fishery. Default: F stays level.",
        unit="t",
        max_length=MAX_FORECAST_YEARS,
    )
    fractile: float = parameter(
        0.35,
        "Catch fractile",
        "The point of the forecast catch's distribution that is advised: 0.35 as a rule, "
        "0.15 for vulnerable stocks, 0.5 for the median.",
        ge=0.01,
        le=0.5,
        step=0.01,
    )
    cautious: bool = parameter(
        False, "Cautious variant", "Apply the fractile to biomass and F as well as to the catch."
    )
    btrigger_share: Number = parameter(
        0.5, "Btrigger / Bmsy", "Below this share of Bmsy the target F is cut.", gt=0, le=2
    )
    blim_share: Number = parameter(
        0.3, "Blim / Bmsy", "Below this share of Bmsy the advice is zero.", ge=0, le=2
    )
    ramp_foot_share: Number = parameter(
        0.0, "Foot of the ramp", "The share of Bmsy at which the cut in F reaches zero.", ge=0, le=2
    )

    checks: Literal["quick", "all"] = parameter(
        "quick",
        "Acceptance checks",
        "'all' adds the retrospective and the trial starts, which refit the model many times.",
    )
    peels: int = parameter(5, "Peels", "Years taken off for the retrospective.", ge=1, le=15)
    trials: int = parameter(10, "Trial starts", "Refits from other starting values.", ge=1, le=100)
    seed: int = parameter(1, "Seed", "Fixes the draw of the trial starts.", ge=0, le=2**32)
    short_lived: bool = parameter(
        False, "Short-lived stock", "Allows a larger Mohn's rho and wider intervals."
    )

    def years_of(self, series: Literal["catch", "index"]) -> list[int]:
        """The calendar years that may be fitted."""
        chosen = self.catch_years if series == "catch" else self.index_years
        first, last = self.first_year or 0, self.last_year or 9999
        return [year for year in chosen or range(10_000) if first <= year <= last]

    def idle(self) -> dict[str, str]:
        """Why each setting that was changed has no effect."""
        changed = {key for key, value in self if value != type(self).model_fields[key].default}
        reasons = {
            key.replace("fix_", "prior_"): f"{key} holds that value"
            for key in sorted(changed)
            if key.startswith("fix_") and getattr(self, key.replace("fix_", "prior_"))
        }
        if self.checks == "quick":
            reasons |= dict.fromkeys(("peels", "trials", "seed"), "only the quick checks are run")
        return {key: reason for key, reason in reasons.items() if key in changed}

    @model_validator(mode="before")
    @classmethod
    def _blank_means_default(cls, values: Any) -> Any:
        if not isinstance(values, dict):
            return values
        return {
            key: value
            for key, value in values.items()
            if value is not None and str(value).strip().lower() not in ("", "default")
        }

    @field_validator("fix_sdi")
    @classmethod
    def _usable_sd(cls, values: tuple[float, ...]) -> tuple[float, ...]:
        if not all(1e-4 <= value <= 10 for value in values):
            raise ValueError("must lie between 0.0001 and 10.")
        return values

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        for key, value in self:
            if key.startswith("prior_") and value:
                _check_prior(key, value)
        if self.first_year and self.last_year and self.first_year > self.last_year:
            raise SettingError("first_year", f"is after last_year ({self.last_year}).")
        if self.blim_share > self.btrigger_share:
            raise SettingError("blim_share", f"is above btrigger_share ({self.btrigger_share:g}).")
        if self.ramp_foot_share >= self.btrigger_share:
            raise SettingError("ramp_foot_share", "must be below btrigger_share.")
        return self


def prior_pairs(values: tuple[Any, ...]) -> list[tuple[float, ...]]:
    """The median and SD of each prior in a row of them, and () for one that is off."""
    pairs: list[tuple[float, ...]] = []
    rest = list(values)
    while rest:
        pairs.append(() if rest[0] == OFF else tuple(rest[:2]))
        del rest[: len(pairs[-1]) or 1]
    return pairs


def _check_prior(key: str, value: tuple[Any, ...]) -> None:
    pairs = prior_pairs(value[:2] if key in _TIMED else value)
    if key in _TIMED and len(value) != 3:
        raise SettingError(key, "give the median, the SD of the log and the time: 0.5,0.2,1995.")
    broken = any(len(pair) == 1 or OFF in pair for pair in pairs)
    if broken or (len(pairs) > 1 and key not in _PER_INDEX):
        raise SettingError(key, "give the median and the SD of the log, as in 0.4,0.5.")
    if any(pair and pair[1] < 1e-4 for pair in pairs):
        raise SettingError(key, "the SD must be at least 0.0001.")
