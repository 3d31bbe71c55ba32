"""The closed loop. Every study runs through it."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from engine.basics.errors import InputError
from engine.basics.workers import threads
from engine.scenarios.files import preset, preset_names
from engine.scenarios.keys import with_values
from engine.scenarios.scenario import Scenario
from engine.simulation.fleets.fishing import Fishing
from engine.simulation.fleets.fleet_fishing import FleetFishing
from engine.simulation.management import Manager
from engine.simulation.noise import Noise
from engine.simulation.observation import Observer
from engine.simulation.populations import population_class
from engine.simulation.populations.base import Setting
from engine.simulation.track import Track, joined

# Futures in one pass of the loop. With fewer, NumPy's calls are so short that threads spend
# their time passing the interpreter lock. With more, the arrays leave the processor's cache.
CHUNK = 16_000

# Settings that reach the kernels that no preset does.
_BEYOND_THE_PRESETS: list[tuple[str, dict[str, str]]] = [
    ("halibut-sporadic", {"observation.forecast": "short-term"}),
    ("species-mid-mid", {"stock.slow.time": "continuous"}),
]

Variants = dict[str, list[float]]


def closed_loop(
    scenario: Scenario,
    iterations: range,
    variants: Variants | None = None,
    fished_by: Callable[..., Fishing] | None = None,
) -> Track:
    """Simulate some iterations.

    `variants` gives equally long lists of values for stackable rule parameters. The futures are
    then all the iterations of the first variant, all those of the second, and so on.
    `fished_by` replaces the way in which advice becomes a catch.
    """
    stacked = {
        name: np.repeat(values, len(iterations)) for name, values in (variants or {}).items()
    }
    copies = max((len(values) for values in (variants or {}).values()), default=1)
    noise = Noise(scenario.seed, iterations, copies)
    kinds = [population_class(stock.model) for stock in scenario.stock.values()]
    optional = set().union(*(kind.optional_series(scenario) for kind in kinds))
    track = Track.empty(scenario, noise.futures, optional)
    timeline = track.timeline
    populations = [
        kind(Setting(name, scenario, timeline, noise, track.of_stock(place)))
        for place, (name, kind) in enumerate(zip(scenario.stock, kinds, strict=True))
    ]

    for row in range(timeline.simulated, timeline.managed):
        for population, stock in zip(populations, scenario.stock.values(), strict=True):
            population.begin_year(row)
            population.fish_at(row, stock.lead_in_f)

    observer = Observer(scenario, track, populations, noise)
    manager = Manager(
        scenario.rule.model_copy(update=stacked), observer, keep_decisions=not stacked
    )
    fished_by = fished_by or (FleetFishing if scenario.fleets else Fishing)
    fishing = fished_by(scenario, track, populations, noise)
    for row in range(timeline.managed, timeline.rows):
        for population in populations:
            population.begin_year(row)
        fishing.fish(row, manager.set_tac(row))

    # A comparison with NaN is false, so a broken run would otherwise look safe.
    if not np.isfinite(track.ssb[-1].sum() + track.tac[-1].sum()):
        raise InputError("These settings make the stock or the TAC grow without bound.")
    return replace(track, random=noise.used)


def simulate(scenario: Scenario, *, chunk: int = CHUNK, threaded: bool = True) -> Track:
    """Simulate every iteration. The result does not depend on `chunk` or on threads."""
    everything = range(scenario.iterations)
    chunks = [everything[start : start + chunk] for start in everything[::chunk]]
    each = threads().map if threaded and len(chunks) > 1 else map
    return joined(list(each(partial(closed_loop, scenario), chunks)))


def warm_up() -> None:
    """Compile or load every kernel, so that no visitor waits for it."""
    for name in preset_names():
        scenario = preset(name)
        closed_loop(scenario.model_copy(update={"years": min(3, scenario.years)}), range(2))
    for name, settings in _BEYOND_THE_PRESETS:
        closed_loop(with_values(preset(name), {"years": 3, **settings}), range(2))
