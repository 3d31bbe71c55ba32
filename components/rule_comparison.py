"""Two rules on one stock, side by side: cards, a sentence, figures and a table."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from components.figures.fan import Fan, fan_chart
from components.figures.rule_curve import HEADROOM, rule_curve, rule_trace
from components.figures.style import GRID, Figure, steady_top
from components.formats import is_missing, number, percent, roughly
from components.panels import card, reading
from components.tables import Column, table_data
from engine.basics.errors import listed
from engine.basics.lazy import lazy
from engine.measures.metrics import METRICS
from engine.measures.metrics.risk import VERDICTS
from engine.runs.results import Result
from engine.scenarios.scenario import Scenario

_TABLE_METRICS = (
    "risk1",
    "risk2",
    "risk3",
    "catch",
    "icv",
    "closures",
    "realized_f",
    "advised_f",
    "b_bmsy",
)
# Differences smaller than this read as "about the same".
_NOTICEABLE = 0.02
_LEAST_PAST_YEARS = 15


@dataclass(frozen=True)
class Side:
    """One of the two rules, with its results."""

    name: str
    colour: str
    dash: str
    scenario: Scenario
    result: Result
    # The keys of the sliders that set "ftarget" and "btrigger".
    sliders: Mapping[str, str]

    def row(self, table: str, place: int) -> dict[str, Any]:
        return {name: column[place] for name, column in self.result.tables[table].items()}

    @lazy
    def summary(self) -> dict[str, Any]:
        return self.row("summary", 0)

    @lazy
    def points(self) -> dict[str, Any]:
        return self.row("stocks", 0)

    @property
    def short_name(self) -> str:
        return self.name.removesuffix(" rule")

    @property
    def btrigger(self) -> float | None:
        chosen = getattr(self.scenario.rule, "btrigger", 0)
        multiple = getattr(self.scenario.rule, "btrigger_multiple", 1)
        return float(multiple * (self.points["btrigger"] if chosen is None else chosen)) or None


def headline_cards(sides: Sequence[Side]) -> list[dict[str, Any]]:
    first = sides[0]
    period = f"Judged over the last {first.scenario.years_judged} years."
    ranges = "; ".join(
        f"{side.name} {percent(side.summary['risk_low'])} to {percent(side.summary['risk_high'])}"
        for side in sides
    )
    limit = ""
    if first.summary["risk_limit"] != first.scenario.evaluation.risk_limit:
        multiple = number(first.scenario.evaluation.unfished_risk_multiple)
        limit = (
            f" Even no fishing breaks the usual limit, so it is set at {multiple} times that risk."
        )
    risk = card(
        f"Risk (limit {percent(first.summary['risk_limit'])})",
        f"{METRICS[first.scenario.evaluation.risk].meaning} {period} "
        f"Allowing for the luck of the draw: {ranges}.{limit}",
        *(
            reading(percent(s.summary["risk"]), s.short_name, s.colour, s.summary["verdict"])
            for s in sides
        ),
    )
    others = [
        card(
            label,
            f"{METRICS[name].meaning} {period}",
            *(
                reading(roughly(s.summary[name], METRICS[name].unit), s.short_name, s.colour)
                for s in sides
            ),
        )
        for name, label in (
            ("catch", "Yearly catch"),
            ("icv", "Change in catch"),
            ("closures", "Years closed"),
        )
    ]
    return [risk, *others]


def verdict_sentence(
    name: str, ours: Mapping[str, Any], other: str, theirs: Mapping[str, Any]
) -> str:
    """What the first rule gains and costs against the second, from their summaries."""
    gains: list[str] = []
    costs: list[str] = []
    if ours["risk_high"] < theirs["risk_low"] or ours["risk_low"] > theirs["risk_high"]:
        safer = ours["risk"] < theirs["risk"]
        (gains if safer else costs).append(
            f"{'lower' if safer else 'higher'} risk ({_against(ours, theirs, 'risk')})"
        )
    if abs(ours["catch"] - theirs["catch"]) > _NOTICEABLE * theirs["catch"]:
        more = ours["catch"] > theirs["catch"]
        change = abs(ours["catch"] - theirs["catch"])
        size = (
            percent(round(change / theirs["catch"], 2))
            if change < 2 * theirs["catch"]
            else roughly(change)
        )
        (gains if more else costs).append(f"{size} {'more' if more else 'less'} catch")
    for metric, better, worse in (
        ("icv", "steadier catches", "less steady catches"),
        ("closures", "fewer closures", "more closures"),
    ):
        known = not (is_missing(ours[metric]) or is_missing(theirs[metric]))
        # A fishery that catches nothing is not steady in any useful sense.
        known = known and (metric != "icv" or min(ours["catch"], theirs["catch"]) > 0)
        if known and abs(ours[metric] - theirs[metric]) > _NOTICEABLE:
            gains.append(better) if ours[metric] < theirs[metric] else costs.append(worse)

    trade = (
        ", but ".join(listed(part) for part in (gains, costs) if part) or "about the same results"
    )
    standing = {
        "within": "It is within the risk limit.",
        "over": "It is over the risk limit.",
        "too-close": "Its risk is too close to the limit to call.",
    }[ours["verdict"]]
    return f"Compared with {_in_prose(other)}, {_in_prose(name)} gives {trade}. {standing}"


def sides_sentence(ours: Side, theirs: Side) -> str:
    return verdict_sentence(ours.name, ours.summary, theirs.name, theirs.summary)


def _against(ours: Mapping[str, Any], theirs: Mapping[str, Any], metric: str) -> str:
    return f"{percent(ours[metric])} against {percent(theirs[metric])}"


def _in_prose(name: str) -> str:
    text = name if name[:2].isupper() else name[0].lower() + name[1:]
    return f"the {text}" if " rule" in name else text


def curves(sides: Sequence[Side], usual: Scenario) -> Figure | None:
    """None if the first rule is no function of SSB. `usual` sets axes that do not jump."""
    stock = next(iter(sides[0].scenario.stock))
    points = usual.stock[stock].reference_points()
    right = steady_top(
        2 * max(points.btrigger, points.blim), 1.1 * max(side.btrigger or 0 for side in sides)
    )
    traces = [
        rule_trace(s.scenario, stock, right, keys=s.sliders, name=s.name, dash=s.dash)
        for s in sides
    ]
    if traces[0] is None:
        return None
    drawn = [trace for trace in traces if trace]
    top = steady_top(1.2 * points.ftarget, HEADROOM * max(max(trace["y"]) for trace in drawn))
    return rule_curve(drawn, sides[0].points["blim"], right, top)


def projection(sides: Sequence[Side], column: str, futures: int = 1) -> Figure:
    first = sides[0]
    roomy = max(1.8 * first.points["bmsy"], 2.5 * first.points["btrigger"])
    title, usual = {
        "ssb": ("SSB (t)", min(1.2 * first.points["unfished_ssb"], roomy)),
        "catch": ("Catch (t)", 1.5 * first.points["msy"]),
        "f": ("F (per year)", 2.4 * first.points["ftarget"]),
    }[column]
    # The axis holds every median and the usual top of the band, but not its brief spikes.
    needed = max(
        max(*years[column], np.median(years[f"{column}_p95"]))
        for years in (side.result.tables["years"] for side in sides)
    )
    past = first.result.tables["past"]
    if column != "ssb":
        # The catch and F of long ago can dwarf anything that a rule will allow.
        shown = max(_LEAST_PAST_YEARS, first.scenario.years // 2)
        past = {name: values[-shown:] for name, values in past.items()}
    needed = max([needed, *(value for value in past.get(column, []) if not is_missing(value))])
    levels = {
        "ssb": {
            "Blim": first.points["blim"],
            **({"Btrigger": first.btrigger} if first.btrigger else {}),
        },
        "catch": {"MSY": first.points["msy"]},
        "f": _fmsy_levels(first.points),
    }[column]
    top = steady_top(usual, needed)
    levels = {label: value for label, value in levels.items() if value < 0.93 * top}
    fans = [
        Fan(s.name, s.colour, s.result.tables["years"], s.result.tables["futures"], s.dash)
        for s in sides
    ]
    figure = fan_chart(
        fans, column, title, past=past, levels=levels, top=top, single_futures=futures
    )
    figure["layout"]["shapes"] += _judged_years(first.scenario)
    return figure


def _fmsy_levels(points: Mapping[str, float]) -> dict[str, float]:
    """An agreed value must not pass for the model's."""
    if math.isclose(points["fmsy"], points["model_fmsy"], rel_tol=_NOTICEABLE):
        return {"Fmsy": points["fmsy"]}
    return {"Agreed Fmsy": points["fmsy"], "Model's Fmsy": points["model_fmsy"]}


