"""Tuning, as the workshop asks for it and shows it."""

from typing import Any

import pandas as pd

from components.formats import number, with_unit
from components.tables import Column, table_data
from components.workshop.compare import headline_metrics, metric_column
from components.workshop.room import Room, chosen, quoted, settings_text
from components.workshop.trade_offs import searched
from engine.errors import InputError
from engine.metrics import METRICS
from engine.sweep import Progress
from engine.tuning import goal_for, tune
from engine.tuning.goal import RISKS
from engine.workshop.comparison import JUDGED

_AIMS = ("maximise", "minimise")


def aims(room: Room) -> dict[str, str]:
    """Labels by metric, catch first."""
    words = {"higher": "Highest", "lower": "Lowest"}
    metrics = [METRICS[name] for name in dict.fromkeys(["catch", *room.comparison.metrics])]
    return {m.name: f"{words[m.better]}: {m.label}" for m in metrics if m.better in words}


def other_limits(room: Room) -> dict[str, str]:
    taken = (*RISKS, "icv", "closures")
    return {"": "Nothing"} | {name: METRICS[name].label for name in aims(room) if name not in taken}


def request_for(room: Room) -> dict[str, Any]:
    options, evaluation = room.options, room.candidate.scenario.evaluation
    risk = options.risk or evaluation.risk
    usual = None if risk == evaluation.risk else evaluation.risk_limit
    limits: dict[str, float | None] = {
        risk: usual if options.risk_limit is None else options.risk_limit
    }
    at_least = {}
    other = chosen(options.other, other_limits(room))
    optional = {"icv": options.icv_limit, "closures": options.closures_limit}
    for name, bound in (optional | ({other: options.other_limit} if other else {})).items():
        if bound is not None and METRICS[name].better == "higher":
            at_least[name] = bound
        elif bound is not None:
            limits[name] = bound
    aim = chosen(options.aim, aims(room))
    direction = _AIMS[METRICS[aim].better == "lower"]
    return room.search | {"limits": limits, "at_least": at_least, direction: aim}


def run_tuning(request: Any, progress: Progress | None = None) -> dict[str, Any]:
    """The outcome as JSON."""
    scenario, vary = searched(request)
    limits, at_least = request.get("limits"), request.get("at_least")
    if not (isinstance(limits, dict) and isinstance(at_least, dict)):
        raise InputError("The page sent no limits. Reload it.")
    aim = {name: str(request[name]) for name in _AIMS if name in request}
    found = tune(scenario, goal_for(scenario, vary, limits, at_least=at_least, **aim), progress)
    return {
        "best": found.best,
        "message": found.message,
        "notes": found.notes,
        "rows": found.summary.to_dict("records"),
        "fresh": found.confirmation.tail(len(found.summary)).to_dict("records"),
    }


def sentence(room: Room, outcome: dict[str, Any]) -> str:
    if outcome["best"] is None:
        return str(outcome["message"])
    aim = METRICS[chosen(room.options.aim, aims(room))]
    now = room.comparison.table(JUDGED, room.comparison.stocks[0]).set_index("candidate")
    best = {key: outcome["best"][key] for key in room.ranges}
    ours, theirs = outcome["rows"][-1][aim.name], now.loc[room.candidate.name, aim.name]
    return (
        f"Best within the limits: {settings_text(room.candidate.scenario, best)}. "
        f"{aim.label} is {with_unit(ours, aim.unit)}, against {with_unit(theirs, aim.unit)} "
        f"for {quoted([room.candidate.name])}."
    )


def outcome_table(room: Room, outcome: dict[str, Any]) -> dict[str, Any]:
    """The best setting beside its check on fresh draws and the rule that it started from."""
    before = [
        row
        for row in room.comparison.rows
        if (row["candidate"], row["period"]) == (room.candidate.name, JUDGED)
    ]
    rows = [row | {"candidate": "Best setting"} for row in outcome["rows"]]
    rows += [
        row | {"candidate": f"The same, on {row['iterations']:,} fresh futures"}
        for row in outcome["fresh"]
    ]
    request = request_for(room)
    asked = [*request["limits"], *request["at_least"], chosen(room.options.aim, aims(room))]
    own = room.candidate.scenario.evaluation.risk
    names = dict.fromkeys([*headline_metrics(room), *(name for name in asked if name != own)])
    stock = [Column("stock", "Stock")] if len(before) > 1 else []
    columns = [Column("candidate", "Rule"), *stock, *(metric_column(room, name) for name in names)]
    return table_data(pd.DataFrame(rows + before), columns)


def offer(prefix: str, room: Room, values: dict[str, Any]) -> dict[str, Any]:
    """A change to the candidate that can be pinned, with a name to suggest."""
    rule, keys = room.candidate.scenario.rule, [key for key in room.ranges if key in values]
    label = (rule.label or rule.name).removesuffix(" rule")
    name = f"{prefix}{label} {' / '.join(number(values[key], 4) for key in keys)}"
    return {"start": room.candidate.name, "values": values, "name": name}
