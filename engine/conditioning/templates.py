"""Invented fisheries in the layouts that `import` reads, to try it on or to fill in."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from engine.basics.arrays import Floats, baranov_share
from engine.basics.errors import InputError, suggest
from engine.basics.exports import to_excel
from engine.basics.parameters import Settings, describe
from engine.conditioning.invented_past import numbers_through
from engine.conditioning.life_history import LifeHistory
from engine.stocks.production import ProductionStock

Tables = dict[str, pd.DataFrame]
_YEARS = np.arange(1994, 2024)
_AT_AGE = (
    "Every table has a row for each year and a column for each age. The last age is a plus group.",
    "natage: numbers on 1 January, in thousands. fatage: fishing mortality.",
    "wstock and wcatch: mean weights in the stock and in the catch, in kg.",
    "maturity: the share that spawns, from 0 to 1. natmort: natural mortality.",
    "A table that never changes may have a single row and no year.",
    "summary (optional): the assessment's own SSB in tonnes, which the tables are checked against.",
    "refpts (optional): Blim and Btrigger in tonnes, Fmsy and its range, and the Fbar ages.",
)


@dataclass(frozen=True)
class _Species:
    name: str
    ages: int
    m: float
    k: float
    top_weight: float
    maturing_age: float
    recruits: float
    blim: float
    fmsy: float
    seed: int


_ROUNDFISH = _Species("roundfish", 9, 0.25, 0.28, 7.0, 3.2, 40_000, 45_000, 0.25, 11)
_FLATFISH = _Species("flatfish", 10, 0.15, 0.22, 1.3, 3.0, 60_000, 16_000, 0.18, 4)


def _rounded(values: Any) -> Floats:
    return np.asarray(np.vectorize(lambda value: float(f"{value:.5g}"))(values))


def _assessment(fish: _Species) -> Tables:
    """Thirty years in which fishing rises, depletes the stock, and is then cut back."""
    ages = np.arange(1, fish.ages + 1)
    luck = np.random.default_rng(fish.seed)
    weight, catch_weight = (
        _rounded(fish.top_weight * (-np.expm1(-fish.k * (ages + part))) ** 3) for part in (0, 0.5)
    )
    maturity = (1 / (1 + np.exp(2 * (fish.maturing_age - ages)))).round(2)
    effort = np.interp(_YEARS, _YEARS[[0, 13, 21, -1]], [1.0, 3.0, 1.5, 1.1]) * fish.fmsy
    effort *= luck.lognormal(0, 0.07, len(_YEARS))
    f = _rounded(np.outer(effort, 1 / (1 + np.exp(2.2 * (2.3 - ages)))))

    def young(last_year: Floats, _: Floats) -> float:
        spawners = min(1.0, last_year @ (maturity * weight) / fish.blim)
        return float(fish.recruits * spawners * luck.lognormal(0, 0.4))

    start = fish.recruits * np.exp(-np.cumsum([0, *(f[0] + fish.m)[:-1]]))
    n = _rounded(numbers_through(start, f[:-1] + fish.m, young))

    def by_age(values: Any) -> pd.DataFrame:
        headings = [*map(str, ages[:-1]), f"{ages[-1]}+"]
        table = pd.DataFrame(np.broadcast_to(values, n.shape), columns=headings)
        table.insert(0, "Year", _YEARS)
        return table

    summary = {
        "Rec": n[:, 0],
        "SSB": n @ (maturity * weight),
        "Catch": (n * baranov_share(f, fish.m)) @ catch_weight,
        "Fbar": f[:, 2:6].mean(axis=1),
    }
    return {
        "natage": by_age(n),
        "fatage": by_age(f),
        "wstock": by_age(weight),
        "wcatch": by_age(catch_weight),
        "maturity": by_age(maturity),
        "natmort": by_age(fish.m),
        "summary": pd.DataFrame({"Year": _YEARS} | {k: _rounded(v) for k, v in summary.items()}),
    }


def _reference_points(*species: _Species) -> pd.DataFrame:
    rows = [
        (s.name, s.blim, round(1.4 * s.blim), s.fmsy, *_rounded([0.7 * s.fmsy, 1.4 * s.fmsy]), 3, 6)
        for s in species
    ]
    columns = ["Stock", "Blim", "Btrigger", "Fmsy", "Flower", "Fupper", "minfbar", "maxfbar"]
    return pd.DataFrame(rows, columns=columns)


def _age_structured() -> Tables:
    return _assessment(_ROUNDFISH) | {"refpts": _reference_points(_ROUNDFISH)}


def _life_history() -> Tables:
    row = {"stock": "reef-snapper", "linf": 62, "k": 0.16, "m": 0.22, "l50": 36, "lc": 30}
    row |= {"steepness": 0.75, "depletion": 0.3, "recent_catch": 850}
    return {"life-history": pd.DataFrame([row])}


def _species_mix() -> Tables:
    rows = [("grouper", 0.25, 18_000, 0.35, 1.0), ("bream", 0.55, 26_000, 0.5, 1.0)]
    rows.append(("scad", 1.1, 34_000, 0.65, 1.2))
    return {
        "species": pd.DataFrame(rows, columns=["stock", "r", "K", "start_share", "catchability"])
    }


def _fleets() -> Tables:
    # Each métier's shares of the roundfish and the flatfish, and its days at sea.
    metiers = {
        ("Trawlers", "Offshore"): (0.45, 0.10, 5200),
        ("Trawlers", "Inshore"): (0.15, 0.20, 3100),
        ("Beamers", "Sandbanks"): (0.08, 0.62, 4400),
        ("Netters", "Wrecks"): (0.32, 0.08, 6900),
    }
    tables: Tables = {}
    catches = []
    for position, fish in enumerate((_ROUNDFISH, _FLATFISH)):
        own = _assessment(fish)
        tables |= {f"{fish.name}-{name}": table for name, table in own.items()}
        for year, total in zip(_YEARS[-3:], own["summary"]["Catch"][-3:], strict=True):
            catches += [
                (*m, year, fish.name, round(total * v[position])) for m, v in metiers.items()
            ]
    effort = [(*metier, year, v[2]) for metier, v in metiers.items() for year in _YEARS[-3:]]
    return {
        "fleet-catch": pd.DataFrame(catches, columns=["Fleet", "Metier", "Year", "Stock", "Catch"]),
        "fleet-effort": pd.DataFrame(effort, columns=["Fleet", "Metier", "Year", "Effort"]),
        "refpts": _reference_points(_ROUNDFISH, _FLATFISH),
    } | tables


def _meanings(settings: type[Settings], names: str) -> tuple[str, ...]:
    declared = {name: describe(settings, name) for name in names.split()}
    return tuple(
        f"{name}{f' ({about.unit})' * bool(about.unit)}: {about.meaning}"
        for name, about in declared.items()
    )


@dataclass(frozen=True)
class Template:
    label: str
    tables: Callable[[], Tables]
    guide: tuple[str, ...]

    def workbook(self) -> bytes:
        first = "The numbers here are invented. Replace them all, and delete what you do not have."
        return to_excel(
            {"Read me": pd.DataFrame({self.label: [first, *self.guide]})} | self.tables()
        )


TEMPLATES = {
    "age-structured": Template("Age-structured stock", _age_structured, _AT_AGE),
    "life-history": Template(
        "Life-history stock",
        _life_history,
        (
            "Only linf and k are needed.",
            *_meanings(LifeHistory, "linf k m l50 lc steepness depletion recent_catch"),
        ),
    ),
    "species-mix": Template(
        "Species mix",
        _species_mix,
        (
            "One row for each species under the shared quota. Only r and K are needed.",
            *_meanings(ProductionStock, "r k start_share catchability"),
        ),
    ),
    "fleets": Template(
        "Fleets and their stocks",
        _fleets,
        (
            "fleet-catch: tonnes by fleet, métier, year and stock, discards included.",
            "fleet-effort (optional): effort by fleet, métier and year, in any one unit.",
            "Optional: add a table fleet-quota with the columns Fleet (or Country), Stock and "
            "Quota in tonnes. Without one, quota shares equal catch shares.",
            "Each stock has its own sheets, named with the stock and then the table.",
            *_AT_AGE,
        ),
    ),
}


def template(kind: str) -> Template:
    if kind not in TEMPLATES:
        raise InputError(f"Unknown template '{kind}'. {suggest(kind, TEMPLATES)}")
    return TEMPLATES[kind]
