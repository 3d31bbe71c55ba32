"""The tables of a result. A module here declares some, and is found without being listed."""

from collections.abc import Collection

from engine.basics.discovery import modules_of
from engine.measures.tables.base import DECLARED, Columns
from engine.scenarios.scenario import Scenario
from engine.simulation.track import Track


def build_tables(
    scenario: Scenario, track: Track, without: Collection[str] = ()
) -> dict[str, Columns]:
    modules_of(__name__)
    tables: dict[str, Columns] = {}
    for table in DECLARED:
        if table.name not in without and table.applies(scenario):
            tables.setdefault(table.name, {}).update(table.build(scenario, track))
    return tables
