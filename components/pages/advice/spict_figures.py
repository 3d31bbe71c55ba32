"""Figures of a SPiCT fit. Each takes the `details` of its advice sheet."""

from typing import Any

import numpy as np

from components.figures.kobe import Cloud, kobe_plot
from components.figures.style import (
    BLUE,
    DASHES,
    INK,
    MUTED,
    RED,
    SYMBOLS,
    Figure,
    Trace,
    axis,
    colour,
    escape,
    figure,
    level,
    line,
    numbers,
    translucent,
    year_axis,
)
from components.formats import round_up

Details = dict[str, Any]

_TITLES = {"b_bmsy": "Stock size (B/Bmsy)", "f_fmsy": "Fishing pressure (F/Fmsy)"}


def status_chart(details: Details, name: str) -> Figure:
    """`b_bmsy` with the indices on its scale, or `f_fmsy`."""
    traces = _estimate_with_band(details["status"], name, "Estimate")
    if name != "b_bmsy":
        return _status_figure(name, traces)
    traces += [
        _points(index["name"], index["time"], index["b_bmsy"], number + 1)
        for number, index in enumerate(details["indices"])
    ]
    chart = _status_figure(name, traces)
    # Named in the legend: under a large stock these lines lie too close to carry labels.
    for label, shade, dash in (("Btrigger", MUTED, "dash"), ("Blim", RED, "solid")):
        shape = level("", details["rule"][f"{label.lower()}_share"], colour=shade, dash=dash)
        chart["layout"]["shapes"].append(shape | {"name": label, "showlegend": True})
    return chart


def retrospective_chart(details: Details, name: str) -> Figure:
    traces = _estimate_with_band(details["status"], name, "All data")
    for peel in details["peels"]:
        years = peel["years"]
        label, dash = f"−{years} yr", DASHES[years % len(DASHES)]
        trace = line(label, peel["time"], peel[name], colour(years), dash=dash, width=1.6)
        ends = [*[0] * (len(peel["time"]) - 1), 7]
        marker = {"size": ends, "color": colour(years), "opacity": 1, "line": {"width": 0}}
        traces.append(trace | {"mode": "lines+markers", "marker": marker})
    return _status_figure(name, traces)


def kobe_path(details: Details) -> Figure:
    """One point for each 1 January, and the last state."""
    status = details["status"]
    time = np.array(status["time"])
    shown = (time % 1 == 0) | (time == time[-1])
    b_bmsy, f_fmsy = (np.array(status[name])[shown] for name in _TITLES)
    path = Cloud(f"{int(time[0])} to {int(time[-1])}", INK, b_bmsy, f_fmsy, path=True)
    right, top = (round_up(max(2, 1.05 * values.max())) for values in (b_bmsy, f_fmsy))
    plot = kobe_plot([path], right=right, top=top)
    trace = plot["data"][0]
    trace["text"] = [str(int(year)) for year in time[shown]]
    trace["hovertemplate"] = "%{text}: " + trace["hovertemplate"] + "<extra></extra>"
    for at in (0, -1):
        label = {"x": trace["x"][at], "y": trace["y"][at], "text": f"<b>{trace['text'][at]}</b>"}
        plot["layout"]["annotations"].append(
            label | {"showarrow": False, "xshift": 22, "yshift": 10}
        )
    plot["layout"]["shapes"] += _interval_bars(status, right, top)
    plot["layout"]["showlegend"] = False
    return plot


def _interval_bars(status: Details, right: float, top: float) -> list[Trace]:
    last = {name: values[-1] for name, values in status.items()}
    x, y = last["b_bmsy"], last["f_fmsy"]
    across = {"x0": last["b_bmsy_low"], "x1": min(last["b_bmsy_high"], right), "y0": y, "y1": y}
    upright = {"x0": x, "x1": x, "y0": last["f_fmsy_low"], "y1": min(last["f_fmsy_high"], top)}
    return [
        {"type": "line", "line": {"color": BLUE, "width": 2}} | bar for bar in (across, upright)
    ]


def production_curve(details: Details, bmsy: float) -> Figure:
    curve, surplus = details["curve"], details["surplus"]
    years = _points("Single years", surplus["biomass"], surplus["production"], 1)
    years |= {"text": [f"{year:.0f}" for year in surplus["year"]]}
    return figure(
        [line("Average growth", curve["biomass"], curve["production"], BLUE), years],
        axis("Biomass (t)", rangemode="tozero", showgrid=False),
        axis("Surplus production (t a year)", rangemode="tozero"),
        shapes=[level("Bmsy", bmsy, upright=True, side="start")],
    )


def catch_chart(details: Details, msy: float) -> Figure:
    catch = details["catch"]
    traces = [
        line("Fitted", catch["year"], catch["fitted"], BLUE),
        _points("Reported", catch["year"], catch["observed"], 1),
    ]
    top = round_up(1.1 * max(msy, *catch["observed"], *catch["fitted"]))
    shapes = [level("MSY", msy, side="start")]
    return figure(traces, _years(), axis("Catch (t)", top=top), shapes=shapes)


def residual_chart(details: Details) -> Figure:
    traces = [
        _points(series["name"], series["time"], series["residual"], number)
        for number, series in enumerate(details["residuals"])
    ]
    shapes = [level("", 0, dash="solid"), level("", 1.96), level("", -1.96)]
    return figure(traces, _years(), axis("Residual (SDs)"), shapes=shapes, showlegend=True)


def _status_figure(name: str, traces: list[Trace]) -> Figure:
    shapes = [level("Fmsy" if name == "f_fmsy" else "Bmsy", 1, side="start")]
    # A very wide band is cut off, so that the estimate stays readable.
    highest = max(max(trace["y"]) for trace in traces[2:])
    band = min(max(traces[1]["y"]), 2 * max(highest, 1))
    y = axis(_TITLES[name], top=round_up(1.05 * max(1.2, highest, band)))
    return figure(traces, _years(), y, shapes=shapes, showlegend=True)


def _estimate_with_band(status: Details, name: str, label: str) -> list[Trace]:
    low, high = (
        line(f"95% interval, {end}", status["time"], status[f"{name}_{end}"], BLUE, width=0)
        | {"showlegend": False}
        for end in ("low", "high")
    )
    high |= {"fill": "tonexty", "fillcolor": translucent(BLUE, 0.17)}
    return [low, high, line(label, status["time"], status[name], BLUE)]


def _points(name: str, x: list[float], y: list[float], number: int) -> Trace:
    marker = {"color": colour(number), "symbol": SYMBOLS[number % len(SYMBOLS)], "size": 6}
    return {
        "type": "scatter",
        "mode": "markers",
        "name": escape(name),
        "x": numbers(x, 7),
        "y": numbers(y),
        "marker": marker,
    }


def _years() -> Trace:
    return year_axis(hoverformat=".2f")
