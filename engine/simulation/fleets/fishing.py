"""How a TAC becomes a catch when the scenario has no fleets."""

from collections.abc import Sequence

import numpy as np

from engine.basics.arrays import Floats, ratio
from engine.scenarios.scenario import Scenario
from engine.simulation.noise import Noise
from engine.simulation.populations.base import Population
from engine.simulation.track import Track


class Fishing:
    """Each TAC is caught, give or take the implementation error."""

    def __init__(
        self, scenario: Scenario, track: Track, populations: Sequence[Population], noise: Noise
    ) -> None:
        self.scenario, self.track, self.populations = scenario, track, populations
        implementation = scenario.implementation
        self._overshoot = None
        if implementation.spread or implementation.bias:
            errors = [
                noise.lognormal(
                    f"implementation of {name}",
                    scenario.years,
                    implementation.spread,
                    mean_one=True,
                )
                for name in (["all stocks"] if scenario.pooled else scenario.stock)
            ]
            self._overshoot = np.stack(errors, axis=1) * (1 + implementation.bias)
            track.extra["overshoot"] = self._overshoot

    def fish(self, row: int, tac: Floats) -> None:
        """Record the TAC [stock, future] and fish the year."""
        if row == self.track.timeline.managed:
            # Fishing before spawning is about to lower it.
            self.track.extra["starting_ssb"] = self.track.ssb[row].copy()
        if self.scenario.pooled:
            available = [population.availability(row) for population in self.populations]
            tac = tac * ratio(available, sum(available), otherwise=1 / len(available))
        self.track.tac[row] = tac
        if self._overshoot is not None:
            tac = tac * self._overshoot[row - self.track.timeline.managed]
        self.take(row, tac)

    def take(self, row: int, allowed: Floats) -> None:
        """Fish until `allowed` [stock, future] is caught."""
        for place, population in enumerate(self.populations):
            population.take(row, allowed[place])
