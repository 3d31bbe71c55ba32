"""Past recruitment, the period that the future is like, and the curves fitted to it."""

from typing import Any

import numpy as np

from components.figures.style import (
    BLUE,
    GREEN,
    INK,
    MUTED,
    ORANGE,
    RED,
    Figure,
    Trace,
    axis,
    escape,
    figure,
    level,
    line,
    numbers,
    translucent,
    year_axis,
)
from components.formats import number, round_up
from engine.basics.arrays import Floats
from engine.stocks.blim import blim_candidates
from engine.stocks.curve_fitting import FEWEST_PAIRS, drawn_curves, draws_curves, shape_of
from engine.stocks.recruitment import Recruitment, recruits

_SCALES = ("thousands", "millions", "billions")
_CURVES_SHOWN = 300


def band(label: str, start: float, end: float, place: str = "bottom") -> Trace:
    """A labelled stretch of the x axis, for a layout's `shapes`."""
    return {
        "type": "rect",
        "layer": "below",
        "yref": "y domain",
        **{"x0": start, "x1": end, "y0": 0, "y1": 1},
        "fillcolor": translucent(GREEN, 0.12),
        "line": {"width": 0},
        "label": {"text": escape(label), "textposition": f"{place} center"},
    }


def _year_classes(stock: Any) -> tuple[Floats, Floats, Any, float, str]:
    """Years, recruits in a readable unit, which are in the period, that unit's size and a title."""
    observed, (first, last) = stock.recruitment.observed, stock.recruitment.fit.to.years
    years, born, unit = (
        np.array(observed.years),
        np.array(observed.recruits),
        stock.recruitment_unit,
    )
    steps = int(np.clip(np.log10(born.max() / 5) // 3, 0, 2)) if unit == _SCALES[0] else 0
    title = f"Recruits ({_SCALES[steps] if steps else unit})"
    return years, born / 1000**steps, (years >= first) & (years <= last), 1000**steps, title


def period_figure(stock: Any, key: str = "") -> Figure:
    """Recruitment by year. With the `key` of the period, a click on a year starts it there."""
    years, born, inside, _, title = _year_classes(stock)
    first, last = stock.recruitment.fit.to.years
    traces = []
    for name, part, colour in (("Period", inside, BLUE), ("Other years", ~inside, "#a9b7c0")):
        if not part.any():
            continue
        bars: Trace = {
            "type": "bar",
            "name": name,
            "x": numbers(years[part]),
            "y": numbers(born[part]),
        }
        if key:
            ends = [last if year <= last - FEWEST_PAIRS else years[-1] for year in years[part]]
            bars["customdata"] = [
                {"settings": {key: f"{min(year, end - FEWEST_PAIRS)},{end}"}}
                for year, end in zip(years[part], ends, strict=True)
            ]
        traces.append(bars | {"marker": {"color": colour}, "showlegend": False})
    for name, part, colour, dash in (
        ("Typical of the period", inside, INK, "solid"),
        ("Typical before", years < first, MUTED, "dash"),
    ):
        if part.any():
            typical = float(np.exp(np.log(born[part]).mean()))
            span = years[part][[0, -1]] + [-0.5, 0.5]
            traces.append(
                line(f"{name}: {number(typical)}", span, [typical] * 2, colour, dash=dash)
            )
    shapes = [band(f"{first} to {last}", years[inside][0] - 0.5, years[inside][-1] + 0.5, "top")]
    y = axis(title, top=round_up(1.1 * born.max()), separatethousands=True)
    return figure(traces, year_axis(), y, shapes=shapes, showlegend=True, barmode="overlay")


def stock_recruit_figure(stock: Any) -> Figure:
    """Each year class against its parents, the futures' curves, and each type's Blim."""
    years, born, inside, scale, title = _year_classes(stock)
    parents, blim = np.array(stock.recruitment.observed.ssb), stock.reference_points().blim
    right = round_up(1.05 * max(parents.max(), blim))
    ssb = np.linspace(0, right, 120)
    low, middle, high = _curves(stock.recruitment, ssb) / scale
    traces = [line("Typical curve", ssb, middle, BLUE, width=3)]
    if draws_curves(stock.recruitment):
        outline = np.append(ssb, ssb[::-1]), np.append(low, high[::-1])
        shading = {"fill": "toself", "fillcolor": translucent(BLUE, 0.18), "hoverinfo": "skip"}
        traces.insert(0, line("9 in 10 futures' curves", *outline, BLUE, width=0, **shading))
    first, last = stock.recruitment.fit.to.years
    for name, part, symbol, colour in (
        (f"{first} to {last}", inside, "circle", INK),
        ("Other years", ~inside, "circle-open", MUTED),
    ):
        if part.any():
            points = line(name, parents[part], born[part], colour, mode="markers")
            marker = {"color": colour, "symbol": symbol, "size": 6}
            traces.append(points | {"marker": marker, "text": numbers(years[part])})
    top = round_up(1.05 * born.max())
    traces.append(_blim_marks(stock, right, top))
    x, y = axis("SSB (t)", top=right), axis(title, top=top, separatethousands=True)
    return figure(traces, x, y, shapes=[level("Blim", blim, upright=True, colour=RED)])


def _curves(recruitment: Recruitment, ssb: Floats) -> Floats:
    """The 5th, 50th and 95th percentile of the futures' curves, [percentile, SSB]."""
    if not (recruitment.fit and draws_curves(recruitment)):
        return np.tile(
            recruits(recruitment.curve, recruitment.alpha, recruitment.beta, ssb), (3, 1)
        )
    drawn, names = drawn_curves(recruitment, 0, ""), recruitment.fit.to.curves
    each = [
        recruits(shape_of(names[drawn.candidate[i]]), drawn.alpha[i], drawn.beta[i], ssb)
        for i in range(_CURVES_SHOWN)
    ]
    return np.asarray(np.quantile(each, [0.05, 0.5, 0.95], axis=0))


def _blim_marks(stock: Any, right: float, top: float) -> Trace:
    """Flags on stalks. One that stands close to the last is raised above it."""
    found = sorted((one.tonnes, one.label) for one in blim_candidates(stock).values() if one.tonnes)
    heights: list[float] = []
    for place, (tonnes, _) in enumerate(found):
        crowded = place and tonnes - found[place - 1][0] < 0.2 * right
        heights.append(heights[-1] - 0.07 * top if crowded else 0.88 * top)
    marks = line("Blim by ICES type", [x for x, _ in found], heights, ORANGE, mode="markers+text")
    stalks = {"symmetric": False, "array": [0] * len(found), "arrayminus": numbers(heights)}
    return marks | {
        "text": [label for _, label in found],
        "textposition": "middle right",
        "textfont": {"size": 11},
        "marker": {"color": ORANGE, "symbol": "triangle-down", "size": 9},
        "error_y": stalks | {"color": translucent(ORANGE, 0.5), "thickness": 1, "width": 0},
        "hovertemplate": "%{text}: %{x:,.0f} t<extra></extra>",
    }
