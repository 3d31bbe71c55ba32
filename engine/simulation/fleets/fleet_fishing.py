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
from engine.simulation.fleets.quotas import Quotas
from engine.simulation.noise import Noise
from engine.simulation.populations.age import AgePopulation
from engine.simulation.populations.base import Population
from engine.simulation.track import Track

# Millions of errors are needed, and picking each from this many equally likely values is several
# times faster than drawing it. Changing the number changes every result.
_QUANTILES = 2**14


class FleetFishing(Fishing):
    """Each fleet fishes until a quota or its effort stops it. What it may not land dies too.

    It records in `track.extra`, each [managed year, ..., future]: `effort` by fleet, `catch_rate`
    by pair of the layout, and by stock the `allowed` landings and the `discards`, in tonnes.
    Where quota can move, it adds the opening `balance` by pair and which stocks are `safe`.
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
        if "transfer_share" in track.extra:
            track.extra["balance"] = np.zeros_like(track.extra["catch_rate"])
        if scenario.fleet.species_transfer:
            track.extra["safe"] = np.zeros(track.extra["allowed"].shape, dtype=bool)
            points = [stock.reference_points() for stock in scenario.stock.values()]
            self._safe_ssb = np.array([[max(each.btrigger, each.blim)] for each in points])

    def take(self, row: int, allowed: Floats) -> None:
        year, layout, extra = row - self.track.timeline.managed, self._layout, self.track.extra
        effort, rate = extra["effort"][year], extra["catch_rate"][year]
        extra["allowed"][year] = allowed
        if "safe" in extra:
            last_seen = self.track.ssb[row - self.scenario.observation.lag]
            extra["safe"][year] = (last_seen >= self._safe_ssb) & (allowed > 0)
        quotas = Quotas(self.scenario.fleet, layout, self.track, year)
        np.concatenate([stock.catchable for stock in self._stocks], out=self._biomass)
        solve_effort(
            layout,
            self._biomass,
            self._catchability.in_year(year),
            quotas.limit,
            quotas.pool,
            effort,
            rate,
            self._pressure,
        )
        pressures = np.split(self._pressure, layout.ages_of_stock[1:-1])
        for stock, pressure in zip(self._stocks, pressures, strict=True):
            stock.press(row, pressure.copy())
        settled = quotas.settle(effort[layout.pair_fleet] * rate)
        for place, discarded in zip(layout.pair_stock, settled.discards, strict=True):
            extra["discards"][year, place] += discarded
        if "balance" in extra and year + 1 < self.scenario.years:
            extra["balance"][year + 1] = settled.balance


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
