"""Which stock stops which fleet, and how much of its quotas each fleet catches."""

from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd

from components.figures.bars import bars
from components.figures.radar import radar
from components.figures.style import (
    INK,
    MUTED,
    SYMBOLS,
    Figure,
    Trace,
    axis,
    escape,
    figure,
    numbers,
    steady_top,
)
from components.formats import percent
from components.pages.mixed_fishery.compared_rules import (
    MixedSide,
    fleet_labels,
    stock_colour,
    stock_labels,
)
from components.tables import Column, table_data

_FLEET_HEIGHT = 26
# Beyond these a radar has no shape, or no room for its labels.
_RADAR_SPOKES = range(3, 25)
_CEILING = "Effort ceiling"
_COLUMNS = (
    Column("fleet", "Fleet"),
    Column("label", "Stock"),
    Column("quota", "Quota", "t", "The fleet's share of the TAC in an average year."),
    Column("catch", "Catch", "t", "With any discards."),
    Column("discards", "Discards", "t", "The catch over this quota."),
    Column("uptake", "Uptake", "share", "The catch as a share of the quota."),
    Column("effort_allowed", "Effort allowed", "", "By this quota. Recent effort is 1."),
    Column("effort", "Effort used", "", "Recent effort is 1."),
    Column("choke", "Runs out first", "share", "The share of years in which this stock chokes."),
)


def fleet_rows(side: MixedSide) -> pd.DataFrame:
    """The table of fleets, with each fleet's full name and each stock's `label`."""
    rows, scenario = side.result.fleets, side.scenario
    return rows.assign(
        fleet=rows["fleet"].map(fleet_labels(scenario)),
        label=rows["stock"].map(stock_labels(scenario)),
    )


def sentence(side: MixedSide, rows: pd.DataFrame) -> str:
    mixed = rows[rows.duplicated("fleet", keep=False)]
    if mixed.empty:
        return "Every fleet catches a single stock, so none can be choked by another quota."
    column, verb = (
        ("choke", "stops them")
        if side.scenario.fleet.stop == "first-quota"
        else ("limiting", "keeps them fishing after their other quotas are used")
    )
    count = mixed["fleet"].nunique()
    shares = mixed.groupby("label")[column].sum() / count
    fleets = "One fleet catches" if count == 1 else f"{count} fleets catch"
    if not shares.max():
        return f"{side.name}: {fleets.lower()} several stocks, and only the effort ceiling binds."
    verb = verb.replace("them", "it").replace("their", "its") if count == 1 else verb
    return (
        f"{side.name}: {fleets.lower()} several stocks. The quota that most often {verb} is "
        f"{shares.idxmax()}, in {percent(shares.max())} of years."
    )


def _height(fleets: int) -> int:
    return max(200, _FLEET_HEIGHT * fleets + 90)


def choke_chart(side: MixedSide, rows: pd.DataFrame) -> Figure:
    """For each fleet, the effort that each quota allows, with a ring on the one that limits it."""
    fleets, labels = rows.drop_duplicates("fleet"), list(stock_labels(side.scenario).values())
    places = list(range(len(fleets)))
    right = steady_top(2, 1.05 * fleets["effort"].max())
    # Each stock has a lane within its fleet's row, so that equal efforts do not hide each other.
    lanes = {label: 0.6 * ((n + 0.5) / len(labels) - 0.5) for n, label in enumerate(labels)}
    rows = rows.assign(y=pd.factorize(rows["fleet"])[0] + rows["label"].map(lanes))
    used = {
        "type": "bar",
        "orientation": "h",
        "name": "Effort used",
        "y": places,
        "x": numbers(fleets["effort"], 3),
        "width": 0.8,
        "marker": {"color": "#d9e1e6"},
        "hovertemplate": "%{x}",
    }
    traces: list[Trace] = [used]
    for place, label in enumerate(labels):
        marker = {"color": stock_colour(place), "symbol": SYMBOLS[place % len(SYMBOLS)], "size": 8}
        traces.append(_marks(label, rows[rows["label"] == label], right, marker))
    limiting = rows.loc[rows.groupby("fleet", sort=False)["limiting"].idxmax()]
    limiting = limiting[limiting["limiting"] >= limiting["at_ceiling"]]
    ring = {"color": INK, "symbol": "circle-open", "size": 14, "line": {"width": 1.5}}
    traces.append(_marks("Limiting stock", limiting, right, ring) | {"yaxis": "y2"})
    causes = {
        fleet: f"{label}, {percent(share)}"
        for fleet, label, share in limiting[["fleet", "label", "limiting"]].to_numpy()
    }

    def names(texts: Iterable[str], **more: Any) -> Trace:
        ticks = {"tickvals": places, "ticktext": [escape(text) for text in texts]}
        return axis(showgrid=False, range=[len(places) - 0.4, -0.6], **more) | ticks

    drawn = figure(
        traces,
        axis("Effort (recent effort = 1)", top=right),
        names(fleets["fleet"]),
        yaxis2=names(
            (causes.get(name, _CEILING) for name in fleets["fleet"]), side="right", overlaying="y"
        ),
    )
    return drawn | {"height": _height(len(fleets)), "table": fleet_table(rows)}


