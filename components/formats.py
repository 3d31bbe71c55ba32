"""Numbers as people read them."""

import math
import re
from typing import Any

MISSING = "–"


def is_missing(value: Any) -> bool:
    return value is None or (isinstance(value, float) and not math.isfinite(value))


def number(value: float | None, digits: int = 3) -> str:
    """Thousands separated and never in scientific notation. Whole digits are all kept."""
    if value is None or is_missing(value):
        return MISSING
    decimals = digits - 1 - math.floor(math.log10(abs(value))) if value else 0
    text = f"{value:,.{min(max(decimals, 0), 6)}f}"
    text = text.rstrip("0").rstrip(".") if "." in text else text
    return "0" if text == "-0" else text


def percent(share: float | None) -> str:
    """One decimal below 10%, where risk limits lie. Only zero reads as 0%, and only one as 100%."""
    if share is None or is_missing(share):
        return MISSING
    if 0 < share < 0.001:
        return "<0.1%"
    if 0.99 < share < 1:
        return ">99%"
    share += 0.0  # turns a negative zero into zero
    return f"{share:.1%}".replace(".0%", "%") if abs(share) < 0.1 else f"{share:,.0%}"


def with_unit(value: float | None, unit: str) -> str:
    """A value in the unit that its parameter or metric declares."""
    if unit == "share":
        return percent(value)
    return MISSING if is_missing(value) else f"{number(value)} {unit}".strip()


def roughly(value: float | None, unit: str = "t") -> str:
    """Like `with_unit`, with tonnes to the three figures that a simulation can support."""
    if unit == "t" and value is not None and not is_missing(value):
        value = float(f"{value:.3g}")
    return with_unit(value, unit)


def without_keys(text: str) -> str:
    """The engine names keys in brackets, for those who use the command line."""
    return re.sub(r" \([a-z_]+(\.\w+)+\)", "", text)


def round_up(value: float) -> float:
    """The next round number, for the end of an axis or a slider."""
    if not 0 < value < math.inf:
        return 1.0
    power = 10.0 ** math.floor(math.log10(value))
    steps = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10)
    return float(f"{next(s for s in steps if s * power >= value * (1 - 1e-9)) * power:.3g}")


def round_step(least: float) -> float:
    """The next of 1, 2, 5, 10 and so on, for the steps of a slider or a scale."""
    power = 10.0 ** math.floor(math.log10(least))
    return float(f"{next(s for s in (1, 2, 5, 10) if s * power >= least) * power:.1g}")
