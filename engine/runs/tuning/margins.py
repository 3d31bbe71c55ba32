"""How far inside a limit an estimate must be for the limit to hold with other luck too."""

import math
from collections.abc import Sequence
from statistics import NormalDist

from engine.measures.metrics import METRICS
from engine.measures.summary import Row
from engine.runs.tuning.goal import Limit

# The run that a tuned rule must pass on any new seed, unless its scenario has more iterations.
USUAL_ITERATIONS = 1000
# Standard errors of room. The first is that of the verdict, which is then "within the limit".
SEARCHING, CONFIRMING = NormalDist().inv_cdf(0.975), NormalDist().inv_cdf(0.95)
# For a metric that is no probability, the relative standard error at the usual iterations. It is
# about that of catch and ICV in the long-lived stock.
_RELATIVE_ERROR = 0.02


def is_exact(rows: Sequence[Row]) -> bool:
    """Whether the runs had no luck in them."""
    return all(row["risk_low"] == row["risk_high"] for row in rows)


def excess(
    limit: Limit, rows: Sequence[Row], iterations: int, errors: float, run_length: int
) -> tuple[float, Row]:
    """By how much the worst row passes the limit less `errors` standard errors, and that row.

    The rows come from `iterations` futures. The errors are those of a run of `run_length`.
    """
    draws = max(run_length, USUAL_ITERATIONS)
    found = []
    for row in limit.rows_bound(rows):
        value, bound = row[limit.metric], limit.bound_for(row)
        if is_exact([row]):
            error = 0.0
        elif METRICS[limit.metric].unit == "share" and limit.metric != "icv":
            error = math.sqrt(bound * (1 - bound) / draws / _worth(limit, row, iterations))
        else:
            error = abs(bound) * _RELATIVE_ERROR * math.sqrt(USUAL_ITERATIONS / draws)
        if limit.at_least:
            over = bound + errors * error - value
        else:
            over = value - max(bound - errors * error, min(bound, 0.0))
        found.append((math.inf if math.isnan(over) else over, row))
    return max(found, key=lambda pair: pair[0])


def _worth(limit: Limit, row: Row, iterations: int) -> float:
    """The independent draws in one future. An average over years has more than one."""
    risk, high = row["risk"], row["risk_high"]
    if limit.metric != "risk1" or risk != row["risk1"] or high <= risk:
        return 1.0
    # Wilson's interval, solved for the number of draws.
    return float(max(1.0, SEARCHING**2 * high * (1 - high) / (high - risk) ** 2 / iterations))
