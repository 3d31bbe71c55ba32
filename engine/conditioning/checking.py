"""Check an imported stock against what its files say of themselves: SSB, Fbar and catch."""

import numpy as np

from engine.conditioning.aligning import Past
from engine.conditioning.choices import Account
from engine.conditioning.units import means_a_unit, median_ratio, reported_catch
from engine.readers.assessment import Assessment, Summary

_SSB_TOLERANCE, _MERGED_SSB_TOLERANCE = 0.001, 0.01
# Gaps beyond these could change a decision.
_LARGE_SSB_GAP, _LARGE_F_GAP, _CATCH_FACTOR = 0.05, 0.1, 4 / 3
_RECENT = slice(-5, None)


def check_against_files(
    past: Past, fbar_ages: tuple[int, int], stock: Assessment, account: Account
) -> None:
    if stock.summary and "ssb" in stock.summary.series:
        tolerance = _MERGED_SSB_TOLERANCE if stock.merged else _SSB_TOLERANCE
        _check_ssb(past, stock.summary, tolerance, account)
    if stock.summary:
        theirs = stock.summary.over("fbar", past.years)[_RECENT]
        factor = median_ratio(past.fbar(*fbar_ages)[_RECENT], theirs)
        if abs(factor - 1) > _LARGE_F_GAP:
            account.disagreements.append(
                f"In recent years, Fbar over ages {fbar_ages[0]} to {fbar_ages[1]} is {factor:.2f} "
                f"times the F in {stock.summary.source}. Reference points on that scale do not "
                "apply here."
            )
    catch, source = reported_catch(stock, past.years)
    factor = median_ratio(past.catch[_RECENT], catch[_RECENT])
    told = means_a_unit(factor) and any(source in text for text in account.assumed)
    if not 1 / _CATCH_FACTOR < factor < _CATCH_FACTOR and not told:
        account.disagreements.append(
            f"In recent years, F at age implies {factor:.3g} times the catch in {source}. "
            "Simulated TACs are total catch, as F implies it."
        )
    _check_catch_at_age(past, stock, account)
    mature = past.maturity.mean(axis=0)
    if mature[-1] < mature[0] and "maturity" in stock.tables:
        account.disagreements.append(
            f"{stock.tables['maturity'].source} is read as maturity, but falls with age, as "
            "natural mortality does."
        )


def _check_ssb(past: Past, summary: Summary, tolerance: float, account: Account) -> None:
    theirs = summary.over("ssb", past.years)
    known = theirs > 1e-100
    if not known.any():
        account.warnings.append(f"{summary.source} has no SSB for the tables' years.")
        return
    gaps = np.abs(past.ssb / np.where(known, theirs, 1) - 1) * known
    worst = int(gaps.argmax())
    if gaps[worst] <= tolerance:
        account.published.append(
            f"SSB from the tables matches {summary.source} to {100 * tolerance:g}% in all "
            f"{known.sum()} years compared."
        )
        return
    large = max(np.median(gaps[known]), gaps[known][_RECENT].max(), gaps[worst] / 5)
    (account.disagreements if large > _LARGE_SSB_GAP else account.warnings).append(
        f"SSB from the tables does not match {summary.source}: in {past.years[worst]} it is "
        f"{past.ssb[worst]:,.0f} t against {theirs[worst]:,.0f} t ({gaps[worst]:.1%} apart). "
        "Check the weights, maturity, units and spawning time."
    )


def _check_catch_at_age(past: Past, stock: Assessment, account: Account) -> None:
    """Where there is no total, catch in numbers still shows whether F and numbers belong to it."""
    table = stock.tables.get("catch_numbers")
    if not table or reported_catch(stock, past.years)[1]:
        return
    theirs = np.nansum(table.on(past.years, past.ages) * past.catch_weight, axis=1)
    factor = median_ratio(past.catch[_RECENT], theirs[_RECENT])
    factor /= 1000.0 ** round(np.log(factor) / np.log(1000))  # it may have a unit of its own
    if not 0.5 < factor < 2:
        account.disagreements.append(
            f"In recent years, F at age implies {factor:.3g} times the catch in {table.source}."
        )
