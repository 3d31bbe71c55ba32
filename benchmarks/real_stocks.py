"""Reference points against EqSim's time and results, and the cost of a stock's uncertainty."""

import time
import warnings
from collections.abc import Callable
from functools import partial

import hcr_explorer as hcr
from benchmarks.measuring import ROOT, Figure
from engine.scenarios.scenario import Scenario
from engine.simulation.loop import closed_loop
from tests.support.eqsim import eqsim_scenario

_EQSIM_RUNS = ROOT.parent / "shared" / "reference" / "eqsim"
_EQSIM_CPU_SECONDS = 79  # as recorded for one stock
_CERTAIN = {
    "stock.recruitment.draw_curves": False,
    "stock.variation": None,
    "stock.landed_share": None,
    "observation.spread": 0,
}


def measure() -> list[Figure]:
    passes = [partial(_one_pass, hcr.load("north-sea-cod", keys)) for keys in ({}, _CERTAIN)]
    with_all, without = (min(_cpu_seconds(work) for _ in range(4)) for work in passes)
    figures = [
        Figure(
            "A sweep of cod with its uncertainty", with_all / without, "times without", at_most=3
        )
    ]
    warnings.simplefilter("ignore", UserWarning)
    scenarios = {"north-sea-cod": hcr.load("north-sea-cod")}
    expected = {}
    for record in sorted(_EQSIM_RUNS.glob("*/expected.json")):
        name = record.parent.name
        scenarios[name], expected[name] = eqsim_scenario(record.parent)
    for name, scenario in scenarios.items():
        hcr.reference_points(scenario, {"iterations": 2})  # loads the kernels
        share = _cpu_seconds(partial(hcr.reference_points, scenario)) / _EQSIM_CPU_SECONDS
        figures.append(
            Figure(f"Reference points of {name}", share, "of EqSim's time", at_most=0.05)
        )
        if name in expected:
            found = hcr.reference_points(scenario).iloc[0]
            worst = max(abs(found[point] / f - 1) for point, f in expected[name].items())
            figures.append(Figure("Their largest gap from EqSim's", 100 * worst, "%", at_most=6))
    return figures


def _one_pass(scenario: Scenario) -> object:
    targets = [0.2 + step / 50 for step in range(16)]
    return closed_loop(scenario, range(scenario.iterations), {"ftarget": targets})


def _cpu_seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start
