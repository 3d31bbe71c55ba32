"""The value of landings, and the accounts of the fleets that fish a seasonal stock."""

from collections.abc import Iterator

import numpy as np

from engine.basics.arrays import Floats
from engine.measures.metrics.short_lived import median
from engine.measures.metrics.value import is_priced, present_values
from engine.measures.tables.base import Columns, crossed, percentiles, table
from engine.measures.window import Window
from engine.scenarios.scenario import Scenario
from engine.simulation.economics.accounts import Accounts, Season, accounts
from engine.simulation.economics.prices import HALF_CATCHES, SPRING_SSB
from engine.simulation.noise import Noise
from engine.simulation.track import Track
from engine.stocks.seasonal import SeasonalStock

_AVERAGED = (
    "landings",
    "effort_share",
    "revenue",
    "other_revenue",
    "landing_fees",
    "shared_costs",
    "crew_share",
    "vessel_share",
    "owner_costs",
    "cash_flow",
    "break_even_revenue",
)


def has_accounts(scenario: Scenario) -> bool:
    return any(isinstance(s, SeasonalStock) and s.fleets for s in scenario.stock.values())


@table("value", is_priced)
def value(scenario: Scenario, track: Track) -> Columns:
    """The median and the percentiles of the discounted value of landings."""
    window = Window.judged(scenario, track)
    spread = percentiles("discounted_value", present_values(window)[:, 0])
    return crossed({"stock": window.stocks}, spread)


@table("fleets", has_accounts)
def fleets(scenario: Scenario, track: Track) -> Columns:
    """Each fleet's mean year over the years judged, in tonnes and euros."""
    rows = list(_fleet_rows(Window.judged(scenario, track)))
    return {name: [row[name] for row in rows] for name in rows[0]}


def _fleet_rows(window: Window) -> Iterator[dict[str, object]]:
    scenario, track, rows = window.scenario, window.track, window.rows
    noise = Noise(scenario.seed, range(scenario.iterations))

    def uncertain(source: str, mean: float, cv: float) -> Floats:
        draws = noise.normal(source, scenario.years)[window.managed_rows]
        return np.maximum(0.0, mean + mean * cv * draws)

    for place, (stock_name, stock) in enumerate(scenario.stock.items()):
        if not (isinstance(stock, SeasonalStock) and stock.fleets):
            continue
        ssbs = (track.optional[SPRING_SSB][rows, place], track.ssb[rows, place])
        seasons = [
            Season.of(stock, half, track.optional[name][rows, place], ssbs[half])
            for half, name in enumerate(HALF_CATCHES)
        ]
        for name, fleet in stock.fleets.items():
            fuel = uncertain(f"fuel of {name}", fleet.fuel, fleet.fuel_cv)
            fixed = uncertain(f"fixed costs of {name}", fleet.fixed_costs, fleet.fixed_cv)
            labels = {"fleet": name, "stock": stock_name, "vessels": fleet.vessels}
            yield {**labels, **_summary(accounts(fleet, seasons, fuel, fixed))}


def _summary(books: Accounts) -> dict[str, float]:
    spread = percentiles("cash_flow", books.cash_flow.ravel())
    # Closed years sell nothing, so they count only if there are no others.
    pays = np.isfinite(books.break_even_quota)
    fished = pays & (books.landings > 0)
    quotas = books.break_even_quota[fished if fished.any() else pays]
    row = {name: getattr(books, name).mean() for name in _AVERAGED} | {
        "cash_flow_p05": spread["cash_flow_p05"],
        "cash_flow_p95": spread["cash_flow_p95"],
        "p_loss": (books.cash_flow < 0).mean(),
        "break_even_quota": median(quotas) if quotas.size else np.nan,
        "p_below_break_even": (books.landings < books.break_even_quota).mean(),
        "p_no_break_even": 1 - pays.mean(),
        "p_overstretched": books.overstretched.mean(),
    }
    return {name: float(found) for name, found in row.items()}
