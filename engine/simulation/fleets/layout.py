"""Who catches what, arranged as flat arrays so that cost grows only with what is really caught."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.basics.arrays import Flags, Floats, ratio
from engine.scenarios.scenario import Scenario
from engine.simulation.fleets.stopping import Role, stopping_of
from engine.stocks.age import AgeStock

Places = NDArray[np.int64]
Key = tuple[Any, ...]


class Layout(NamedTuple):
    """A pair is a fleet and a stock that it catches. A link is a pair and one pattern at age.

    Each `..._of_...` array marks where the items of an owner start, and ends with their count.
    """

    pairs_of_fleet: Places
    ceiling: Floats  # [fleet]: its effort if no quota stops it
    to_last_quota: Flags  # [fleet]
    pair_fleet: Places
    pair_stock: Places
    quota_share: Floats  # [pair]
    role: Places  # [pair]: a `Role`
    binds: Flags  # [pair]: the fleet may stop at this quota
    link_pair: Places
    link_pattern: Places
    patterns_of_stock: Places
    patterns: Floats  # [pattern, age]: pressure at unit effort
    ages_of_stock: Places
    m: Floats  # [age of every stock in turn]
    pope: Flags  # [stock]
    max_pressure: Floats  # [stock]


@dataclass(frozen=True)
class Part:
    """What one métier adds to a link's catchability."""

    link: int
    amount: float
    name: str


def lay_out(scenario: Scenario) -> tuple[Layout, list[Part]]:
    """The arrays of a scenario with fleets, and the métiers behind them."""
    stocks = {name: stock for name, stock in scenario.stock.items() if isinstance(stock, AgeStock)}
    stock_place = {name: place for place, name in enumerate(stocks)}
    caught = [
        (place, stock_place[stock], values, metier.effort_share, repr((name, metier_name, stock)))
        for place, (name, fleet) in enumerate(scenario.fleets.items())
        for metier_name, metier in fleet.metiers.items()
        for stock, values in metier.catchability.items()
        if metier.effort_share and any(values)
    ]
    # A single value scales the stock's selectivity, which is the pattern ().
    shapes = [(stock, values if len(values) > 1 else ()) for _, stock, values, _, _ in caught]
    patterns = _numbered(shapes)
    pairs = _numbered([(fleet, stock) for fleet, stock, *_ in caught])
    ends = [(pairs[row[:2]], patterns[shape]) for row, shape in zip(caught, shapes, strict=True)]
    links = _numbered(ends)
    parts = [
        Part(links[end], share * (values[0] if len(values) == 1 else 1), name)
        for (_, _, values, share, name), end in zip(caught, ends, strict=True)
    ]

    names, settings, fleets = list(stocks), list(stocks.values()), list(scenario.fleets.values())
    at_age = np.zeros((len(patterns), max(len(stock.ages) for stock in settings)))
    for row, (stock, values) in zip(at_age, patterns, strict=True):
        row[: len(settings[stock].ages)] = _pressure(settings[stock], values)
    pope = np.array([stock.catch_equation == "pope" for stock in settings])
    max_harvest = np.array([stock.max_harvest for stock in settings])
    # Shares may miss one by rounding, and the quotas must still add up to the TAC.
    held = [fleet.shares(scenario.fleet.shares) for fleet in fleets]
    shared = [sum(shares.get(name, 0) for shares in held) for name in names]
    recent: list[dict[str, float]] = [{} for _ in fleets]
    per_pattern = [
        _recent_catch(settings[stock].as_believed, row)
        for (stock, _), row in zip(patterns, at_age, strict=True)
    ]
    for (fleet, stock, *_), (_, pattern), part in zip(caught, ends, parts, strict=True):
        tonnes = part.amount * per_pattern[pattern]
        recent[fleet][names[stock]] = recent[fleet].get(names[stock], 0.0) + tonnes
    stops = [stopping_of(scenario, *each) for each in zip(fleets, recent, strict=True)]
    role = np.array([stops[fleet].roles[names[stock]] for fleet, stock in pairs], dtype=np.int64)
    layout = Layout(
        pairs_of_fleet=np.searchsorted(_column(pairs, 0), np.arange(len(fleets) + 1)),
        ceiling=np.array([stop.ceiling for stop in stops], dtype=float),
        to_last_quota=np.array([stop.to_last_quota for stop in stops]),
        pair_fleet=_column(pairs, 0),
        pair_stock=_column(pairs, 1),
        quota_share=np.array(
            [held[fleet].get(names[stock], 0) / shared[stock] for fleet, stock in pairs]
        ),
        role=role,
        binds=np.isin(role, (Role.OBLIGED, Role.FOLLOWED)),
        link_pair=_column(links, 0),
        link_pattern=_column(links, 1),
        patterns_of_stock=np.searchsorted(_column(patterns, 0), np.arange(len(names) + 1)),
        patterns=at_age,
        ages_of_stock=np.cumsum([0, *(len(stock.ages) for stock in settings)]),
        m=np.concatenate([stock.at_age("m") for stock in settings]),
        pope=pope,
        max_pressure=np.where(pope, max_harvest, -np.log1p(-max_harvest)),
    )
    return layout, parts


def _pressure(stock: AgeStock, catchability: tuple[float, ...]) -> Floats:
    selectivity = stock.at_age("selectivity")
    f = np.array(catchability) if catchability else selectivity
    if stock.catch_equation != "pope":
        return f
    # Shares taken in mid-year add up over fleets as their F does at recent effort.
    return f * ratio(-np.expm1(-selectivity), selectivity, otherwise=1.0)


def _recent_catch(stock: AgeStock, pattern: Floats) -> float:
    """Tonnes that this pattern takes of the starting stock, when all fleets keep their effort."""
    z = stock.at_age("selectivity") + stock.at_age("m")
    exposed = stock.at_age("numbers") * stock.at_age("catch_weight") * ratio(-np.expm1(-z), z, 1.0)
    return float((pattern[: len(z)] * exposed).sum())


def _numbered(keys: list[Key]) -> dict[Key, int]:
    return {key: place for place, key in enumerate(sorted(set(keys)))}


def _column(keys: dict[Key, int], place: int) -> Places:
    return np.array([key[place] for key in keys], dtype=np.int64)
