"""Rank candidates by what each group cares about, and find the one that all can live with."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Annotated

import pandas as pd
from pydantic import Field, StringConstraints

from engine.basics.parameters import Settings

MAX_GROUPS = 100
MAX_GROUP_NAME = 60
MAX_WEIGHT = 100

GroupName = Annotated[
    str, StringConstraints(strip_whitespace=True, min_length=1, max_length=MAX_GROUP_NAME)
]


class Group(Settings):
    """A stakeholder group. Only the proportions among its weights matter."""

    name: GroupName
    weights: dict[str, Annotated[float, Field(ge=0, le=MAX_WEIGHT)]] = Field(max_length=100)


# To start a discussion. They come from no survey.
EXAMPLE_GROUPS = (
    Group(name="Fishers", weights={"risk": 1, "catch": 6, "icv": 1, "closures": 2}),
    Group(name="Processors", weights={"catch": 3, "icv": 4, "closures": 3}),
    Group(name="Conservation", weights={"risk": 5, "b_bmsy": 5}),
)


@dataclass(frozen=True)
class Ranking:
    """Tables have a row for each candidate and a column for each group."""

    # The weighted mean of the scores, from 0 to 1.
    scores: pd.DataFrame
    ranks: pd.DataFrame
    # How far a candidate is below the group's best.
    regrets: pd.DataFrame
    # The candidate whose largest regret is smallest. Ties go to the smaller mean regret.
    compromise: str


def rank(
    scores: pd.DataFrame, groups: Sequence[Group], left_out: Collection[str] = ()
) -> Ranking | None:
    """`scores` are by candidate and metric. None if no group weighs any of these metrics."""
    scores = scores.drop(index=list(left_out)).dropna(axis="columns")
    totals = {}
    for group in groups:
        weights = pd.Series(group.weights, dtype=float).reindex(scores.columns, fill_value=0.0)
        if weights.sum() > 0:
            # Rounded, so that equal candidates tie whatever the order of the additions.
            totals[group.name] = (scores @ weights / weights.sum()).round(12)
    if not totals or scores.empty:
        return None
    table = pd.DataFrame(totals)
    regrets = (table.max() - table).round(12)
    compromise = min(table.index, key=lambda c: (regrets.loc[c].max(), regrets.loc[c].mean()))
    ranks = table.rank(ascending=False, method="min").astype(int)
    return Ranking(table, ranks, regrets, compromise)
