"""Warnings about what a run of an assessed stock rests on."""

import numpy as np

from engine.measures.tables.base import Columns, table
from engine.scenarios.scenario import Scenario
from engine.simulation.populations.age_draws import not_drawn
from engine.simulation.track import Track
from engine.stocks.age import AgeStock
from engine.stocks.curve_fitting import beyond_experience, evidence


@table("warnings", lambda scenario: any(map(evidence, scenario.stock.values())))
def extrapolated(scenario: Scenario, track: Track) -> Columns:
    """Warn where a stock ends far above any size or catch of its recruitment period."""
    texts = []
    for place, (name, stock) in enumerate(scenario.stock.items()):
        ssb, catch = (float(np.median(series[-1, place])) for series in (track.ssb, track.catch))
        past = range(
            scenario.first_year - scenario.lead_in - stock.known_years, scenario.first_year
        )
        caught = dict(zip(past, stock.history.catch if stock.history else (), strict=False))
        if beyond := beyond_experience(stock, ssb, catch, caught):
            texts.append(f"{stock.label or name}: in the last year {beyond}")
    return {"extrapolated": texts}


def _held_still(scenario: Scenario) -> dict[str, list[str]]:
    """The stocks that have variation which this run cannot draw, by what that is."""
    stocks: dict[str, list[str]] = {}
    for name, stock in scenario.stock.items():
        if isinstance(stock, AgeStock) and (parts := not_drawn(scenario, stock)):
            stocks.setdefault(" and ".join(parts), []).append(stock.label or name)
    return stocks


@table("warnings", lambda scenario: bool(_held_still(scenario)))
def held_still(scenario: Scenario, track: Track) -> Columns:
    cause = "With fleets" if scenario.fleets else "Under Pope's catch equation"
    texts = [
        f"{cause}, {parts} of {', '.join(names)} cannot vary from year to year, so risk may be a "
        "little understated. All other uncertainty is included."
        for parts, names in _held_still(scenario).items()
    ]
    return {"held_still": texts}
