"""A single stock's reference points, and what its results rest on."""

from typing import Any

import pandas as pd
from dash import html

from components.assessed.recruitment import blim_panel, recruitment_panels
from components.controls import control, group, inline_controls
from components.figures.reference_points import risk_figure, yield_figure
from components.formats import number
from components.page import Item, View
from components.panels import figure_panel, row, table_panel, warning
from components.tables import Column, table_data
from engine.runs.reference_points import Found, reference_points
from engine.runs.sweep import Progress
from engine.stocks.age import AgeStock
from engine.stocks.curve_fitting import (
    CANDIDATE_LABELS,
    CURVE_LABELS,
    CURVES,
    draws_curves,
    evidence,
    winning_shares,
)

# Settings that cannot change a reference point.
UNREAD = ("rule.", "tac.", "observation.", "implementation.", "evaluation.", "years")
_POINTS = {
    "fmsy": ("Fmsy", "The F with the highest long-run landings"),
    "flower": ("Flower", "The lowest F that gives 95% of them"),
    "fupper": ("Fupper", "The highest F that gives 95% of them"),
    "fp05": ("Fp.05", "The F with a 5% risk, when F is cut below Btrigger"),
    "flim": ("Flim", "The F that leaves the stock below Blim half the time"),
    "ftarget": ("Target", "The lower of Fmsy and Fp.05, as ICES would advise"),
}


def _stock(view: View) -> tuple[str, Any]:
    return next(iter(view.scenario.stock.items()))


def uncertainty_controls(view: View) -> list[Item]:
    """What an import assumes about the stock. A stock without such evidence has none."""
    name, stock = _stock(view)
    if not (found := evidence(stock)):
        return []
    key, curves = f"stock.{name}", ",".join(found[1].curves)
    sets = [found[1].curves, CURVES[::2], CURVES, *((curve,) for curve in CANDIDATE_LABELS)]
    choices = {",".join(each): _sentence_case(_listed(each)) for each in sets}
    meaning = "Each future follows whichever of these fits its resample of the years best."
    items = [
        control(view, f"{key}.recruitment.years") | {"value": "{},{}".format(*found[1].years)},
        control(view, f"{key}.recruitment.draw_curves"),
    ]
    chooser = control(view, f"{key}.recruitment.curves", meaning=meaning)
    items.insert(1, chooser | {"kind": "choice", "value": curves, "choices": [*choices.items()]})
    if isinstance(stock, AgeStock):
        names = ("draw_biology", "draw_selectivity", "process_error", "start_error")
        items += [control(view, f"{key}.variation.{name}") for name in names]
    return [group("What is uncertain", *items)]


def _listed(curves: tuple[str, ...]) -> str:
    return " or ".join(CANDIDATE_LABELS[curve] for curve in curves)


def _sentence_case(text: str) -> str:
    return text[0].upper() + text[1:]


def error_controls(view: View) -> Any:
    names = type(view.scenario.reference).model_fields
    return inline_controls(*(control(view, f"reference.{name}") for name in names))


def points_study(view: View, progress: Progress) -> list[Any]:
    """Yield and risk against F, and the points. It takes a few seconds."""
    name, stock = _stock(view)
    found = reference_points(view.scenario, name, progress, curves=True)
    in_use = stock.reference_points().fmsy
    figures = row(
        figure_panel(
            "points-yield",
            "Yield against F",
            "A typical year in the long run, when F aims at the same value whatever the stock.",
            figure=yield_figure(found, in_use),
            height=320,
        ),
        figure_panel(
            "points-risk",
            "Risk against F",
            "The share of years below Blim in the long run. ICES accepts 5%.",
            figure=risk_figure(found, in_use),
            height=320,
        ),
    )
    frame = pd.DataFrame(
        [(*words, found.points[point]) for point, words in _POINTS.items()],
        columns=["point", "meaning", "f"],
    )
    columns = [Column("point", "Point"), Column("meaning", "Meaning"), Column("f", "F", "per year")]
    table = table_panel(
        "points-table",
        "Simulated reference points",
        "Found as ICES's EqSim finds them. They do not replace agreed values.",
        table=table_data(frame, columns),
        whole=True,
    )
    sentence = html.P(_reading(found, in_use), className="sentence")
    caution = html.P(
        "The risk on the cards and sliders is that of the whole rule, with its assessments and "
        "TACs, and can reach the limit at a lower F. Judge a rule by that.",
        className="hint",
    )
    return [sentence, caution, *map(warning, found.warnings), figures, table]


def _reading(found: Found, in_use: float) -> str:
    fmsy, fp05 = found.points["fmsy"], found.points["fp05"]
    parts = [f"Long-run landings peak at an F of {number(fmsy, 2)}."] if fmsy else []
    if fp05:
        parts.append(f"Risk in an average year passes 5% at {number(fp05, 2)}.")
    side = "" if not fp05 else ", above that limit" if in_use > fp05 else ", within that limit"
    return " ".join([*parts, f"The Fmsy in use is {number(in_use)}{side}."])


def recruitment_tab(view: View, sides: Any) -> list[Any]:
    """The recruitment period, the curves, the choices of Blim and all else that is assumed."""
    name, stock = _stock(view)
    if not evidence(stock):
        text = "This stock's recruitment was not fitted to an assessment's year classes."
        return [html.P(text, className="lead")]
    key = f"stock.{name}"
    assumed = pd.DataFrame(_assumptions(view, stock).items(), columns=["what", "how"])
    return [
        row(*recruitment_panels("basis", stock, f"{key}.recruitment.years")),
        table_panel(
            "basis-assumed",
            "What the results rest on",
            "Each can be changed under Assumptions.",
            table=table_data(assumed, [Column("what", "Part"), Column("how", "As simulated now")]),
            whole=True,
        ),
        blim_panel("basis", stock, f"{key}.blim", f"{key}.recruitment.fixed_break"),
    ]


def _assumptions(view: View, stock: Any) -> dict[str, str]:
    recruitment, observation = stock.recruitment, view.scenario.observation
    curves = f"One {CURVE_LABELS[recruitment.curve]} curve for all futures"
    if draws_curves(recruitment):
        shares = winning_shares(recruitment).items()
        mix = ", ".join(f"{CANDIDATE_LABELS[name]} {share:.0%}" for name, share in shares)
        curves = f"One for each future: {mix}"
    assumed = {
        "Recruitment": "Like that of {} to {}".format(*recruitment.fit.to.years),
        "Stock-recruit curve": curves,
    }
    if isinstance(stock, AgeStock):
        variation = stock.variation
        assumed |= {
            "Weights, maturity and M": _drawn(variation.biology_years),
            "Selectivity": _drawn(variation.selectivity_years),
            "Survival": _error(variation.process_error, "Varies by chance", "As F and M dictate"),
            "Starting stock": _error(variation.start_error, "Uncertain", "Known exactly"),
            "Discards": "Kept apart from landings" if stock.landed_share else "Counted as catch",
        }
    carried = f"; {observation.autocorrelation:.0%} carries into the next year"
    errs = _error(observation.spread, "Wrong", "Without random error")
    return assumed | {"Assessments": errs + carried * bool(observation.spread)}


def _drawn(years: int) -> str:
    return f"Drawn each year from {years} assessed years" if years > 1 else "The same every year"


def _error(spread: float, present: str, absent: str) -> str:
    return f"{present}, by about {spread:.0%}" if spread else absent
