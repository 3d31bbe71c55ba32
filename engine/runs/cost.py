"""What a run will take, known before it starts.

The rates are measured on the presets, on one core of the machine in docs/performance.md. They hold
to a factor of two or three, which `benchmarks/budget.py` checks.
"""

from dataclasses import dataclass
from typing import NamedTuple

from engine.scenarios.scenario import Scenario
from engine.simulation.populations.age_draws import needs_each_age
from engine.simulation.track import Timeline
from engine.stocks.age import AgeStock
from engine.stocks.base import Stock
from engine.stocks.curve_fitting import draws_curves
from engine.stocks.seasonal import SeasonalStock


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float
    scenario: Scenario

    @property
    def size(self) -> str:
        """The settings that make it so large, for a message."""
        scenario = self.scenario
        lead_in = f" after a lead-in of {scenario.lead_in}" * (scenario.lead_in > scenario.years)
        stocks = f" of {len(scenario.stock)} stocks" * (len(scenario.stock) > 1)
        return f"{scenario.iterations:,} futures over {scenario.years:,} years{lead_in}{stocks}"


class _Part(NamedTuple):
    microseconds: float  # for each future
    bytes: float  # for each future
    shared_microseconds: float = 0.0


def run_cost(scenario: Scenario, copies: int = 1, *, tables: bool = True) -> Cost:
    """Of one pass with so many settings side by side. A sweep makes summaries, and no `tables`."""
    years = scenario.years + scenario.lead_in
    rows = Timeline.of(scenario).rows
    parts = [_loop(scenario, years, rows, tables), _fleets(scenario, years)]
    parts += [_stock(scenario, stock, years, rows) for stock in scenario.stock.values()]
    time, memory, shared = map(sum, zip(*parts, strict=True))
    futures = scenario.iterations * copies
    return Cost((shared + futures * time) / 1e6, futures * memory / 1e6, scenario)


def _loop(scenario: Scenario, years: int, rows: int, tables: bool) -> _Part:
    stocks, measured = len(scenario.stock), years if tables else scenario.years_judged
    memory = 56 * rows * stocks + 90 * measured * (stocks + (stocks > 1))
    return _Part(years * stocks * (0.25 if tables else 0.04), memory, 150 * years * stocks)


def _stock(scenario: Scenario, stock: Stock, years: int, rows: int) -> _Part:
    if isinstance(stock, SeasonalStock):
        return _Part(0.4 * years, years * (100 + 40 * len(stock.fleets)))
    if not isinstance(stock, AgeStock):
        continuous = getattr(stock, "time", "") == "continuous"
        return _Part(years * (4 if continuous else 0.05), 30 * years)
    ages, resampling = len(stock.numbers), 10_000 * draws_curves(stock.recruitment)
    forecast = scenario.observation.lag * (scenario.observation.forecast == "short-term")
    few_groups = 4 * len({*stock.m, *stock.selectivity}) <= ages
    if few_groups and not (forecast or scenario.fleets or needs_each_age(stock)):
        return _Part(0, 16 * ages, resampling)
    time = 0.012 * years * ages * (1 + forecast)
    draws = 24 * rows * needs_each_age(stock)
    return _Part(time, ages * (200 + 25 * forecast) + draws, resampling + 80 * years * forecast)


def _fleets(scenario: Scenario, years: int) -> _Part:
    if not scenario.fleets:
        return _Part(0, 0)
    caught = [
        (name, stock, len(values))
        for name, fleet in scenario.fleets.items()
        for metier in fleet.metiers.values()
        for stock, values in metier.catchability.items()
    ]
    pairs = len({(fleet, stock) for fleet, stock, _ in caught})
    own_patterns = [ages for *_, ages in caught if ages > 1]
    moves_quota = bool(scenario.fleet.species_transfer or scenario.tac.transfer)
    time = 1 + 0.008 * sum(own_patterns) + pairs * (0.25 if moves_quota else 0.07)
    drawn_years = years if scenario.fleet.catchability == "by-year-and-stock" else 2
    memory = 8 * years * (len(scenario.fleets) + 2 * pairs) + 8 * drawn_years * len(own_patterns)
    return _Part(years * time, memory + 100 * pairs, years * (300 + 10 * pairs))
