"""How much lost catch each flexibility recovers, and what it costs the stocks."""

from collections.abc import Callable
from typing import Any

import pandas as pd
from dash import html

from components.controls import chooser, control, inline_controls
from components.figures.bar_columns import (
    BarColumn,
    bar_columns,
    rounded_tonnes,
    signed_percent,
)
from components.figures.style import BLUE, GREEN, MUTED, ORANGE, RED, Figure
from components.formats import percent
from components.page import Item, View
from components.pages.mixed_fishery.compared_rules import fleet_labels, stock_labels
from components.panels import figure_panel
from components.tables import Column, table_data
from engine.runs.flexibilities import AMOUNTS, flexibilities
from engine.scenarios.scenario import Scenario

_OWN_STOPS = {
    "": "As all fleets",
    "first-quota": "Landing obligation",
    "last-quota": "No landing obligation",
    "effort": "Effort alone",
}
_VERDICTS = {"within": (GREEN, ""), "too-close": (ORANGE, " ≈"), "over": (RED, " ✕")}
_MEANING = (
    "Each row changes one thing in a full landing obligation. Next year all rows have the same "
    "stocks and TACs, so the first chart is what a flexibility recovers. The others show the years "
    "judged, when the extra fishing has fed back on the stocks. ✕ is over the risk limit, and ≈ "
    "too close to call."
)
_COLUMNS = (
    Column("flexibility", "Flexibility"),
    Column("recovered", "Quota recovered next year", "t"),
    Column(
        "recovered_share", "Share of what was lost", "share", "Under a full landing obligation."
    ),
    Column("landed_change", "Change in later landings", "t", "A year, over the years judged."),
    Column("discards", "Discards", "t", "A year, over the years judged."),
    Column("risk", "Risk", "share", "To the stock most at risk.", verdict="verdict"),
    Column("ssb_change", "Change in SSB", "share", "Of the stock that loses most."),
    Column("ssb_label", "Stock that loses most"),
)


def controls(view: View) -> list[Any]:
    amounts = [
        control(view, key, label=label, value=0, slider=(0, 0.2), step=0.01)
        for label, (key, _) in AMOUNTS.items()
    ]
    exempt = _exemption(view, "fleet.exempt_stocks", view.scenario.fleet.exempt_stocks)
    fleets = fleet_labels(view.scenario)
    name = view.options.fleet if view.options.fleet in fleets else next(iter(fleets))
    fleet, key = view.scenario.fleets[name], f"fleets.{name}"
    own = [
        chooser(view, "view.fleet", name, fleets),
        control(view, f"{key}.stop", label="Is managed by", value="", choices=_OWN_STOPS),
        control(view, f"{key}.effort")
        if (fleet.stop or view.scenario.fleet.stop) == "effort"
        else _exemption(view, f"{key}.exempt_stocks", fleet.exempt_stocks)
        | {"label": "Its own exempt stock"},
    ]
    return [
        html.P("Set your own, for all fleets or for one.", className="lead"),
        inline_controls(*amounts),
        inline_controls(exempt | {"label": "Exempt stock"}, control(view, "fleet.trace_share")),
        inline_controls(*own),
    ]


def _exemption(view: View, key: str, exempt: tuple[str, ...]) -> Item:
    """One stock at a time, or the several that a file or a link has set."""
    labels, chosen = stock_labels(view.scenario), ",".join(exempt)
    choices = {"": "None", **labels}
    choices.setdefault(chosen, ", ".join(labels[name] for name in exempt))
    return chooser(view, key, chosen, choices)


def study(view: View, progress: Callable[..., None]) -> list[Any]:
    scenario = view.scenario
    table = flexibilities(scenario, progress)
    table["ssb_label"] = table["ssb_stock"].map(stock_labels(scenario))
    title = "What each flexibility recovers, and what it costs"
    return [
        html.P(sentence(table), className="sentence"),
        figure_panel("mf-flexibilities", title, _MEANING, figure=gains_and_costs(scenario, table)),
    ]


def sentence(table: pd.DataFrame) -> str:
    strict, eased = table.iloc[0], table.iloc[1 : 1 + len(AMOUNTS)]
    if strict["unused_quota"] < 0.5:
        return f"A full landing obligation leaves no quota unused in {strict['year']}."
    lost = (
        f"A full landing obligation leaves {rounded_tonnes(strict['unused_quota'])} of quota "
        f"unused in {strict['year']}."
    )
    best = eased.iloc[int(eased["recovered"].argmax())]
    if best["recovered_share"] < 0.01:
        return f"{lost} Neither de minimis nor a transfer recovers any of it."
    risk = f"goes from {percent(strict['risk'])} to {percent(best['risk'])}"
    if percent(strict["risk"]) == percent(best["risk"]):
        risk = f"stays at {percent(best['risk'])}"
    smaller = f", and {best['ssb_label']} ends up {percent(-best['ssb_change'])} smaller"
    return (
        f"{lost} {best['flexibility'].partition(',')[0]} would recover "
        f"{percent(best['recovered_share'])} of it, the most of the three. "
        f"The risk {risk}{smaller * bool(best['ssb_change'] <= -0.01)}."
    )


def gains_and_costs(scenario: Scenario, table: pd.DataFrame) -> Figure:
    last = scenario.first_year + scenario.years - 1

    def tonnes(title: str, name: str, unit: str) -> BarColumn:
        values = table[name].tolist()
        texts = [
            f"{'+' * (value >= 0.5)}{rounded_tonnes(value).removesuffix(' t')}" for value in values
        ]
        return BarColumn(title, [(title, values, {"color": BLUE})], texts, axis_title=unit)

    marks = [_VERDICTS[verdict] for verdict in table["verdict"]]
    ssb = table["ssb_change"].tolist()
    columns = [
        tonnes(f"Recovered in {table['year'].iloc[0]}", "recovered", "Unused quota (t)"),
        tonnes(
            f"Landings, {last - scenario.years_judged + 1}–{last}",
            "landed_change",
            "Change a year (t)",
        ),
        BarColumn(
            "SSB, worst-hit stock",
            [("SSB", ssb, {"color": MUTED})],
            [*map(signed_percent, ssb)],
            axis_title="Change",
            share=True,
        ),
        BarColumn(
            "Risk, worst stock",
            [("Risk", table["risk"].tolist(), {"color": [colour for colour, _ in marks]})],
            [percent(risk) + mark for risk, (_, mark) in zip(table["risk"], marks, strict=True)],
            {"Limit": scenario.evaluation.risk_limit},
            "Chance of SSB below Blim",
            share=True,
        ),
    ]
    drawn = bar_columns(list(table["flexibility"]), columns, legend=False)
    return drawn | {"table": table_data(table, _COLUMNS)}
