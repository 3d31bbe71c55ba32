"""Where each candidate fails when the world is harsher than assumed."""

from typing import Any

import pandas as pd

from components.figures.bars import bars
from components.figures.style import INK, Figure, level
from components.formats import percent
from components.pages.workshop.discussion import Discussion, limit_text, quoted
from components.pages.workshop.options import label_of
from components.tables import Column, table_data
from engine.basics.errors import listed
from engine.basics.parameters import describe
from engine.scenarios.scenario import TOTAL
from engine.workshop.stress import AS_ASSUMED, Stresses

MEANINGS = {
    "risk": "The risk over the years judged, with one assumption changed at a time. "
    "✓ is within the limit, ✕ over it, and ≈ too close to call.",
    "catch": "The average yearly catch over the years judged. Darker is more.",
}


def _labels(discussion: Discussion, results: pd.DataFrame) -> dict[str, str]:
    return {
        name: "As assumed"
        if name == AS_ASSUMED
        else f"{label_of(name)} ({percent(getattr(discussion.options, name))})"
        for name in results["stress"].unique()
    }


def _wide(discussion: Discussion, results: pd.DataFrame, column: str) -> pd.DataFrame:
    rows = results[results["stock"] == discussion.stock]
    wide = rows.pivot(index="candidate", columns="stress", values=column)
    return wide.loc[discussion.comparison.names]


def _meaning(stress: str) -> str:
    return "" if stress == AS_ASSUMED else describe(Stresses, stress).meaning


def risk_table(discussion: Discussion, results: pd.DataFrame) -> dict[str, Any]:
    verdicts, limits = (_wide(discussion, results, name) for name in ("verdict", "risk_limit"))
    table = _wide(discussion, results, "risk").join(verdicts.add_suffix(" verdict")).reset_index()
    labels = _labels(discussion, results)
    columns = [
        Column(name, label, "share", _meaning(name), verdict=f"{name} verdict")
        for name, label in labels.items()
    ]
    data = table_data(table, [Column("candidate", "Candidate"), *columns])
    if limits.stack().nunique() > 1:
        # A limit that is a multiple of the unfished risk moves with the stress.
        for name, column in zip(labels, data["columns"][1:], strict=True):
            pairs = zip(column["texts"], limits[name], strict=True)
            column["texts"] = [f"{text} (limit {percent(limit)})" for text, limit in pairs]
    return data


def catch_table(discussion: Discussion, results: pd.DataFrame) -> dict[str, Any]:
    columns = [
        Column(name, text, better="higher") for name, text in _labels(discussion, results).items()
    ]
    table = _wide(discussion, results, "catch").reset_index()
    return table_data(table, [Column("candidate", "Candidate"), *columns])


def risk_figure(discussion: Discussion, results: pd.DataFrame) -> Figure:
    stresses = list(_labels(discussion, results))
    risks = _wide(discussion, results, "risk")[stresses]
    limits = set(results.loc[results["stock"] == discussion.stock, "risk_limit"])
    chart = bars(
        ["As assumed" if name == AS_ASSUMED else label_of(name) for name in stresses],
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
    results = results[results["stock"] != TOTAL]
    several = results["stock"].nunique() > 1
    sentences = []
    for name, rows in results.groupby("candidate", sort=False):

        def under(verdict: str, rows: pd.DataFrame = rows) -> dict[str, str]:
            hit = rows[rows["verdict"] == verdict].groupby("stress", sort=False)["stock"]
            return {str(stress): f" ({', '.join(stocks)})" * several for stress, stocks in hit}

        def named(found: dict[str, str]) -> str:
            return listed(
                ("its own assumptions" if stress == AS_ASSUMED else label_of(stress).lower()) + who
                for stress, who in found.items()
            )

        over = under("over")
        close = {stress: who for stress, who in under("too-close").items() if stress not in over}
        limit = limit_text(rows["risk_limit"])
        if AS_ASSUMED in over:
            parts = [f"is over {limit} even with no stress{over[AS_ASSUMED]}"]
        else:
            parts = [f"fails under {named(over)}"] if over else []
            parts += [f"is too close to call under {named(close)}"] if close else []
        outcome = ", and ".join(parts) or f"stays within {limit} in every test"
        sentences.append(f"{quoted([str(name)])} {outcome}.")
    tested = set(results["stress"])
    return sentences + [
        f"{label_of(name)} was not tested: this fishery's model has no such setting."
        for name, strength in discussion.options.stresses
        if strength and name not in tested
    ]
