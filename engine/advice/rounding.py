"""ICES rounding. It is for display only: no rounded value enters a calculation."""

from decimal import ROUND_HALF_EVEN, Decimal


def ices_round(value: float) -> str:
    """Two significant figures, or three when the first is a 1."""
    if value == 0:
        return "0.00"
    # Twelve digits drop binary noise, so that 0.225 is a tie and 0.19999999999999998 is 0.2.
    number = Decimal(f"{value:.12g}")
    figures = 3 if number.as_tuple().digits[0] == 1 else 2
    last_place = Decimal(1).scaleb(number.adjusted() - figures + 1)
    return f"{number.quantize(last_place, ROUND_HALF_EVEN):f}"


def round_tonnes(value: float) -> str:
    """Whole tonnes, as advice sheets print them. Under ten, that would hide too much."""
    return ices_round(value) if 0 < abs(value) < 10 else f"{value:.0f}"
