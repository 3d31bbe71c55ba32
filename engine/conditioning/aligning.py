"""Put an assessment's tables on the same years and ages."""

from dataclasses import dataclass

import numpy as np

from engine.basics.arrays import Floats, baranov_share, ratio
from engine.basics.errors import InputError
from engine.conditioning.choices import Account, Choices, Unsettled
from engine.readers.assessment import ROLES, Assessment, AtAge

_LONGEST_FORECAST = 5
_FEWEST_YEARS = 3
_HIGHEST = {"f": 50, "m": 50, "maturity": 1, "f_before_spawning": 1, "m_before_spawning": 1}
_TIMING = ("f_before_spawning", "m_before_spawning")
_ROUNDING = 1.01
_NEEDED = {"m": "natmort", "maturity": "maturity", "stock_weight": "wstock"}


@dataclass(frozen=True)
class Past:
    """The assessed years. Arrays are [year, age], and the last age is a plus group."""

    years: range
    ages: range
    numbers: Floats
    f: Floats
    m: Floats
    maturity: Floats
    stock_weight: Floats
    catch_weight: Floats
    f_before_spawning: Floats
    m_before_spawning: Floats
    next_numbers: Floats  # [age] on 1 January after the last year; NaN where not given
    landed_share: Floats | None = None  # of the catch in numbers; 1 where there was none
    landings_weight: Floats | None = None  # 0 where unknown

    @property
    def ssb(self) -> Floats:
        deaths = self.f * self.f_before_spawning + self.m * self.m_before_spawning
        spawners = self.numbers * np.exp(-deaths) * self.maturity
        return np.asarray((spawners * self.stock_weight).sum(axis=1))

    @property
    def catch(self) -> Floats:
        caught = self.numbers * baranov_share(self.f, self.m)
        return np.asarray((caught * self.catch_weight).sum(axis=1))

    def fbar(self, first: int, last: int) -> Floats:
        return np.asarray(self.f[:, first - self.ages[0] : last - self.ages[0] + 1].mean(axis=1))


def aligned(stock: Assessment, choices: Choices, account: Account, key: str) -> Past:
    """`key` is how messages name this stock's settings: `stock` or `stock.NAME`."""
    tables = dict(stock.tables)
    _check_results(tables, stock.remarks)
    numbers = tables["numbers"]
    ages = range(numbers.ages[0], numbers.ages[-1] + 1)
    if stock.merged:
        account.doubt(stock.merged)
    for role in (*_NEEDED, *_TIMING):
        if given := getattr(choices, role):
            if len(given) not in (1, len(ages)):
                raise Unsettled(
                    f"{key}.{role} has {len(given)} values; give one, or one for each of the "
                    f"ages {ages[0]} to {ages[-1]}.",
                    role,
                )
            tables[role] = AtAge(f"{key}.{role}", (), (), np.array([given]))
            account.assumed.append(f"The {ROLES[role].label} is as set at import.")
    if "stock_weight" not in tables and "catch_weight" in tables:
        tables["stock_weight"] = tables["catch_weight"]
        account.doubt("There are no stock weights, so the catch weights stand in for them.")
    if missing := [role for role in _NEEDED if role not in tables]:
        needs = [f"{ROLES[r].label} (add {_NEEDED[r]}.csv, or set {key}.{r})" for r in missing]
        raise Unsettled(f"The files do not give {', or '.join(needs)}.", *missing)
    years = _years(stock, tables, choices, account, key)

    def on_grid(role: str, too_young: Floats | float) -> Floats:
        return _filled(role, tables, years, ages, too_young, account)

    maturity = on_grid("maturity", 0.0)
    stock_weight = on_grid("stock_weight", np.where(maturity == 0, 0.0, np.nan))
    if "catch_weight" not in tables:
        account.doubt("There are no catch weights, so the stock weights stand in for them.")
    timing = {}
    for role in _TIMING:
        timing[role] = on_grid(role, 0.0) if role in tables else np.zeros_like(maturity)
        if role not in tables:
            account.assumed.append(f"The share of {ROLES[role].label} is 0 (none was given).")
    return Past(
        years,
        ages,
        numbers=on_grid("numbers", np.nan),
        f=on_grid("f", 0.0),
        m=on_grid("m", np.nan),
        maturity=maturity,
        stock_weight=stock_weight,
        catch_weight=on_grid("catch_weight", np.nan) if "catch_weight" in tables else stock_weight,
        next_numbers=numbers.rows(range(years[-1] + 1, years[-1] + 2))[0],
        landed_share=_landed_share(tables, years, ages),
        landings_weight=_landings_weight(tables, years, ages),
        **timing,
    )


