"""The tables of fleets: their catch, their effort and their quotas."""

import unicodedata
from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace

import numpy as np

from engine.basics.arrays import Floats
from engine.basics.errors import InputError
from engine.readers.cells import is_missing, plain_name, printable, shown
from engine.readers.columns import TONNES, bare_name, column_unit, year_column
from engine.readers.tables import Table

ONLY_METIER = "all"
_FLEET = ("fleet", "fleets", "fleet name", "fleet segment")
_COUNTRY = ("country", "member state", "flag", "nation")
_METIER = ("metier", "metiers", "gear")
_STOCK = ("stock", "stocks", "species", "fishstock")
_CATCH = ("catch", "catches", "total catch", "tonnes")
_LANDINGS = ("landings",)
_EFFORT = ("effort", "kw days", "days at sea", "fishing days", "days", "hours")
_AFTER_SWAPS = ("adapted quota", "adapted tonnes", "final quota", "quota after swaps")
_SHARE = ("quota share", "share")
_QUOTA = ("quota", "quotas", "initial quota", "quota before swaps")


@dataclass(frozen=True)
class Amounts:
    """Sums by year, then by (fleet, métier) or (fleet, métier, stock). Year 0 stands for none."""

    source: str
    by_year: dict[int, dict[tuple[str, ...], float]]
    remarks: tuple[str, ...] = ()
    # By fleet, where a table of catches gives a fleet one country.
    countries: dict[str, str] = field(default_factory=dict)

    def mean(self, years: list[int]) -> dict[tuple[str, ...], float]:
        """A combination that is absent from a year counts as zero in it."""
        totals: dict[tuple[str, ...], float] = defaultdict(float)
        for year in years:
            for key, amount in self.by_year.get(year, {}).items():
                totals[key] += amount / len(years)
        return dict(sorted(totals.items()))


@dataclass(frozen=True)
class Quotas(Amounts):
    """By (holder, stock), after any swaps. A holder is a fleet or a country."""

    before_swaps: Amounts | None = None
    by_country: bool = False
    are_shares: bool = False  # fractions, rather than tonnes


def is_fleet_catch(table: Table) -> bool:
    return None not in (
        table.find(*_FLEET),
        table.find(*_STOCK),
        _weights(table, *_CATCH, *_LANDINGS),
    )


def is_fleet_effort(table: Table) -> bool:
    return None not in (table.find(*_FLEET), table.find(*_EFFORT)) and not is_fleet_catch(table)


def has_fleets(table: Table) -> bool:
    return table.find(*_FLEET, "metier") is not None


def read_fleet_catch(table: Table) -> Amounts:
    """Catch in tonnes: its own column, or else landings plus discards."""
    catch = _weights(table, *_CATCH)
    main = _weights(table, *_CATCH, *_LANDINGS)
    main = table.column(*_CATCH) if main is None else main
    tonnes = _tonnes(table, main)
    discards = _weights(table, "discards")
    if catch is None and discards is not None:
        extra = _tonnes(table, discards)
        tonnes = np.where(np.isnan(tonnes), extra, tonnes + np.nan_to_num(extra))
    fleets, metiers = _fleets_and_metiers(table)
    amounts = _summed(table, tonnes, main, [fleets, metiers, _names(table, table.column(*_STOCK))])
    if _weights(table, "quota", "quotas", "quota share") is not None:
        unread = f"The quotas in {table.source} are not used. Give them a table of their own."
        amounts = replace(amounts, remarks=(*amounts.remarks, unread))
    country = table.find(*_COUNTRY)
    flags = set() if country is None else set(zip(fleets, table.texts(country), strict=True))
    counts = Counter(fleet for fleet, flag in flags if flag)
    return replace(amounts, countries={f: flag for f, flag in flags if flag and counts[f] == 1})


def read_fleet_effort(table: Table) -> Amounts:
    column = table.column(*_EFFORT)
    return _summed(table, table.numbers(column, negative=False), column, _fleets_and_metiers(table))


def is_quotas(table: Table, name: str) -> bool:
    """A column called only "tonnes" or "share" could be of catches, so then `name` must tell."""
    if None in (table.find(*_FLEET, *_COUNTRY), table.find(*_STOCK)):
        return False
    vague = ("tonnes", "share") if "quota" in name.casefold() else ()
    if is_fleet_catch(table):
        return bool(vague) and _weights(table, *_CATCH, *_LANDINGS) == table.find("tonnes")
    return _weights(table, *_AFTER_SWAPS, *_QUOTA, "quota share", *vague) is not None


