"""How a run is judged."""

from typing import Literal

from engine.basics.limits import MAX_YEARS
from engine.basics.parameters import Settings, parameter


class Evaluation(Settings):
    """How trajectories become the numbers in a summary."""

    last_years: int | None = parameter(
        None,
        "Years judged",
        "The summary covers this many final years. Default: every managed year.",
        unit="years",
        ge=1,
        le=MAX_YEARS,
        step=1,
    )
    status_years: int | None = parameter(
        None,
        "Years for stock status",
        "B/Bmsy covers this many final years. Default: the years judged.",
        unit="years",
        ge=1,
        le=MAX_YEARS,
        step=1,
    )
    statistic: Literal["median", "mean", "pooled-median"] = parameter(
        "median",
        "Average over futures",
        "Each future is averaged over years, then across futures. The pooled median takes all "
        "years of all futures together, as ICES reports.",
    )
    risk: Literal["risk1", "risk2", "risk3"] = parameter(
        "risk3", "Measure of risk", "The risk that the verdict is based on. ICES uses risk3."
    )
    risk_limit: float = parameter(
        0.05,
        "Risk limit",
        "The highest acceptable risk. ICES uses 5%.",
        unit="share",
        ge=0,
        le=1,
        step=0.01,
        slider=(0.01, 0.5),
    )
    unfished_risk_multiple: float = parameter(
        0.0,
        "Limit as a multiple of unfished risk",
        "Where even no fishing breaks the limit, use this multiple of that risk. 0 turns it off.",
        ge=0,
        le=10,
        step=0.5,
    )
    discount_rate: float = parameter(
        0.05,
        "Discount rate",
        "How much less a year's delay makes income worth.",
        unit="share",
        ge=0,
        le=1,
        step=0.01,
        slider=(0, 0.15),
    )
