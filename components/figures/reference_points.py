"""Long-run yield and risk against F, with the reference points that are read off them."""

import numpy as np

from components.figures.recruitment import band
from components.figures.style import (
    BLUE,
    INK,
    MUTED,
    ORANGE,
    RED,
    Figure,
    Trace,
    axis,
    figure,
    level,
    line,
    translucent,
)
from components.formats import number, round_up
from engine.runs.reference_points import SAFE_RISK, Found

_TOP_RISK = 0.3


def _series(found: Found, way: str, name: str) -> list[float]:
    return [row[name] for row in found.curve if row["fishing"] == way]


def _f_axis(found: Found) -> Trace:
    marked = [f for name in ("fupper", "fp05") if (f := found.points[name])]
    scanned = max(_series(found, "constant-f", "f"))
    return axis("Target F (per year)", top=min(scanned, 1.3 * max(marked, default=scanned)))


def _mark(label: str, f: float, height: float, symbol: str) -> Trace:
    trace = line(f"{label} {number(f, 2)}", [f], [height], INK, mode="markers")
    return trace | {"marker": {"color": INK, "symbol": symbol, "size": 11}}


def yield_figure(found: Found, in_use: float) -> Figure:
    f, landings, low, high, catch = (
        _series(found, "constant-f", name)
        for name in ("f", "landings", "landings_p05", "landings_p95", "catch")
    )
    shading = {"fill": "toself", "fillcolor": translucent(BLUE, 0.15), "hoverinfo": "skip"}
    discards = not np.allclose(catch, landings)
    traces = [
        line("Landings" if discards else "Catch", f, landings, BLUE, width=3),
        line("9 years in 10", f + f[::-1], low + high[::-1], BLUE, width=0, **shading),
    ]
    if discards:
        traces.append(line("With discards", f, catch, MUTED, dash="dash", width=1.5))
    points, shapes = found.points, [level("In use", in_use, upright=True, side="start")]
    if points["fmsy"] and points["msy"]:
        traces.append(_mark("Fmsy", points["fmsy"], points["msy"], "diamond"))
    if points["flower"] and points["fupper"]:
        shapes.append(band("95% of the peak", points["flower"], points["fupper"], "top"))
    y = axis("Long-run yield (t)", top=round_up(1.1 * max(*high, *catch)))
    return figure(traces, _f_axis(found), y, shapes=shapes)


def risk_figure(found: Found, in_use: float) -> Figure:
    traces = [
        line(name, _series(found, way, "f"), _series(found, way, "risk"), colour, dash=dash)
        for name, way, colour, dash in (
            ("F is cut below Btrigger", "advice-rule", BLUE, "solid"),
            ("F is never cut", "constant-f", ORANGE, "dash"),
        )
    ]
    if fp05 := found.points["fp05"]:
        traces.append(_mark("Fp.05", fp05, SAFE_RISK, "circle"))
    shapes = [
        level("5% limit", SAFE_RISK, colour=RED, side="start"),
        level("In use", in_use, upright=True),
    ]
    lowest = min(_series(found, "advice-rule", "risk"))
    y = axis("Chance of SSB below Blim", top=_TOP_RISK if lowest < SAFE_RISK else 1.02, share=True)
    return figure(traces, _f_axis(found), y, shapes=shapes)
