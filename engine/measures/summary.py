"""From a track to the rows of a summary."""

from typing import Any

import numpy as np

from engine.measures.metrics import metrics_for
from engine.measures.metrics.risk import risk_interval, verdict
from engine.measures.window import Window
from engine.scenarios.keys import with_values
from engine.scenarios.scenario import TOTAL, Scenario

Row = dict[str, Any]


def summarise(window: Window) -> list[list[Row]]:
    """For each variant, a row for each stock. The verdict is added by `judge`."""
    scenario = window.scenario
    columns = {name: metric.measure(window) for name, metric in metrics_for(scenario).items()}
    risk = columns["risk"] = columns[scenario.evaluation.risk]
    columns["risk_low"], columns["risk_high"] = risk_interval(
        window, scenario.evaluation.risk, risk
    )
    values = np.array(list(columns.values())).T.tolist()
    return [
        [
            {"stock": stock, **dict(zip(columns, row, strict=True))}
            for stock, row in zip(window.stocks, variant, strict=True)
        ]
        for variant in values
    ]


def judge(scenario: Scenario, rows: list[Row], unfished: list[Row] | None) -> list[Row]:
    """Add each stock's risk limit and verdict. The total has its worst stock's verdict."""
    evaluation = scenario.evaluation
    judged: list[Row] = []
    for place, row in enumerate(rows):
        limit = evaluation.risk_limit
        if unfished and unfished[place]["risk"] > limit:
            limit = min(
                1.0, max(limit, evaluation.unfished_risk_multiple * unfished[place]["risk"])
            )
        found = verdict(row["risk_low"], row["risk_high"], limit)
        if row["stock"] == TOTAL:
            verdicts = {stock["verdict"] for stock in judged}
            found = next(worst for worst in ("over", "too-close", "within") if worst in verdicts)
        judged.append({**row, "risk_limit": limit, "verdict": found})
    return judged


def without_fishing(scenario: Scenario) -> Scenario:
    """The same stocks and luck, with every fishery closed from the first managed year."""
    return with_values(scenario, {"rule.name": "no-fishing", "tac": None})
