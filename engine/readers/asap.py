"""The results of ASAP: R source text (.rdat), which is scanned and never run."""

import re
from collections.abc import Callable
from functools import partial

import numpy as np

from engine.basics.arrays import Floats, ratio
from engine.basics.errors import InputError
from engine.readers.assessment import Assessment, check_size
from engine.readers.limits import Budget
from engine.readers.merging import check_merged_size, mean_by, merge_note

# Gives the numbers of one name, column by column, or none.
Values = Callable[[str], Floats]
_TABLES = {
    "numbers": "N.age",
    "f": "F.age",
    "m": "M.age",
    "maturity": "maturity",
    "stock_weight": "WAA.ssb",
    "catch_weight": "WAA.catch.all",
}
# From ten fleets on, ASAP gives the tables of every fleet the same name.
_MOST_FLEETS = 9
_UNWEIGHTED = 1


def is_results(content: bytes) -> bool:
    return b"structure(list(" in content[:2000] and b"Freport.agemin" in content[:20_000]


def read_text(content: bytes, source: str, budget: Budget) -> list[Assessment]:
    budget.spend(source, cells=content.count(b","))
    stock = Assessment("", source=source, kind="ASAP")
    with stock.being_read():
        read(partial(_scanned, content), stock)
    return [stock]


def _scanned(content: bytes, name: str) -> Floats:
    value = rb"\s*=\s*(?:structure\(\s*)?(?:c\(([^()]*)\)|([-+.\w]+)\s*[,)])"
    for found in re.finditer(re.escape(name.encode()) + value, content):
        if not re.match(rb"[\w.]", content[found.start() - 1 : found.start()]):
            words = (found[1] or found[2] or b"").replace(b"NA", b"nan").split(b",")
            return np.array([float(word.strip().rstrip(b"L")) for word in words])
    return np.zeros(0)


def read(values: Values, stock: Assessment) -> None:
    first, last, age_count, fleets = (
        int(values(name)[0]) for name in ("styr", "endyr", "nages", "nfleets")
    )
    check_size(stock.source, last - first + 1, age_count)
    years, ages = range(first, last + 1), range(1, age_count + 1)
    check_merged_size(stock.source, fleets, len(years), len(ages))

    def matrix(name: str) -> Floats:
        return values(name).reshape((len(years), len(ages)), order="F")

    def by_fleet(name: str) -> Floats:
        return np.array([matrix(f"{name}.fleet{fleet + 1}") for fleet in range(fleets)])

    arrays = {role: matrix(name) for role, name in _TABLES.items()}
    timing = np.full_like(arrays["f"], values("frac.yr.spawn")[0])
    arrays |= {"f_before_spawning": timing, "m_before_spawning": timing}
    if fleets <= _MOST_FLEETS and values("FAA.directed.fleet1").size:
        f = np.concatenate([by_fleet("FAA.directed"), by_fleet("FAA.discarded")])
        weights = np.concatenate([by_fleet("WAA.catch"), by_fleet("WAA.discard")])
        arrays["catch_weight"] = mean_by(weights, f)
        if f[fleets:].any():
            arrays["landed_share"] = ratio(f[:fleets].sum(axis=0), f.sum(axis=0), 1)
            arrays["landings_weight"] = mean_by(weights[:fleets], f[:fleets])
    elif fleets > _MOST_FLEETS:
        raise InputError(
            f"{stock.source} has {fleets} fleets, and ASAP names them apart only up to "
            f"{_MOST_FLEETS}. Give its tables by year and age."
        )
    stock.add_tables(years, ages, arrays)
    stock.merged = merge_note(fleets=fleets)
    stock.stated["fbar_ages"] = tuple(int(values(f"Freport.age{end}")[0]) for end in ("min", "max"))
    catch = sum(values(f"{part}.pred").reshape(len(years), -1) for part in ("catch", "discard"))
    plain_mean = values("Freport.wtopt")[0] == _UNWEIGHTED
    stock.add_summary(
        years,
        ssb=values("SSB"),
        fbar=values("F.report") if plain_mean else None,
        catch=np.sum(catch, axis=1),
    )
    if not plain_mean:
        stock.remarks.append(
            f"{stock.source} weights its F by the size of each age. Fbar here is the plain mean."
        )