def read_quotas(table: Table) -> Quotas:
    """Rows of one holder, stock and year, as for several areas, are added together."""
    holders = _names(table, table.column(*_FLEET, *_COUNTRY))
    stocks = _names(table, table.column(*_STOCK))

    first, final = _weights(table, *_QUOTA, "tonnes"), _weights(table, *_AFTER_SWAPS)
    given = [column for column in (final, first) if column is not None]
    columns = given or [table.column(*_SHARE)]
    amounts = [_tonnes(table, column) for column in given] or [_fractions(table, columns[0])]
    # A quota with no adapted one beside it was not swapped.
    amounts[0] = np.where(np.isnan(amounts[0]), amounts[-1], amounts[0])
    held, *before = (
        _summed(table, values, column, [holders, stocks])
        for values, column in zip(amounts, columns, strict=True)
    )
    return Quotas(
        held.source,
        held.by_year,
        tuple(remark for each in (held, *before) for remark in each.remarks),
        before_swaps=before[0] if before else None,
        by_country=table.find(*_FLEET) is None,
        are_shares=not given,
    )


def _weights(table: Table, *names: str) -> int | None:
    """The column with the first of these names, whatever unit its heading adds."""
    # With no unit, a longer heading may be of something else, as in "Landings (EUR)".
    weighed = {i: bare_name(h) for i, h in enumerate(table.header) if column_unit(table, i)}
    for name in names:
        if (exact := table.find(name)) is not None:
            return exact
        found = [column for column, heading in weighed.items() if heading == plain_name(name)]
        if len(found) > 1:
            raise InputError(f"{table.source} has {len(found)} columns of {name}. Keep one.")
        if found:
            return found[0]
    return None


def _tonnes(table: Table, column: int) -> Floats:
    unit = column_unit(table, column) or "t"
    if unit not in TONNES:
        raise InputError(
            f"{table.source}: the unit of the column {shown(table.header[column])} is not a clear "
            "weight. Write t, kg or kt in its heading."
        )
    return table.numbers(column, negative=False) * TONNES[unit]


def _fractions(table: Table, column: int) -> Floats:
    shares = table.numbers(column, negative=False)
    return shares / 100 if "%" in table.header[column] or (shares > 1).any() else shares


def folded(name: str) -> str:
    """A fleet's name for comparing. Its signs count: `<10m` is not `>10m`."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".")


def _names(table: Table, column: int) -> list[str]:
    """Spellings that differ only in case or spacing become the most common of them."""
    names = list(map(printable, table.texts(column)))
    for row, name in enumerate(names):
        if not name or len(name) > 120:
            raise table.error(row, column, "a name of 1 to 120 letters is needed.")
    rarest_first = [name for name, _ in reversed(Counter(names).most_common())]
    usual = {folded(name): " ".join(name.split()) for name in rarest_first}
    spelled = {
        name: "unknown" if is_missing(name) else usual[folded(name)] for name in rarest_first
    }
    return [spelled[name] for name in names]


def _fleets_and_metiers(table: Table) -> list[list[str]]:
    metier = table.find(*_METIER)
    metiers = [ONLY_METIER] * len(table.rows) if metier is None else _names(table, metier)
    return [_names(table, table.column(*_FLEET)), metiers]


def _summed(table: Table, amounts: Floats, column: int, names: list[list[str]]) -> Amounts:
    """The amounts of one column, added up by year and by these columns of names."""
    count, year = len(table.rows), year_column(table, among=())
    keys = zip(*names, strict=True)
    years = [0] * count if year is None else table.years(year)
    by_year: dict[int, dict[tuple[str, ...], float]] = defaultdict(lambda: defaultdict(float))
    for when, key, amount in zip(years, keys, np.nan_to_num(amounts).tolist(), strict=True):
        by_year[when][key] += amount
    blank = np.flatnonzero(np.isnan(amounts))
    remarks = [
        f"{table.place(row, column)} is blank; {len(blank)} such cell(s) count as zero."
        for row in blank[:1]
    ]
    return Amounts(table.source, dict(by_year), tuple(remarks))
