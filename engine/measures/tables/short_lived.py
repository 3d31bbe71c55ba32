"""The harvest rate year by year, and what a seasonal model cannot do as asked."""

import numpy as np

from engine.measures.metrics.short_lived import by_harvest_rate, harvest_rates
from engine.measures.tables.base import Columns, percentiles, table
from engine.measures.window import Window
from engine.scenarios.scenario import Scenario
from engine.simulation.track import Track


def _harvest_rate(window: Window, unknown_years: list[int]) -> Columns:
    rates = harvest_rates(window)[:, :, 0]
    for place, years in enumerate(unknown_years):
        rates[:years, [place, -1 if window.several else place]] = np.nan
    columns = percentiles("harvest_rate", rates)
    return {name: values.T.ravel().tolist() for name, values in columns.items()}


@table("years", by_harvest_rate)
def years(scenario: Scenario, track: Track) -> Columns:
    return _harvest_rate(Window.managed(scenario, track), [])


@table("past", by_harvest_rate)
def past(scenario: Scenario, track: Track) -> Columns:
    timeline = track.timeline
    assessed = timeline.simulated - timeline.assessed
    unknown = [assessed - len(getattr(s.history, "catch", ())) for s in scenario.stock.values()]
    window = Window.past(scenario, track)
    return _harvest_rate(window, unknown)


def _cannot_forecast(scenario: Scenario) -> bool:
    observation = scenario.observation
    wanted = observation.forecast == "short-term" and observation.ssb_year != "data-year"
    seasonal = any("seasons" in stock.can_supply() for stock in scenario.stock.values())
    return seasonal and wanted and observation.lag > 0 and "ssb" in scenario.rule.needs


@table("warnings", _cannot_forecast)
def no_forecast(scenario: Scenario, track: Track) -> Columns:
    text = (
        "A stock with seasons is not projected over a data lag, so the rule reads the SSB of "
        f"{scenario.observation.lag} year(s) earlier. Set observation.lag to 0 for this year's "
        "surveys."
    )
    return {"seasonal_lag": [text]}
