"""ICES category 3 advice, recalculated from the few figures that each case turns on."""

from typing import Any

from engine.advice.advise import Progress, advice_sheet
from engine.conditioning.life_history import LifeHistory, life_history_scenario
from engine.readers.files import File
from engine.runs.results import run
from engine.scenarios.keys import with_values
from engine.validation.base import Finding, Reproduction

NAME = "advice"
ALIASES = ("ices", "ices-2025", "ices-advice")
TITLE = "ICES advice for data-limited stocks"
SOURCE = "ICES (2025), Advice rules for stocks in category 2 and 3, version 3"

_PLAICE_7E = {
    2007: 0.280337,
    2017: 1.33237,
    2018: 1.13276,
    2019: 0.840728,
    2020: 0.599633,
    2021: 1.02843,
}
_PLAICE_7HK = {
    2005: 99.1648,
    2019: 323.258,
    2020: 477.500,
    2021: 701.4,
    2022: 431.982,
    2023: 409.449,
}
_ANCHOVY = {2021: 3331.913, 2022: 2593.236, 2023: 4402.421}
_RFB_7E = {"previous_advice": 1742, "k": 0.1, "linf": 585, "lc": 264, "mean_length": 319.197}

# Name, method, index, settings, and the published tonnes by value.
_CASES: list[tuple[str, str, dict[int, float], dict[str, Any], dict[str, float]]] = [
    (
        "Plaice 7.e, 2022, rfb",
        "rfb",
        _PLAICE_7E,
        _RFB_7E | {"discard_rate": 0.267169},
        {"advice_before_clause": 1134, "advice": 1219, "landings": 894},
    ),
    (
        "Plaice 7.e, 2022, rb",
        "rb",
        _PLAICE_7E,
        {"previous_advice": 1742},
        {"advice_before_clause": 643},
    ),
    (
        "Plaice 7.h-k, 2024, rfb",
        "rfb",
        _PLAICE_7HK,
        {"previous_advice": 132, "k": 0.18, "linf": 467, "lc": 216, "mean_length": 344.314}
        | {"discard_rate": 0.35},
        {"advice": 130, "landings": 85},
    ),
    (
        "Plaice 7.e, 2024, tuned chr",
        "chr",
        {2007: 0.280337, 2022: 0.757855, 2023: 0.675019},
        {"recent_years": 2, "harvest_rate": 1395.32, "multiplier": 1, "trigger_multiple": 3.7}
        | {"previous_advice": 1219, "discard_rate": 0.264317, "discard_survival": 0.5},
        {"dead_advice": 690, "advice": 796, "landings": 585},
    ),
    (
        "Gulf of Cadiz anchovy, 2023, 1-over-2",
        "one-over-two",
        _ANCHOVY,
        {"previous_advice": 1694, "itrigger": 1226.13},
        {"advice": 2517},
    ),
    (
        "Gulf of Cadiz anchovy, 2023, constant harvest rate",
        "chr-short-lived",
        _ANCHOVY,
        {"harvest_rate": 0.5, "itrigger": 1226.13},
        {"advice": 2201},
    ),
]
_GROWTH_RATES = (0.1, 0.25, 0.38)


def reproduce(progress: Progress | None = None) -> Reproduction:
    findings = [finding for case in _CASES for finding in _recalculated(*case)]
    for done, k in enumerate(_GROWTH_RATES, start=1):
        scenario = life_history_scenario(LifeHistory(linf=60, k=k))
        for rule in (scenario.rule.name, "rb"):
            risk = float(run(with_values(scenario, {"rule.name": rule})).summary["risk"].iloc[0])
            name = f"Long-term risk under {rule} with the generic multiplier, k = {k}"
            findings.append(Finding(name, "at most 0.05", risk, risk <= 0.05))
        if progress:
            progress(done, len(_GROWTH_RATES))
    notes = [
        "Advice is in tonnes, and holds when it rounds to the published figure. Mean lengths and "
        "the tuned harvest rate are inputs here, since the assessors' files are not distributed.",
        "Plaice 7.e: the ICES advice for 2023 and the worked examples of the R package cat3advice. "
        "Plaice 7.h-k: the assessor's saved result. Anchovy: a provisional WGHANSA 2023 document.",
        "ICES set its multipliers over 29 simulated stocks. The risks here are for stocks built "
        "from this project's default life history, so they test the claim and do not repeat it.",
    ]
    return Reproduction(findings, notes)


def _recalculated(
    name: str,
    method: str,
    index: dict[int, float],
    settings: dict[str, Any],
    published: dict[str, float],
) -> list[Finding]:
    rows = "\n".join(f"{year},{value}" for year, value in index.items())
    file = File(name, f"year,index\n{rows}".encode())
    ours = advice_sheet(method, [file], None, None, settings).values
    return [
        Finding(f"{name}: {key.replace('_', ' ')}", tonnes, ours[key], round(ours[key]) == tonnes)
        for key, tonnes in published.items()
    ]
