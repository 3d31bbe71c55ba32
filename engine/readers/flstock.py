"""FLR's FLStock objects, and the fits (FLSAM, FLXSA, a4aFit) that share their slots."""

from dataclasses import replace

import numpy as np
from rdata.parser import RObject

from engine.basics.arrays import Floats
from engine.basics.errors import InputError
from engine.readers.assessment import Assessment, AtAge, at_age, check_size
from engine.readers.cells import label_number
from engine.readers.columns import unit_in
from engine.readers.lowestoft import NO_DATA
from engine.readers.merging import are_sexes, check_merged_size, mean_by, merge_note, merge_tables
from engine.readers.r_objects import array, classes, dimnames, names_of, pairs, strings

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
_OF_EACH_FLEET = ("harvest", "catch.n", "landings.n", "discards.n", "catch")
_UNIT, _AREA = 2, 4  # among an FLQuant's axes: age, year, unit, season, area, iteration
_MOST_PARTS = 200


def kind_of(node: RObject) -> str:
    if not {"stock.n", "harvest"} <= pairs(node.attributes).keys():
        return ""
    kind = "".join(classes(node)[:1])
    return "FLStock" if kind.startswith("FLStock") or not kind else kind[:30]


def read(node: RObject, stock: Assessment) -> None:
    slots = pairs(node.attributes)
    stock.name = "".join(strings(slots.get("name"))[:1]).strip()
    first_axis = pairs(slots["stock.n"].attributes)["dimnames"]
    if "".join(names_of(first_axis)[:1]).lower().startswith("len"):
        raise InputError(
            f"{stock.source}: the stock is by length, not by age. Slice it into ages first."
        )
    fleet_axes = [axis for axis in (_UNIT, _AREA) if _holds_fleets(slots, axis)]
    for slot, role in _SLOTS.items():
        if slot in slots:
            with stock.tolerating(role):
                stock.tables[role] = _table(slots, slot, fleet_axes, stock)
    if "f" in stock.tables and _unit(slots["harvest"]).lower() not in ("f", "na", ""):
        raise InputError(
            f"{stock.source}: harvest is in '{_unit(slots['harvest'])[:20]}'. "
            "It must be F (units 'f')."
        )
    merge_tables(stock)
    limits = dict(zip(names_of(slots["range"]), array(slots["range"]), strict=True))
    fbar = [limits.get(name, np.nan) for name in ("minfbar", "maxfbar")]
    if np.isfinite(fbar).all():
        stock.stated["fbar_ages"] = tuple(int(age) for age in fbar)


def _unit(quant: RObject) -> str:
    return "".join(strings(pairs(quant.attributes).get("units"))[:1]).strip()


def _labels(quant: RObject, axis: int, size: int) -> list[str]:
    given = [*dimnames(quant), *[[]] * 6][axis]
    return given if len(set(given)) == size else [str(i + 1) for i in range(size)]


def _holds_fleets(slots: dict[str, RObject], axis: int) -> bool:
    """Forecasts repeat one population's numbers for each fleet, and those must not be added."""
    numbers, f = (np.moveaxis(array(slots[slot]), axis, 0) for slot in ("stock.n", "harvest"))
    if len(f) == 1 or are_sexes(_labels(slots["harvest"], axis, len(f))):
        return False
    same = [np.allclose(values, values[:1], equal_nan=True) for values in (numbers, f)]
    return len(numbers) == 1 or (same[0] and not same[1])


def _values(quant: RObject, source: str, stock: Assessment) -> Floats:
    """[age, year, unit, season, area]"""
    values = array(quant)
    check_size(source, values.shape[1], values.shape[0])
    check_merged_size(source, *values.shape[:5])
    if values.shape[5] > 1:
        remark = f"The FLStock has {values.shape[5]} iterations; the median of each value is used."
        stock.remarks += [remark] * (remark not in stock.remarks)
    values[np.isin(values, NO_DATA)] = np.nan
    return np.asarray(np.median(np.clip(values, -1e31, 1e31), axis=5))


def _table(slots: dict[str, RObject], slot: str, fleet_axes: list[int], stock: Assessment) -> AtAge:
    quant, source = slots[slot], f"{stock.source}, slot {slot}"
    values = _values(quant, source, stock)
    for axis in (axis for axis in fleet_axes if values.shape[axis] > 1):
        fleets = np.moveaxis(values, axis, 0)
        stock.merged = merge_note(fleets=len(fleets))
        if slot in _OF_EACH_FLEET:
            one = np.where(np.isnan(fleets).all(axis=0), np.nan, np.nansum(fleets, axis=0))
        else:
            one = mean_by(fleets, np.moveaxis(_values(slots["harvest"], source, stock), axis, 0))
        values = np.expand_dims(one, axis)
    ages, years = dimnames(quant)[:2]
    if (len(ages), len(years)) != values.shape[:2]:
        raise ValueError(source)
    if np.prod(values.shape[2:]) > _MOST_PARTS:
        raise InputError(f"{source} has more than {_MOST_PARTS} units, seasons and areas.")
    by_age = len(ages) > 1 or label_number(ages[0]) is not None
    grid = [int(year) for year in years], [int(age.rstrip("+")) for age in ages if by_age]
    unit = "ones" if _unit(quant) == "1" else unit_in(_unit(quant))
    units, seasons, areas = (
        _labels(quant, axis, size) if size > 1 else [""]
        for axis, size in enumerate(values.shape[2:], 2)
    )
    parts = {
        (f"{units[u]} {areas[a]}".strip(), seasons[s]): at_age(source, *grid, part.T, unit)
        for u, s, a in np.ndindex(values.shape[2:])
        if not np.isnan(part := values[:, :, u, s, a]).all() or np.isnan(values).all()
    }
    first = next(iter(parts.values()))
    return first if ("", "") in parts else replace(first, parts=parts)