def _judged_years(scenario: Scenario) -> list[dict[str, Any]]:
    judged, last = scenario.years_judged, scenario.first_year + scenario.years - 1
    if judged == scenario.years:
        return []
    box = {"x0": last - judged + 0.5, "x1": last, "yref": "y domain", "y0": 0, "y1": 1}
    label = {"text": "Judged", "textposition": "top right", "padding": 1}
    return [
        {"type": "rect", "fillcolor": GRID, "line": {"width": 0}, "layer": "below", "label": label}
        | box
    ]


def summary_table(sides: Sequence[Side]) -> dict[str, Any]:
    """One row for each measure. Rows mix units, so each cell's text is written here."""
    metrics = {name: METRICS[name] for name in _TABLE_METRICS}
    frame = pd.DataFrame(
        {
            "measure": [
                m.label if m.unit in ("", "share") else f"{m.label} ({m.unit})"
                for m in metrics.values()
            ]
        }
    )
    table = table_data(frame, [Column("measure", "Measure")])
    table["columns"][0]["meanings"] = [metric.meaning for metric in metrics.values()]
    for side in sides:
        values = [
            None if is_missing(side.summary.get(name)) else float(side.summary[name])
            for name in metrics
        ]
        texts = [
            percent(v) if m.unit == "share" else number(v)
            for v, m in zip(values, metrics.values(), strict=True)
        ]
        verdict = [side.summary["verdict"], VERDICTS[side.summary["verdict"]]]
        verdicts = [verdict if name == side.scenario.evaluation.risk else None for name in metrics]
        table["columns"].append(
            {"label": side.name, "values": values, "texts": texts, "verdicts": verdicts}
        )
    return table
