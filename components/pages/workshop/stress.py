"""Where each candidate fails when the world is not as assumed."""

from typing import Any

import pandas as pd

from components.controls import chooser, control, shortcut, without_slider
from components.figures.bars import bars
from components.figures.style import INK, Figure, level
from components.formats import percent
from components.page import Item, View
from components.pages.workshop.discussion import Discussion, chosen, key_label, quoted, value_text
from components.tables import Column, table_data
from engine.basics.parameters import describe
from engine.runs.verdict import caveat, standing
from engine.runs.worlds import is_assumption
from engine.scenarios.keys import all_keys, parameter_of, value_of
from engine.scenarios.scenario import Scenario
from engine.workshop.stress import (
    MAX_ALTERNATIVES,
    STRENGTHS,
    SWITCHES,
    Stresses,
    with_stock_labels,
    worlds_of,
)

MEANINGS = {
    "risk": "The risk over the years judged, with one assumption changed at a time. "
    "✓ is within the limit, ✕ over it, and ≈ too close to call.",
    "catch": "The average yearly catch over the years judged. Darker is more.",
}
# The columns of a stress test that the page reads.
SHOWN = [
    *("candidate", "stress", "stress_label", "stress_meaning"),
    *("stock", "risk", "risk_limit", "verdict", "catch"),
]
_ABOUT_NATURE = ("stock.", "observation.", "implementation.", "fleet.")
_ABOUT_MONEY = (".price", ".market.", ".fleets.")


def controls(view: View, discussion: Discussion) -> list[Item]:
    """A switch appears only where the fishery has the alternatives that it turns on."""
    scenario = discussion.comparison.scenario
    none = Stresses().changed(dict.fromkeys([*STRENGTHS, *SWITCHES], 0), None)
    return [
        *(control(view, f"view.{name}", slider=(0, 0.6)) for name in STRENGTHS),
        *(
            control(view, f"view.{name}")
            for name in SWITCHES
            if worlds_of(scenario, none.model_copy(update={name: True}))
        ),
    ]


def own_controls(view: View, discussion: Discussion) -> list[Item]:
    """Add a test that gives one assumption another value, or remove one."""
    scenario, options = discussion.comparison.scenario, discussion.options
    kept = [own.model_dump(mode="json") for own in options.alternatives]
    here = [own for own in options.alternatives if own.suits(scenario)]
    items = [
        shortcut(
            f"Remove “{own.name}”",
            {"view.alternatives": [e for e in kept if e != own.model_dump(mode="json")] or None},
        )
        for own in here
    ]
    if len(here) >= MAX_ALTERNATIVES:
        return items
    labels = {key: key_label(scenario, key) for key in _assumptions(scenario)}
    key, value = chosen(options.own_setting, labels), options.own_value
    declared, now = parameter_of(scenario, key), value_of(scenario, key)
    box = control(view, "view.own_value", meaning=declared.meaning, value=now)
    editor = [
        chooser(view, "view.own_setting", key, labels, resets=["view.own_value"]),
        without_slider(box) | {"unit": declared.unit},
    ]
    if value is not None and value != now:
        name = f"{labels[key]} {value_text(scenario, key, value)}"[-120:]
        new = {"name": name, "changes": {key: value}, "stocks": list(scenario.stock)}
        if all(own.name != name for own in here):
            editor.append(shortcut("Add this test", {"view.alternatives": [*kept, new]}))
    return editor + items


def _assumptions(scenario: Scenario) -> list[str]:
    """The numbers about the world that are declared as worth exploring."""
    return [
        key
        for key in all_keys(scenario)
        if key.startswith(_ABOUT_NATURE) and not any(part in key for part in _ABOUT_MONEY)
        if is_assumption(key) and parameter_of(scenario, key).slider
    ]


def _tests(results: pd.DataFrame) -> pd.DataFrame:
    """A row for each test, in order. Users name their own, so its column goes by its place."""
    tests = results.drop_duplicates("stress")[["stress", "stress_label", "stress_meaning"]]
    return tests.assign(column=[f"test {place}" for place in range(len(tests))])


def _wide(discussion: Discussion, results: pd.DataFrame, column: str) -> pd.DataFrame:
    rows, tests = results[results["stock"] == discussion.stock], _tests(results)
    wide = rows.pivot(index="candidate", columns="stress", values=column)
    return wide.loc[discussion.comparison.names, tests["stress"]].set_axis(tests["column"], axis=1)


def risk_table(discussion: Discussion, results: pd.DataFrame) -> dict[str, Any]:
    verdicts, limits = (_wide(discussion, results, name) for name in ("verdict", "risk_limit"))
    table = _wide(discussion, results, "risk").join(verdicts.add_suffix(" verdict")).reset_index()
    columns = [
        Column(name, label, "share", meaning, verdict=f"{name} verdict")
        for _, label, meaning, name in _tests(results).to_numpy()
    ]
    data = table_data(table, [Column("candidate", "Candidate"), *columns])
    if limits.stack().nunique() > 1:
        # A limit that is a multiple of the unfished risk moves with the stress.
        for name, column in zip(limits, data["columns"][1:], strict=True):
            pairs = zip(column["texts"], limits[name], strict=True)
            column["texts"] = [f"{text} (limit {percent(limit)})" for text, limit in pairs]
    return data


def catch_table(discussion: Discussion, results: pd.DataFrame) -> dict[str, Any]:
    columns = [
        Column(name, label, better="higher") for _, label, _, name in _tests(results).to_numpy()
    ]
    table = _wide(discussion, results, "catch").reset_index()
    return table_data(table, [Column("candidate", "Candidate"), *columns])


def risk_figure(discussion: Discussion, results: pd.DataFrame) -> Figure:
    risks = _wide(discussion, results, "risk")
    limits = set(results.loc[results["stock"] == discussion.stock, "risk_limit"])
    chart = bars(
        list(_tests(results)["stress_label"]),
        {str(name): row.tolist() for name, row in risks.iterrows()},
        discussion.label("risk"),
        colours=discussion.colours,
        top=1.1 * max(risks.max().max(), 1.5 * max(limits), 0.01),
        share=True,
    )
    if len(limits) == 1:
        chart["layout"]["shapes"] = [level("Limit", max(limits), colour=INK, side="start")]
    return chart


def findings(discussion: Discussion, results: pd.DataFrame) -> list[str]:
    """One sentence for each candidate, about every stock."""
    labelled = with_stock_labels(results, discussion.comparison.scenario)
    return [
        standing(quoted([str(name)]), rows)
        for name, rows in labelled.groupby("candidate", sort=False)
    ] + [
        f"{describe(Stresses, name).label} was not tested: this fishery's model has no such "
        "setting."
        for name in STRENGTHS
        if getattr(discussion.options, name) and name not in set(results["stress"])
    ]


def caveat_of(discussion: Discussion, results: pd.DataFrame) -> str:
    """What to add to the comparison's verdict over the years judged."""
    labelled = with_stock_labels(results, discussion.comparison.scenario)
    return caveat(labelled, lambda name: quoted([name]))
