"""The multi-stock rule in its three steps, on numbers that the user may type."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from components.controls import group, shortcut
from components.figures.style import INK, SYMBOLS, Figure, axis, escape, figure, numbers
from components.formats import is_missing, number
from components.page import Item
from components.pages.mixed_fishery.compared_rules import RANGE_COLOUR, RULE_STYLES, stock_labels
from components.tables import Column, table_data
from engine.basics.arrays import Floats
from engine.basics.errors import InputError
from engine.basics.limits import MAX_STOCKS
from engine.basics.parameters import Settings, describe, fishing_mortality, parameter, tonnes
from engine.rules.multistock import STATUS_QUO_YEARS, Bound, Multistock, Steps
from engine.rules.observed import Points
from engine.runs.results import Result

KEY = "view.typed"
COUNT = "view.typed_stocks"
OPTIONS = ("max", "mean", "min")


class Entry(Settings):
    """One stock in the calculator. What is not typed comes from the fishery."""

    name: str | None = parameter(None, "Stock", "", max_length=60, coerce_numbers_to_str=True)
    f: float | None = fishing_mortality(
        None, "Status-quo F", "Recent fishing mortality: the mean of the last three years."
    )
    ssb: float | None = tonnes(None, "SSB", "The latest estimate of the spawning stock.")
    flower: float | None = fishing_mortality(None, "Flower", "The bottom of the F range.")
    ftarget: float | None = fishing_mortality(None, "Ftarget", "Usually Fmsy.")
    fupper: float | None = fishing_mortality(None, "Fupper", "The top of the F range.")
    blim: float | None = tonnes(None, "Blim", "Below this SSB the stock's own target is zero.")
    btrigger: float | None = tonnes(None, "Btrigger", "Below this SSB its own target is reduced.")


def entries(result: Result, typed: dict[int, Entry], count: int | None) -> list[Entry]:
    """The fishery as it stands before its first advice, overlaid with what was typed."""
    known = [_as_assessed(result, stock) for stock in result.scenario.stock]
    rows = [
        known[row] if row < len(known) else Entry(name=f"Stock {row + 1}")
        for row in range(count or len(known))
    ]
    return [
        entry.model_copy(update=typed.get(row, Entry()).model_dump(exclude_none=True))
        for row, entry in enumerate(rows, start=1)
    ]


def _as_assessed(result: Result, name: str) -> Entry:
    stock, past = result.scenario.stock[name], result.of_stock("past", name)
    f, ssb = ([value for value in past[key] if not is_missing(value)] for key in ("f", "ssb"))
    points = vars(stock.reference_points()).copy()
    for key in ("ftarget", "btrigger"):
        points[key] = round(points[key] * getattr(result.scenario.rule, f"{key}_multiple", 1), 6)
    return Entry.model_construct(
        name=stock_labels(result.scenario)[name],
        # Rounded as shown, so that the working can be checked by hand.
        f=round(float(np.mean(f[-STATUS_QUO_YEARS:])), 3) if f else None,
        ssb=round(ssb[-1]) if ssb else None,
        **{key: points[key] for key in ("flower", "ftarget", "fupper", "blim", "btrigger")},
    )


def boxes(rows: list[Entry]) -> list[Item]:
    def box(row: int, field: str, value: Any) -> Item:
        declared = describe(Entry, field)
        return {
            "key": f"{KEY}.{row}.{field}",
            "kind": declared.kind,
            "label": f"{declared.label} (t)" if declared.unit == "t" else declared.label,
            "meaning": declared.meaning if row == 1 else "",
            "value": value,
            "unit": "",
        }

    count = len(rows)
    items = [
        group(f"Stock {row}", *(box(row, field, value) for field, value in entry))
        for row, entry in enumerate(rows, start=1)
    ]
    if count < MAX_STOCKS:
        items.append(shortcut("Add a stock", {COUNT: count + 1}))
    if count > 1:
        items.append(shortcut("Remove the last stock", {COUNT: count - 1}, [f"{KEY}.{count}."]))
    return [*items, shortcut("Back to the fishery's values", {}, [KEY])]


@dataclass(frozen=True)
class Working:
    """The steps under each option, for one set of entries."""

    names: list[str]
    status_quo: Floats
    ssb: Floats
    points: Points
    steps: dict[str, Steps]


def work_out(rule: Multistock, rows: list[Entry], typed: dict[int, Entry]) -> Working:
    """Raises InputError while the entries are incomplete or contradict each other."""
    for row, entry in enumerate(rows, start=1):
        _check(entry, typed.get(row, Entry()))
    values = {key: np.array([[getattr(e, key)] for e in rows]) for key in Entry.model_fields}
    names, status_quo, ssb = values.pop("name")[:, 0].tolist(), values.pop("f"), values.pop("ssb")
    if len(set(names)) < len(names):
        raise InputError("Two stocks have the same name. Rename one.")
    points = Points(**values, fmsy=values["ftarget"], msy=np.zeros_like(ssb))
    own = {"ftarget": None, "btrigger": None, "ftarget_multiple": 1, "btrigger_multiple": 1}
    steps = {
        option: rule.model_copy(update=own | {"option": option}).steps(status_quo, ssb, points)
        for option in OPTIONS
    }
    return Working(names, status_quo, ssb, points, steps)


def _check(entry: Entry, typed: Entry) -> None:
    if blank := [describe(Entry, field).label for field, value in entry if value is None]:
        raise InputError(f"{entry.name}: fill in {', '.join(blank)}.")
    low, target, high = entry.flower or 0, entry.ftarget or 0, entry.fupper or 0
    # The sliders may put a target outside its range on purpose; in typed values it is a slip.
    if (typed.flower, typed.ftarget, typed.fupper) != (None,) * 3 and not low <= target <= high:
        raise InputError(
            f"{entry.name}: the F range {low:g} to {high:g} must contain Ftarget {target:g}."
        )


def sentence(working: Working, option: str) -> str:
    steps, fished = working.steps[option], working.steps[option].bound[:, 0] != Bound.UNFISHED
    if (steps.bound == Bound.CLOSED).any():
        stock = working.names[int(steps.target.argmin())]
        return f"The target F of {stock} is zero, and that closes the stocks caught with it."
    if not fished.any():
        return "No stock has been fished lately, so each is advised its own target."
    scaled, advised = (
        number(float(f[fished][0, 0] / working.status_quo[fished][0, 0]))
        for f in (steps.scaled, steps.advised)
    )
    text = f"Under {option}, step 2 multiplies every stock's F by {scaled}."
    for bound, verb in (
        (Bound.OWN_SAFEGUARD, "lowers that to {}, to safeguard {}"),
        (Bound.OWN_FUPPER, "lowers that to {}, so that {} stays at its Fupper"),
        (Bound.OWN_FLOWER, "raises that to {}, so that {} reaches its Flower"),
    ):
        for place in np.flatnonzero(steps.bound == bound):
            return f"{text} Step 3 {verb.format(advised, working.names[place])}."
    return f"{text} Step 3 changes nothing."


def warnings(working: Working, option: str) -> list[str]:
    steps = working.steps[option]
    exposed = (working.ssb < working.points.blim) & (steps.advised > steps.target * (1 + 1e-9))
    return [
        f"{working.names[place]} is below Blim, and is still advised F = "
        f"{number(steps.advised[place, 0])}. Tick 'Safeguard depleted stocks' to prevent this."
        for place in np.flatnonzero(exposed)
    ]


def step_figures(working: Working, chosen: str) -> list[Figure]:
    """Status quo, scaled and final F, on one scale."""
    by_step = [{"Status quo": working.status_quo}] + [
        {option: getattr(steps, name) for option, steps in working.steps.items()}
        for name in ("scaled", "advised")
    ]
    fupper = float(working.points.fupper.max())
    highest = max(fupper, *(float(f.max()) for series in by_step for f in series.values()))
    top = 1.1 * min(highest, 4 * max(fupper, float(working.status_quo.max()))) or 1
    return [_step_figure(working, series, chosen, top) for series in by_step]


def _step_figure(working: Working, series: dict[str, Floats], chosen: str, top: float) -> Figure:
    places, points = np.arange(len(working.names)), working.points
    names = [escape(name) for name in working.names]
    f_range = {
        "type": "bar",
        "name": "F range",
        "x": numbers(places),
        "base": numbers(points.flower[:, 0]),
        "y": numbers((points.fupper - points.flower)[:, 0]),
        "marker": {"color": RANGE_COLOUR},
        "hoverinfo": "skip",
        "meta": {"decoration": True},
    }

    def marks(name: str, f: Floats, shift: float, **marker: Any) -> dict[str, Any]:
        exact = numbers(f[:, 0])
        return {
            "type": "scatter",
            "mode": "markers",
            "name": name,
            "x": numbers(places + shift),
            "y": numbers(np.minimum(f[:, 0], top)),
            "customdata": exact,
            "hovertemplate": "F = %{customdata:.3f}",
            "cliponaxis": False,
            "marker": marker,
            "meta": {"exact": {"x": names, "y": exact}},
        }

    dash = {"symbol": "line-ew", "size": 26, "line": {"color": INK, "width": 2}}
    traces = [f_range, marks("Own target", working.steps[chosen].target, 0, **dash)]
    for place, (name, f) in enumerate(series.items()):
        shift = 0.22 * (place - (len(series) - 1) / 2)
        colour, size = RULE_STYLES.get(name, (INK,))[0], 14 if name == chosen else 10
        traces.append(marks(name, f, shift, color=colour, symbol=SYMBOLS[place], size=size))
    x = axis(tickvals=numbers(places), ticktext=names, showgrid=False)
    drawn = figure(traces, x, axis("F (per year)", top=top), showlegend=True)
    drawn["layout"]["legend"] |= {"y": -0.14, "yanchor": "top"}
    drawn["layout"]["margin"] = {"l": 50, "r": 8, "t": 10, "b": 90}
    return drawn


def advice_table(working: Working, option: str) -> dict[str, Any]:
    steps = working.steps[option]
    others = [other for other in OPTIONS if other != option]
    columns = {
        Column("stock", "Stock"): working.names,
        Column("f", "Status-quo F"): working.status_quo[:, 0],
        Column("target", "Own target", "", "What the ICES rule advises."): steps.target[:, 0],
        Column("scaled", "After step 2"): steps.scaled[:, 0],
        Column("advised", f"Advised F ({option})"): steps.advised[:, 0],
        Column("why", "What set it"): [Multistock.branches[code] for code in steps.bound[:, 0]],
    } | {Column(other, f"Under {other}"): working.steps[other].advised[:, 0] for other in others}
    frame = pd.DataFrame({column.key: values for column, values in columns.items()})
    return table_data(frame, list(columns))
