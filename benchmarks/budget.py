"""How well a run's cost is foreseen, and what a refusal of bad input costs."""

import re
import tempfile
import tracemalloc
from functools import partial
from pathlib import Path

import hcr_explorer as hcr
from benchmarks.measuring import Figure, best_seconds, peak_megabytes
from engine.basics.limits import MAX_SCENARIO_BYTES
from engine.runs.cost import run_cost
from engine.runs.results import compute
from engine.scenarios.files import preset_names


def measure() -> list[Figure]:
    times, memories = [], []
    for name in preset_names():
        scenario = hcr.load(name, {"iterations": 3000})
        cost = run_cost(scenario)
        times.append(best_seconds(partial(compute, scenario), repeats=2) / cost.seconds)
        tracemalloc.start()
        compute(scenario)
        memories.append(tracemalloc.get_traced_memory()[1] / 1e6 / cost.megabytes)
        tracemalloc.stop()
    return [
        Figure("Time against its estimate, lowest", min(times), "times"),
        Figure("Time against its estimate, highest", max(times), "times"),
        Figure("Memory against its estimate, lowest", min(memories), "times"),
        Figure("Memory against its estimate, highest", max(memories), "times", at_most=1.25),
        *_refusal(),
    ]


def _refusal() -> list[Figure]:
    """Each figure is that of a whole command, against the same for a sound scenario."""
    sound = hcr.show("north-sea-cod")
    flat = "recent_numbers = [" + "1," * ((MAX_SCENARIO_BYTES - len(sound)) // 2) + "]"
    misshapen = re.sub(r"(?ms)^recent_numbers = \[.*?^\]", flat, sound)
    found = []
    with tempfile.TemporaryDirectory() as folder:
        for text in (sound, misshapen):
            (file := Path(folder, "scenario.toml")).write_text(text, encoding="utf-8")
            code = "import contextlib, hcr_explorer as h\nwith contextlib.suppress(h.InputError):"
            load = partial(peak_megabytes, f"{code} h.load({str(file)!r})")
            found.append((best_seconds(load, repeats=2), load()))
    (seconds, megabytes), (bad_seconds, bad_megabytes) = found
    name = "Refusing a 5 MB scenario with a misshapen list"
    return [
        Figure(f"{name}: time", bad_seconds / seconds, "times", at_most=3),
        Figure(f"{name}: memory", bad_megabytes / megabytes, "times", at_most=2),
    ]
