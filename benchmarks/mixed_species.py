"""The mixed-species loop with its metrics: against plain NumPy, and as species are added."""

from functools import partial

from benchmarks.measuring import Figure, baseline_seconds, best_seconds
from engine.measures.summary import summarise
from engine.measures.window import Window
from engine.scenarios.files import preset
from engine.scenarios.keys import with_values
from engine.scenarios.scenario import Scenario
from engine.simulation.loop import simulate


def _with_species(count: int, pooled: bool) -> Scenario:
    scenario = preset("species-high-low")
    kinds = list(scenario.stock.values())
    stocks = {f"species {place}": kinds[place % len(kinds)] for place in range(count)}
    return with_values(scenario, {"stock": stocks, "observation.pooled": pooled})


def _summary(scenario: Scenario) -> None:
    summarise(Window.judged(scenario, simulate(scenario)))


def measure() -> list[Figure]:
    figures = []
    for pooled, data in ((True, "pooled data"), (False, "data by species")):
        few, many = (
            best_seconds(partial(_summary, _with_species(count, pooled)), repeats)
            for count, repeats in ((3, 30), (30, 8))
        )
        figures += [
            Figure(
                f"Three species, {data}: 1,000 iterations with metrics",
                few / baseline_seconds(),
                "of the NumPy loop's time",
                at_most=1,
            ),
            # Linear cost is 10. The margin is for arrays that outgrow the processor's cache.
            Figure(f"Thirty species against three, {data}", many / few, "times", at_most=12),
        ]
    return figures
