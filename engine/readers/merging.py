"""Sexes, areas and seasons as one yearly stock with the same survivors, SSB and catch."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from engine.basics.arrays import Floats, baranov_share, ratio
from engine.basics.errors import InputError, listed
from engine.readers.assessment import Assessment, AtAge, at_age
from engine.readers.cells import label_number, plain_name
from engine.readers.limits import MAX_MERGED_VALUES

_ADDED_UP = ("catch_numbers", "landings_numbers", "discards_numbers", "total_catch")
_HIGHEST_RATE = 50


def mean_by(values: Floats, weights: Floats) -> Floats:
    """The weighted mean over the first axis, and the plain one where nothing has any weight."""
    values, weights = np.broadcast_arrays(values, np.nan_to_num(weights))
    known = ~np.isnan(values)
    values, weights = np.nan_to_num(values), weights * known
    plain = ratio(values.sum(axis=0), known.sum(axis=0), np.nan)
    total = weights.sum(axis=0)
    return np.where(total > 0, ratio((values * weights).sum(axis=0), total), plain)


def merge_note(**counts: int) -> str:
    """Says what was merged, from counts such as `sexes=2`."""
    parts = [f"{count} {kind.replace('_', ' ')}" for kind, count in counts.items() if count > 1]
    if not parts:
        return ""
    return f"{listed(parts)} are merged into one yearly stock with the same SSB and catch."


def are_sexes(labels: list[str]) -> bool:
    return set(map(plain_name, labels)) <= {"f", "m", "female", "male", "females", "males"}


def check_merged_size(source: str, *sizes: int) -> None:
    if np.prod(sizes, dtype=float) > MAX_MERGED_VALUES:
        raise InputError(
            f"{source} has more values over its sexes, areas, seasons, years and ages than the "
            f"limit of {MAX_MERGED_VALUES:,}."
        )


def merged(arrays: Mapping[str, Floats]) -> dict[str, Floats]:
    """Arrays [part, season, year, age] by role, as arrays [year, age].

    Numbers are those at the start of a season, and F and M those of the season alone. The merged
    rates keep the survivors; maturity then keeps the SSB, and catch weight the catch.
    """
    shape = np.broadcast_shapes(*(values.shape for values in arrays.values()))

    def full(role: str, absent: float = 0.0) -> Floats:
        return np.nan_to_num(np.broadcast_to(arrays.get(role, absent), shape))

    f, m = np.minimum(full("f"), _HIGHEST_RATE), np.minimum(full("m"), _HIGHEST_RATE)
    numbers = _through_the_seasons(full("numbers"), f, m)
    seasonal_m = -np.log(mean_by(np.exp(-m), numbers))
    seasonal_f = np.maximum(-np.log(mean_by(np.exp(-f - m), numbers)) - seasonal_m, 0)
    year = {"numbers": numbers[:, 0].sum(axis=0), "f": seasonal_f.sum(0), "m": seasonal_m.sum(0)}

    maturity = full("maturity")
    season = int(maturity.any(axis=(0, 2, 3)).argmax())
    spawners, alive = numbers[:, season], year["numbers"]
    for rate, split, seasonal in (("f", f, seasonal_f), ("m", m, seasonal_m)):
        within = split[:, season] * full(f"{rate}_before_spawning")[:, season]
        before = seasonal[:season].sum(axis=0) + mean_by(within, numbers[:, season])
        share = year[f"{rate}_before_spawning"] = np.clip(ratio(before, year[rate]), 0, 1)
        spawners, alive = spawners * np.exp(-within), alive * np.exp(-share * year[rate])
    weight = full("stock_weight", 1.0)[:, season]
    mature = mean_by(maturity[:, season], spawners * weight) * ratio(spawners.sum(axis=0), alive, 1)
    year["stock_weight"] = mean_by(weight, spawners) * np.maximum(mature, 1)
    year["maturity"] = np.minimum(mature, 1)

    def of_catch(role: str, caught: Floats) -> Floats:
        values = np.broadcast_to(arrays[role], shape)
        return mean_by(values.reshape(-1, *shape[2:]), caught.reshape(-1, *shape[2:]))

    caught = numbers * baranov_share(f, m)
    timing = ratio(caught.sum((0, 1)), year["numbers"] * baranov_share(year["f"], year["m"]), 1)
    landed = full("landings_numbers") if "landings_numbers" in arrays else caught
    for role, by, factor in (
        ("catch_weight", caught, timing),
        ("landings_weight", landed * full("landed_share", 1.0), timing),
        ("landed_share", caught, 1.0),
    ):
        if role in arrays:
            year[role] = of_catch(role, by) * factor
    year |= {role: np.nansum(arrays[role], axis=(0, 1)) for role in _ADDED_UP if role in arrays}
    result = {
        role: np.where(np.isnan(values).all(axis=(0, 1)), np.nan, year[role])
        for role, values in arrays.items()
    }
    timings = ("f_before_spawning", "m_before_spawning")
    return result | {role: year[role] for role in timings if season or role in arrays}


def _through_the_seasons(numbers: Floats, f: Floats, m: Floats) -> Floats:
    """Recruits that arrive late count from 1 January, and meet no deaths until they do arrive."""
    waiting = np.cumsum(numbers[..., 0], axis=1) == 0
    waiting &= ~waiting[:, -1:]
    f[..., 0][waiting] = m[..., 0][waiting] = 0
    for season in reversed(range(numbers.shape[1] - 1)):
        now = waiting[:, season]
        numbers[:, season, :, 0][now] = numbers[:, season + 1, :, 0][now]
    for season in range(1, numbers.shape[1]):
        # Later seasons' own numbers say only where the survivors are.
        survivors = numbers[:, season - 1] * np.exp(-f[:, season - 1] - m[:, season - 1])
        total = numbers[:, season].sum(axis=0)
        moved = numbers[:, season] * ratio(survivors.sum(axis=0), total)
        numbers[:, season] = np.where(total > 0, moved, survivors)
    return numbers


def merge_tables(stock: Assessment) -> None:
    """Replace a stock's split tables, if it has any, by yearly ones."""
    split = [table for table in stock.tables.values() if table.parts]
    if not split:
        return
    if not stock.is_fitted:
        stock.tables = {role: table for role, table in stock.tables.items() if not table.parts}
        return
    keys = [key for table in split for key in table.parts]
    parts = list(dict.fromkeys(part for part, _ in keys if part)) or [""]
    seasons = list(dict.fromkeys(season for _, season in keys if season)) or [""]
    seasons.sort(key=lambda season: label_number(season.lstrip("QqSs")) or 0)
    counted = stock.tables["numbers"].parts or {("", ""): stock.tables["numbers"]}
    if len(parts) > 1 and {part for part, _ in counted} != set(parts):
        raise InputError(
            f"{stock.tables['numbers'].source} must give numbers for each of {listed(parts[:20])}, "
            "as the other tables do."
        )
    years = sorted({year for table in counted.values() for year in table.years})
    ages = sorted({age for table in counted.values() for age in table.ages})
    if not years or not ages:
        raise InputError(f"{stock.tables['numbers'].source} must be by year and age.")
    check_merged_size(split[0].source, len(parts), len(seasons), len(years), len(ages))
    arrays = {
        role: _stacked(role, table, parts, seasons, years, ages)
        for role, table in stock.tables.items()
    }
    with np.errstate(all="ignore"):
        yearly = merged(arrays)
    for role, values in yearly.items():
        old = stock.tables.pop(role, split[0])
        with stock.tolerating(role):
            table = at_age(old.source, years, ages, values, old.unit)
            total = role == "total_catch"
            stock.tables[role] = (
                replace(table, ages=(), values=table.values[:, :1]) if total else table
            )
    named = "sexes" if are_sexes(parts) else f"units or areas ({', '.join(parts[:10])})"
    stock.merged = (
        f"{stock.merged} {merge_note(**{named: len(parts)}, seasons=len(seasons))}".strip()
    )


