"""Next year's catches against the single-stock advice, for each way that fleets could stop."""

from typing import Any

import numpy as np
import pandas as pd
from dash import html

from components.figures.bar_columns import (
    BarColumn,
    bar_columns,
    rounded_tonnes,
    signed_percent,
)
from components.figures.style import BLUE, GRID, RED, Figure, Trace
from components.formats import percent
from components.page import View
from components.pages.mixed_fishery.compared_rules import stock_labels
from components.panels import figure_panel, table_panel
from components.tables import Column, table_data
from engine.basics.arrays import ratio
from engine.runs.next_year import next_year
from engine.scenarios.scenario import Scenario

_STOCKS_DRAWN = 5
_STOPS = {
    "first-quota": "Stop at the first quota",
    "last-quota": "Stop at the last quota",
    "effort": "Keep recent effort",
}
_MEANING = (
    "Each row is one way in which all fleets could behave; ICES calls the first two min and max. "
    "A fleet that does not catch a named stock keeps its recent effort."
)
_BASIS = (
    "Each stock is advised on its own, whatever multi-stock rule is chosen. Fleets keep their "
    "recent effort until that year, have no flexibilities, and never pass their effort ceilings."
)


def tab(view: View, sides: Any) -> list[Any]:
    rows = labelled(view.scenario, next_year(view.scenario))
    title = f"Catch in {rows['year'].iloc[0]} against each stock's own advice"
    drawn = catch_against_advice(rows)
    count = rows["stock"].nunique()
    fewer = f" The figure has the {_STOCKS_DRAWN} stocks most over their advice."
    return [
        html.P(sentence(rows), className="sentence"),
        figure_panel("mf-next-year", title, _MEANING, figure=drawn),
        html.P(_BASIS + fewer * (count > _STOCKS_DRAWN), className="hint"),
        table_panel("mf-next-year-table", "Catch (t)", _MEANING, table=catch_table(rows)),
    ]


def labelled(scenario: Scenario, table: pd.DataFrame) -> pd.DataFrame:
    """With the `case` and the stock's `label` in words, and the `excess` as a share of advice."""
    labels = stock_labels(scenario)
    cases = [
        _STOPS.get(stop) or f"Follow the quota of {labels[stock]}"
        for stop, stock in zip(table["stop"], table["stop_stock"], strict=True)
    ]
    unadvised = np.where(table["catch"] > 0, np.inf, 0.0)
    excess = np.where(table["advice"] > 0, ratio(table["over_advice"], table["advice"]), unadvised)
    return table.assign(case=cases, label=table["stock"].map(labels), excess=excess)


def sentence(rows: pd.DataFrame) -> str:
    first, last = (rows[rows["stop"] == stop] for stop in ("first-quota", "last-quota"))
    year, advised = rows["year"].iloc[0], first["advice"].sum()
    if not advised:
        return f"The advice for {year} is zero for every stock."
    unused = (-first["over_advice"]).clip(lower=0)
    lost = "they catch all that is advised"
    if unused.sum() >= 0.001 * advised:
        lost = (
            f"{rounded_tonnes(unused.sum())} of the advised catch "
            f"({percent(unused.sum() / advised)}) is left in the sea, "
            f"{first['label'][unused.idxmax()]} most of all"
        )
    worst = last.loc[last["excess"].idxmax()]
    over = "no stock is caught above its advice"
    if not worst["advice"] and worst["catch"]:
        over = (
            f"they catch {rounded_tonnes(worst['catch'])} of {worst['label']}, whose advice is zero"
        )
    elif worst["excess"] >= 0.001:
        over = f"{worst['label']} is caught {percent(worst['excess'])} above its advice"
    return (
        f"In {year}, if fleets stop at their first quota, {lost}. "
        f"If they stop at their last, {over}."
    )


def catch_against_advice(rows: pd.DataFrame) -> Figure:
    worst = rows.groupby("stock", sort=False)["excess"].max().nlargest(_STOCKS_DRAWN).index
    shown = rows[rows["stock"].isin(worst) & rows["stop_stock"].isin(["", *worst])]
    hatched = {"shape": "/", "solidity": 0.25, "fillmode": "overlay", "fgcolor": "white"}
    columns = []
    for label, stock in shown.groupby("label", sort=False):
        over = stock["over_advice"]
        parts: list[tuple[str, pd.Series, Trace]] = [
            ("Caught within the advice", (stock["catch"] - over.clip(lower=0)), {"color": BLUE}),
            ("Advised but not caught", (-over).clip(lower=0), {"color": GRID}),
            ("Caught above the advice", over.clip(lower=0), {"color": RED, "pattern": hatched}),
        ]
        texts = [
            signed_percent(excess) if np.isfinite(excess) else rounded_tonnes(catch)
            for excess, catch in zip(stock["excess"], stock["catch"], strict=True)
        ]
        columns.append(
            BarColumn(
                str(label),
                [(name, values.tolist(), marker) for name, values, marker in parts],
                texts,
                {"Advice": stock["advice"].iloc[0]},
                "Catch (t)",
            )
        )
    drawn = bar_columns(list(shown["case"].unique()), columns, legend=True)
    return drawn | {"table": catch_table(rows)}


def catch_table(rows: pd.DataFrame) -> dict[str, Any]:
    """As ICES prints it: a row for each stock, and a column for each way to stop."""
    stocks = rows.drop_duplicates("stock")
    frame = pd.DataFrame({"label": stocks["label"], "advice": stocks["advice"]})
    columns = [Column("label", "Stock"), Column("advice", "Single-stock advice")]
    for place, (case, catches) in enumerate(rows.groupby("case", sort=False)["catch"]):
        frame[f"case {place}"] = catches.to_numpy()
        columns.append(Column(f"case {place}", str(case)))
    return table_data(frame, columns)
