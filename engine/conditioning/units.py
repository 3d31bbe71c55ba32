"""Settle the units of numbers and weights, and check SSB against the assessment's own."""

from dataclasses import replace

import numpy as np

from engine.basics.arrays import Floats
from engine.conditioning.aligning import Past, rows_of
from engine.conditioning.choices import Account, Choices, Unsettled
from engine.readers.assessment import Assessment

SSB_TOLERANCE = 0.001
_IN_KG = {"kg": 1.0, "g": 1e-3, "t": 1e3}
_IN_THOUSANDS = {"thousands": 1.0, "ones": 1e-3, "millions": 1e3}
# Beyond these, weights are more likely grams than kilograms. Few fish are so heavy.
_HEAVY_RECRUIT, _HEAVY_ADULT, _HEAVY_AND_SHORT_LIVED = 2.0, 50.0, 8.0
_FACTOR_THAT_MEANS_A_UNIT = 100


def in_standard_units(
    past: Past, stock: Assessment, choices: Choices, account: Account, key: str
) -> Past:
    """Numbers in thousands and weights in kg, so that biomass is in tonnes."""
    numbers = stock.tables["numbers"]
    weights = stock.tables.get("stock_weight") or stock.tables.get("catch_weight")
    weights = None if choices.stock_weight else weights
    weight_unit = choices.weight_unit or (
        weights.unit if weights and weights.unit in _IN_KG else ""
    )
    number_unit = choices.number_unit or (numbers.unit if numbers.unit in _IN_THOUSANDS else "")
    kg, thousands = _IN_KG[weight_unit or "kg"], _IN_THOUSANDS[number_unit or "thousands"]
    past = replace(
        past,
        numbers=past.numbers * thousands,
        next_numbers=past.next_numbers * thousands,
        stock_weight=past.stock_weight * kg,
        catch_weight=_catch_weights(past, account) * kg,
        landings_weight=None if past.landings_weight is None else past.landings_weight * kg,
    )
    account.units = {"numbers": number_unit or "thousands", "stock_weight": weight_unit or "kg"}
    source = weights.source if weights else f"{key}.stock_weight"
    factor, against = _factor_against_totals(past, stock)
    if not 1 / _FACTOR_THAT_MEANS_A_UNIT < factor < _FACTOR_THAT_MEANS_A_UNIT:
        size = f"{factor:,.0f} times" if factor > 1 else f"1/{1 / factor:,.0f} of"
        if not (choices.weight_unit or choices.number_unit):
            fixes = f"{key}.weight_unit=g if the weights are grams, or {key}.number_unit=ones"
            raise Unsettled(
                f"{numbers.source} and {source}, read as {number_unit or 'thousands'} and "
                f"{weight_unit or 'kg'}, give {size} the {against}. Set "
                f"{fixes if factor > 1 else f'{key}.number_unit=millions'} if the numbers are so; "
                f"or {key}.weight_unit={weight_unit or 'kg'} to keep this reading.",
                "weight_unit",
                "number_unit",
            )
        account.warnings.append(f"In the units set, the tables give {size} the {against}.")
    elif not against and not weight_unit:
        _refuse_doubtful_weights(past, source, key)
    unstated = {"weight_unit": "kg"} if not weight_unit else {}
    unstated |= {"number_unit": "thousands"} if not number_unit else {}
    if unstated and not against:
        account.open_keys |= unstated
        account.doubt(
            f"Numbers are read as {number_unit or 'thousands'} and weights as "
            f"{weight_unit or 'kg'}, with no summary to check them against.",
            f"If that is wrong, set {key}.number_unit or {key}.weight_unit.",
        )
    return past


def _catch_weights(past: Past, account: Account) -> Floats:
    """In the unit of the stock weights. No fish is a hundred times heavier when caught."""
    factor = _median_ratio(past.catch_weight[:, -2:], past.stock_weight[:, -2:])
    if 1 / _FACTOR_THAT_MEANS_A_UNIT < factor < _FACTOR_THAT_MEANS_A_UNIT:
        return past.catch_weight
    account.doubt(
        f"Catch weights are {factor:.4g} times the stock weights, so one is taken to be in grams "
        "and the other in kilograms. The weight unit is that of the stock weights."
    )
    return past.catch_weight * (1e-3 if factor > 1 else 1e3)


def _median_ratio(ours: Floats, theirs: Floats) -> float:
    both = (ours > 1e-100) & (theirs > 1e-100)
    return float(np.median(ours[both] / theirs[both])) if both.any() else 1.0


def reported_catch(stock: Assessment, years: range) -> tuple[Floats, str]:
    """Total catch by year, with NaN where there is none, and its source."""
    if stock.summary and "catch" in stock.summary.series:
        return stock.summary.over("catch", years), stock.summary.source
    if total := stock.tables.get("total_catch"):
        return rows_of(total, years)[:, 0], total.source
    return np.full(len(years), np.nan), ""


def _factor_against_totals(past: Past, stock: Assessment) -> tuple[float, str]:
    """How many times larger our totals are than the files' own, and which totals those are."""
    if stock.summary and ((ssb := stock.summary.over("ssb", past.years)) > 0).any():
        return _median_ratio(past.ssb, ssb), f"SSB in {stock.summary.source}"
    catch, source = reported_catch(stock, past.years)
    return _median_ratio(past.catch, catch), f"catch in {source}" if (catch > 0).any() else ""


def _refuse_doubtful_weights(past: Past, source: str, key: str) -> None:
    weights = past.stock_weight.mean(axis=0)
    heaviest = _HEAVY_AND_SHORT_LIVED if past.m[:, -1].mean() >= 0.4 else _HEAVY_ADULT
    heaviest = _HEAVY_ADULT if len(past.ages) > 8 else heaviest
    if weights[0] > _HEAVY_RECRUIT or weights.max() > heaviest:
        row, column = np.unravel_index(past.stock_weight.argmax(), past.stock_weight.shape)
        raise Unsettled(
            f"{source}, year {past.years[row]}, age {past.ages[column]}: a weight of "
            f"{past.stock_weight.max():g} could be grams or kilograms. Set {key}.weight_unit=g "
            f"or {key}.weight_unit=kg.",
            "weight_unit",
        )


def check_against_summary(past: Past, stock: Assessment, account: Account) -> None:
    """Warn where the tables do not give the SSB or the catch that the assessment reports."""
    if stock.summary:
        theirs = stock.summary.over("ssb", past.years)
        known = theirs > 1e-100
        gaps = np.abs(past.ssb / np.where(known, theirs, 1) - 1) * known
        worst = int(gaps.argmax())
        if gaps[worst] > SSB_TOLERANCE:
            account.warnings.append(
                f"SSB from the tables does not match {stock.summary.source}: in "
                f"{past.years[worst]} it is {past.ssb[worst]:,.0f} t against "
                f"{theirs[worst]:,.0f} t ({gaps[worst]:.1%} apart). "
                "Check the weights, maturity, units and spawning time."
            )
        elif known.any():
            account.published.append(
                f"SSB from the tables matches {stock.summary.source} to 0.1% in all "
                f"{known.sum()} years compared."
            )
        else:
            account.warnings.append(f"{stock.summary.source} has no SSB for the tables' years.")
    catch, source = reported_catch(stock, past.years)
    factor = _median_ratio(past.catch[-5:], catch[-5:])
    if not 0.75 < factor < 1.33:
        account.warnings.append(
            f"In recent years, F at age implies {factor:.2f} times the catch in {source}. "
            "Simulated TACs are total catch, as F implies it."
        )
