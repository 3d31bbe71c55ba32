"""A tuning's outcome in words."""

from collections.abc import Sequence

from engine.basics.errors import listed
from engine.measures.metrics import METRICS
from engine.measures.summary import Row, without_fishing
from engine.runs.sweep import sweep_cells
from engine.runs.tuning.goal import RISKS, Goal, Limit
from engine.runs.worlds import AS_ASSUMED
from engine.scenarios.keys import parameter_of
from engine.scenarios.scenario import TOTAL, Scenario


def amount(metric: str, value: float) -> str:
    unit = METRICS[metric].unit
    if unit == "share":
        return f"{100 * value:.3g}%"
    digits = f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"
    return digits if unit == "ratio" else f"{digits} {unit}"


def _named(metric: str) -> str:
    label = METRICS[metric].label
    return metric if label.lower() == metric else f"{label[0].lower()}{label[1:]} ({metric})"


def without_keys(text: str, goal: Goal) -> str:
    """For a page, where nobody types the names that follow the labels."""
    for name in (*METRICS, *(span.key for span in goal.ranges)):
        text = text.replace(f" ({name})", "")
    return text


def _bound_text(limit: Limit, row: Row) -> str:
    side = "at least" if limit.at_least else "at most"
    return f"{side} {amount(limit.metric, limit.bound_for(row))}"


def limit_text(limit: Limit, row: Row) -> str:
    return f"{_named(limit.metric)} {_bound_text(limit, row)}"


def against_limits(scenario: Scenario, goal: Goal, worst: Sequence[tuple[Limit, Row]]) -> str:
    return "; ".join(
        f"{_named(limit.metric)} {found_text(scenario, limit, row)}{where(goal, row)}, "
        f"against {_bound_text(limit, row)}"
        for limit, row in worst
    )


def found_text(scenario: Scenario, limit: Limit, row: Row) -> str:
    named = len(scenario.stock) > 1 and row["stock"] != TOTAL
    return amount(limit.metric, row[limit.metric]) + (f" for {row['stock']}" if named else "")


def where(goal: Goal, row: Row) -> str:
    """The stress test that a row comes from, if any."""
    return "".join(f" under “{w.label}”" for w in goal.worlds if w.name == row.get("stress"))


def unfished_text(scenario: Scenario, goal: Goal) -> str:
    limited = [limit.metric for limit in goal.limits if limit.metric in RISKS]
    risk = Limit(next(iter(limited), scenario.evaluation.risk), None)
    worlds = {AS_ASSUMED: scenario} | {world.name: world.scenario for world in goal.worlds}
    rows = [
        row | {"stress": name}
        for name, world in worlds.items()
        for row in sweep_cells(without_fishing(world), [{}]).to_dict("records")
    ]
    worst = max(risk.rows_bound(rows), key=lambda row: row[risk.metric])
    found = found_text(scenario, risk, worst) + where(goal, worst)
    return f"With no fishing, {_named(risk.metric)} is {found}."


def notes_on(scenario: Scenario, goal: Goal, best: Row, rows: Sequence[Row]) -> list[str]:
    """What a reader could otherwise misread in the best setting."""
    notes = [
        f"{parameter_of(scenario, span.key).label} ({span.key}) is at the end of its range. "
        "A wider range may do better."
        for span in goal.ranges
        if best[span.key] in (span.low, span.high)
    ]
    if goal.worlds:
        labels = listed(f"“{world.label}”" for world in goal.worlds)
        notes.append(f"The limits hold in the base case, and under {labels}.")
    if rows[-1]["verdict"] != "within":
        own = Limit(scenario.evaluation.risk, None)
        worst = max(own.rows_bound(rows), key=lambda row: row["risk_high"] - row["risk_limit"])
        notes.append(
            f"The verdict is '{rows[-1]['verdict']}'. It judges the scenario's own limit, "
            f"{limit_text(own, worst)}, and with {scenario.iterations:,} futures that is "
            f"{found_text(scenario, own, worst)}."
        )
    return notes