def _counts(table: AtAge, years: range, ages: range) -> Floats:
    """Numbers of fish on the grid, with older ages added to the plus group."""
    values = table.on(years, ages)
    if older := [age for age in table.ages if age > ages[-1]]:
        values[:, -1] += np.nansum(table.on(years, older), axis=1)
    return values


def _landed_share(tables: dict[str, AtAge], years: range, ages: range) -> Floats | None:
    landed, discarded, caught = (
        _counts(tables[role], years, ages) if role in tables else None
        for role in ("landings_numbers", "discards_numbers", "catch_numbers")
    )
    if "landed_share" in tables:
        share = tables["landed_share"].on(years, ages)
    elif landed is not None and discarded is not None:
        share = ratio(landed, landed + np.nan_to_num(discarded), np.nan)
    elif landed is not None and caught is not None:
        share = ratio(landed, caught, np.nan)
    elif discarded is not None and caught is not None:
        share = 1 - ratio(discarded, caught, np.nan)
    else:
        return None
    return np.clip(np.nan_to_num(share, nan=1.0), 0, 1)


def _landings_weight(tables: dict[str, AtAge], years: range, ages: range) -> Floats | None:
    table = tables.get("landings_weight")
    return np.nan_to_num(table.on(years, ages)) if table else None


def _check_results(tables: dict[str, AtAge], remarks: list[str]) -> None:
    missing = [ROLES[role].label for role in ("numbers", "f") if role not in tables]
    if missing:
        found = ", ".join(ROLES[role].label for role in tables) or "a summary by year"
        raise InputError(
            f"The files hold {found}, but no {' and no '.join(missing)}. A simulation starts from "
            "an assessment's results, not only its inputs: add the stock numbers and fishing "
            "mortality (natage.csv and fatage.csv, or n.txt and f.txt)."
            + " For a short-lived stock whose recruitment is in tonnes, set stock.model=two-stage."
            * (not tables)
            + "".join(f" {remark}" for remark in remarks[:3])
        )
    for role in ("numbers", "f"):
        if len(tables[role].years) < _FEWEST_YEARS or len(tables[role].ages) < 2:
            raise InputError(
                f"{tables[role].source}: {ROLES[role].label} must cover at least "
                f"{_FEWEST_YEARS} years and 2 ages."
            )


def _years(
    stock: Assessment, tables: dict[str, AtAge], choices: Choices, account: Account, key: str
) -> range:
    results = [tables["numbers"], tables["f"]]
    last = end = min(table.years[-1] for table in results)
    if choices.last_year is not None:
        last = choices.last_year
    elif 0 < end - (caught := _last_catch(stock)) <= _LONGEST_FORECAST:
        last = caught
        account.warnings.append(
            f"F runs to {end} but catch ends in {last}, so the later years are taken for a "
            f"forecast and left out. Set {key}.last_year={end} to keep them."
        )
    if last > end:
        raise Unsettled(
            f"{key}.last_year is {last}, but the assessment ends in {end}.", "last_year"
        )
    biology = [tables[role] for role in _NEEDED if len(tables[role].years) > 1]
    latest = max(results + biology, key=lambda table: table.years[0])
    first = latest.years[0]
    if last - first + 1 < _FEWEST_YEARS:
        raise InputError(
            f"{latest.source} starts in {first} and the data end in {last}: the tables must "
            f"share at least {_FEWEST_YEARS} years."
        )
    if first > results[0].years[0]:
        account.warnings.append(f"{latest.source} starts in {first}, so the history starts there.")
    return range(first, last + 1)


def _last_catch(stock: Assessment) -> int:
    lasts = [
        stock.tables[r].years[-1:] for r in ("catch_numbers", "total_catch") if r in stock.tables
    ]
    if stock.summary and "catch" in stock.summary.series:
        known = ~np.isnan(stock.summary.series["catch"])
        lasts.append(tuple(np.array(stock.summary.years)[known][-1:].tolist()))
    return min((last[0] for last in lasts if last), default=0)


