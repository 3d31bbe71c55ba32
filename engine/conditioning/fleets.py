"""Fleets from tables of catch and effort, for the stocks that were imported."""

import re
from collections.abc import Collection

from engine.basics.errors import InputError
from engine.basics.limits import MAX_FLEETS, MAX_METIERS
from engine.conditioning.choices import Account
from engine.conditioning.fleets_from_catches import fleets_from_catches, small_fleets
from engine.readers.cells import plain_name, shown
from engine.readers.fleet_tables import Amounts, folded
from engine.scenarios.fleets import Fleet

_YEARS_AVERAGED = 3
_MAX_EFFORT = 3.0
_FEW_OF_THE_CATCH = 0.5


def condition_fleets(
    catch: Amounts,
    effort: Amounts | None,
    recent_catch: dict[str, float],
    chosen_years: tuple[int, int] | None,
    small_share: float,
    account: Account,
) -> dict[str, Fleet]:
    """`recent_catch` is each stock's total catch in tonnes, from its assessment."""
    years = _years(catch, chosen_years)
    means = catch.mean(years)
    in_table = {stock for _, _, stock in means}
    stock_named = _matched(in_table, recent_catch, catch.source)
    catches: dict[tuple[str, str, str], float] = {}
    for (fleet, metier, name), tonnes in means.items():
        if name in stock_named and tonnes:
            key = (fleet, metier, stock_named[name])
            catches[key] = catches.get(key, 0.0) + tonnes
    merged = small_fleets(catches, small_share)
    kept = {key[:2] for key in catches if key[0] not in merged}
    if len({fleet for fleet, _ in kept}) > MAX_FLEETS or len(kept) > MAX_METIERS:
        raise InputError(
            f"{catch.source} is over the limit of {MAX_FLEETS} fleets or {MAX_METIERS:,} métiers. "
            "Raise small_fleet_share to merge more of them."
        )
    fleets = fleets_from_catches(
        catches,
        recent_catch,
        _effort_of(kept, effort, years) if effort else None,
        small_share=small_share,
        max_effort=_MAX_EFFORT,
    )
    period = f" in {years[0]} to {years[-1]}" if years[0] else ""
    account.fitted.append(
        f"Each fleet and métier causes the share of F that it had of the catch{period}."
    )
    account.assumed.append(
        "Quota shares equal catch shares, all gears select the same ages, and no fleet can more "
        "than triple its effort."
        + f" {len(merged)} fleets under {small_share:.1%} of every stock are merged."
        * bool(merged)
    )
    if others := sorted(in_table - stock_named.keys()):
        account.warnings.append(
            f"{catch.source} also has stocks without an assessment, which are left out and cannot "
            f"choke a fleet: {', '.join(others[:15])}{', ...' * (len(others) > 15)}."
        )
    for name, total in recent_catch.items():
        tonnes = sum(amount for key, amount in catches.items() if key[2] == name)
        if not _FEW_OF_THE_CATCH * total <= tonnes <= total / _FEW_OF_THE_CATCH:
            account.warnings.append(
                f"The fleets in {catch.source} took {tonnes:,.0f} t of {name} a year, and its "
                f"assessment has {total:,.0f} t. They are scaled to take all of it."
            )
    return fleets


def _effort_of(
    metiers: set[tuple[str, str]], effort: Amounts, years: list[int]
) -> dict[tuple[str, str], float]:
    """In the years of the catches if the table has any of them, and under the catches' names."""
    means = effort.mean([year for year in years if year in effort.by_year] or _years(effort, None))
    known = {tuple(map(folded, key)): amount for key, amount in means.items()}
    return {key: known.get(tuple(map(folded, key)), 0.0) for key in metiers}


def _years(table: Amounts, chosen: tuple[int, int] | None) -> list[int]:
    known = sorted(table.by_year)
    if not chosen:
        return known[-_YEARS_AVERAGED:]
    if years := [year for year in known if chosen[0] <= year <= chosen[1]]:
        return years
    raise InputError(f"fleet_years: {table.source} has no rows for {chosen[0]} to {chosen[1]}.")


def _matched(in_table: set[str], stocks: Collection[str], source: str) -> dict[str, str]:
    """The stock that each name in the table means: the same name, or `MON` for `mon.27.78abd`."""

    def first_word(name: str) -> str:
        return plain_name(re.split(r"[\W_]", name, maxsplit=1)[0])

    found: dict[str, str] = {}
    for stock in stocks:
        names = [name for name in in_table if plain_name(name) == plain_name(stock)]
        short = [
            name
            for name in in_table
            if plain_name(name) == first_word(stock) or first_word(name) == plain_name(stock)
        ]
        if not names and len(short) == 1 and short[0] not in found:
            names = short
        if not names:
            listed = ", ".join(map(shown, sorted(in_table)[:15]))
            raise InputError(
                f"{source} has no catch of the stock {shown(stock)}; it has {listed}. Leave that "
                f"stock out, or give it the table's name with stock.{stock}.name."
            )
        found |= dict.fromkeys(names, stock)
    return found