def _marks(name: str, rows: pd.DataFrame, right: float, marker: dict[str, Any]) -> Trace:
    return {
        "type": "scatter",
        "mode": "markers",
        "name": escape(name),
        "y": numbers(rows["y"]),
        "x": numbers(rows["effort_allowed"].clip(upper=right), 4),
        "customdata": numbers(rows["effort_allowed"], 3),
        "hovertemplate": "This quota allows %{customdata}",
        "cliponaxis": False,
        "marker": marker,
    }


def choke_shares(side: MixedSide, rows: pd.DataFrame) -> Figure:
    fleets, labels = list(rows["fleet"].unique()), list(stock_labels(side.scenario).values())
    shares = rows.pivot(index="fleet", columns="label", values="choke")
    shares = shares.reindex(index=fleets, columns=labels).fillna(0)
    # Quotas that run out together share the year. Any other year ends at the effort ceiling.
    total = shares.sum(axis=1)
    shares = shares.div(total.clip(lower=1), axis=0)
    series = {label: shares[label].tolist() for label in labels}
    if (total < 1 - 1e-9).any():
        series[_CEILING] = (1 - total).clip(lower=0).tolist()
    colours = {label: stock_colour(place) for place, label in enumerate(labels)}
    drawn = bars(
        fleets,
        series,
        "Share of years",
        colours=colours | {_CEILING: MUTED},
        top=1,
        share=True,
        stacked=True,
        horizontal=True,
    )
    return drawn | {"height": _height(len(fleets))}


def uptake_by_fleet(sides: Sequence[MixedSide], stock: str) -> Figure:
    tables = {side.name: fleet_rows(side)[side.result.fleets["stock"] == stock] for side in sides}
    fleets = list(tables[sides[0].name]["fleet"])
    series = {name: rows["uptake"].tolist() for name, rows in tables.items()}
    colours = {side.name: side.colour for side in sides}
    top = steady_top(1.2, max(max(values, default=0) for values in series.values()))
    if len(fleets) in _RADAR_SPOKES:
        drawn = radar(fleets, series, colours=colours, ring=("Full uptake", 1), top=top, share=True)
        ticks = {
            "tickvals": [escape(name) for name in fleets],
            "ticktext": [*map(_wrapped, fleets)],
        }
        drawn["layout"]["polar"]["angularaxis"] |= ticks | {"tickfont": {"size": 11}}
        drawn["layout"]["margin"] |= {"l": 90, "r": 90, "t": 40}
    else:
        drawn = bars(
            fleets,
            series,
            "Catch ÷ quota",
            colours=colours,
            levels={"Full uptake": 1},
            top=top,
            share=True,
            horizontal=True,
        ) | {"height": _height(len(fleets))}
    return drawn | {"title": f"{stock_labels(sides[0].scenario)[stock]}: quota uptake by fleet"}


def _wrapped(name: str) -> str:
    """A spoke's label on two lines, broken at the space or underscore nearest its middle."""
    breaks = [place + 1 for place, letter in enumerate(name) if letter in " _"]
    if len(name) <= 12 or not breaks:
        return escape(name)
    middle = min(breaks, key=lambda place: abs(2 * place - len(name)))
    return f"{escape(name[:middle].strip())}<br>{escape(name[middle:])}"


def fleet_table(rows: pd.DataFrame) -> dict[str, Any]:
    return table_data(rows, _COLUMNS)