def _filled(
    role: str,
    tables: dict[str, AtAge],
    years: range,
    ages: range,
    too_young: Floats | float,
    account: Account,
) -> Floats:
    table, label = tables[role], ROLES[role].label
    # Rounding in other programs leaves shares such as 1.0005.
    for row, column in np.argwhere(table.values > _HIGHEST.get(role, np.inf) * _ROUNDING)[:1]:
        raise InputError(
            f"{table.place(row, column)}: {label} is {table.values[row, column]:g}, but cannot be "
            f"above {_HIGHEST[role]}." + " Give shares, not percentages." * (_HIGHEST[role] == 1)
        )
    values = np.minimum(table.rows(years), _HIGHEST.get(role, np.inf))
    if not table.ages:
        values = np.repeat(values, len(ages) // values.shape[1], axis=1)
    else:
        values = _on_ages(table, values, tables.get("catch_numbers"), years, ages, account)
    for row, column in np.argwhere(np.isnan(values)):
        age, year = ages[column], years[row]
        if table.ages and age < table.ages[0] and role == "m":
            values[row, column] = values[row, table.ages[0] - ages[0]]
            continue
        if table.ages and age < table.ages[0]:
            values[row, column] = np.broadcast_to(too_young, values.shape)[row, column]
        elif role not in ("numbers", "f"):
            continue
        if np.isnan(values[row, column]) and role != "catch_weight":
            raise InputError(f"{table.source}, year {year}, age {age}: {label} is missing.")
    if table.ages and table.ages[0] > ages[0] and role != "catch_weight":
        given = "that age's value" if role == "m" else "0"
        account.doubt(f"{table.source} starts at age {table.ages[0]}; younger ages take {given}.")
    return _without_gaps(table, role, values, years, ages, account)


def _on_ages(
    table: AtAge, values: Floats, catch: AtAge | None, years: range, ages: range, account: Account
) -> Floats:
    first, last, plus = table.ages[0], table.ages[-1], ages[-1]
    if last < ages[0] or first > plus:
        raise InputError(
            f"{table.source} has ages {first} to {last}, but the stock has {ages[0]} to {plus}."
        )
    result = values[:, np.clip(np.subtract(ages, first), 0, last - first)]
    result[:, : max(0, first - ages[0])] = np.nan
    older = values[:, plus - first :]
    if last < plus:
        account.doubt(f"{table.source} ends at age {last}, whose values stand for older ages.")
    elif last > plus and not np.allclose(older, older[:, :1], equal_nan=True):
        if catch and catch.ages and catch.ages[0] <= plus and catch.ages[-1] >= last:
            caught = catch.rows(years)[:, plus - catch.ages[0] : last - catch.ages[0] + 1]
            caught = np.nan_to_num(caught) * ~np.isnan(older)
            mean = ratio((caught * np.nan_to_num(older)).sum(axis=1), caught.sum(axis=1), np.nan)
            result[:, -1] = np.where(np.isnan(mean), result[:, -1], mean)
            account.fitted.append(
                f"Ages {plus} to {last} of {table.source} are averaged by catch numbers."
            )
        else:
            account.doubt(f"{table.source} runs to age {last}; the plus group takes age {plus}.")
    return result


def _without_gaps(
    table: AtAge, role: str, values: Floats, years: range, ages: range, account: Account
) -> Floats:
    """A blank takes the value of the nearest year that has one for the same age."""
    blank = np.isnan(values)
    first_blank = next(iter(np.argwhere(blank & ~blank.all(axis=0))), None)
    if first_blank is not None:
        account.doubt(
            f"{table.source} has no value for year {years[first_blank[0]]}, age "
            f"{ages[first_blank[1]]}; {blank.sum()} such blank(s) take the nearest year's value."
        )
    for column in np.flatnonzero(blank.any(axis=0)):
        known = np.flatnonzero(~blank[:, column])
        if len(known):
            nearest = np.abs(np.arange(len(years))[:, None] - known).argmin(axis=1)
            values[:, column] = values[known[nearest], column]
        elif role == "catch_weight":
            values[:, column] = 0  # as assessments write it for an age that is never caught
        elif len(table.years) == 1 and not np.isnan(table.values).any():
            only = AtAge(table.source, (), table.ages, table.values)
            return _filled(role, {role: only}, years, ages, 0.0, account)
        else:
            raise InputError(
                f"{table.source} has no value for age {ages[column]} in {years[0]} to {years[-1]}."
            )
    return values
