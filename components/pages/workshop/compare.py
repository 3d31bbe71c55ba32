"""Candidates side by side: a sentence, a shaded table, a radar and the years ahead."""

from dataclasses import replace
from typing import Any

import pandas as pd

from components.figures.fan import Fan, fan_chart
from components.figures.kobe import KOBE_MEANING, kobe_strips
from components.figures.radar import radar
from components.figures.style import (
    Figure,
    axis,
    figure,
    line,
    year_axis,
)
from components.formats import percent, roughly
from components.pages.workshop.discussion import (
    Discussion,
    key_label,
    quoted,
    rule_text,
    value_text,
)
from components.tables import Column, table_data
from engine.runs.verdict import limit_text
from engine.scenarios.keys import all_keys
from engine.workshop.comparison import records
from engine.workshop.frontier import current_value

# In the first table, where the fishery has them.
_HEADLINES = ("catch", "icv", "closures", "b_bmsy", "failure", "discards", "discounted_value")
# Spokes are named for what is good, since further out is always better.
_SPOKES = {
    "risk": "Safety",
    "catch": "Catch",
    "icv": "Steadiness",
    "closures": "Years open",
    "b_bmsy": "Stock size",
    "failure": "No failure",
    "discards": "Few discards",
    "discounted_value": "Value",
}
_ASSUMPTIONS = (
    "years",
    "observation.lag",
    "observation.spread",
    "observation.bias",
    "implementation.spread",
    "implementation.bias",
    "evaluation.statistic",
    "evaluation.risk",
)
_ASSUMPTIONS_OF_A_STOCK = (
    "blim",
    "recruitment.curve",
    "recruitment.regime",
    "recruitment.sigma",
    "recruitment.multiplier",
    "r",
    "process_error",
)
_MOST_BANDS = 3
_MOST_NAMED = 3
_MOST_STRIPS = 4

MEANINGS = {
    "table": "Darker cells are better than the others in their column. The risk is marked "
    "✓ within the limit, ✕ over it, or ≈ too close to call with this many futures.",
    "radar": "Further out is better. On each spoke the best candidate scores 100% and the worst "
    "0%, unless they barely differ.",
    "fan": "Lines are the median future. With up to three candidates, bands hold 90% of futures.",
    "risk": "The share of futures in which the spawning stock is below Blim in each year.",
    "kobe": f"The share of futures in each state, year by year. {KOBE_MEANING}",
}


def headline_metrics(discussion: Discussion) -> list[str]:
    known = [name for name in _HEADLINES if name in discussion.comparison.metrics]
    return ["risk", *(name for name in known if discussion.table[name].notna().all())]


def metric_column(discussion: Discussion, name: str) -> Column:
    metric = discussion.comparison.metric(name)
    unit = "" if metric.unit in ("ratio", "index") else metric.unit
    return Column(
        name, discussion.label(name), unit, metric.meaning, verdict="verdict" * (name == "risk")
    )


def metrics_table(
    discussion: Discussion, period: str, *, everything: bool = False
) -> dict[str, Any]:
    comparison = discussion.comparison
    names = headline_metrics(discussion)
    if everything:
        shown = {*names, comparison.scenario.evaluation.risk}
        names += [name for name in comparison.metrics if name not in shown]
    columns = [
        Column("candidate", "Candidate"),
        *(metric_column(discussion, name) for name in names),
    ]
    data = table_data(comparison.table(period, discussion.stock), columns)
    scores = comparison.scores(period, discussion.stock, names).fillna(0)
    for name, column in zip(names, data["columns"][1:], strict=True):
        if name != "risk" and comparison.metric(name).better != "neither":
            # From the scores, so that a trifling difference gets only a faint shade.
            column["shades"] = (scores[name] - scores[name].min()).round(2).tolist()
    return data


def settings_table(discussion: Discussion) -> dict[str, Any]:
    comparison = discussion.comparison
    rows = [(c.name, rule_text(c.scenario, comparison.differences)) for c in comparison.candidates]
    return table_data(pd.DataFrame(rows, columns=["Candidate", "Rule and settings"]))


def assumptions_table(discussion: Discussion) -> dict[str, Any]:
    """One column of values, or one for each candidate where they differ."""
    candidates, first = discussion.comparison.candidates, discussion.comparison.scenario
    keys = list(_ASSUMPTIONS)
    shared = set.intersection(*(set(all_keys(candidate.scenario)) for candidate in candidates))
    of_stocks = (f"stock.{name}.{key}" for name in first.stock for key in _ASSUMPTIONS_OF_A_STOCK)
    keys += [key for key in of_stocks if key in shared]
    keys += [f"fleet.{name}" for name in ("stop", "catchability") if first.fleets]
    values = {
        place: [value_text(c.scenario, key, current_value(c.scenario, key)) for key in keys]
        for place, c in enumerate(candidates)
    }
    same = all(column == values[0] for column in values.values())
    names = ["Value"] if same else discussion.comparison.names
    table = pd.DataFrame({str(place): column for place, column in values.items()})
    columns = [Column(str(place), name) for place, name in enumerate(names)]
    labels = [key_label(first, key) for key in keys]
    return table_data(table.assign(key=labels), [Column("key", "Assumption"), *columns])


