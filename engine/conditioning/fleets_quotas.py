"""Each fleet's share of each TAC, from a table of quotas by fleet or by country."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping

from engine.readers.fleet_tables import folded

# By (fleet, stock), or by (holder of a quota, stock).
ByStock = Mapping[tuple[str, str], float]

# The ways that registers and fleets' names write each country. The first stands for the others.
_COUNTRIES = (
    "BEL BE Belgium Belgian Belgique België",
    "DEU DE GE GER Germany German Deutschland",
    "DNK DK DEN Denmark Danish Danmark",
    "ESP ES SP SPA Spain Spanish España",
    "EST EE Estonia Estonian",
    "FIN FI Finland Finnish",
    "FRA FR France French",
    "FRO FO Faroes Faroese",
    "GBR GB UK UKE UKS UKN EN ENG SC SCO British English Scottish Kingdom",
    "IRL IE IR IRE Ireland Irish",
    "ISL IS Iceland Icelandic",
    "LTU LT Lithuania Lithuanian",
    "LVA LV Latvia Latvian",
    "NLD NL NED Netherlands Dutch Nederland",
    "NOR NO Norway Norwegian Norge",
    "POL PL Poland Polish Polska",
    "PRT PT POR Portugal Portuguese",
    "SWE SE SW Sweden Swedish Sverige",
)
_COUNTRY_OF = {word.upper(): words[:3] for words in _COUNTRIES for word in words.split()}


def country_in(name: str) -> str | None:
    """The one country that a name holds. A code must be in capitals: "de" is a common word."""
    words = [word.upper() if len(word) > 3 else word for word in re.findall(r"[^\W\d_]+", name)]
    found = {_COUNTRY_OF[word] for word in words if word in _COUNTRY_OF}
    return found.pop() if len(found) == 1 else None


def holders_of(
    fleets: Collection[str], holders: Collection[str], countries: Mapping[str, str] | None
) -> dict[str, list[str]]:
    """The holders whose quota each fleet draws on. `countries` is None where they are fleets."""

    def country(name: str) -> str:
        return country_in(name.upper()) or folded(name)

    if countries is None:
        return {fleet: [h for h in holders if folded(h) == folded(fleet)] for fleet in fleets}
    flags = {f: country(countries[f]) if f in countries else country_in(f) for f in fleets}
    return {fleet: [h for h in holders if country(h) == flags[fleet]] for fleet in fleets}


def shares_from_quotas(
    catches: ByStock, quotas: ByStock, holders: Mapping[str, list[str]], are_shares: bool = False
) -> dict[tuple[str, str], float]:
    """The share of each fleet in each stock that it catches.

    A holder's quota is split between its fleets by their catch. Fleets with no row keep their
    catch shares, unless the quotas are shares themselves: then they split what those leave.
    """
    by_stock: dict[str, dict[str, float]] = defaultdict(dict)
    for (fleet, stock), tonnes in catches.items():
        by_stock[stock][fleet] = tonnes
    shares: dict[tuple[str, str], float] = {}
    for stock, caught in by_stock.items():
        held = _held(caught, {h: q for (h, s), q in quotas.items() if s == stock}, holders)
        others = {fleet: tonnes for fleet, tonnes in caught.items() if fleet not in held}
        if not others and not any(held.values()):
            # A TAC of zero says nothing about shares.
            held, others = {}, caught
        rest = sum(others.values()) / sum(caught.values())
        if others and (are_shares or not any(held.values())):
            rest = max(0.0, 1 - sum(held.values()))
        for group, part in ((held, 1 - rest), (others, rest)):
            total = sum(group.values()) or 1.0
            shares |= {(fleet, stock): part * amount / total for fleet, amount in group.items()}
    return shares


def _held(
    caught: Mapping[str, float], quotas: Mapping[str, float], holders: Mapping[str, list[str]]
) -> dict[str, float]:
    held: dict[str, float] = defaultdict(float)
    for holder, quota in quotas.items():
        users = {fleet: tonnes for fleet, tonnes in caught.items() if holder in holders[fleet]}
        for fleet, tonnes in users.items():
            held[fleet] += quota * tonnes / sum(users.values())
    return held
