"""A sweep over Ftarget and Btrigger as matrices and as a risk table (Kelly 2019)."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from components.figures.matrix import matrix
from components.figures.style import Figure
from components.formats import number, percent
from components.tables import Column, metric_column, table_data
from engine.measures.metrics import METRICS

FTARGET, BTRIGGER = "rule.ftarget", "rule.btrigger"
_MARKS = {"within": "", "too-close": "≈ ", "over": "✕"}


def safe_span(sweeps: list[pd.DataFrame], metric: str) -> tuple[float, float]:
    """One colour scale for all rules, which a few extreme cells do not flatten."""
    values = pd.concat([cells.loc[cells["verdict"] != "over", metric] for cells in sweeps]).dropna()
    if values.empty:
        return 0, 1
    top = values.max() if metric == "catch" else max(values.quantile(0.9), 0.1)
    return 0, float(top) or 1


def grid_matrix(
    cells: pd.DataFrame,
    metric: str,
    blim: float,
    span: tuple[float, float],
    sliders: Mapping[str, str],
) -> Figure:
    shown = cells.assign(value=cells[metric].where(cells["verdict"] != "over"))
    values, verdicts = (
        shown.pivot(index=FTARGET, columns=BTRIGGER, values=v) for v in ("value", "verdict")
    )
    return matrix(
        values.to_numpy().tolist(),
        [number(btrigger / blim) for btrigger in values.columns],
        [number(ftarget) for ftarget in values.index],
        "Btrigger (× Blim)",
        "Ftarget (per year)",
        name=METRICS[metric].label,
        better=METRICS[metric].better,
        text=percent if METRICS[metric].unit == "share" else number,
        marks=[[_MARKS[verdict] for verdict in row] for row in verdicts.to_numpy()],
        settings=[[_settings(sliders, f, b) for b in values.columns] for f in values.index],
        span=span,
    )


def risk_table(
    cells: pd.DataFrame, rule: str, risk: str, sliders: Mapping[str, str]
) -> dict[str, Any]:
    metrics = [
        "catch",
        "icv",
        "closures",
        "realized_f",
        *(["advised_f"] if rule == "escapement" else []),
    ]
    columns = [
        Column(FTARGET, "Ftarget"),
        Column(BTRIGGER, "Btrigger", "t"),
        metric_column(risk, verdict="verdict"),
        *(metric_column(name, shaded=name == "catch") for name in metrics),
    ]
    settings = [
        _settings(sliders, f, b) for f, b in zip(cells[FTARGET], cells[BTRIGGER], strict=True)
    ]
    return table_data(cells, columns, settings)


def _settings(sliders: Mapping[str, str], ftarget: float, btrigger: float) -> dict[str, Any]:
    """`sliders` holds the keys to move, and the rule to choose if the page is not showing it."""
    rule = {"rule.name": sliders["rule"]} if "rule" in sliders else {}
    return {**rule, sliders["ftarget"]: float(ftarget), sliders["btrigger"]: float(btrigger)}