def sentence(discussion: Discussion) -> str:
    table = discussion.table.set_index("candidate")
    limit = limit_text(table["risk_limit"])
    parts = []
    for verdict, words in (
        ("within", f"within {limit}"),
        ("too-close", "too close to the limit to call"),
        ("over", "over the limit" if (table["verdict"] == "within").any() else f"over {limit}"),
    ):
        if names := list(table.index[table["verdict"] == verdict]):
            who = quoted(names) if len(names) <= _MOST_NAMED else f"{len(names)} candidates"
            who = "All candidates" if len(names) == len(table) > 1 else who
            parts.append(f"{who} {'is' if len(names) == 1 else 'are'} {words}.")
    safe = table[(table["verdict"] == "within") & (table["catch"] > 0)]
    if len(table) == 1:
        parts.append("Pin another rule to compare it with.")
    elif len(safe) > 1:
        most, steadiest = safe["catch"].idxmax(), safe["icv"].idxmin()
        catch, change = roughly(safe["catch"].max()), percent(safe["icv"].min())
        who = "and is" if most == steadiest else f"and {quoted([steadiest])} is"
        parts.append(
            f"Of those within it, {quoted([most])} catches most ({catch} a year) {who} "
            f"steadiest ({change} change a year)."
        )
    elif safe.empty and table["risk"].nunique() > 1:
        safest = table["risk"].idxmin()
        parts.append(f"{quoted([safest])} has the lowest risk, {percent(table['risk'].min())}.")
    return " ".join(parts)


def radar_figure(discussion: Discussion) -> Figure:
    names = headline_metrics(discussion)
    scores = discussion.comparison.scores(discussion.period, discussion.stock, names)
    series = {str(name): row.tolist() for name, row in scores.iterrows()}
    chart = radar([_SPOKES[name] for name in names], series, colours=discussion.colours, share=True)
    # The worst score sits on an inner ring, where lines can still be told apart.
    ticks = {"range": [-0.25, 1.03], "tickvals": [0, 0.5, 1], "showticklabels": False}
    chart["layout"]["polar"]["radialaxis"] |= ticks
    return chart


def _years(discussion: Discussion, name: str) -> pd.DataFrame:
    years = discussion.comparison.results[name].years
    return years[years["stock"] == discussion.stock]


def projection(discussion: Discussion, column: str, title: str) -> Figure:
    comparison = discussion.comparison
    fans = [
        Fan(name, discussion.colours[name], _years(discussion, name), dash=discussion.dashes[name])
        for name in comparison.names
    ]
    if len(fans) > _MOST_BANDS:
        fans = [replace(fan, years=fan.years[["year", column]]) for fan in fans]
    first = comparison.results[comparison.names[0]]
    blims = {
        records(r, "stocks", stock=discussion.stock)[0]["blim"] for r in comparison.results.values()
    }
    has_blim = column == "ssb" and discussion.stock in comparison.scenario.stock and len(blims) == 1
    past = first.past[first.past["stock"] == discussion.stock].tail(
        max(10, comparison.scenario.years)
    )
    return fan_chart(
        fans, column, title, past=past, levels={"Blim": blims.pop()} if has_blim else {}
    )


def risk_figure(discussion: Discussion) -> Figure:
    traces = [
        line(
            name,
            years["year"],
            years["p_below_blim"],
            discussion.colours[name],
            dash=discussion.dashes[name],
        )
        for name in discussion.comparison.names
        for years in [_years(discussion, name)]
    ]
    top = 1.05 * max(0.1, *(value for trace in traces for value in trace["y"]))
    x, y = year_axis(), axis("Chance", top=top, share=True)
    return figure(traces, x, y, hovermode="x unified", showlegend=True)


def kobe_caution(discussion: Discussion) -> str:
    """Green could otherwise be read as safe."""
    if discussion.stock in discussion.comparison.scenario.stock:
        return ""
    return "This is the sum of all stocks, which can look healthy while one of them is low."


def kobe_figure(discussion: Discussion) -> Figure:
    results = discussion.comparison.results
    across = 1 if len(results) <= _MOST_STRIPS else 2
    return kobe_strips(results, discussion.stock, discussion.options.kobe, across)
