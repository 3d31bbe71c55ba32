"""What the landings are worth, for any stock with a price."""

import numpy as np

from engine.basics.arrays import Floats
from engine.measures.metrics.base import metric
from engine.measures.metrics.landings import landed
from engine.measures.metrics.short_lived import median
from engine.measures.window import Window
from engine.scenarios.scenario import Scenario
from engine.simulation.economics.prices import HALF_CATCHES, has_price, market_of, value


def is_priced(scenario: Scenario) -> bool:
    return any(map(has_price, scenario.stock.values()))


def present_values(window: Window) -> Floats:
    """Equation S18 of Sánchez et al. (2019), [stock, variant, iteration].

    A stock with no price has NaN, and is left out of the total.
    """
    track, rows, managed = window.track, window.rows, window.managed_rows
    rate = window.scenario.evaluation.discount_rate
    discounts = (1 + rate) ** -np.arange(managed.start + 1.0, managed.stop + 1)
    sold, worth = landed(window), np.full(track.catch.shape[1:], np.nan)
    for place, stock in enumerate(window.scenario.stock.values()):
        if market_of(stock):
            first, second = (track.optional[name][rows, place] for name in HALF_CATCHES)
            yearly = value(stock, 0, first) + value(stock, 1, second)
        elif has_price(stock):
            yearly = value(stock, 0, sold[:, place])
        else:
            continue
        worth[place] = (yearly * discounts[:, None]).sum(0)
    if window.several:
        worth = np.vstack([worth, np.nansum(worth, axis=0)])
    return np.asarray(window.by_variant(worth))


@metric("Discounted value of landings", "€", "higher", is_priced)
def discounted_value(window: Window) -> Floats:
    """What the landings of the years judged are worth at the start of management, in the median
    future. Discards earn nothing, and costs are not deducted."""
    return median(present_values(window))
