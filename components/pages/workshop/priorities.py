"""Each group's ranking of the candidates, and the compromise."""

from typing import Any

import pandas as pd

from components.figures.bars import bars
from components.figures.style import Figure
from components.pages.workshop.compare import headline_metrics
from components.pages.workshop.discussion import Discussion, quoted
from components.pages.workshop.trade_offs import axis_metrics
from components.tables import Column, table_data
from engine.basics.errors import listed
from engine.workshop.priorities import Ranking, rank

_GREYS = ("#0b3c55", "#6f8794", "#a9bac3", "#3d5663")
_FEW_GROUPS, _MOST_BARS = len(_GREYS), 20
MEANINGS = {
    "ranking": "Each cell has the place and the score. On each measure the best candidate scores "
    "100 points and the worst 0, unless they barely differ. A group's score is the average of "
    "these, using its weights. Scores are relative, so they change when the shortlist does.",
    "regret": "How many points each candidate falls short of each group's favourite. The "
    "compromise is the candidate whose longest bar is shortest.",
}


def weighable(discussion: Discussion) -> list[str]:
    """The headline metrics, and any other that is asked for or already has a weight."""
    weighted = {
        name for group in discussion.options.groups for name, w in group.weights.items() if w
    }
    others = [
        name
        for name in axis_metrics(discussion)
        if (discussion.options.all_measures or name in weighted)
        and discussion.comparison.metric(name).better != "neither"
        and discussion.table[name].notna().all()
    ]
    return list(dict.fromkeys([*headline_metrics(discussion), *others]))


def _unsafe(discussion: Discussion) -> list[str]:
    """Over the limit for any stock, in the period shown."""
    overall = discussion.comparison.table(discussion.period, discussion.comparison.stocks[0])
    return list(overall.loc[overall["verdict"] == "over", "candidate"])


def _left_out(discussion: Discussion) -> list[str]:
    unsafe = _unsafe(discussion)
    return unsafe if discussion.options.safe_only and len(unsafe) < len(discussion.table) else []


def ranking_of(discussion: Discussion) -> Ranking | None:
    # Scores run over the whole shortlist, as on the radar.
    scores = discussion.comparison.scores(
        discussion.period, discussion.stock, weighable(discussion)
    )
    return rank(scores, discussion.options.groups, _left_out(discussion))


def sentence(discussion: Discussion, ranking: Ranking | None) -> str:
    if ranking is None:
        return "Give at least one group a weight above zero."
    choice, regrets = ranking.compromise, ranking.regrets.loc[ranking.compromise]
    if len(ranking.scores) == 1:
        text = f"{quoted([choice])} is the only candidate to rank."
    elif regrets.max() == 0:
        text = f"Every group ranks {quoted([choice])} first."
    else:
        text = (
            f"{quoted([choice])} is the best compromise: no group scores it more than "
            f"{100 * regrets.max():.0f} points out of 100 below its favourite."
        )
    if choice in _unsafe(discussion):
        text += " But it is over the risk limit."
    if left_out := _left_out(discussion):
        text += f" Left out as over the risk limit: {quoted(left_out)}."
    if silent := [
        group.name for group in discussion.options.groups if group.name not in ranking.scores
    ]:
        text += f" No weights yet for {listed(silent)}."
    return text


def ranking_table(ranking: Ranking) -> dict[str, Any]:
    """A column for each group, or a row for each where a room has brought many."""
    scores, ranks = 100 * ranking.scores, ranking.ranks
    by_group = len(scores.columns) > max(_FEW_GROUPS, len(scores))
    if by_group:
        scores, ranks = scores.T, ranks.T
    # Columns go by position, since a group may have any name.
    table = pd.DataFrame({str(n): scores[name] for n, name in enumerate(scores)})
    columns = [Column("name", "Group" if by_group else "Candidate")]
    columns += [Column(str(n), name) for n, name in enumerate(scores)]
    if not by_group:
        table["regret"] = (100 * ranking.regrets.max(axis="columns")).round()
        shortfall = "The most points that any group gives up against its favourite."
        columns.append(Column("regret", "Largest shortfall", meaning=shortfall, better="lower"))
    data = table_data(table.reset_index(names="name"), columns)
    closeness = 1 - ranking.regrets / (ranking.regrets.max(axis=None) or 1)
    for name, column in zip(scores, data["columns"][1:], strict=False):
        places = zip(ranks[name], column["values"], strict=True)
        column["texts"] = [f"{_ordinal(place)} ({points:.0f})" for place, points in places]
        column["shades"] = (closeness.T if by_group else closeness)[name].round(2).tolist()
    return data


def _ordinal(place: int) -> str:
    endings = {} if 10 < place < 14 else {1: "st", 2: "nd", 3: "rd"}
    return f"{place}{endings.get(place % 10, 'th')}"


def regret_figure(ranking: Ranking) -> Figure:
    series = {str(group): (100 * ranking.regrets[group]).tolist() for group in ranking.regrets}
    if len(series) > _FEW_GROUPS or len(series) * len(ranking.regrets) > _MOST_BARS:
        series = {
            "The group that gives up most": (100 * ranking.regrets.max(axis="columns")).tolist(),
            "The average group": (100 * ranking.regrets.mean(axis="columns")).tolist(),
        }
    top = 1.1 * max(10, *(max(values) for values in series.values()))
    # Greys, since colours stand for candidates.
    colours = {name: _GREYS[place % len(_GREYS)] for place, name in enumerate(series)}
    title = "Points below the group's favourite"
    chart = bars(
        list(ranking.regrets.index), series, title, colours=colours, top=top, horizontal=True
    )
    chart["layout"]["showlegend"] = True
    return chart | {"height": min(480, 120 + len(ranking.regrets) * (18 + 14 * len(series)))}


def weights_table(discussion: Discussion) -> dict[str, Any]:
    names, groups = weighable(discussion), discussion.options.groups
    rows = [{"group": g.name} | {name: g.weights.get(name, 0) for name in names} for g in groups]
    columns = [Column("group", "Group"), *(Column(name, discussion.label(name)) for name in names)]
    return table_data(pd.DataFrame(rows), columns)
