"""Settle the units of numbers and weights, from their labels and the files' own totals."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from engine.basics.arrays import Floats
from engine.conditioning.aligning import Past
from engine.conditioning.choices import Account, Choices, Unsettled
from engine.readers.assessment import Assessment, AtAge
from engine.readers.columns import FISH, TONNES, UNCLEAR

_IN_KG = {unit: size * 1e3 for unit, size in TONNES.items()}
_IN_THOUSANDS = {unit: size / 1e3 for unit, size in FISH.items()}
# Beyond these, weights are more likely grams than kilograms. Few fish are so heavy.
_HEAVY_RECRUIT, _HEAVY_ADULT, _HEAVY_AND_SHORT_LIVED = 2.0, 50.0, 8.0
_LIGHTEST_ADULT_IN_GRAMS = 5.0
_FACTOR_THAT_MEANS_A_UNIT = 100


def with_set_units(stock: Assessment, keys: Mapping[str, Any]) -> Assessment:
    """A model's totals are in the units of its tables, so they change with the user's settings."""
    if not stock.summary or not stock.summary.follows_tables:
        return stock
    thousands = _IN_THOUSANDS.get(str(keys.get("number_unit")), 1.0)
    tonnes = thousands * _IN_KG.get(str(keys.get("weight_unit")), 1.0)
    scales = {"ssb": tonnes, "catch": tonnes, "recruitment": thousands}
    series = {name: values * scales.get(name, 1) for name, values in stock.summary.series.items()}
    return replace(stock, summary=replace(stock.summary, series=series))


def in_standard_units(
    past: Past, stock: Assessment, choices: Choices, account: Account, key: str
) -> Past:
    """Numbers in thousands and weights in kg, so that biomass is in tonnes."""
    numbers = stock.tables["numbers"]
    weights = stock.tables.get("stock_weight") or stock.tables.get("catch_weight")
    weights = None if choices.stock_weight else weights
    source = weights.source if weights else f"{key}.stock_weight"
    past = _with_one_weight_unit(past, stock, weights, account)
    weight_unit = _weight_unit(past, weights, choices, account, key)
    number_unit = choices.number_unit or (numbers.unit if numbers.unit in FISH else "")
    factor, against = _factor_against_totals(_scaled(past, number_unit, weight_unit), stock)
    if numbers.unit == UNCLEAR and not (number_unit or against):
        raise Unsettled(
            f"{numbers.source} names a unit that is not read. Give the numbers in ones, thousands "
            f"or millions, and set {key}.number_unit.",
            "number_unit",
        )
    size = f"{factor:,.0f} times" if factor > 1 else f"1/{1 / factor:,.0f} of"
    read = f"read as {number_unit or 'thousands'} and {weight_unit or 'kg'}"
    gap = f"{numbers.source} and {source}, {read}, give {size} the {against}."
    if not means_a_unit(factor):
        if not (against or weight_unit or (stock.summary and stock.summary.follows_tables)):
            _refuse_doubtful_weights(past, source, key)
    elif weight_unit and _total_is_mislabelled(stock, against):
        account.doubt(f"{gap} That total is taken to be in another unit, and is not used.")
    elif choices.weight_unit or choices.number_unit:
        account.disagreements.append(f"In the units set, the tables give {size} the {against}.")
    elif units := _units_shown_by_summary(past, stock, factor, number_unit, weight_unit):
        number_unit, weight_unit = units
        account.doubt(f"{gap} They are read as {number_unit} and {weight_unit}, which match it.")
    else:
        fixes = _possible_fixes(past, factor, number_unit, key)
        raise Unsettled(
            f"{gap} Set {fixes}{key}.weight_unit={weight_unit or 'kg'} to keep this reading, if it "
            "is the total that is not in tonnes.",
            "weight_unit",
            "number_unit",
        )
    account.units = {"numbers": number_unit or "thousands", "stock_weight": weight_unit or "kg"}
    unstated = {"weight_unit": "kg"} if not weight_unit else {}
    unstated |= {"number_unit": "thousands"} if not number_unit else {}
    if unstated and not against:
        account.open_keys |= unstated
        account.doubt(
            f"Numbers are read as {number_unit or 'thousands'} and weights as "
            f"{weight_unit or 'kg'}, with no total in tonnes to check them against.",
            f"If that is wrong, set {key}.number_unit or {key}.weight_unit.",
        )
    return _scaled(past, number_unit, weight_unit)


def means_a_unit(factor: float) -> bool:
    return not 1 / _FACTOR_THAT_MEANS_A_UNIT < factor < _FACTOR_THAT_MEANS_A_UNIT


def _thousandfold(factor: float) -> float:
    return float(1000.0 ** round(np.log(factor) / np.log(1000))) if means_a_unit(factor) else 1.0


def _scaled(past: Past, number_unit: str, weight_unit: str) -> Past:
    kg, thousands = _IN_KG[weight_unit or "kg"], _IN_THOUSANDS[number_unit or "thousands"]
    return replace(
        past,
        numbers=past.numbers * thousands,
        next_numbers=past.next_numbers * thousands,
        stock_weight=past.stock_weight * kg,
        catch_weight=past.catch_weight * kg,
        landings_weight=None if past.landings_weight is None else past.landings_weight * kg,
    )


def _weight_unit(
    past: Past, weights: AtAge | None, choices: Choices, account: Account, key: str
) -> str:
    stated = weights.unit if weights and weights.unit in _IN_KG else ""
    heaviest = past.stock_weight.max()
    if weights and (choices.weight_unit, stated) == ("g", "kg") and not _may_be_grams(past):
        account.disagreements.append(
            f"{key}.weight_unit=g is not applied: {weights.source} says kg, and in grams the "
            f"heaviest fish would weigh {heaviest:.2g} g."
        )
        return stated
    return choices.weight_unit or stated


def _may_be_grams(past: Past) -> bool:
    return bool(past.stock_weight.max() >= _LIGHTEST_ADULT_IN_GRAMS)


def _with_one_weight_unit(
    past: Past, stock: Assessment, weights: AtAge | None, account: Account
) -> Past:
    """That of the stock weights. No fish is a hundred times heavier when caught."""
    caught, own = past.catch_weight, stock.tables.get("catch_weight")
    if own and weights and {own.unit, weights.unit} <= _IN_KG.keys():
        caught = caught * (_IN_KG[own.unit] / _IN_KG[weights.unit])
    factor = median_ratio(caught[:, -2:], past.stock_weight[:, -2:])
    # Stock Synthesis may count spawners in eggs, which then stand in for their weight.
    if means_a_unit(factor) and stock.kind != "Stock Synthesis":
        account.doubt(
            f"Catch weights are {factor:.4g} times the stock weights, so one is taken to be in "
            "grams and the other in kilograms. The weight unit is that of the stock weights."
        )
        caught = caught / _thousandfold(factor)
    landed = past.landings_weight
    if landed is not None:
        landed = landed / _thousandfold(median_ratio(landed, caught))
    return replace(past, catch_weight=caught, landings_weight=landed)


def median_ratio(ours: Floats, theirs: Floats) -> float:
    both = (ours > 1e-100) & (theirs > 1e-100)
    return float(np.median(ours[both] / theirs[both])) if both.any() else 1.0


def reported_catch(stock: Assessment, years: range) -> tuple[Floats, str]:
    """Total catch by year, with NaN where there is none, and its source."""
    if stock.summary and "catch" in stock.summary.series:
        return stock.summary.over("catch", years), stock.summary.source
    if total := stock.tables.get("total_catch"):
        return total.rows(years)[:, 0] * TONNES.get(total.unit, 1.0), total.source
    return np.full(len(years), np.nan), ""


def _factor_against_totals(past: Past, stock: Assessment) -> tuple[float, str]:
    """How many times larger our totals are than the files' own, and which totals those are."""
    if stock.summary and stock.summary.follows_tables:
        return 1.0, ""
    if stock.summary and ((ssb := stock.summary.over("ssb", past.years)) > 0).any():
        return median_ratio(past.ssb, ssb), f"SSB in {stock.summary.source}"
    catch, source = reported_catch(stock, past.years)
    return median_ratio(past.catch, catch), f"catch in {source}" if (catch > 0).any() else ""


