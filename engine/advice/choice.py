"""The guideline's choice of method (ICES 2025, section 4), and its limits on each."""

from dataclasses import dataclass

from engine.rules.category_three_formulas import FAST_K, SHORT_LIVED_K, rfb_multiplier

METHODS = {
    "rfb": "rfb rule",
    "rb": "rb rule",
    "chr": "Constant harvest rate (chr) rule",
    "chr-short-lived": "Constant harvest rate, short-lived",
    "one-over-two": "1-over-2 rule",
    "spict": "SPiCT",
}
# The guideline names no minimum. A production model has little to learn from fewer years.
YEARS_WORTH_A_FIT = 10
CATCH_ONLY = "Advice then rests on catches alone (ICES categories 4 to 6)."


@dataclass(frozen=True)
class Recommendation:
    """The empirical rule that suits a stock, or None, and whether SPiCT comes before it."""

    method: str | None
    try_spict_first: bool
    reason: str


def recommend(
    index_years: int, catch_years: int, has_lengths: bool, k: float | None, has_rate: bool = False
) -> Recommendation:
    """Choose from the number of years with data, the growth rate and any tuned harvest rate."""
    if not index_years:
        reason = "There is no biomass index, which SPiCT and every category 3 rule need."
        return Recommendation(None, False, f"{reason} {CATCH_ONLY}")
    method, reason = _empirical_rule(index_years, catch_years, has_lengths, k, has_rate)
    spict = min(index_years, catch_years) >= YEARS_WORTH_A_FIT
    if spict:
        reason = (
            f"With {index_years} years of index and {catch_years} of catch, try SPiCT first. "
            f"If the fit fails its acceptance checks: {reason}"
        )
    elif not reason.startswith("k "):
        reason = reason[0].upper() + reason[1:]
    return Recommendation(method, spict, reason)


def _empirical_rule(
    index_years: int, catch_years: int, has_lengths: bool, k: float | None, has_rate: bool
) -> tuple[str | None, str]:
    if k is not None and k >= SHORT_LIVED_K:
        why = f"k = {k:g} is {SHORT_LIVED_K} or more, so the stock counts as short-lived"
        if has_rate:
            return "chr-short-lived", f"{why}. It has a harvest rate, so apply that to the index."
        if index_years < 3:
            return None, f"{why}, but the 1-over-2 rule needs three years of index. {CATCH_ONLY}"
        return "one-over-two", (
            f"{why}. Use the 1-over-2 rule, or better a constant harvest rate once one has been "
            "tuned by simulation."
        )
    fast = k is not None and k >= FAST_K
    if fast and (has_rate or (has_lengths and catch_years)):
        return "chr", (
            f"k = {k:g} is from {FAST_K} to under {SHORT_LIVED_K} and a target harvest rate can "
            "be set, so use the chr rule with m = 0.5."
        )
    if index_years < 5:
        return (
            None,
            f"the rfb and rb rules need five years of index, not {index_years}. {CATCH_ONLY}",
        )
    if not has_lengths or fast:
        missing = "catches to set a harvest rate" if has_lengths else "length data"
        return "rb", (
            f"there are no {missing}, which leaves the rb rule. It is a last resort that cuts the "
            "advice over time" + (", and is not for short-lived stocks." if k is None else ".")
        )
    growth = (
        f"k = {k:g} is under {FAST_K}, so"
        if k is not None
        else f"no value of k. If k is thought to be under {FAST_K},"
    )
    multiplier = rfb_multiplier(k)
    return "rfb", f"there are length data and {growth} use the rfb rule with m = {multiplier:.2f}."
