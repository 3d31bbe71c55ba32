"""Which stock stops which fleet, and how much of its quotas each fleet catches."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

import pandas as pd
from dash import html

from components.controls import inline_controls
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
    level,
    numbers,
    steady_top,
)
from components.formats import percent, round_up
from components.page import Item
from components.pages.mixed_fishery.compared_rules import (
    MixedSide,
    fleet_labels,
    stock_colour,
    stock_labels,
)
from components.panels import FILL, figure_panel, row, table_panel
from components.tables import Column, table_data
from engine.scenarios.scenario import Scenario

_FLEET_HEIGHT = 26
# Beyond these a radar has no shape, or no room for its labels.
_RADAR_SPOKES = range(3, 25)
_CEILING = "Effort limit"
SHARES = {
    "after-swaps": "Quotas after swaps",
    "before-swaps": "Quotas before swaps",
    "catch": "Shares of recent catches",
}
_ROLES = {
    "obliged": "Must be landed",
    "followed": "May be discarded",
    "exempt": "Exempt",
    "trace": "Too little to choke",
    "effort": "Managed by effort",
}
_UPTAKE = (
    "The catch as a share of the quota, over the years judged. Inside the black ring quota goes "
    "unused; outside it fleets catch more than their quota."
)
_CHOKES = (
    "Each mark is the effort at which one quota runs out, and the bar is the effort used. Hollow "
    "marks cannot stop the fleet: they are exempt, or too small a part of its catch."
)
_COLUMNS = (
    Column("fleet", "Fleet"),
    Column("label", "Stock"),
    Column("quota", "Quota", "t", "The fleet's share of the TAC in an average year."),
    Column("catch", "Catch", "t", "With any discards."),
    Column("discards", "Discards", "t", "The catch that no quota covers."),
    Column("unused", "Unused", "t", "Quota that is neither caught nor used for another stock."),
    Column("uptake", "Uptake", "share", "The catch as a share of the quota."),
    Column("effort_allowed", "Effort allowed", "", "By this quota. Recent effort is 1."),
    Column("effort", "Effort used", "", "Recent effort is 1."),
    Column("choke", "Runs out first", "share", "The share of years in which this stock chokes."),
    Column("status", "Status"),
)


def uptake_tab(sides: Sequence[MixedSide], stock: str, *controls: Item) -> list[Any]:
    """`controls` choose the stock and the rules."""
    rows = fleet_rows(sides[0])
    radars = [
        figure_panel(id, "Quota uptake", _UPTAKE, figure=uptake_by_fleet(sides, of), height=FILL)
        for id, of in (("mf-all-uptake", None), ("mf-fleet-uptake", stock))
    ]
    return [
        radars[0],
        html.P(uptake_sentence(sides[0], rows), className="sentence"),
        inline_controls(*controls),
        *(html.P(text, className="hint") for text in about_shares(sides[0].scenario)),
        row(
            radars[1],
            table_panel("mf-fleet-table", f"{sides[0].name}: every quota", table=fleet_table(rows)),
        ),
    ]


def choke_tab(side: MixedSide) -> list[Any]:
    rows = fleet_rows(side)
    title = "How much fishing each quota allows, and which stops the fleet"
    panels = [
        html.P(sentence(side, rows), className="sentence"),
        figure_panel("mf-choke", title, _CHOKES, figure=choke_chart(side, rows)),
    ]
    if len(mixed := _of_mixed_fleets(rows)):
        title = "How often each quota runs out first"
        panels.append(figure_panel("mf-choke-shares", title, figure=choke_shares(side, mixed)))
    return panels


def about_shares(scenario: Scenario) -> list[str]:
    """What the fishery's notes admit about its quotas."""
    assumed = re.split(r"(?<=\.) (?=[A-Z])", scenario.notes.assumed)
    said = [text for text in assumed if "quota" in text.lower()]
    return [" ".join(["The shares are approximate.", *said])] if said else []


def fleet_rows(side: MixedSide) -> pd.DataFrame:
    """The table of fleets, with each fleet's full name and each stock's `label`."""
    rows, scenario = side.result.fleets, side.scenario
    return rows.assign(
        status=rows["role"].map(_ROLES),
        binds=rows["role"].isin(["obliged", "followed"]),
        fleet=rows["fleet"].map(fleet_labels(scenario)),
        label=rows["stock"].map(stock_labels(scenario)),
    )


def _of_mixed_fleets(rows: pd.DataFrame) -> pd.DataFrame:
    """The quotas of those fleets that more than one quota can stop."""
    binding = rows[rows["binds"]]
    return binding[binding.duplicated("fleet", keep=False)]


