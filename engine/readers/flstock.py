"""FLR's FLStock objects, alone, in a workspace or in a list."""

from collections.abc import Iterator

import numpy as np
from rdata.parser import RObject

from engine.basics.errors import InputError
from engine.readers.assessment import Assessment, AtAge, at_age, check_size, unit_in
from engine.readers.cells import label_number
from engine.readers.limits import Budget
from engine.readers.r_objects import members, pairs, parse_r, strings

_SLOTS = {
    "stock.n": "numbers",
    "harvest": "f",
    "stock.wt": "stock_weight",
    "catch.wt": "catch_weight",
    "mat": "maturity",
    "m": "m",
    "harvest.spwn": "f_before_spawning",
    "m.spwn": "m_before_spawning",
    "catch.n": "catch_numbers",
    "landings.n": "landings_numbers",
    "discards.n": "discards_numbers",
    "landings.wt": "landings_weight",
    "catch": "total_catch",
}
_DEPTH = 3


def read_flstocks(content: bytes, file_name: str, budget: Budget) -> list[Assessment]:
    """Every FLStock in an .RData or .rds file. One without a name of its own has a blank one."""
    saved = parse_r(content, file_name, budget)
    try:
        found = list(_stocks_in(saved, "", _DEPTH))
        stocks = [_assessment(slots, file_name, key if found[1:] else "") for key, slots in found]
    except InputError:
        raise
    except (AttributeError, LookupError, TypeError, ValueError, OverflowError):
        raise InputError(f"{file_name} holds an FLStock with missing or damaged slots.") from None
    names = [stock.name for stock in stocks]
    for stock, (key, _) in zip(stocks, found, strict=True):
        if len(stocks) > 1 and key and (not stock.name or names.count(stock.name) > 1):
            stock.name = key
    return stocks


def _stocks_in(node: RObject, key: str, depth: int) -> Iterator[tuple[str, dict[str, RObject]]]:
    slots = pairs(node.attributes)
    if {"stock.n", "harvest", "stock.wt", "mat"} <= slots.keys():
        yield key, slots
    elif depth:
        for name, member in members(node):
            yield from _stocks_in(member, name, depth - 1)


def _assessment(slots: dict[str, RObject], file_name: str, key: str) -> Assessment:
    source = f"{file_name}, {key}" if key else file_name
    stock = Assessment("".join(strings(slots.get("name"))[:1]).strip())
    for slot, role in _SLOTS.items():
        if slot in slots and (table := _quant(slots[slot], f"{source}, slot {slot}", stock)):
            stock.tables[role] = table
    if "f" in stock.tables and _unit(slots["harvest"]).lower() not in ("f", "na", ""):
        raise InputError(
            f"{source}: harvest is in '{_unit(slots['harvest'])[:20]}'. It must be F (units 'f')."
        )
    names = strings(pairs(slots["range"].attributes).get("names"))
    limits = dict(zip(names, _floats(slots["range"]), strict=True))
    fbar = [limits.get(name, np.nan) for name in ("minfbar", "maxfbar")]
    if np.isfinite(fbar).all():
        stock.stated["fbar_ages"] = tuple(int(age) for age in fbar)
    return stock


def _floats(node: RObject) -> np.ndarray:
    with np.errstate(invalid="ignore"):  # R's NA is a signalling NaN
        return np.asarray(np.ma.filled(np.ma.asarray(node.value).astype(float), np.nan) + 0.0)


def _unit(quant: RObject) -> str:
    return "".join(strings(pairs(quant.attributes).get("units"))[:1]).strip()


def _quant(quant: RObject, source: str, stock: Assessment) -> AtAge | None:
    """An FLQuant [age, year, unit, season, area, iteration]; None where it is all NA."""
    attributes = pairs(quant.attributes)
    shape = [int(size) for size in attributes["dim"].value]
    check_size(source, shape[1], shape[0])
    for size, kind in zip(shape[2:5], ("units", "seasons", "areas"), strict=True):
        if size > 1:
            raise InputError(f"{source} has {size} {kind}. Merge them first, with simplify().")
    values = _floats(quant).reshape((shape[0], shape[1], -1), order="F")
    if np.isnan(values).all():
        return None
    if values.shape[2] > 1:
        remark = f"The FLStock has {values.shape[2]} iterations; the median of each value is used."
        stock.remarks += [remark] * (remark not in stock.remarks)
    ages, years = (strings(labels) for labels in attributes["dimnames"].value[:2])
    if (len(ages), len(years)) != tuple(shape[:2]):
        raise ValueError(source)
    by_age = len(ages) > 1 or label_number(ages[0]) is not None
    unit = _unit(quant)
    return at_age(
        source,
        [int(year) for year in years],
        [int(age.rstrip("+")) for age in ages] if by_age else [],
        np.median(np.clip(values, -1e31, 1e31), axis=2).T,
        "ones" if unit == "1" else unit_in(unit),
    )