def _total_is_mislabelled(stock: Assessment, against: str) -> bool:
    """FLR labels numbers as thousands and catch as tonnes unasked. Other labels are meant."""
    total, numbers = stock.tables.get("total_catch"), stock.tables["numbers"]
    if not total or total.source not in against or numbers.unit not in FISH:
        return False
    return numbers.unit in ("millions", "billions") or total.unit in ("kg", "g")


def _number_unit_for(factor: float, number_unit: str) -> str:
    """The unit of numbers that would undo this factor, if there is one."""
    wanted = _IN_THOUSANDS[number_unit or "thousands"] / factor
    return next((unit for unit, size in _IN_THOUSANDS.items() if 0.5 < size / wanted < 2), "")


def _units_shown_by_summary(
    past: Past, stock: Assessment, factor: float, number_unit: str, weight_unit: str
) -> tuple[str, str] | None:
    """A summary that names its unit settles those that the tables leave open."""
    if not stock.summary or "ssb" not in stock.summary.with_unit:
        return None
    if not weight_unit and (number_unit or _are_heavy(past)) and _may_be_grams(past):
        weight_unit, factor = "g", factor / 1e3
    fitting = _number_unit_for(factor, number_unit)
    return (fitting, weight_unit or "kg") if fitting and number_unit in ("", fitting) else None


def _possible_fixes(past: Past, factor: float, number_unit: str, key: str) -> str:
    fixes = []
    if factor > 1 and _may_be_grams(past):
        fixes.append(f"{key}.weight_unit=g if the weights are grams; or ")
    if fitting := _number_unit_for(_thousandfold(factor), number_unit):
        fixes.append(f"{key}.number_unit={fitting} if the numbers are so; or ")
    return "".join(fixes)


def _are_heavy(past: Past) -> bool:
    weights = past.stock_weight.mean(axis=0)
    heaviest = _HEAVY_AND_SHORT_LIVED if past.m[:, -1].mean() >= 0.4 else _HEAVY_ADULT
    heaviest = _HEAVY_ADULT if len(past.ages) > 8 else heaviest
    return bool(weights[0] > _HEAVY_RECRUIT or weights.max() > heaviest)


def _refuse_doubtful_weights(past: Past, source: str, key: str) -> None:
    if _are_heavy(past):
        row, column = np.unravel_index(past.stock_weight.argmax(), past.stock_weight.shape)
        raise Unsettled(
            f"{source}, year {past.years[row]}, age {past.ages[column]}: a weight of "
            f"{past.stock_weight.max():g} could be grams or kilograms. Set {key}.weight_unit=g "
            f"or {key}.weight_unit=kg.",
            "weight_unit",
        )