def uptake_sentence(side: MixedSide, rows: pd.DataFrame) -> str:
    uptake = rows.groupby("fleet", sort=False)["fleet_uptake"].first().dropna()
    if uptake.empty:
        return f"{side.name}: no fleet has any quota."
    low, high = (percent(round(value, 2)) for value in (uptake.min(), uptake.max()))
    if low == high:
        who = "the fleet catches" if len(uptake) == 1 else "every fleet catches"
        return f"{side.name}: {who} {low} of its quotas."
    least = uptake.idxmin()
    if uptake.max() - 1 > 1 - uptake.min():
        last = f"Furthest over: {uptake.idxmax()}."
    else:
        own = rows[rows["fleet"] == least]
        stopped = own.loc[own["limiting"].idxmax()]
        cause = (
            stopped["label"] if stopped["limiting"] > stopped["at_ceiling"] else "its effort limit"
        )
        last = f"Lowest: {least}, stopped by {cause}."
    return f"{side.name}: fleets catch from {low} to {high} of their quotas. {last}"


def sentence(side: MixedSide, rows: pd.DataFrame) -> str:
    mixed = _of_mixed_fleets(rows)
    if mixed.empty:
        return "No fleet is bound by more than one quota, so none can be choked."
    column, verb = (
        ("choke", "stops them")
        if (mixed["role"] == "obliged").any()
        else ("limiting", "keeps them fishing after their other quotas are used")
    )
    count = mixed["fleet"].nunique()
    shares = mixed.groupby("label")[column].sum() / count
    fleets = "one fleet depends" if count == 1 else f"{count} fleets depend"
    if not shares.max():
        return f"{side.name}: {fleets} on several quotas, and only the limit on effort binds."
    verb = verb.replace("them", "it").replace("their", "its") if count == 1 else verb
    return (
        f"{side.name}: {fleets} on several quotas. The one that most often {verb} is "
        f"{shares.idxmax()}, in {percent(shares.max())} of years."
    )


def _height(fleets: int) -> int:
    return max(200, _FLEET_HEIGHT * fleets + 90)


def choke_chart(side: MixedSide, rows: pd.DataFrame) -> Figure:
    """For each fleet, the effort that each quota allows, with a ring on the one that limits it."""
    # The fleets that can be choked come first, and of those the hardest hit.
    alone = ~rows["fleet"].isin(_of_mixed_fleets(rows)["fleet"])
    rows = rows.assign(alone=alone).sort_values(["alone", "effort", "fleet"])
    fleets, labels = rows.drop_duplicates("fleet"), list(stock_labels(side.scenario).values())
    places = list(range(len(fleets)))
    right = round_up(max(2, 1.05 * fleets["effort"].max()))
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
        symbol, own = SYMBOLS[place % len(SYMBOLS)], rows[rows["label"] == label]
        for binds, marks in own.groupby("binds"):
            shape = symbol if binds else f"{symbol}-open"
            marker = {"color": stock_colour(place), "symbol": shape, "size": 8}
            in_legend = {"legendgroup": place, "showlegend": bool(binds or not own["binds"].any())}
            traces.append(_marks(label, marks, right, marker) | in_legend)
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
        shapes=[level("", 1, upright=True)],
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


def uptake_by_fleet(sides: Sequence[MixedSide], stock: str | None) -> Figure:
    """Of one stock's quota, or with no stock of all that each fleet holds."""
    tables = {side.name: fleet_rows(side) for side in sides}
    first = tables[sides[0].name]
    # A few tonnes of bycatch would set the scale for all.
    shown = ~first.duplicated("fleet") if stock is None else (first["stock"] == stock)
    if stock is not None and (main := shown & (first["role"] != "trace")).any():
        shown = main
    fleets, column = list(first.loc[shown, "fleet"]), "uptake" if stock else "fleet_uptake"
    series = {name: rows.loc[shown, column].round(3).tolist() for name, rows in tables.items()}
    colours = {side.name: side.colour for side in sides}
    if len(fleets) in _RADAR_SPOKES:
        drawn = radar(fleets, series, colours=colours, ring=("Full uptake", 1), share=True)
        if stock is None:
            # It has the page's whole width, so the legend goes beside it.
            drawn["layout"]["legend"] = {"x": 0.08, "y": 1, "xanchor": "right"}
            drawn["layout"]["margin"] |= {"t": 32, "b": 32}
    else:
        drawn = bars(
            fleets,
            series,
            "Catch ÷ quota",
            colours=colours,
            levels={"Full uptake": 1},
            top=steady_top(1.2, pd.DataFrame(series).max().max()),
            share=True,
            horizontal=True,
        ) | {"height": _height(len(fleets))}
    quotas = stock_labels(sides[0].scenario)[stock] if stock else "All stocks"
    return drawn | {"title": f"{quotas}: quota uptake by fleet"}


def fleet_table(rows: pd.DataFrame) -> dict[str, Any]:
    return table_data(rows, _COLUMNS)