def _stacked(
    role: str, table: AtAge, parts: list[str], seasons: list[str], years: list[int], ages: list[int]
) -> Floats:
    """A table that is not split holds for every part. A yearly rate is spread over the seasons."""
    pieces = table.parts or {("", ""): table}
    by_part, by_season = (any(key[axis] for key in pieces) for axis in (0, 1))
    blank = np.full((len(years), len(ages)), np.nan)
    values = np.array(
        [
            [
                pieces[part, season].on(years, ages) if (part, season) in pieces else blank
                for season in (seasons if by_season else [""])
            ]
            for part in (parts if by_part else [""])
        ]
    )
    if role in ("numbers", "m", "stock_weight") and np.isnan(values).all(axis=(1, 2, 3)).any():
        raise InputError(f"{table.source} must have values for each of {listed(parts[:20])}.")
    if role in ("numbers", "f", "m", "stock_weight", "maturity"):
        # A year that one part lacks is unknown. The rest would pass for the whole.
        lacking = np.isnan(values).all(axis=(1, 3))
        values[:, :, lacking[~lacking.all(axis=1)].any(axis=0)] = np.nan
    if role == "numbers" and not by_season:
        return np.concatenate([values, *[values * 0] * (len(seasons) - 1)], axis=1)
    return values / len(seasons) if role in ("f", "m") and not by_season else values
