"""What the readers hand on: an assessment's tables, whichever format they came in."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np

from engine.basics.arrays import Floats
from engine.basics.errors import InputError
from engine.basics.limits import MAX_AGES, MAX_YEARS
from engine.readers.cells import plain_name
from engine.readers.grids import EmptyTable
from engine.readers.limits import OverLimit


@dataclass(frozen=True)
class Role:
    """One kind of table, and the file or sheet names that ICES TAF, FLR, SAM and VPA give it."""

    label: str
    names: str
    used: bool = True
    optional: bool = False  # a fault in it is reported, and the import goes on


ROLES = {
    "numbers": Role("numbers at age", "natage n stockn stocknumbers numbers numbersatage naa"),
    "f": Role("F at age", "fatage f harvest fishingmortality faa faya"),
    "stock_weight": Role("stock weights", "wstock west sw stockwt stockweight stockweights waa"),
    "catch_weight": Role(
        "catch weights", "wcatch weca cw catchwt catchweight catchweights waacatch"
    ),
    "maturity": Role("maturity", "maturity matprop mo mat maa"),
    "m": Role("natural mortality", "natmort natmor nm m naturalmortality"),
    "f_before_spawning": Role("F before spawning", "propf fprop pf harvestspwn fbeforespawning"),
    "m_before_spawning": Role("M before spawning", "propm mprop pm mspwn mbeforespawning"),
    "catch_numbers": Role(
        "catch at age", "catage canum cn catchn catchatage catchnumbers caa", optional=True
    ),
    "total_catch": Role("total catch", "caton", optional=True),
    "total_landings": Role("total landings", "laton", used=False),
    "total_discards": Role("total discards", "diston", used=False),
    "landed_share": Role("share landed", "landfrac lf landingfraction", optional=True),
    "landings_numbers": Role("landings at age", "latage ln landingsn lanum", optional=True),
    "discards_numbers": Role("discards at age", "datage dn discardsn disnum", optional=True),
    "landings_weight": Role("landings weights", "wlandings lw landingswt weland", optional=True),
    "discards_weight": Role("discards weights", "wdiscards dw discardswt wedis", used=False),
    "survey": Role("survey indices", "survey surveys fleet tun tuning", used=False),
}
_ROLE_NAMED = {name: role for role, about in ROLES.items() for name in about.names.split()}


def role_named(name: str) -> tuple[str, str] | None:
    """The role that a file or sheet name stands for, and the rest of the name: `cod_natage`."""
    words = re.findall(r"[^\W_]+", name)[:20]
    if role := _ROLE_NAMED.get(plain_name(name)):
        return role, ""
    spans = [(i, i + size) for size in (3, 2, 1) for i in reversed(range(len(words) - size + 1))]
    for shortest in (3, 1):  # in `natage_m`, the long name is the one that is meant
        for start, end in spans:
            candidate = plain_name("".join(words[start:end]))
            if len(candidate) >= shortest and candidate in _ROLE_NAMED:
                pattern = r"[\W_]*".join(map(re.escape, words[start:end]))
                rest = re.sub(rf"(?<![^\W_]){pattern}(?![^\W_])", "", name, count=1)
                return _ROLE_NAMED[candidate], rest.strip(" _-.")
    return None


@dataclass(frozen=True)
class AtAge:
    """Values [year, age], with NaN for blanks. Without years or ages, it holds for all of them."""

    source: str
    years: tuple[int, ...]
    ages: tuple[int, ...]
    values: Floats
    unit: str = ""
    remarks: tuple[str, ...] = ()
    # A table that is split, by (sex or area, season), until the stock's tables are merged.
    parts: Mapping[tuple[str, str], "AtAge"] = field(default_factory=dict)

    def rows(self, years: Sequence[int]) -> Floats:
        """Its values in these years, with NaN for the years it lacks."""
        if not self.years:
            return np.repeat(self.values, len(years), axis=0)
        rows = dict(zip(self.years, self.values, strict=True))
        blank = np.full(self.values.shape[1], np.nan)
        return np.array([rows.get(year, blank) for year in years])

    def on(self, years: Sequence[int], ages: Sequence[int]) -> Floats:
        """Its values for these years and ages, with NaN wherever it has none."""
        values = self.rows(years)
        if not self.ages:
            return np.repeat(values[:, :1], len(ages), axis=1)
        columns = dict(zip(self.ages, values.T, strict=True))
        return np.column_stack([columns.get(age, np.full(len(years), np.nan)) for age in ages])

    def place(self, row: int, column: int) -> str:
        year = f", year {self.years[row]}" if self.years else ""
        return f"{self.source}{year}" + (f", age {self.ages[column]}" if self.ages else "")


def at_age(
    source: str, years: Sequence[int], ages: Sequence[int], values: Floats, unit: str = ""
) -> AtAge:
    """A checked table in rising order, without the years and outer ages that are all blank."""
    check_size(source, len(years), len(ages))
    for kind, labels in (("year", years), ("age", ages)):
        if len(set(labels)) < len(labels):
            twice = next(label for label in labels if labels.count(label) > 1)
            raise InputError(f"{source}: {kind} {twice} appears twice.")
    known = ~np.isnan(values)
    if not known.any():
        raise EmptyTable(f"{source} holds no numbers.")
    rows = [i for i in np.argsort(years) if known[i].any()] or [0]
    filled = [age for i, age in enumerate(ages) if known[:, i].any()]
    columns = [i for i in np.argsort(ages) if min(filled) <= ages[i] <= max(filled)] or [0]
    table = AtAge(
        source,
        tuple(years[i] for i in rows) if years else (),
        tuple(ages[i] for i in columns) if ages else (),
        values[np.ix_(rows, columns)],
        unit,
    )
    for age, following in zip(table.ages, table.ages[1:], strict=False):
        if following != age + 1:
            raise InputError(f"{source}: age {age + 1} is missing.")
    for row, column in np.argwhere((table.values < 0) | (table.values > 1e30))[:1]:
        raise InputError(
            f"{table.place(row, column)}: {table.values[row, column]:g} is impossible."
        )
    return table


def check_size(source: str, years: int, ages: int) -> None:
    for kind, count, limit in (("years", years, MAX_YEARS), ("ages", ages, MAX_AGES)):
        if count > limit:
            raise InputError(f"{source} has {count:,} {kind}, and the limit is {limit}.")


@dataclass(frozen=True)
class Summary:
    """An assessment's own results by year: ssb, fbar, recruitment and catch, as far as given.

    `log_ssb_sd` is a series too. Biomass is in tonnes wherever the files name its unit.
    """

    source: str
    years: tuple[int, ...]
    series: dict[str, Floats]
    recruits_in_tonnes: bool = False
    with_unit: frozenset[str] = frozenset()  # the series whose unit is named
    fbar_ages: tuple[int, int] | None = None
    # A model's totals are its numbers times its weights, so they say nothing about units.
    follows_tables: bool = False

    def over(self, name: str, years: Sequence[int]) -> Floats:
        """One series for these years, with NaN where it has no value."""
        known = dict(zip(self.years, self.series.get(name, ()), strict=False))
        return np.array([known.get(year, np.nan) for year in years])


@dataclass(frozen=True)
class Uncertainty:
    """What an assessment says of its own error, as far as it does."""

    ages: tuple[int, ...] = ()  # of the covariance
    covariance: Floats | None = None  # [age, age], of the log numbers on 1 January of `year`
    year: int | None = None
    # By age, the SD of the yearly error in log numbers. The first age's is that of recruitment.
    process_error: dict[int, float] = field(default_factory=dict)
    log_ssb_sd: float | None = None  # in the last year that has one


@dataclass
class Assessment:
    """All that the files say about one stock."""

    name: str
    tables: dict[str, AtAge] = field(default_factory=dict)  # by role
    summary: Summary | None = None
    stated: dict[str, object] = field(default_factory=dict)  # settings, such as `blim`
    remarks: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)  # faulty tables that results would rest on
    uncertainty: Uncertainty = field(default_factory=Uncertainty)
    source: str = ""  # the file, and the object in it, of a model's results
    kind: str = ""  # the model or class, such as SAM; blank for separate tables
    key: str = ""  # the name of its R object
    merged: str = ""  # a sentence on the sexes, seasons, areas or fleets that were added up
    problem: str = ""  # why it cannot be used

    @property
    def is_fitted(self) -> bool:
        return {"numbers", "f"} <= self.tables.keys()

    def add_tables(
        self, years: Sequence[int], ages: Sequence[int], arrays: Mapping[str, Floats]
    ) -> None:
        """A model's arrays [year, age], by role. Those that are all blank are left out."""
        for role, values in arrays.items():
            if values.shape != (len(years), len(ages)):
                raise InputError(f"{self.source}: the {ROLES[role].label} have the wrong shape.")
            with self.tolerating(role):
                self.tables[role] = at_age(
                    f"{self.source}, {ROLES[role].label}", years, ages, values
                )

    def add_summary(
        self, years: Sequence[int], follows_tables: bool = True, **series: Floats | None
    ) -> None:
        """A model's own series, which start in the first year and may end early or late."""
        known = {}
        for name, values in series.items():
            if values is not None and len(values):
                padded = np.concatenate([values, np.full(len(years), np.nan)])[: len(years)]
                known[name] = np.where((padded >= 0) & (padded < 1e30), padded, np.nan)
        source = f"the results in {self.source}"
        self.summary = Summary(source, tuple(years), known, follows_tables=follows_tables)

    @contextmanager
    def tolerating(self, role: str) -> Iterator[None]:
        """A table that is blank is left out, and so is a faulty one that the stock can lack."""
        try:
            yield
        except EmptyTable:
            pass
        except InputError as error:
            if not ROLES[role].optional or isinstance(error, OverLimit):
                raise
            self.remarks.append(f"Not used: {error}")

    @contextmanager
    def being_read(self) -> Iterator[None]:
        """A fault becomes this stock's problem, so that it does not block the others."""
        try:
            with np.errstate(all="ignore"):
                yield
        except OverLimit:
            raise
        except InputError as error:
            self.problem = str(error)
        except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError):
            self.problem = (
                f"{self.source}: parts of these {self.kind} results are missing or damaged."
            )
