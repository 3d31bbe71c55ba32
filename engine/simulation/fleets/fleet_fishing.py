"""How TACs become catches when fleets catch several stocks together."""

from collections.abc import Sequence
from functools import cache
from statistics import NormalDist

import numpy as np

from engine.basics.arrays import Floats
from engine.basics.compiled import kernel
from engine.scenarios.scenario import Scenario
from engine.simulation.fleets.effort import solve_effort
from engine.simulation.fleets.fishing import Fishing
from engine.simulation.fleets.layout import Part, lay_out
from engine.simulation.fleets.outcomes import excess
from engine.simulation.noise import Noise
from engine.simulation.populations.age import AgePopulation
from engine.simulation.populations.base import Population
from engine.simulation.track import Track

# Millions of errors are needed, and picking each from this many equally likely values is several
# times faster than drawing it. Changing the number changes every result.
_QUANTILES = 2**14


class FleetFishing(Fishing):
    """Each fleet fishes until its first or last quota is caught. The excess is discarded and dies.

    It records in `track.extra`, each [managed year, ..., future]: `effort` by fleet, `catch_rate`
    by pair of the layout, and by stock the `allowed` landings and the `discards`, in tonnes.
    """

    def __init__(
        self, scenario: Scenario, track: Track, populations: Sequence[Population], noise: Noise
    ) -> None:
        super().__init__(scenario, track, populations, noise)
        self._stocks = [stock for stock in populations if isinstance(stock, AgePopulation)]
        self._layout, parts = lay_out(scenario)
        self._catchability = Catchability(scenario, parts, noise)
        self._biomass, self._pressure = np.empty((2, len(self._layout.m), noise.futures))
        for name, count in {
            "effort": len(scenario.fleets),
            "catch_rate": len(self._layout.pair_stock),
            "allowed": len(scenario.stock),
            "discards": len(scenario.stock),
        }.items():
            track.extra[name] = np.zeros((scenario.years, count, noise.futures))

    def take(self, row: int, allowed: Floats) -> None:
        year, layout, extra = row - self.track.timeline.managed, self._layout, self.track.extra
        effort, rate = extra["effort"][year], extra["catch_rate"][year]
        extra["allowed"][year] = allowed
        np.concatenate([stock.catchable for stock in self._stocks], out=self._biomass)
        solve_effort(
            layout,
            self._biomass,
            self._catchability.in_year(year),
            extra["allowed"][year],
            self.scenario.fleet.stop == "last-quota",
            effort,
            rate,
            self._pressure,
        )
        pressures = np.split(self._pressure, layout.ages_of_stock[1:-1])
        for stock, pressure in zip(self._stocks, pressures, strict=True):
            stock.press(row, pressure.copy())
        if self.scenario.fleet.stop == "last-quota":
            catch = effort[layout.pair_fleet] * rate
            quota = allowed[layout.pair_stock] * layout.quota_share[:, None]
            for place, discarded in zip(layout.pair_stock, excess(catch, quota), strict=True):
                extra["discards"][year, place] += discarded


class Catchability:
    """The four scenarios of Garcia et al. Every error is lognormal with median one."""

    def __init__(self, scenario: Scenario, parts: list[Part], noise: Noise) -> None:
        varies = scenario.fleet.catchability
        sigma = float(np.sqrt(np.log1p(scenario.fleet.catchability_cv**2)))
        years = scenario.years if varies == "by-year-and-stock" else 1
        links = len({part.link for part in parts})
        self._by_link = np.zeros((years, links, noise.futures))
        by_stock = sigma > 0 and varies.endswith("stock")
        errors = np.exp(sigma * _normal_quantiles()) if by_stock else np.ones(1)
        draws = np.zeros((years, noise.futures))
        for part in parts:
            if by_stock:
                draws = noise.uniform(f"catchability of {part.name}", years)
            _add_drawn(draws, errors, part.amount, self._by_link, part.link)
        self._by_year = None
        if varies == "by-year":
            self._by_year = noise.lognormal("catchability", scenario.years, sigma)

    def in_year(self, year: int) -> Floats:
        """[link, future]."""
        values = self._by_link[min(year, len(self._by_link) - 1)]
        return np.asarray(values if self._by_year is None else values * self._by_year[year])


@cache
def _normal_quantiles() -> Floats:
    middles = (np.arange(_QUANTILES) + 0.5) / _QUANTILES
    return np.array(list(map(NormalDist().inv_cdf, middles.tolist())))


@kernel
def _add_drawn(draws: Floats, errors: Floats, amount: float, by_link: Floats, link: int) -> None:
    """Add `amount` times the error that each uniform draw [year, future] picks."""
    for year in range(len(draws)):
        for i in range(draws.shape[1]):
            by_link[year, link, i] += amount * errors[int(draws[year, i] * len(errors))]
