"""Fill in the reference points that a stock lacks, and say so."""

from typing import Any

import numpy as np

from engine.basics.parameters import validated
from engine.conditioning.age_structured import Conditioned
from engine.conditioning.choices import Account, Choices, Unsettled
from engine.scenarios.settings import Reference
from engine.stocks.age import AgeStock
from engine.stocks.base import Stock
from engine.stocks.blim import PA_OVER_LIMIT, blim_candidates
from engine.stocks.curve_fitting import refitted

POINTS = {
    "blim": "Blim",
    "btrigger": "Btrigger",
    "fmsy": "Fmsy",
    "ftarget": "Ftarget",
    "flower": "Flower",
    "fupper": "Fupper",
}
_IMPLAUSIBLE_FACTOR = 20


def with_biomass_points(
    stock: Any, evidence: Conditioned, choices: Choices, account: Account, key: str
) -> Stock:
    """An assessed stock with its Blim. The points that it already has are recorded as given."""
    given = [label for name, label in POINTS.items() if getattr(stock, name) is not None]
    if given:
        account.published.append(f"{', '.join(given)}: as given.")
    blim = stock.blim
    if blim is None:
        likely, basis = _likely_blim(stock, evidence, choices, key)
        blim = float(f"{likely:.4g}")
        account.open_keys["blim"] = f"{blim:.12g}"
        account.doubt(
            f"Blim is assumed: {blim:,.6g} t, {basis}.",
            f"Every risk depends on it, so set {key}.blim to the agreed value.",
        )
    elif choices.blim_type:
        account.warnings.append(f"The given Blim of {blim:,.6g} t wins over {key}.blim_type.")
    recruitment = stock.recruitment
    if blim:
        recruitment = refitted(recruitment.model_copy(update={"fixed_break": blim}))
    result = _with(stock, {"blim": blim, "recruitment": recruitment}, key)
    if stock.btrigger is None and "f" in stock.can_supply():
        account.open_keys["btrigger"] = f"{result.reference_points().btrigger:.6g}"
        account.doubt("Btrigger is assumed: 1.4 times Blim.", f"Set {key}.btrigger to change it.")
    return result


def _likely_blim(
    stock: Stock, evidence: Conditioned, choices: Choices, key: str
) -> tuple[float, str]:
    """As ICES reads it off the stock-recruit plot, and the words for that."""
    candidates = blim_candidates(stock)
    if choices.blim_type:
        chosen = candidates[choices.blim_type]
    elif stock.btrigger is not None:
        return stock.btrigger / PA_OVER_LIMIT, "Btrigger divided by 1.4"
    elif evidence.pairs and not isinstance(stock, AgeStock):
        # The recruitment of short-lived stocks is too erratic to show a break.
        good = evidence.pairs.recruits >= np.median(evidence.pairs.recruits)
        return evidence.pairs.ssb[good].min(), "the lowest SSB that gave a good year class"
    elif evidence.fits["segmented"].at_bound == "high":
        chosen = candidates["good-years"]
    else:
        chosen = candidates["breakpoint" if candidates["breakpoint"].tonnes else "lowest"]
    if chosen.tonnes is None:
        raise Unsettled(
            f"The year classes show no break within the range of SSB seen, so {key}.blim_type "
            "cannot be breakpoint.",
            "blim_type",
        )
    return chosen.tonnes, chosen.basis


def with_f_points(
    stock: Stock, errors: Reference, account: Account, key: str, needs_range: bool
) -> Stock:
    """The stock with an Fmsy to start from, where none is agreed."""
    points = stock.reference_points()
    added: dict[str, float] = {}
    if stock.fmsy is None:
        added, basis = _simulated_points(stock, errors)
        fmsy = added.get("fmsy", points.fmsy)
        account.open_keys["fmsy"] = f"{fmsy:.3g}"
        if not added:
            basis = (
                f"Fmsy is the model's: {fmsy:.3g}. It allows for neither bad years nor "
                f"assessment error, so it may be well above a safe F. {basis}"
            )
        account.doubt(basis.strip(), f"Set {key}.fmsy to the agreed value.")
        if needs_range:
            added = added or _model_range(stock, fmsy, account)
        elif added:
            added = {"fmsy": fmsy}
    _check_scale(stock, points.blim, points.btrigger, account)
    return _with(stock, added, key)


def _simulated_points(stock: Stock, errors: Reference) -> tuple[dict[str, float], str]:
    """The lower of Fmsy and Fp.05 with its range, and the words for that; or else why not."""
    if not isinstance(stock, AgeStock):
        return {}, ""
    # Loaded only now, so that a stock with an agreed Fmsy need not wait for the compiler.
    from engine.runs.reference_points import obstacle, quick_points

    if problem := obstacle(stock):
        return {}, problem
    found = quick_points(stock, errors)
    points = {name: float(f"{f:.3g}") for name, f in found.points.items() if f}
    # Where Blim is out of reach no F is safe, and the peak of yield is still a better start.
    start = points.get("ftarget") or points.get("fmsy")
    if not start:
        return {}, " ".join(found.warnings)
    added = {
        "fmsy": start,
        "flower": min(points.get("flower", start), start),
        "fupper": max(min(points.get("fupper", start), points.get("fp05", np.inf)), start),
    }
    peak, safe = (points.get(name, "none") for name in ("fmsy", "fp05"))
    gaps = [
        text for text in found.warnings if text.startswith(("There is no Fp", "There is no Fm"))
    ]
    basis = (
        f"Fmsy is simulated: {start:g}, the lower of the F with the highest long-run landings "
        f"({peak}) and the F with a 5% risk (Fp.05, {safe})."
    )
    return added, " ".join([basis, *gaps])


def _with(stock: Stock, values: dict[str, Any], key: str) -> Stock:
    return validated(type(stock), dict(stock) | values, key)


def _model_range(stock: Stock, fmsy: float, account: Account) -> dict[str, float]:
    """The multi-stock rule needs a range of F, or it has nothing to trade between stocks."""
    if not isinstance(stock, AgeStock) or fmsy > 5:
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
            account.disagreements.append(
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
