"""Fleets from tables of catch, effort and quotas, for the stocks that were imported."""

import re
from collections import defaultdict
from collections.abc import Collection

from engine.basics.errors import InputError
from engine.basics.limits import MAX_FLEETS, MAX_METIERS
from engine.conditioning.choices import Account
from engine.conditioning.fleets_from_catches import fleets_from_catches, small_fleets
from engine.conditioning.fleets_quotas import holders_of, shares_from_quotas
from engine.readers.cells import plain_name, shown
from engine.readers.fleet_tables import Amounts, Quotas, folded
from engine.scenarios.fleets import Fleet, FleetBehaviour

_YEARS_AVERAGED = 3
_MAX_EFFORT = 3.0
_FEW_OF_THE_CATCH = 0.5
# TACs whose code is not that of the species assessed.
_SPECIES_OF_TAC = {"anf": ("mon", "ank"), "lez": ("meg", "ldb")}

# What an import with fleets assumes of them all.
BEHAVIOUR = FleetBehaviour(trace_share=0.01)


def condition_fleets(
    catch: Amounts,
    effort: Amounts | None,
    recent_catch: dict[str, float],
    chosen_years: tuple[int, int] | None,
    small_share: float,
    account: Account,
    quotas: Quotas | None = None,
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
        quota_shares=_quota_shares(quotas, catches, catch, years, account) if quotas else None,
    )
    period = f" in {years[0]} to {years[-1]}" if years[0] else ""
    account.fitted.append(
        f"Each fleet and métier causes the share of F that it had of the catch{period}."
    )
    if not quotas:
        account.assumed.append("Quota shares equal catch shares.")
    account.assumed.append(
        f"A stock under {BEHAVIOUR.trace_share:.0%} of a fleet's catch cannot choke it. All gears "
        "select the same ages, and no fleet can more than triple its effort."
        + f" {len(merged)} fleets under {small_share:.1%} of every stock are merged."
        * bool(merged)
    )
    if others := sorted(in_table - stock_named.keys()):
        account.warnings.append(
            f"{catch.source} also has stocks without an assessment, which are left out and cannot "
            f"choke a fleet: {_listed(others)}."
        )
    for name, total in recent_catch.items():
        tonnes = sum(amount for key, amount in catches.items() if key[2] == name)
        if not _FEW_OF_THE_CATCH * total <= tonnes <= total / _FEW_OF_THE_CATCH:
            account.warnings.append(
                f"The fleets in {catch.source} took {tonnes:,.0f} t of {name} a year, and its "
                f"assessment has {total:,.0f} t. They are scaled to take all of it."
            )
    return fleets


def _listed(names: Collection[str]) -> str:
    return ", ".join(sorted(names)[:15]) + ", ..." * (len(names) > 15)


