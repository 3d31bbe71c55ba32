"""What the fleets of a seasonal stock earn, against what they need."""

from typing import Any

import pandas as pd
from dash import html

from components.controls import chooser, control, inline_controls
from components.figures.bars import bars
from components.figures.style import BLUE, INK, SKY, Figure, escape, numbers, steady_top
from components.fishery.page import Panels
from components.formats import number, percent
from components.page import View
from components.pages.short_lived.scenarios import stock_of
from components.panels import figure_panel, row, table_panel, warning
from components.tables import Column, table_data
from engine.runs.results import Result, run

_THOUSANDS = "thousand €"
_COLUMNS = (
    Column("label", "Fleet"),
    Column("landings", "Landings", "t", "Of this stock, by the whole fleet in a mean year."),
    Column(
        "effort_share",
        "Time on this stock",
        "share",
        "The part of the year that those landings take. The rest goes to other species.",
    ),
    Column("crew_share", "Crew's pay", _THOUSANDS, "For the whole crew of one vessel."),
    Column(
        "cash_flow",
        "Owner's cash flow",
        _THOUSANDS,
        "For one vessel in a mean year, after every cost but capital.",
    ),
    Column("cash_flow_p05", "In a bad year", _THOUSANDS, "One year in twenty is worse."),
    Column("p_loss", "Years with a loss", "share", "Years in which the cash flow is negative."),
    Column(
        "p_no_break_even",
        "Years that no quota would pay",
        "share",
        "A tonne of this stock costs more to catch than it earns: it is too scarce or too cheap.",
    ),
    Column(
        "p_overstretched",
        "Years short of time",
        "share",
        "The fleet's share would take more time than it has. It is counted as landed all the same.",
    ),
)
_COSTS = ("fuel", "bait", "ice", "food", "social_security", "fixed_costs")
_FLEET_KEYS = (
    "vessels",
    "other_catch",
    "landing_fee",
    "owner_share",
    *_COSTS,
    "fuel_cv",
    "fixed_cv",
    "fuel_shared",
    "social_security_shared",
)


def tab(view: View, sides: Any) -> Panels:
    fleets = stock_of(view.scenario).fleets
    if not fleets:
        text = "This fishery has no fleets. Add them, and a price, to its scenario file."
        return [html.P(text, className="lead")]
    table = per_vessel(run(view.scenario))
    chosen = view.options.fleet if view.options.fleet in fleets else next(iter(fleets))
    labels = {name: fleet.label or name for name, fleet in fleets.items()}
    income = (
        "A mean year under the usual recruitment. Above the mark, the owner has money left after "
        "paying the crew and every cost but capital."
    )
    quota = (
        "The mark is the break-even quota: what the fleet would have to land to pay all its fixed "
        "costs with no other species."
    )
    return [
        warning(
            f"{income_sentence(table)} The presets' costs and fleet sizes are assumed: enter your "
            "own below before relying on these figures."
        ),
        row(
            figure_panel(
                "anchovy-income",
                "Income against break-even",
                income,
                figure=income_figure(table),
                height=400,
            ),
            figure_panel(
                "anchovy-quota",
                "Could this stock alone pay the bills?",
                quota,
                figure=quota_figure(table),
                height=400,
            ),
        ),
        table_panel("anchovy-accounts", "The fleets in numbers", table=table_data(table, _COLUMNS)),
        html.H2("Assumed costs"),
        inline_controls(
            chooser(view, "view.fleet", chosen, labels),
            *(control(view, f"stock.fleets.{chosen}.{key}") for key in _FLEET_KEYS),
        ),
    ]


def per_vessel(result: Result) -> pd.DataFrame:
    """The fleets table, with money in thousands of euros for one vessel."""
    stock, fleets = stock_of(result.scenario), result.fleets.copy()
    fleets["label"] = [stock.fleets[name].label or name for name in fleets["fleet"]]
    money = ["revenue", "other_revenue", "break_even_revenue", "crew_share"]
    money += ["cash_flow", "cash_flow_p05"]
    fleets[money] = fleets[money].div(1000 * fleets["vessels"], axis=0)
    return fleets


def income_figure(fleets: pd.DataFrame) -> Figure:
    series = {"This stock": list(fleets["revenue"]), "Other species": list(fleets["other_revenue"])}
    return _against(fleets, series, f"Income of one vessel ({_THOUSANDS})", "break_even_revenue")


def quota_figure(fleets: pd.DataFrame) -> Figure:
    series = {"Landings": list(fleets["landings"])}
    return _against(fleets, series, "Whole fleet (t)", "break_even_quota")


def _against(fleets: pd.DataFrame, series: dict[str, Any], title: str, needed: str) -> Figure:
    """Stacked bars, each with a mark at what would break even."""
    highest = max(pd.DataFrame(series).sum(axis=1).max(), fleets[needed].fillna(0).max())
    chart = bars(
        list(fleets["label"]),
        series,
        title,
        colours=dict(zip(series, (BLUE, SKY), strict=False)),
        top=steady_top(1.1 * highest, highest),
        stacked=True,
    )
    chart["data"].append(
        {
            "type": "scatter",
            "mode": "markers",
            "name": "Break-even",
            "x": [escape(label) for label in fleets["label"]],
            "y": numbers(fleets[needed]),
            "marker": {"symbol": "diamond", "size": 14, "color": INK}
            | {"line": {"color": "white", "width": 1.5}},
        }
    )
    chart["layout"]["showlegend"] = True
    return chart


def income_sentence(fleets: pd.DataFrame) -> str:
    worst = fleets.iloc[int(fleets["p_loss"].argmax())]
    if not worst["p_loss"]:
        return "With these costs, every fleet makes money in every year."
    result = "clears" if worst["cash_flow"] >= 0 else "loses"
    return (
        f"Most at risk with these costs: {worst['label']}, with a loss in "
        f"{percent(worst['p_loss'])} of years. On average one vessel {result} "
        f"€{number(round(1000 * abs(worst['cash_flow']), -2))} a year."
    )
