"""Tables as data for `table_panel`: exact values to sort and download, and text to read."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

import pandas as pd

from components.formats import MISSING, is_missing, number, percent
from engine.measures.metrics import METRICS
from engine.measures.metrics.risk import VERDICTS


@dataclass(frozen=True)
class Column:
    key: str
    label: str
    # "share" shows as a percentage and "plain" as it is (years). Any other joins the heading.
    unit: str = ""
    meaning: str = ""
    # "higher" or "lower" shades the column from worse (white) to better (blue).
    better: str = "neither"
    # The name of a column of verdicts (within, over, too-close) that colours and marks this one.
    verdict: str = ""


def metric_column(name: str, *, shaded: bool = True, verdict: str = "") -> Column:
    metric = METRICS[name]
    better = metric.better if shaded and not verdict else "neither"
    return Column(name, metric.label, metric.unit, metric.meaning, better, verdict)


def table_data(
    frame: pd.DataFrame,
    columns: Sequence[Column] | None = None,
    settings: Sequence[Mapping[str, Any]] | None = None,
) -> dict[str, Any]:
    """`settings`, one mapping for each row, adds a button that loads them."""
    if columns is None:
        columns = [Column(key, str(key), "plain" if key == "year" else "") for key in frame]
    return {"columns": [_column(frame, column) for column in columns], "settings": settings}


def _column(frame: pd.DataFrame, column: Column) -> dict[str, Any]:
    values = [None if pd.isna(v) or is_missing(v) else v for v in frame[column.key].tolist()]
    named_unit = column.unit not in ("", "share", "plain")
    data = {
        "label": f"{column.label} ({column.unit})" if named_unit else column.label,
        "share": column.unit == "share",
        "meaning": column.meaning,
        "values": values,
        "texts": [_text(value, column.unit) for value in values],
    }
    if column.verdict:
        data["verdicts"] = [
            [v, VERDICTS[v]] if v in VERDICTS else None for v in frame[column.verdict]
        ]
    elif column.better != "neither":
        data["shades"] = shades(values, column.better)
    return data


def _text(value: Any, unit: str) -> str:
    if value is None:
        return MISSING
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if unit == "plain" or not isinstance(value, Real):
        return str(value)
    return percent(float(value)) if unit == "share" else number(float(value))


def shades(values: Sequence[float | None], better: str) -> list[float]:
    """From 0 for the worst value to 1 for the best."""
    known = [value for value in values if value is not None]
    if not known or min(known) == max(known):
        return [0.0] * len(values)
    worst, best = sorted((min(known), max(known)), reverse=better == "lower")
    return [0.0 if v is None else round((v - worst) / (best - worst), 2) for v in values]
