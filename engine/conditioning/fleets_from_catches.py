"""Fleet settings from a table of recent catches."""

import math
from collections import defaultdict
from collections.abc import Collection, Mapping

from engine.basics.errors import InputError, suggest
from engine.basics.parameters import validated
from engine.scenarios.fleets import Fleet

Catches = Mapping[tuple[str, str, str], float]
Effort = Mapping[tuple[str, str], float]

# Garcia et al. merge the fleets that take less than 1%.
SMALL_SHARE = 0.01


def fleets_from_catches(
    catches: Catches,
    stocks: Collection[str],
    effort: Effort | None = None,
    *,
    small_share: float = SMALL_SHARE,
    max_effort: float | None = None,
    quota_shares: Mapping[str, Mapping[tuple[str, str], float]] | None = None,
) -> dict[str, Fleet]:
    """Fleets that, at one unit of effort each, together cause every stock's recent F.

    `catches` is tonnes by (fleet, métier, stock), and `effort` is by (fleet, métier) in any unit.
    A fleet's share of a stock's catch becomes its share of the quota and of F at every age.
    `quota_shares` gives other shares by (fleet, stock), under the field of a fleet that takes them.
    Fleets below `small_share` of every stock become one fleet for each stock, `OTHER_<stock>`.
    """
    _check(catches, stocks, effort or {})
    totals = dict.fromkeys(stocks, 0.0)
    for (_, _, stock), tonnes in catches.items():
        totals[stock] += tonnes
    for stock in (stock for stock, total in totals.items() if not total):
        raise InputError(f"No fleet catches the stock '{stock}', so its quota cannot be shared.")

    small = small_fleets(catches, small_share)
    by_fleet: dict[str, dict[str, dict[str, float]]] = defaultdict(lambda: defaultdict(dict))
    for (fleet, metier, stock), tonnes in catches.items():
        if tonnes:
            caught = (
                by_fleet[f"OTHER_{stock}"]["all"] if fleet in small else by_fleet[fleet][metier]
            )
            caught[stock] = caught.get(stock, 0.0) + tonnes

    held = {field: _by_fleet(shares, small) for field, shares in (quota_shares or {}).items()}
    fleets = {}
    for name, metiers in sorted(by_fleet.items(), key=lambda item: item[0]):
        shares = _effort_shares(name, metiers, effort or {})
        quotas = {stock: sum(m.get(stock, 0) for m in metiers.values()) for stock in totals}
        settings: dict[str, object] = {
            "quota_share": {s: min(1.0, quotas[s] / totals[s]) for s in totals if quotas[s]},
            "metiers": {
                metier: {
                    "effort_share": shares[metier],
                    "catchability": {s: caught[s] / totals[s] / shares[metier] for s in caught},
                }
                for metier, caught in metiers.items()
            },
        }
        if quota_shares:
            settings["catch_share"] = settings["quota_share"]
            settings |= {field: of_fleet[name] for field, of_fleet in held.items()}
        if max_effort is not None:
            settings["max_effort"] = max_effort
        fleets[name] = validated(Fleet, settings, f"fleets.{name}")
    return fleets


def small_fleets(catches: Catches, small_share: float = SMALL_SHARE) -> set[str]:
    """The fleets that take less than this share of every stock."""
    totals: dict[str, float] = defaultdict(float)
    taken: dict[tuple[str, str], float] = defaultdict(float)
    for (fleet, _, stock), tonnes in catches.items():
        totals[stock] += tonnes
        taken[fleet, stock] += tonnes
    large = {f for (f, s), tonnes in taken.items() if tonnes and tonnes >= small_share * totals[s]}
    return {fleet for fleet, _ in taken} - large


def _by_fleet(
    shares: Mapping[tuple[str, str], float], small: set[str]
) -> dict[str, dict[str, float]]:
    merged: dict[str, dict[str, float]] = defaultdict(dict)
    for (fleet, stock), share in shares.items():
        held = merged[f"OTHER_{stock}" if fleet in small else fleet]
        held[stock] = min(1.0, held.get(stock, 0.0) + share)
    return merged


def _effort_shares(
    fleet: str, metiers: Mapping[str, Mapping[str, float]], effort: Effort
) -> dict[str, float]:
    """By effort where it is known, and otherwise by catch at the fleet's average catch rate."""
    catch = {metier: sum(caught.values()) for metier, caught in metiers.items()}
    known = {metier: effort[fleet, metier] for metier in catch if effort.get((fleet, metier))}
    per_tonne = sum(known.values()) / sum(catch[metier] for metier in known) if known else 1.0
    amounts = {metier: known.get(metier, catch[metier] * per_tonne) for metier in catch}
    total = sum(amounts.values())
    return {metier: amount / total for metier, amount in amounts.items()}


def _check(catches: Catches, stocks: Collection[str], effort: Effort) -> None:
    for fleet, _, stock in catches:
        if stock not in stocks:
            raise InputError(
                f"The fleet '{fleet}' catches an unknown stock '{stock}'. {suggest(stock, stocks)}"
            )
    for kind, amounts in (("catch", catches), ("effort", effort)):
        for key, amount in amounts.items():
            if not (math.isfinite(amount) and amount >= 0):
                raise InputError(
                    f"The {kind} of {', '.join(key)} must be zero or more (got {amount:g})."
                )
