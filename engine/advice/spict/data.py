"""Catches and indices, checked and placed on the model's time grid."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from engine.advice.spict.settings import SpictSettings
from engine.advice.spict.weights import NO_CVS, Cvs, sd_factors
from engine.basics.arrays import Flags, Floats
from engine.basics.errors import InputError
from engine.basics.parameters import SettingError

Integers = NDArray[np.intp]

STEPS = 16  # Euler steps in a year
STEP = 1 / STEPS
MIN_YEARS = 5
ADVISED_YEARS = 15
MAX_SPAN = 250
MAX_INDICES = 12
MAX_INDEX_VALUES = 1000


@dataclass(frozen=True)
class Observations:
    """Parallel arrays. `series` says which index a value belongs to; it is 0 for catches."""

    time: Floats
    log_value: Floats
    sd_factor: Floats
    series: Integers

    def where(self, keep: Flags) -> "Observations":
        return Observations(*(values[keep] for values in vars(self).values()))

    def joined(self, *others: "Observations") -> "Observations":
        columns = zip(*(vars(part).values() for part in (self, *others)), strict=True)
        return Observations(*(np.concatenate(column) for column in columns))


@dataclass(frozen=True)
class Data:
    """A catch covers the year from its time; an index value is a snapshot at its time."""

    catch: Observations
    index: Observations
    index_names: tuple[str, ...]
    start: float
    # The years after the data in which the fishery is closed.
    closed: tuple[int, ...] = ()

    def point(self, time: ArrayLike) -> Integers:
        """The nearest grid point, and the earlier one in a tie."""
        return np.ceil((np.asarray(time) - self.start) * STEPS - 0.5).astype(np.intp)

    @property
    def last_time(self) -> float:
        """When the last observation became known."""
        return float(max(self.catch.time.max() + 1 - STEP, self.index.time.max()))

    @property
    def last_point(self) -> int:
        return int((self.last_time - self.start) * STEPS + 1e-9)

    @property
    def first_free_year(self) -> int:
        """The first year that starts after all the data."""
        return int(np.ceil(self.last_time - 1e-9))

    def with_catches(self, assumed: Mapping[int, float]) -> Self:
        """Catches after the data count as observations, and zero as a closure."""
        caught = {year: catch for year, catch in assumed.items() if catch > 0}
        years, ones = np.array(list(caught), float), np.ones(len(caught))
        extra = Observations(years, np.log([*caught.values()]), ones, np.zeros_like(ones, np.intp))
        closed = (*self.closed, *(assumed.keys() - caught.keys()))
        return replace(self, catch=self.catch.joined(extra), closed=closed)

    def known_by(self, time: float) -> Self:
        return replace(
            self,
            catch=self.catch.where(self.catch.time + 1 - STEP <= time + 1e-9),
            index=self.index.where(self.index.time <= time + 1e-9),
        )


def one_each(key: str, values: ArrayLike, indices: int, width: int = 1) -> Floats:
    """A row for each index, from a setting that gives one row for all or one for each."""
    rows = np.reshape(values, (-1, width)).astype(float)
    if len(rows) not in (1, indices):
        given = f"{len(rows)} {'values' if width == 1 else 'pairs'}"
        have = "is one index" if indices == 1 else f"are {indices} indices"
        raise SettingError(key, f"has {given}, but there {have}.")
    return np.broadcast_to(rows, (indices, width))


def prepare(
    catch: pd.Series, indices: Mapping[str, pd.Series], settings: SpictSettings, cvs: Cvs = NO_CVS
) -> tuple[Data, list[str]]:
    """The data to fit, and warnings about them. Each series is indexed by year."""
    names = tuple(map(str, indices))
    if not 1 <= len(names) <= MAX_INDICES:
        raise InputError(f"SPiCT takes 1 to {MAX_INDICES} indices, and {len(names)} were given.")
    warnings: list[str] = []
    years, values = _usable("The catch", catch, settings.years_of("catch"), MIN_YEARS, warnings)
    if (years % 1).any():
        odd = years[years % 1 > 0][0]
        raise InputError(f"The catch must be annual, but it has a value at {odd:g}.")
    factor = sd_factors("catch", settings, {"catch": years}, cvs.catch, warnings)[0]
    catches = Observations(years, np.log(values), factor, np.zeros(len(years), np.intp))

    index = _indices(dict(zip(names, indices.values(), strict=True)), settings, cvs, warnings)
    start = float(np.floor(min(years[0], index.time.min()) * STEPS) / STEPS)
    data = Data(catches, index, names, start)
    return data, warnings + _coverage_warnings(data)


def _indices(
    indices: dict[str, pd.Series], settings: SpictSettings, cvs: Cvs, warnings: list[str]
) -> Observations:
    timings = one_each("index_timing", settings.index_timing or (0,), len(indices))[:, 0]
    fewest = MIN_YEARS if len(indices) == 1 else 3
    listed, times, logs = {}, [], []
    for (name, series), timing in zip(indices.items(), timings, strict=True):
        label = f"The index '{name}'"
        years, values = _usable(label, series, settings.years_of("index"), fewest, warnings)
        if np.ptp(values) == 0:
            raise InputError(f"{label} has the same value in every year, so it cannot be fitted.")
        if (years % 1).any() and timing:
            raise SettingError("index_timing", f"'{name}' already has decimal years. Give it 0.")
        if not (years % 1).any() and not settings.index_timing:
            warnings.append(
                f"{label} is taken as measured on 1 January. "
                "If it is not, set index_timing (0.5 is mid-year)."
            )
        if len(np.unique(np.floor(years))) < len(years):
            warnings.append(
                f"{label} has several values a year, which are fitted as one survey on one scale. "
                "If they come from several, give each a column, or name them in a column 'survey'."
            )
        listed[name] = years
        times.append(years + timing)
        logs.append(np.log(values))
    if sum(map(len, logs)) > MAX_INDEX_VALUES:
        raise InputError(f"SPiCT takes at most {MAX_INDEX_VALUES} index values.")
    return Observations(
        np.concatenate(times),
        np.concatenate(logs),
        np.concatenate(sd_factors("index", settings, listed, cvs.index, warnings)),
        np.repeat(np.arange(len(logs)), list(map(len, logs))),
    )


def _usable(
    label: str, series: pd.Series, chosen: list[int], fewest: int, warnings: list[str]
) -> tuple[Floats, Floats]:
    try:
        years, values = np.asarray(series.index, float), series.to_numpy(float, na_value=np.nan)
    except (TypeError, ValueError):
        raise InputError(f"{label} must hold numbers, indexed by year.") from None
    if not np.isfinite(years).all():
        raise InputError(f"{label} has a value without a year.")
    keep = ~np.isnan(values) & np.isin(np.floor(years), chosen)
    order = np.argsort(years[keep])
    years, values = years[keep][order], values[keep][order]
    for fault, where in (
        ("more than one value", years[1:][np.diff(years) == 0]),
        ("a negative value", years[values < 0]),
        ("a value too large to use", years[values > 1e15]),
    ):
        if len(where):
            raise InputError(f"{label} has {fault} in {_listed(where)}.")
    if (values == 0).any():
        zeros = _listed(years[values == 0])
        warnings.append(f"{label} is zero in {zeros}. SPiCT works in logs and leaves zeros out.")
    years, values = years[values > 0], values[values > 0]
    if len(years) < fewest:
        raise InputError(
            f"{label} has too few years: {len(years)} with a value above zero, "
            f"and SPiCT needs at least {fewest}."
        )
    return years, values


def _coverage_warnings(data: Data) -> list[str]:
    """Refuse series that cannot belong together, and say where they merely differ."""
    if data.last_time - data.start > MAX_SPAN:
        raise InputError(
            f"The data run from {data.start:.0f} to {int(data.last_time)}, and SPiCT takes at "
            f"most {MAX_SPAN} years. Check the years, or set first_year."
        )
    warnings = []
    first, last = int(data.catch.time[0]), int(data.catch.time[-1])
    for number, name in enumerate(data.index_names):
        years = np.floor(data.index.time[data.index.series == number]).astype(int)
        if years[-1] < first or years[0] > last:
            raise InputError(
                f"The index '{name}' ({years[0]}–{years[-1]}) and the catch ({first}–{last}) "
                "have no years in common."
            )
        if years[-1] != last:
            warnings.append(
                f"The last years disagree: the catch ends in {last} and the index '{name}' in "
                f"{years[-1]}. Both are used in full; set last_year to end them together."
            )
    if len(missing := np.setdiff1d(np.arange(first, last), data.catch.time)):
        warnings.append(
            f"There is no catch for {_listed(missing)}. The model takes it as unknown, not as zero."
        )
    if len(data.catch.time) < ADVISED_YEARS:
        warnings.append(
            f"With only {len(data.catch.time)} years of catch, the fit may rest on its priors."
        )
    return warnings


def _listed(years: Floats) -> str:
    distinct = np.unique(years)
    return ", ".join(f"{year:g}" for year in distinct[:8]) + (", ..." if len(distinct) > 8 else "")
