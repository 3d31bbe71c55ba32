"""Time and memory of the multi-fleet case, and how time grows with stocks and fleets."""

from functools import partial

from benchmarks.measuring import Figure, baseline_seconds, best_seconds, peak_megabytes
from engine.conditioning.fleets_from_catches import fleets_from_catches
from engine.runs.results import compute
from engine.scenarios.files import preset
from engine.scenarios.keys import with_values
from engine.scenarios.scenario import Scenario

PRESET = "biscay-multi-fleet"
SLOWEST = {"fleet.stop": "last-quota", "fleet.catchability": "by-year-and-stock"}


def measure() -> list[Figure]:
    usual, small = preset(PRESET), _seconds(_fishery(3, 10))
    figures = [
        Figure(
            f"Multi-fleet, {name}: 1,000 iterations against the NumPy loop",
            _seconds(scenario) / baseline_seconds(),
            "times",
            at_most=15,
        )
        for name, scenario in (("as preset", usual), ("slowest case", with_values(usual, SLOWEST)))
    ]
    figures += [
        Figure(f"Multi-fleet: memory at {count:,} iterations", _memory(count), "MB", at_most=most)
        for count, most in ((1000, 500), (10_000, 1000))
    ]
    return figures + [
        Figure(f"Time with ten times the {what}", _seconds(larger) / small, "times", at_most=11)
        for what, larger in (("stocks", _fishery(30, 10)), ("fleets", _fishery(3, 100)))
    ]


def _seconds(scenario: Scenario) -> float:
    return best_seconds(partial(compute, scenario))


def _memory(iterations: int) -> float:
    return peak_megabytes(
        "from engine.scenarios.keys import with_values\n"
        "from engine.runs.results import compute\n"
        "from engine.scenarios.files import preset\n"
        f"compute(with_values(preset({PRESET!r}), {SLOWEST | {'iterations': str(iterations)}}))"
    )


def _fishery(stocks: int, fleets: int) -> Scenario:
    """Copies of the Biscay stocks, with every fleet catching them all."""
    biscay = list(preset(PRESET).stock.values())
    copies = {f"stock {n}": biscay[n % len(biscay)] for n in range(stocks)}
    catches = {(f"fleet {n}", "all", stock): 1.0 + n for n in range(fleets) for stock in copies}
    made = fleets_from_catches(catches, copies, small_share=0)
    return with_values(preset(PRESET), {"stock": copies, "fleets": made})
