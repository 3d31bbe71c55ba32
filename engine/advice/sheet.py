"""The calculation table of an advice sheet, the same for every method."""

from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from engine.advice.rounding import ices_round, round_tonnes

COLUMNS = ["section", "label", "shown", "value", "low", "high", "unit", "note"]


@dataclass
class Sheet:
    """Advice with its working. It holds plain JSON values only, and nothing rounded."""

    method: str
    # Each quantity under its public name.
    values: dict[str, Any] = field(default_factory=dict)
    # The lines of the table: section, label, value, low, high, unit and note.
    rows: list[dict[str, Any]] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    # The series that figures draw.
    details: dict[str, Any] = field(default_factory=dict)
    # Why there is no advice, when there is none.
    problem: str = ""

    def add(
        self, section: str, name: str, label: str, value: Any, unit: str = "", note: str = ""
    ) -> Any:
        """Record one step, and hand its value back for the next."""
        value = value.item() if hasattr(value, "item") else value
        self.values[name] = value
        row = {"section": section, "label": label, "value": value, "unit": unit, "note": note}
        self.rows.append(row | {"low": None, "high": None})
        return value

    def remark(self, section: str, label: str, note: str) -> None:
        """A line of words alone."""
        row = {"section": section, "label": label, "value": None, "unit": "", "note": note}
        self.rows.append(row | {"low": None, "high": None})

    def warn(self, text: str) -> None:
        if text not in self.warnings:
            self.warnings.append(text)

    def summary(self) -> pd.DataFrame:
        """One row, with a column for each value that is a single number or word."""
        flat = {name: v for name, v in self.values.items() if not isinstance(v, list | dict)}
        return pd.DataFrame([flat])

    def table(self) -> pd.DataFrame:
        """One row a step, with `shown` rounded as ICES prints it and `value` in full."""
        table = pd.DataFrame([row | {"shown": shown(row)} for row in self.rows], columns=COLUMNS)
        return table if table["low"].notna().any() else table.drop(columns=["low", "high"])


def shown(row: dict[str, Any]) -> str:
    """A row's value as text, with its unit and interval."""
    value, unit = row["value"], row["unit"]
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, bool):
        return "Yes" if value else "No"
    # The objective is only ever compared with another program's.
    text = f"{value:.3f}" if row["label"] == "Objective" else _rounded(value, unit)
    if unit not in ("", "share", "change", "length"):
        text += f" {unit}"
    if row["low"] is not None and row["high"] is not None:
        text += f" ({_rounded(row['low'], unit)} to {_rounded(row['high'], unit)})"
    return text


def _rounded(value: float, unit: str) -> str:
    if unit == "t":
        return round_tonnes(value)
    if unit in ("share", "change"):
        if abs(value) < 1e-12:
            return "0%"
        return f"{'+' if unit == 'change' and value > 0 else ''}{ices_round(100 * value)}%"
    if unit == "length":
        # Two figures would show 319 mm and 324 mm alike.
        return f"{value:.0f}" if value >= 100 else f"{value:.3g}"
    return str(value) if isinstance(value, int) else ices_round(value)