def _quota_shares(
    quotas: Quotas,
    catches: dict[tuple[str, str, str], float],
    catch: Amounts,
    years: list[int],
    account: Account,
) -> dict[str, dict[tuple[str, str], float]]:
    """The shares after and before swaps, under the fields of a fleet that take them."""
    caught: dict[tuple[str, str], float] = defaultdict(float)
    for (fleet, _, stock), tonnes in catches.items():
        caught[fleet, stock] += tonnes
    years = _years_beside(quotas, years)
    listed = quotas.mean(years)
    stocks_of = _stocks_of_quotas({name for _, name in listed}, {stock for _, stock in caught})
    holders = holders_of(
        {fleet for fleet, _ in caught},
        sorted({holder for holder, _ in listed}),
        catch.countries if quotas.by_country else None,
    )

    def of_stocks(table: Amounts) -> dict[tuple[str, str], float]:
        return {
            (holder, stock): amount
            for (holder, name), amount in table.mean(years).items()
            for stock in stocks_of[name]
        }

    held = of_stocks(quotas)
    drawn_on = {(holder, stock) for fleet, stock in caught for holder in holders[fleet]}
    if not any(held.get(key) for key in drawn_on):
        kind = "countries" if quotas.by_country else "fleets"
        raise InputError(
            f"No quota in {quotas.source} matches a fleet and a stock of {catch.source}. It has "
            f"the {kind} {_listed({h for h, _ in listed})} and the stocks {_listed(stocks_of)}. "
            "Use the same names in both, and for countries add a country column to the catches."
        )
    period = f" for {years[0]} to {years[-1]}" if years[0] else ""
    account.published.append(f"Quotas{period} are from {quotas.source}.")
    if quotas.by_country:
        flags = [f"{fleet} ({names[0]})" for fleet, names in holders.items() if names]
        account.assumed.append(
            "A country's quotas in all areas are added, and split between its fleets by their "
            f"catch: {_listed(flags)}."
        )
    if without := [
        f"{fleet} ({stock})"
        for fleet, stock in caught
        if not any((holder, stock) in held for holder in holders[fleet])
    ]:
        account.doubt(
            f"{quotas.source} has no quota for {_listed(without)}, so those shares follow catches.",
            "Write 0 where a fleet has no quota.",
        )
    if idle := [
        f"{h} ({stock})" for (h, stock), q in held.items() if q and (h, stock) not in drawn_on
    ]:
        account.doubt(f"No fleet fishes these quotas, so they go to the others: {_listed(idle)}.")
    tables = {"quota_share": quotas, "initial_share": quotas.before_swaps}
    return {
        field: shares_from_quotas(caught, of_stocks(table), holders, quotas.are_shares)
        for field, table in tables.items()
        if table
    }


def _stocks_of_quotas(names: set[str], stocks: set[str]) -> dict[str, list[str]]:
    """The stocks that each name in a table of quotas covers. One TAC may cover two species."""
    covered: dict[str, list[str]] = {name: [] for name in names}
    for stock in sorted(stocks):
        found = [n for n in names if _first_word(stock) in _SPECIES_OF_TAC.get(plain_name(n), ())]
        for name in _names_of(stock, names) or found:
            covered[name].append(stock)
    return covered


def _years_beside(table: Amounts, years: list[int]) -> list[int]:
    """The years of the catches if the table has any of them, or else its own last years."""
    return [year for year in years if year in table.by_year] or _years(table, None)


def _effort_of(
    metiers: set[tuple[str, str]], effort: Amounts, years: list[int]
) -> dict[tuple[str, str], float]:
    """Under the catches' names."""
    means = effort.mean(_years_beside(effort, years))
    known = {tuple(map(folded, key)): amount for key, amount in means.items()}
    return {key: known.get(tuple(map(folded, key)), 0.0) for key in metiers}


def _years(table: Amounts, chosen: tuple[int, int] | None) -> list[int]:
    known = sorted(table.by_year)
    if not chosen:
        return known[-_YEARS_AVERAGED:]
    if years := [year for year in known if chosen[0] <= year <= chosen[1]]:
        return years
    raise InputError(f"fleet_years: {table.source} has no rows for {chosen[0]} to {chosen[1]}.")


def _first_word(name: str) -> str:
    return plain_name(re.split(r"[\W_]", name, maxsplit=1)[0])


def _names_of(stock: str, in_table: set[str], taken: Collection[str] = ()) -> list[str]:
    """The table's names for a stock: the same name, or `MON` for `mon.27.78abd`."""
    names = [name for name in in_table if plain_name(name) == plain_name(stock)]
    short = [
        name
        for name in in_table
        if plain_name(name) == _first_word(stock) or _first_word(name) == plain_name(stock)
    ]
    return short if not names and len(short) == 1 and short[0] not in taken else names


def _matched(in_table: set[str], stocks: Collection[str], source: str) -> dict[str, str]:
    """The stock that each name in the table means."""
    found: dict[str, str] = {}
    for stock in stocks:
        names = _names_of(stock, in_table, found)
        if not names:
            listed = ", ".join(map(shown, sorted(in_table)[:15]))
            raise InputError(
                f"{source} has no catch of the stock {shown(stock)}; it has {listed}. Leave that "
                f"stock out, or give it the table's name with stock.{stock}.name."
            )
        found |= dict.fromkeys(names, stock)
    return found
