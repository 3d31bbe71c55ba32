"""Tuning, as the workshop asks for it and shows it."""

from typing import Any

import pandas as pd

from components.formats import number, with_unit
from components.pages.workshop.compare import headline_metrics, metric_column
from components.pages.workshop.discussion import Discussion, chosen, quoted, settings_text
from components.pages.workshop.trade_offs import searched
from components.tables import Column, table_data
from engine.basics.errors import InputError
from engine.basics.parameters import validated
from engine.measures.metrics import METRICS
from engine.runs.sweep import Progress
from engine.runs.tuning import goal_for, tune
from engine.runs.tuning.goal import RISKS
from engine.runs.tuning.wording import without_keys
from engine.workshop.comparison import JUDGED
from engine.workshop.stress import Stresses, worlds_of

_AIMS = ("maximise", "minimise")


def aims(discussion: Discussion) -> dict[str, str]:
    """Labels by metric, catch first."""
    words = {"higher": "Highest", "lower": "Lowest"}
    metrics = [METRICS[name] for name in dict.fromkeys(["catch", *discussion.comparison.metrics])]
    return {m.name: f"{words[m.better]}: {m.label}" for m in metrics if m.better in words}


def other_limits(discussion: Discussion) -> dict[str, str]:
    taken = (*RISKS, "icv", "closures")
    return {"": "Nothing"} | {
        name: METRICS[name].label for name in aims(discussion) if name not in taken
    }


def request_for(discussion: Discussion) -> dict[str, Any]:
    options, evaluation = discussion.options, discussion.candidate.scenario.evaluation
    risk = options.risk or evaluation.risk
    usual = None if risk == evaluation.risk else evaluation.risk_limit
    limits: dict[str, float | None] = {
        risk: usual if options.risk_limit is None else options.risk_limit
    }
    at_least = {}
    other = chosen(options.other, other_limits(discussion))
    optional = {"icv": options.icv_limit, "closures": options.closures_limit}
    for name, bound in (optional | ({other: options.other_limit} if other else {})).items():
        if bound is not None and METRICS[name].better == "higher":
            at_least[name] = bound
        elif bound is not None:
            limits[name] = bound
    aim = chosen(options.aim, aims(discussion))
    direction = _AIMS[METRICS[aim].better == "lower"]
    request = discussion.search | {"limits": limits, "at_least": at_least, direction: aim}
    if options.under_stress:
        request["stresses"] = options.stresses.model_dump(mode="json")
    return request


def run_tuning(request: Any, progress: Progress | None = None) -> dict[str, Any]:
    """The outcome as JSON."""
    scenario, vary = searched(request)
    limits, at_least = request.get("limits"), request.get("at_least")
    if not (isinstance(limits, dict) and isinstance(at_least, dict)):
        raise InputError("The page sent no limits. Reload it.")
    aim = {name: str(request[name]) for name in _AIMS if name in request}
    stresses = request.get("stresses")
    worlds = worlds_of(scenario, validated(Stresses, stresses)) if stresses else []
    goal = goal_for(scenario, vary, limits, at_least=at_least, worlds=worlds, **aim)
    found = tune(scenario, goal, progress)
    labels = {world.name: world.label for world in worlds}
    return {
        "best": found.best,
        "message": without_keys(found.message, goal),
        "notes": [without_keys(note, goal) for note in found.notes],
        "rows": found.summary.to_dict("records"),
        "fresh": found.confirmation.tail(len(found.summary)).to_dict("records"),
        "stressed": [
            row | {"candidate": f"Best setting: {labels[row['stress']]}"}
            for row in found.stress.to_dict("records")
            if row["stock"] == found.summary["stock"].iloc[-1]
        ],
    }


def sentence(discussion: Discussion, outcome: dict[str, Any]) -> str:
    if outcome["best"] is None:
        return str(outcome["message"])
    aim = METRICS[chosen(discussion.options.aim, aims(discussion))]
    now = discussion.comparison.table(JUDGED, discussion.comparison.stocks[0]).set_index(
        "candidate"
    )
    best = {key: outcome["best"][key] for key in discussion.ranges}
    ours, theirs = outcome["rows"][-1][aim.name], now.loc[discussion.candidate.name, aim.name]
    return (
        f"Best within the limits: {settings_text(discussion.candidate.scenario, best)}. "
        f"{aim.label} is {with_unit(ours, aim.unit)}, against {with_unit(theirs, aim.unit)} "
        f"for {quoted([discussion.candidate.name])}."
    )


def outcome_table(discussion: Discussion, outcome: dict[str, Any]) -> dict[str, Any]:
    """The best setting beside its check on fresh draws and the rule that it started from."""
    before = [
        row
        for row in discussion.comparison.rows
        if (row["candidate"], row["period"]) == (discussion.candidate.name, JUDGED)
    ]
    rows = [row | {"candidate": "Best setting"} for row in outcome["rows"]]
    rows += [
        row | {"candidate": f"The same, on {row['iterations']:,} fresh futures"}
        for row in outcome["fresh"]
    ]
    rows += outcome["stressed"]
    request = request_for(discussion)
    asked = [
        *request["limits"],
        *request["at_least"],
        chosen(discussion.options.aim, aims(discussion)),
    ]
    own = discussion.candidate.scenario.evaluation.risk
    names = dict.fromkeys([*headline_metrics(discussion), *(name for name in asked if name != own)])
    stock = [Column("stock", "Stock")] if len(before) > 1 else []
    columns = [
        Column("candidate", "Rule"),
        *stock,
        *(metric_column(discussion, name) for name in names),
    ]
    return table_data(pd.DataFrame(rows + before), columns)


def offer(prefix: str, discussion: Discussion, values: dict[str, Any]) -> dict[str, Any]:
    """A change to the candidate that can be pinned, with a name to suggest."""
    rule, keys = (
        discussion.candidate.scenario.rule,
        [key for key in discussion.ranges if key in values],
    )
    label = (rule.label or rule.name).removesuffix(" rule")
    name = f"{prefix}{label} {' / '.join(number(values[key], 4) for key in keys)}"
    return {"start": discussion.candidate.name, "values": values, "name": name}
