"""The years before an age-structured simulation starts."""

import numpy as np

from engine.basics.arrays import Floats, baranov_share, ratio
from engine.stocks.age import AgeStock


def recent_years(stock: AgeStock, count: int) -> tuple[Floats, Floats]:
    """Numbers and F [year, age] for the last years. Unknown years repeat the first known one."""
    f = stock.at_age("selectivity")
    if stock.history and stock.history.fbar:
        f = f * stock.history.fbar[-1] / stock.recent_fbar
    numbers, f = np.array(stock.recent_numbers or [stock.numbers]), np.array(stock.recent_f or [f])
    years = np.maximum(0, np.arange(len(numbers) - count, len(numbers)))
    return numbers[years], f[years]


def past_series(stock: AgeStock) -> dict[str, Floats]:
    """The assessed history, with its gaps filled from the numbers at age."""
    numbers, f = recent_years(stock, max(1, len(stock.recent_numbers)))
    m, weight = stock.at_age("m"), stock.at_age("stock_weight")
    early_deaths = f * stock.at_age("f_before_spawning") + m * stock.at_age("m_before_spawning")
    series = {
        "ssb": (numbers * np.exp(-early_deaths)) @ (stock.at_age("maturity") * weight),
        "index": numbers @ weight,
        "recruitment": numbers[:, 0],
        "catch": (numbers * baranov_share(f, m)) @ stock.at_age("catch_weight"),
        "f": f[:, stock.fbar_slice].mean(axis=1),
    }
    if stock.length:
        caught = numbers * baranov_share(f + 1e-9 * stock.at_age("selectivity"), m)
        series["mean_length"] = ratio(caught @ stock.at_age("length"), caught.sum(axis=1))
    if history := stock.history:
        ssb = np.array(history.ssb)
        series["index"] = ssb * ratio(series["index"][-1], series["ssb"][-1], otherwise=1.0)
        given = {
            "ssb": history.ssb,
            "index": history.biomass,
            "recruitment": history.recruitment,
            "catch": history.catch,
            "f": history.fbar,
        }
        series |= {name: np.array(values) for name, values in given.items() if values}
    return series
