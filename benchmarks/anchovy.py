"""The anchovy presets at 1,000 iterations, against the plain NumPy loop."""

from functools import partial

from benchmarks.measuring import Figure, baseline_seconds, best_seconds
from engine.measures.summary import summarise
from engine.measures.window import Window
from engine.runs.results import compute
from engine.scenarios.files import preset
from engine.scenarios.scenario import Scenario
from engine.simulation.loop import simulate


def measure() -> list[Figure]:
    figures = []
    for name in ("anchovy-2008", "anchovy-2014"):
        for what, work, limit in (("metrics", _with_metrics, 1.0), ("every table", compute, None)):
            ratio = best_seconds(partial(work, preset(name)), repeats=20) / baseline_seconds()
            figures.append(
                Figure(f"{name} with {what}", ratio, "of the NumPy loop's time", at_most=limit)
            )
    return figures


def _with_metrics(scenario: Scenario) -> object:
    return summarise(Window.judged(scenario, simulate(scenario)))
