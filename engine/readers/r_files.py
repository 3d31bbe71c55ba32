"""Find the assessments and the reference points among the objects in an R file."""

import re
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from rdata.parser import RObject

from engine.basics.arrays import Floats
from engine.basics.errors import InputError
from engine.basics.limits import MAX_STOCKS
from engine.readers import asap, flstock, frasyr, sam, wham
from engine.readers.assessment import Assessment, AtAge, at_age
from engine.readers.cells import label_number, plain_name
from engine.readers.grids import EmptyTable
from engine.readers.limits import Budget, OverLimit
from engine.readers.r_objects import (
    array,
    classes,
    dimnames,
    fields,
    is_numeric,
    members,
    names_of,
    pairs,
    parse_r,
    strings,
)
from engine.readers.records import Record, reference_points
from engine.readers.unread import unread_r_object

Reader = Callable[[RObject, Assessment], None]
_DEPTH = 3
_OF_POINTS = re.compile(r"benchmark|refp|referencepoint|brp|^rps?$|^refs?$")
# Lists of refits that test a fit, and are no assessments themselves.
_REFITS = frozenset({"samset", "sam_retro", "samforecast", "FLBRP", "FLBRPs"})
_FRASYR_INPUTS = {
    "M": "m",
    "maa": "maturity",
    "waa": "stock_weight",
    "waa.catch": "catch_weight",
    "caa": "catch_numbers",
}


def read_r_file(content: bytes, file_name: str, budget: Budget) -> list[Assessment | Record]:
    """Each stock in an .RData or .rds file, and any reference points that stand apart from them."""
    saved = parse_r(content, file_name, budget)
    try:
        found = list(_models_in(saved, "", _DEPTH))
        if len(found) > MAX_STOCKS:
            raise OverLimit(f"{file_name} holds more than the limit of {MAX_STOCKS} stocks.")
        points = _points_among({file_name: saved, **fields(saved)})
        points = points or reference_points(_named_numbers(saved))
        if not found and not points:
            raise _nothing_to_read(saved, file_name)
    except InputError:
        raise
    except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError):
        raise InputError(f"{file_name} holds R objects with missing or damaged parts.") from None
    stocks: list[Assessment | Record] = []
    for key, kind, node, read in found:
        source = f"{file_name}, {key}" if key and found[1:] else file_name
        stock = Assessment("", source=source, kind=kind, key=key * bool(found[1:]))
        with stock.being_read():
            read(node, stock)
            stock.stated |= _points_among(pairs(node.attributes))
        stocks.append(stock)
    return stocks + [Record(file_name, "", points, ())] * bool(points)


def _models_in(node: RObject, key: str, depth: int) -> Iterator[tuple[str, str, RObject, Reader]]:
    parts = fields(node).keys()
    if _REFITS & set(classes(node)):
        return
    if kind := flstock.kind_of(node):
        yield key, kind, node, flstock.read
    elif kind := sam.kind_of(node):
        yield key, kind, node, sam.read
    elif kind := wham.kind_of(node):
        for which, name in enumerate(wham.stock_names(node)[: MAX_STOCKS + 1]):
            yield name or key, kind, node, partial(wham.read, which=which)
    elif {"naa", "faa", "input"} <= parts and "dat" in fields(fields(node)["input"]):
        yield key, "frasyr", node, _read_frasyr
    elif {"N.age", "F.report", "parms"} <= parts:
        yield key, "ASAP", node, _read_asap
    elif depth:
        for name, member in members(node):
            yield from _models_in(member, name or key, depth - 1)


def _nothing_to_read(saved: RObject, file_name: str) -> InputError:
    for node in (saved, *fields(saved).values()):
        if said := unread_r_object(classes(node), fields(node).keys()):
            return InputError(f"{file_name} {said}")
    return EmptyTable(f"{file_name} holds no FLStock, and no fit of SAM, WHAM, ASAP or frasyr.")


def _points_among(objects: dict[str, RObject]) -> dict[str, float]:
    for name, node in objects.items():
        if _OF_POINTS.search(plain_name(name)) and (
            points := reference_points(_named_numbers(node))
        ):
            return points
    return {}


def _named_numbers(node: RObject) -> dict[str, float]:
    """Those of a named vector, an FLPar, a list or a data frame of one row."""
    if not is_numeric(node):
        single = {k: v for k, v in fields(node).items() if is_numeric(v) and len(v.value) == 1}
        return {name: float(array(item).item()) for name, item in single.items()}
    values = array(node).ravel().tolist()
    labels = (names for names in (names_of(node), *dimnames(node)) if len(names) == len(values))
    return dict(zip(next(labels, []), values, strict=False))


def _read_asap(node: RObject, stock: Assessment) -> None:
    """The list that R makes of an .rdat file."""
    top = fields(node)
    named = {name: item for part in top.values() for name, item in fields(part).items()}
    named |= fields(top["parms"]) | top

    def values(name: str) -> Floats:
        return array(named[name]).ravel(order="F") if name in named else np.zeros(0)

    asap.read(values, stock)


def _read_frasyr(node: RObject, stock: Assessment) -> None:
    results = fields(node)
    inputs = fields(fields(results["input"])["dat"])
    frames = {"numbers": results["naa"], "f": results["faa"]}
    frames |= {role: inputs[name] for name, role in _FRASYR_INPUTS.items() if name in inputs}
    for role, frame in frames.items():
        with stock.tolerating(role):
            stock.tables[role] = _ages_down(frame, f"{stock.source}, {role.replace('_', ' ')}")
    ssb = _ages_down(results["ssb"], f"{stock.source}, ssb")
    stock.add_summary(ssb.years, ssb=np.nansum(ssb.values, axis=1))
    timing = array(results["ssb.coef"])[:1, None] if "ssb.coef" in results else np.zeros((1, 1))
    for role in ("f_before_spawning", "m_before_spawning"):
        stock.tables[role] = at_age(f"{stock.source}, ssb.coef", [], [], timing)
    frasyr.complete(stock)


def _ages_down(node: RObject, source: str) -> AtAge:
    """A matrix or a data frame with a row for each age and a column for each year."""
    if is_numeric(node):
        (ages, years), values = dimnames(node), array(node).T
    else:
        rows = pairs(node.attributes)["row.names"]
        years, values = names_of(node), np.array([array(column) for _, column in members(node)])
        ages = strings(rows) or [f"{age:.0f}" for age in array(rows)]
    labels = [[label_number(label) for label in axis] for axis in (years, ages)]
    known = [[label for label in axis if label is not None] for axis in labels]
    if values.shape != (len(known[0]), len(known[1])):
        raise InputError(f"{source}: its rows and columns are not named by age and year.")
    return at_age(source, known[0], known[1], values)
