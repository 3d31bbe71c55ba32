"""Next year's catches in a mixed fishery, and the flexibilities of the landing obligation."""

import pandas as pd

from engine.runs.flexibilities import flexibilities as compare_flexibilities
from engine.runs.next_year import next_year as forecast
from engine.runs.sweep import Progress
from hcr_explorer.scenarios import Source, Values, load


def next_year(scenario: Source, settings: Values = None) -> pd.DataFrame:
    """Each stock's catch beside its single-stock advice, for each way that fleets could stop."""
    return forecast(load(scenario, settings))


def flexibilities(
    scenario: Source, settings: Values = None, *, progress: Progress | None = None
) -> pd.DataFrame:
    """The landings that each flexibility recovers, with its discards and risk."""
    return compare_flexibilities(load(scenario, settings), progress)
