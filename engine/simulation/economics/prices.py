"""The price and the value of landings (Sánchez et al. 2019, equations S5, S13 and S18)."""

import numpy as np
from numpy.typing import ArrayLike

from engine.basics.arrays import Floats
from engine.stocks.base import Stock
from engine.stocks.market import Market
from engine.stocks.seasonal import SeasonalStock

KG_PER_TONNE = 1000
# Optional series of a seasonal stock: the catch of a management year in January to June and in
# July to December, and the SSB of the spring that lies within that year.
HALF_CATCHES = ("first_half_catch", "second_half_catch")
SPRING_SSB = "spring_ssb"


def market_of(stock: Stock) -> Market | None:
    """The market, unless the stock has none or a fixed price overrides it."""
    return stock.market if isinstance(stock, SeasonalStock) and stock.price is None else None


def has_price(stock: Stock) -> bool:
    return stock.price is not None or market_of(stock) is not None


def price(stock: Stock, half: int, tonnes: ArrayLike) -> Floats:
    """€/kg when this much is landed in January to June (half 0) or July to December (half 1)."""
    market = market_of(stock)
    if market is None:
        return np.full(np.shape(tonnes), stock.price, dtype=float)
    if half and market.second_half_price is not None:
        return np.full(np.shape(tonnes), market.second_half_price)
    log_tonnes = np.log(np.maximum(tonnes, 1 / KG_PER_TONNE))
    if market.curve == "semi-log":
        on_curve = market.a + market.b * log_tonnes
    else:
        log_price = market.a + market.b * (log_tonnes + np.log(KG_PER_TONNE))
        on_curve = np.exp(np.minimum(log_price, 100))
    premium = 0.0 if half else market.first_half_premium
    return np.asarray(np.clip(on_curve + premium, market.floor, market.ceiling))


def value(stock: Stock, half: int, tonnes: Floats) -> Floats:
    """What those landings sell for, in €."""
    return price(stock, half, tonnes) * tonnes * KG_PER_TONNE
