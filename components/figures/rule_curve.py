"""A rule's curve: the fishing it allows at each stock size.

While a slider is dragged the browser redraws a curve itself, with the function of the same name
in `window.hcrCurves` (assets/common/1-rule-curves.js).
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from components.figures.style import (
    RED,
    Figure,
    Trace,
    axis,
    figure,
    level,
    line,
    rule_colour,
)
from engine.rules.ices import floored, hockey_stick
from engine.scenarios.scenario import Scenario

Points = tuple[Any, Any]
_POINTS = 24
_SETTINGS = ("ftarget", "btrigger")
# The axis doubles when a curve comes this near its top, here and under a dragged thumb.
HEADROOM = 1.05


def following(
    trace: Trace, curve: str, values: Mapping[str, Any], keys: Mapping[str, str]
) -> Trace:
    """Make a trace follow the thumb.

    The browser calls `window.hcrCurves[curve](values, trace)` for new `x` and `y`, having replaced
    each value whose setting (in `keys`, by the value's name) is being dragged.
    """
    meta = {"curve": curve, "values": dict(values), "keys": dict(keys)}
    return trace | {"meta": trace.get("meta", {}) | meta}


def rule_trace(
    scenario: Scenario,
    stock: str,
    top: float,
    *,
    keys: Mapping[str, str],
    name: str = "",
    dash: str = "solid",
) -> Trace | None:
    """F against SSB up to `top`, or None for a rule that is not a function of SSB.

    `keys` names the sliders for "ftarget", "btrigger" and their multiples.
    """
    rule, points = scenario.rule, scenario.stock[stock].reference_points()
    if rule.name not in _CURVES:
        return None
    values = {"top": top, "closure": points.blim * getattr(rule, "close_below_blim", False)}
    for setting in _SETTINGS:
        chosen = getattr(rule, setting, 0.0)
        values[setting] = getattr(points, setting) if chosen is None else chosen
    curve, function = _CURVES[rule.name]
    if (floor := getattr(rule, "floor", "off")) != "off":
        curve, function = "floored", _floored
        values |= {"closure": points.blim, "share": getattr(rule, "floor_share", 0.0)}
        values["fixed"] = floor == "fixed"
    multiples = {f"{s}_multiple": getattr(rule, f"{s}_multiple", 1.0) for s in _SETTINGS}
    scaled = values | {s: values[s] * multiples[f"{s}_multiple"] for s in _SETTINGS}
    trace = line(
        name or rule.label, *function(**scaled), rule_colour(rule.name), dash=dash, width=3
    )
    used = {setting: key for setting, key in keys.items() if hasattr(rule, setting)}
    return following(trace | {"cliponaxis": False}, curve, values | multiples, used)


def rule_curve(traces: Sequence[Trace], blim: float, right: float, top: float) -> Figure:
    return figure(
        list(traces),
        axis("Spawning stock, SSB (t)", top=right),
        axis("F (per year)", top=top),
        shapes=[level("Blim", blim, upright=True, colour=RED)],
        showlegend=True,
    )


def _hockey_stick(ftarget: float, btrigger: float, closure: float, top: float) -> Points:
    corner = max(closure, btrigger)
    ssb = np.array([closure, corner, max(top, corner)])
    return [0, closure, *ssb], [0, 0, *hockey_stick(ssb, ftarget, btrigger, closure)]


def _floored(
    ftarget: float, btrigger: float, closure: float, top: float, share: float, fixed: bool
) -> Points:
    """The floor takes the place of the closure. Its edge is drawn once from each side."""
    corner = max(closure, btrigger)
    below = np.minimum(closure, [0, share * btrigger, btrigger, closure])
    ssb = np.array([*below, closure, corner, max(top, corner)])
    ramp = hockey_stick(ssb, ftarget, btrigger, 0)
    return list(ssb), list(floored(ramp, np.arange(len(ssb)) < len(below), share * ftarget, fixed))


def _escapement(ftarget: float, btrigger: float, closure: float, top: float) -> Points:
    """Ftarget on the surplus, spread over the whole stock so that it compares with other rules."""
    ssb = btrigger + max(top - btrigger, 0) * np.linspace(0, 1, _POINTS + 1) ** 2
    return [0, *ssb], [0, *(ftarget * (ssb - btrigger) / np.maximum(ssb, 1e-9))]


def _flat(ftarget: float, btrigger: float, closure: float, top: float) -> Points:
    return [0, top], [ftarget, ftarget]


_CURVES: dict[str, tuple[str, Callable[..., Points]]] = {
    "ices": ("hockey-stick", _hockey_stick),
    "multistock": ("hockey-stick", _hockey_stick),
    "escapement": ("escapement", _escapement),
    "constant-f": ("flat", _flat),
    "no-fishing": ("flat", _flat),
}
