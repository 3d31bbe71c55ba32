"""Tuning against a 20 x 7 grid over the same ranges: its catch, its time and its safety."""

import os
import tempfile
import time
from collections.abc import Callable
from typing import Any
from unittest.mock import patch

import numpy as np

import hcr_explorer as hcr
from benchmarks.measuring import Figure

RANGES = {"rule.ftarget": (0.01, 0.4), "rule.btrigger": (45_000, 112_500)}
GRID = {
    key: np.linspace(*RANGES[key], steps).tolist()
    for key, steps in zip(RANGES, (20, 7), strict=True)
}
LIMIT = 0.05
NEW_SEEDS = range(2, 22)


def _uncached(work: Callable[[], Any]) -> tuple[Any, float]:
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder,
        patch.dict(os.environ, HCR_CACHE_DIR=folder),
    ):
        start = time.perf_counter()
        return work(), time.perf_counter() - start


def _against_grid(rule: str) -> list[Figure]:
    scenario = hcr.load("halibut-sporadic", {"rule.name": rule})
    _uncached(lambda: hcr.run(scenario))
    grids, tunings = [], []
    for _ in range(5):
        grids.append(_uncached(lambda: hcr.sweep(scenario, GRID)))
        tunings.append(_uncached(lambda: hcr.tune(scenario, RANGES, {"risk3": LIMIT})))
    cells, tuned = grids[0][0], tunings[0][0]
    best = cells.loc[cells["risk3"] <= LIMIT, "catch"].max()
    seconds = min(taken for _, taken in tunings) / min(taken for _, taken in grids)
    risks = _uncached(lambda: hcr.sweep(scenario, {"seed": NEW_SEEDS}, tuned.attrs["best"]))[0][
        "risk3"
    ]
    name = f"Tuning the {rule} rule"
    return [
        Figure(f"{name}: catch", tuned["catch"][0] / best, "of the grid's best", at_least=0.98),
        Figure(f"{name}: time", seconds, "of the grid's", at_most=1),
        Figure(f"{name}: mean risk3 on 20 new seeds", 100 * risks.mean(), "%", at_most=100 * LIMIT),
        Figure(
            f"{name}: new seeds within the limit", 100 * (risks <= LIMIT).mean(), "%", at_least=90
        ),
    ]


def measure() -> list[Figure]:
    return [*_against_grid("ices"), *_against_grid("escapement")]
