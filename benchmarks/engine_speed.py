"""The speed of a sweep, and how time and memory grow with its size."""

import subprocess
import sys
from itertools import count

import numpy as np

from benchmarks.measuring import ROOT, Figure, baseline_seconds, best_seconds, peak_megabytes
from engine.runs.sweep import sweep
from engine.scenarios.files import preset, preset_names
from engine.scenarios.keys import with_values
from engine.scenarios.scenario import Scenario

# A new seed for every run, so that none is answered from the cache.
_SEEDS = count(1000)


def _sweep_seconds(scenario: Scenario, targets: int, triggers: int, repeats: int = 5) -> float:
    grid = {
        "rule.ftarget": np.linspace(0.01, 0.4, targets).tolist(),
        "rule.btrigger": np.linspace(45_000, 112_500, triggers).tolist(),
    }
    return best_seconds(lambda: sweep(with_values(scenario, {"seed": next(_SEEDS)}), grid), repeats)


def _sweep_megabytes(cells: int) -> float:
    grid = f"{{'rule.ftarget': [0.4 * i / {cells} for i in range({cells})]}}"
    return peak_megabytes(f"import hcr_explorer as h; h.sweep('halibut-sporadic', {grid})")


def _run_megabytes(name: str) -> float:
    return peak_megabytes(f"import hcr_explorer as h; h.run('{name}', {{'iterations': 10_000}})")


def measure() -> list[Figure]:
    halibut, baseline = preset("halibut-sporadic"), baseline_seconds()
    figures = [
        Figure("Plain NumPy loop: 1,000 iterations, 100 years, 40 ages", baseline * 1e3, "ms")
    ]
    for rule in ("ices", "escapement"):
        cell = _sweep_seconds(with_values(halibut, {"rule.name": rule}), 20, 7) / 140
        name = f"Sweep of 140 cells under `{rule}`, per iteration, against that loop"
        figures.append(Figure(name, baseline / cell, "times faster", at_least=6))
    small = _sweep_seconds(halibut, 8, 4)
    more_iterations = _sweep_seconds(with_values(halibut, {"iterations": 10_000}), 8, 4)
    list_command = [sys.executable, "-m", "hcr_explorer", "list"]
    listing = best_seconds(lambda: subprocess.check_output(list_command, cwd=ROOT), repeats=2)
    largest, heaviest = max((_run_megabytes(name), name) for name in preset_names())
    return [
        *figures,
        Figure("Ten times the cells", _sweep_seconds(halibut, 80, 4) / small, "times", at_most=11),
        Figure("Ten times the iterations", more_iterations / small, "times", at_most=11),
        Figure(
            "Memory of a sweep of 3,200 cells against 320",
            # Fewer cells make too few tasks for the threads to reach their peak together.
            _sweep_megabytes(3200) / _sweep_megabytes(320),
            "times",
            at_most=1.1,
        ),
        Figure(
            f"Memory of 10,000 iterations, worst preset (`{heaviest}`)", largest, "MB", at_most=1000
        ),
        Figure("`hcr-explorer list`, from start to finish", listing, "s"),
    ]
