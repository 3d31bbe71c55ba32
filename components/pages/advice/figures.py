"""The figures of a category 3 advice sheet, and of tuning a multiplier."""

from typing import Any

import pandas as pd

from components.figures.style import (
    BLUE,
    GREEN,
    INK,
    MUTED,
    ORANGE,
    RED,
    SKY,
    Figure,
    Trace,
    axis,
    figure,
    level,
    line,
    numbers,
    year_axis,
)
from engine.advice.sheet import Sheet


def _years(years: list[int]) -> Trace:
    return year_axis(dtick=1 if len(years) < 8 else None)


def _dotted(name: str, years: Any, values: Any, colour: str = INK) -> Trace:
    return line(name, years, values, colour, width=2, mode="lines+markers")


def _window(name: str, years: list[int], value: float, colour: str, dash: str) -> Trace:
    ends = [years[0] - 0.4, years[-1] + 0.4]
    return line(name, ends, [value, value], colour, dash=dash, width=4)


def index_figure(sheet: Sheet) -> Figure:
    """The index, the means that the rule compares, and the trigger."""
    index, values = sheet.details["index"], sheet.values
    traces = [_dotted("Index", index["years"], index["values"])]
    for letter, colour, dash in (("a", ORANGE, "solid"), ("b", BLUE, "dot")):
        if years := values.get(f"index_{letter}_years"):
            name = f"Index {letter.upper()}"
            traces.append(_window(name, years, values[f"index_{letter}"], colour, dash))
    shapes = [level("Itrigger", values["itrigger"], colour=RED, dash="dash")]
    top = 1.12 * max(values["itrigger"], *(value or 0 for value in index["values"]))
    y = axis("Index (in its own unit)", top=top)
    return figure(traces, _years(index["years"]), y, shapes=shapes * (values["itrigger"] > 0))


def length_figure(sheet: Sheet) -> Figure:
    """One year's length frequencies, with the three lengths that f comes from."""
    lengths = sheet.details["lengths"]
    year = sheet.values.get("length_year", lengths["years"][-1])
    at = lengths["years"].index(year)
    bars = {
        "type": "bar",
        "name": f"Fish in {year}",
        "x": numbers(lengths["classes"]),
        "y": numbers(lengths["numbers"][at]),
        "marker": {"color": SKY},
    }
    top = 1.1 * max(lengths["numbers"][at])
    marks = [
        line(name, [value] * 2, [0, top], colour, dash=dash, width=2)
        for name, key, colour, dash in (
            ("Lc", "lc", MUTED, "dot"),
            ("Mean length", "mean_length", INK, "solid"),
            ("L(F=M)", "reference_length", RED, "dash"),
        )
        if (value := lengths[key][at]) is not None
    ]
    x = axis("Length (in the file's unit)", showgrid=False)
    return figure([bars, *marks], x, axis("Number of fish", top=top), bargap=0.08)


def mean_length_figure(sheet: Sheet) -> Figure:
    lengths = sheet.details["lengths"]
    years = lengths["years"]
    traces = [
        _dotted("Mean length", years, lengths["mean_length"]),
        line("L(F=M)", years, lengths["reference_length"], RED, dash="dash", width=2),
    ]
    if len(years) == 1:
        traces[1] |= {"mode": "markers", "marker": {"symbol": "x", "size": 9}}
    return figure(traces, _years(years), axis("Length (in the file's unit)"))


def harvest_rate_figure(sheet: Sheet) -> Figure:
    rates, used = sheet.details["harvest_rates"], sheet.values["harvest_rate_years"]
    by_year = pd.Series(rates["values"], rates["years"])
    marker = {"color": GREEN, "size": 11, "symbol": "diamond"}
    traces = [
        _dotted("Catch / index", by_year.index, by_year),
        line("Years of the target", used, by_year[used], GREEN, mode="markers", marker=marker),
    ]
    target = sheet.values["harvest_rate"]
    y = axis("Catch (t) per unit of index", top=1.12 * max(target, by_year.max()))
    shapes = [level("Target", target, colour=RED, dash="dash")]
    return figure(traces, _years(rates["years"]), y, shapes=shapes)


def multiplier_figure(
    cells: pd.DataFrame, column: str, title: str, key: str, marks: dict[str, float]
) -> Figure:
    """One measure against the multiplier. A click on a point sets `key` to its multiplier."""
    multipliers = cells["rule.multiplier"]
    clicks = [{"settings": {key: value}} for value in multipliers]
    trace = line(title, multipliers, cells[column], BLUE, customdata=clicks)
    shapes = [
        level(name, value, upright=True, colour=INK)
        for name, value in sorted(marks.items(), key=lambda mark: mark[1])
    ]
    # Labels face away from each other, since the lines may be close.
    for shape in shapes[1:]:
        shape["label"]["xanchor"] = "left"
    y = axis(title, rangemode="tozero", share=column == "risk")
    if column == "risk":
        limit = float(cells["risk_limit"].iloc[0])
        shapes.append(level("Risk limit", limit, colour=RED, dash="dash", side="start"))
        y["range"] = [0, min(1.0, 5 * limit)]
    return figure([trace], axis("Multiplier"), y, shapes=shapes, hovermode="x", showlegend=False)
