"""Pictures of an imported stock, to check against what the user knows of it."""

import numpy as np

from components.figures.recruitment import band
from components.figures.style import (
    BLUE,
    INK,
    ORANGE,
    RED,
    Figure,
    Trace,
    axis,
    figure,
    level,
    line,
)
from components.formats import number, round_up
from engine.basics.arrays import Floats
from engine.stocks.age import AgeStock
from engine.stocks.yield_curve import YieldCurve


def _points(name: str, x: object, y: Floats, symbol: str = "circle", **more: object) -> Trace:
    trace = line(name, np.asarray(x), y, INK, mode="markers")
    return trace | {"marker": {"color": INK, "symbol": symbol, "size": 6}} | more


def history_figure(
    title: str, years: range, values: Floats, reported: Floats | None, levels: dict[str, float]
) -> Figure:
    """A past series beside the assessment's own figures for it, with reference points."""
    traces = [line("As imported", years, values, BLUE)]
    if reported is not None and np.isfinite(reported).any():
        traces.append(_points("The files' own", years, reported, "circle-open"))
    highest = max([*values, *levels.values(), *np.nan_to_num([] if reported is None else reported)])
    shapes = [
        level(name, value, colour=RED) if name == "Blim" else level(name, value, side="start")
        for name, value in levels.items()
    ]
    x, y = axis("Year", tickformat="d"), axis(title, top=round_up(1.05 * highest))
    return figure(traces, x, y, shapes=shapes, showlegend=True)


def selectivity_figure(stock: AgeStock) -> Figure:
    selectivity = stock.at_age("selectivity")
    traces = [
        line("Fished", stock.ages, selectivity / selectivity.max(), BLUE, mode="lines+markers"),
        line("Mature", stock.ages, stock.at_age("maturity"), ORANGE, dash="dash"),
    ]
    first, last = stock.fbar_ages
    x = axis("Age (years)", dtick=max(1, len(stock.ages) // 8))
    y = axis("Share", top=1.12, share=True)
    return figure(traces, x, y, shapes=[band("Fbar ages", first - 0.4, last + 0.4)])


def yield_figure(curve: YieldCurve, fmsy_in_use: float | None) -> Figure:
    best, (low, high) = curve.equilibrium(), curve.f_range()
    top = min(curve.f[-1], round_up(max(2.5 * best.fmsy, 1.2 * high, 1.3 * (fmsy_in_use or 0))))
    f = np.union1d(np.linspace(0, top, 200), [best.fmsy])
    peak = f"Model's Fmsy {number(best.fmsy)} (95% range {number(low, 2)} to {number(high, 2)})"
    traces = [
        line("Long-run catch", f, np.interp(f, curve.f, curve.catch), BLUE),
        _points(peak, [best.fmsy], np.array([best.msy]), "diamond"),
    ]
    shapes = [band("95% of MSY", low, high, "top")]
    if fmsy_in_use is not None:
        shapes.append(level("In use", fmsy_in_use, upright=True, side="start"))
    x = axis("Fishing mortality F (per year)", top=top)
    return figure(traces, x, axis("Catch (t)", top=round_up(1.2 * best.msy)), shapes=shapes)
