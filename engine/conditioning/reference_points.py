"""Fill in the reference points that a stock lacks, and say so."""

from typing import Any

import numpy as np

from engine.conditioning.age_structured import Conditioned
from engine.conditioning.choices import Account
from engine.stocks.age import AgeStock
from engine.stocks.base import Stock

POINTS = {
    "blim": "Blim",
    "btrigger": "Btrigger",
    "fmsy": "Fmsy",
    "ftarget": "Ftarget",
    "flower": "Flower",
    "fupper": "Fupper",
}
_TRIGGER_OVER_LIMIT = 1.4  # ICES's default ratio of Bpa to Blim
_IMPLAUSIBLE_FACTOR = 20


def assumed_points(
    stock: Stock, evidence: Conditioned, account: Account, key: str, needs_range: bool
) -> dict[str, Any]:
    """The values to add to an assessed stock. Those it already has are recorded as given."""
    given = [label for name, label in POINTS.items() if getattr(stock, name) is not None]
    if given:
        account.published.append(f"{', '.join(given)}: as given.")
    added: dict[str, Any] = {}
    if stock.blim is None:
        blim, basis = _likely_blim(stock, evidence)
        added["blim"] = float(f"{blim:.4g}")
        account.open_keys["blim"] = f"{added['blim']:.12g}"
        account.doubt(
            f"Blim is assumed: {added['blim']:,.6g} t, {basis}.",
            f"Every risk depends on it, so set {key}.blim to the agreed value.",
        )
    points = stock.model_copy(update=added).reference_points()
    if stock.btrigger is None and "f" in stock.can_supply():
        account.open_keys["btrigger"] = f"{points.btrigger:.6g}"
        account.doubt("Btrigger is assumed: 1.4 times Blim.", f"Set {key}.btrigger to change it.")
    if stock.fmsy is None:
        account.open_keys["fmsy"] = f"{points.fmsy:.3g}"
        account.doubt(
            f"Fmsy is the model's: {points.fmsy:.3g}. It allows for neither bad years nor "
            "assessment error, so it may be well above a safe F.",
            f"Set {key}.fmsy to the agreed value.",
        )
    if needs_range and stock.flower is None and stock.fupper is None:
        added |= _model_range(stock, points.fmsy, account)
    _check_scale(stock, points.blim, points.btrigger, account)
    return added


def _likely_blim(stock: Stock, evidence: Conditioned) -> tuple[float, str]:
    """As ICES reads it off the stock-recruit plot, and the words for that."""
    if stock.btrigger is not None:
        return stock.btrigger / _TRIGGER_OVER_LIMIT, "Btrigger divided by 1.4"
    if evidence.pairs and not isinstance(stock, AgeStock):
        # The recruitment of short-lived stocks is too erratic to show a break.
        good = evidence.pairs.recruits >= np.median(evidence.pairs.recruits)
        return evidence.pairs.ssb[good].min(), "the lowest SSB that gave a good year class"
    fit = evidence.fits["segmented"]
    at_lowest = fit.at_bound == "low"
    return fit.beta, "the lowest SSB seen" if at_lowest else "the SSB below which recruitment falls"


def _model_range(stock: Stock, fmsy: float, account: Account) -> dict[str, float]:
    """The multi-stock rule needs a range of F, or it has nothing to trade between stocks."""
    if not isinstance(stock, AgeStock) or stock.fmsy is not None or fmsy > 5:
        return {}
    flower, fupper = stock.yield_curve().f_range()
    account.assumed.append("Flower and Fupper give 95% of the model's MSY.")
    return {"fmsy": fmsy, "flower": flower, "fupper": min(fupper, 5.0)}


def _check_scale(stock: Stock, blim: float, btrigger: float, account: Account) -> None:
    if btrigger < blim:
        account.warnings.append(f"Btrigger ({btrigger:,.6g} t) is below Blim ({blim:,.6g} t).")
    if stock.history:
        lowest, highest = min(stock.history.ssb), max(stock.history.ssb)
        if not lowest / _IMPLAUSIBLE_FACTOR <= blim <= highest * _IMPLAUSIBLE_FACTOR:
            account.warnings.append(
                f"Blim is {blim:,.6g} t, but SSB has been {lowest:,.0f} to {highest:,.0f} t. "
                "Check that it is in tonnes."
            )
    if isinstance(stock, AgeStock):
        curve = stock.yield_curve()
        if not curve.catch.any():
            account.warnings.append(
                "On this stock-recruit curve the stock cannot replace itself even without fishing. "
                "Try another curve, or other years."
            )
        elif stock.fmsy is not None and not np.interp(stock.fmsy, curve.f, curve.ssb):
            account.warnings.append(
                f"On this stock-recruit curve, fishing at the given Fmsy of {stock.fmsy:g} "
                "collapses the stock. Check the Fbar ages and the curve."
            )
