"""The table of metrics. A module here declares some, and is found without being listed."""

from engine.basics.discovery import modules_of
from engine.measures.metrics.base import DECLARED, Metric
from engine.scenarios.scenario import Scenario

_LEADING = ("risk1", "risk2", "risk3", "catch", "icv", "realized_f", "closures")

modules_of(__name__)
_declared = {metric.name: metric for metric in DECLARED}
METRICS: dict[str, Metric] = {name: _declared[name] for name in _LEADING} | _declared


def metrics_for(scenario: Scenario) -> dict[str, Metric]:
    """The metrics in this scenario's summary."""
    return {name: metric for name, metric in METRICS.items() if metric.applies(scenario)}
