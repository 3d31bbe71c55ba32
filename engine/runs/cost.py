"""What a run will take, known before it starts.

The rates are measured on the presets, on one core of the machine in docs/performance.md. They hold
to about a factor of two, which `benchmarks/budget.py` checks.
"""

from dataclasses import dataclass

from engine.scenarios.scenario import Scenario
from engine.simulation.populations.age_draws import needs_each_age
from engine.simulation.track import Timeline
from engine.stocks.age import AgeStock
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
        years = f"{scenario.years:,} years"
        lead_in = f" after a lead-in of {scenario.lead_in}"
        years += lead_in * (scenario.lead_in > scenario.years)
        stocks = f" of {len(scenario.stock)} stocks" * (len(scenario.stock) > 1)
        return f"{scenario.iterations:,} futures over {years}{stocks}"


def run_cost(scenario: Scenario, copies: int = 1, *, tables: bool = True) -> Cost:
    """Of one pass with so many settings side by side. A sweep makes summaries, and no `tables`."""
    years, stocks = scenario.years + scenario.lead_in, len(scenario.stock)
    forecast_years = scenario.observation.lag * (scenario.observation.forecast == "short-term")
    # Microseconds and bytes for each future, and microseconds that all futures share.
    time, shared = years * stocks * (0.25 if tables else 0.04), years * stocks * 150.0
    measured_years = years if tables else scenario.years_judged
    memory = 56.0 * Timeline.of(scenario).rows * stocks
    memory += 90 * measured_years * (stocks + (stocks > 1))
    for stock in scenario.stock.values():
        if isinstance(stock, SeasonalStock):
            time += 0.4 * years
            memory += years * (100 + 40 * len(stock.fleets))
        elif not isinstance(stock, AgeStock):
            time += 0.05 * years
            memory += 30 * years
        elif forecast_years or scenario.fleets or needs_each_age(stock) or _many_groups(stock):
            time += 0.012 * years * len(stock.numbers) * (1 + forecast_years)
            shared += 80 * years * forecast_years
            memory += len(stock.numbers) * (200 + 25 * forecast_years)
        else:
            memory += 16 * len(stock.numbers)
    if scenario.fleets:
        caught = [
            [
                (stock, values)
                for metier in fleet.metiers.values()
                for stock, values in metier.catchability.items()
            ]
            for fleet in scenario.fleets.values()
        ]
        pairs = sum(len({stock for stock, _ in of_fleet}) for of_fleet in caught)
        entries = sum(len(values) for of_fleet in caught for _, values in of_fleet)
        moves_quota = bool(scenario.fleet.species_transfer or scenario.tac.transfer)
        time += years * (1 + 0.004 * entries + pairs * (0.25 if moves_quota else 0.06))
        shared += years * (300 + 10 * pairs)
        memory += 8 * years * (len(scenario.fleets) + 2 * pairs) + 100 * pairs
    futures = scenario.iterations * copies
    return Cost((shared + futures * time) / 1e6, futures * memory / 1e6, scenario)


def _many_groups(stock: AgeStock) -> bool:
    return 4 * len({*stock.m, *stock.selectivity}) > len(stock.numbers)
