"""A fleet's effort, income and costs (Sánchez et al. 2019, equations S3 and S7 to S12).

Arrays are [year, iteration], in tonnes and euros for the whole fleet.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from engine.basics.arrays import Flags, Floats, ratio
from engine.simulation.economics.prices import KG_PER_TONNE, price
from engine.stocks.market import Vessels
from engine.stocks.seasonal import SeasonalStock


@dataclass(frozen=True)
class Season:
    """One half of the management year, for the whole fishery."""

    half: int
    share_of_tac: float
    landings: Floats
    ssb: Floats
    price: Floats  # €/kg

    @classmethod
    def of(cls, stock: SeasonalStock, half: int, landings: Floats, ssb: Floats) -> Self:
        # Nothing is sold during a closure, but a break-even quota still needs a price.
        share = stock.half_shares[half]
        sold = np.where(landings > 0, landings, share * stock.equilibrium().msy)
        return cls(half, share, landings, ssb, price(stock, half, sold))


@dataclass(frozen=True)
class Accounts:
    landings: Floats
    effort_share: Floats  # of the fleet's year, spent on this stock
    overstretched: Flags  # its share of the catch would take more time than it has
    revenue: Floats
    other_revenue: Floats
    landing_fees: Floats
    shared_costs: Floats
    crew_share: Floats
    vessel_share: Floats
    owner_costs: Floats
    cash_flow: Floats
    break_even_revenue: Floats  # from all species, for a cash flow of zero
    break_even_quota: Floats  # infinite where a tonne costs more to catch than it earns


def accounts(fleet: Vessels, seasons: list[Season], fuel: Floats, fixed: Floats) -> Accounts:
    """`fuel` and `fixed` are one vessel's costs in each year."""
    landings, effort, revenue, other_revenue = np.zeros((4, *fuel.shape))
    overstretched = np.zeros(fuel.shape, dtype=bool)
    for season in seasons:
        landed = fleet.catch_share[season.half] * season.landings
        needed = ratio(landed, fleet.catchability * fleet.vessels * season.ssb)
        busy = np.minimum(needed, 1.0)
        overstretched |= needed > 1
        landings += landed
        effort += busy / 2
        revenue += landed * season.price * KG_PER_TONNE
        other_landed = fleet.vessels * fleet.other_catch / 2 * (1 - busy)
        other_revenue += other_landed * (fleet.other_price[season.half] * KG_PER_TONNE)

    # One vessel's costs for a year at sea, and those it has even in port.
    shared = fleet.bait + fleet.ice + fleet.food + fuel * fleet.fuel_shared
    shared += fleet.social_security * fleet.social_security_shared
    unshared = fuel * (not fleet.fuel_shared)
    standing = fleet.vessels * (fixed + fleet.social_security * (not fleet.social_security_shared))

    at_sea = fleet.vessels * (1.0 if fleet.other_catch else effort)
    shared_costs, owner_costs = at_sea * shared, at_sea * unshared + standing
    gross = revenue + other_revenue
    fees = fleet.landing_fee * gross
    to_share = gross - fees - shared_costs
    # A crew earns nothing from a year that loses money, but does not pay for it.
    crew_share = (1 - fleet.owner_share) * np.maximum(to_share, 0.0)
    vessel_share = to_share - crew_share
    margin = _margin(fleet, seasons, fleet.owner_share * shared + unshared)
    return Accounts(
        landings=landings,
        effort_share=effort,
        overstretched=overstretched,
        revenue=revenue,
        other_revenue=other_revenue,
        landing_fees=fees,
        shared_costs=shared_costs,
        crew_share=crew_share,
        vessel_share=vessel_share,
        owner_costs=owner_costs,
        cash_flow=vessel_share - owner_costs,
        break_even_revenue=(owner_costs / fleet.owner_share + shared_costs)
        / (1 - fleet.landing_fee),
        break_even_quota=ratio(standing, margin, otherwise=np.inf),
    )


def _margin(fleet: Vessels, seasons: list[Season], cost_at_sea: Floats) -> Floats:
    """Price less average variable cost: what the owner keeps of one tonne, in €."""
    weights = [season.share_of_tac * fleet.catch_share[season.half] for season in seasons]
    kept = fleet.owner_share * (1 - fleet.landing_fee) * KG_PER_TONNE
    margins = [
        kept * season.price - cost_at_sea / 2 / (fleet.catchability * season.ssb + 1e-100)
        for season in seasons
    ]
    return ratio(sum(w * margin for w, margin in zip(weights, margins, strict=True)), sum(weights))
