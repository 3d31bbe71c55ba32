"""Projections: the median and a band of futures, following on from the past."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from components.figures.style import (
    INK,
    MUTED,
    RED,
    Figure,
    Trace,
    axis,
    escape,
    figure,
    level,
    line,
    translucent,
    year_axis,
)

BAND = (
    "Thick lines are medians. The shaded band holds 90% of futures, and so does each pair of "
    "dotted lines."
)


@dataclass(frozen=True)
class Fan:
    """One rule's projection of one stock: that stock's rows of a result's tables.

    A table is a DataFrame, or plain columns as in `Result.tables`, which are faster.
    """

    name: str
    colour: str
    years: Any
    futures: Any = None
    dash: str = "solid"


def fan_chart(
    fans: Sequence[Fan],
    column: str,
    y_title: str,
    *,
    past: Any = None,
    levels: Mapping[str, float] | None = None,
    top: float | None = None,
    single_futures: int = 2,
    share: bool = False,
) -> Figure:
    """The band holds 90% of futures. A lone fan also gets a darker band for the middle half.

    Only the first is filled, since overlapping fills turn grey. The others are outlined.
    """
    bands = [("05", "95"), ("25", "75")] if len(fans) == 1 else [("05", "95")]
    traces = [
        trace
        for fan in fans
        for band in bands
        for trace in _band(fan, column, *band, filled=fan is fans[0])
    ]
    traces += [trace for fan in fans for trace in _single_futures(fan, column, single_futures)]
    if (
        past is not None
        and column in past
        and np.isfinite(np.asarray(past[column], float)).sum() > 1
    ):
        traces.append(line("Past", past["year"], past[column], INK, width=2))
    traces += [
        line(
            fan.name,
            fan.years["year"],
            fan.years[column],
            fan.colour,
            dash=fan.dash,
            legendgroup=escape(fan.name),
        )
        for fan in fans
    ]
    # The highest is labelled above its line and the others below, so that close ones stay apart.
    levels = levels or {}
    shapes = [
        level(
            label,
            value,
            colour=RED if label == "Blim" else MUTED,
            side="start" if value == max(levels.values()) else "end",
        )
        for label, value in levels.items()
    ]
    y = axis(y_title, top=top, share=share, rangemode="tozero")
    x = year_axis()
    return figure(traces, x, y, shapes=shapes, hovermode="x unified", showlegend=True)


def _band(fan: Fan, column: str, low: str, high: str, filled: bool) -> list[Trace]:
    if f"{column}_p{low}" not in fan.years:
        return []
    lower, upper = (
        line(
            f"{fan.name}, {int(edge)}th percentile",
            fan.years["year"],
            fan.years[f"{column}_p{edge}"],
            fan.colour,
            width=0 if filled else 1.2,
            dash="solid" if filled else "dot",
            showlegend=False,
            legendgroup=escape(fan.name),
        )
        for edge in (low, high)
    )
    fill = {"fill": "tonexty", "fillcolor": translucent(fan.colour, 0.17)}
    return [lower, upper | fill if filled else upper]


def _single_futures(fan: Fan, column: str, count: int) -> list[Trace]:
    if fan.futures is None or column not in fan.futures:
        return []
    future, year, values = (np.asarray(fan.futures[name]) for name in ("future", "year", column))
    return [
        line(
            f"{fan.name}, single future {number}",
            year[future == chosen],
            values[future == chosen],
            translucent(fan.colour, 0.55),
            width=0.9,
            showlegend=False,
            legendgroup=escape(fan.name),
            hoverinfo="skip",
        )
        for number, chosen in enumerate(np.unique(future)[:count], start=1)
    ]
