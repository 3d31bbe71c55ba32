"""What every benchmark shares: a timer, a memory gauge and the yardstick loop."""

import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[1]
_PUBLISHED_BASELINE = ROOT.parent / "shared" / "numpy_baseline.py"


@dataclass(frozen=True)
class Figure:
    """One measured number and, where there is one, the target it is held to."""

    name: str
    value: float
    unit: str
    at_least: float | None = None
    at_most: float | None = None

    @property
    def met(self) -> bool:
        high_enough = self.at_least is None or self.value >= self.at_least
        return high_enough and (self.at_most is None or self.value <= self.at_most)


def best_seconds(work: Callable[[], object], repeats: int = 5) -> float:
    """The shortest of several runs, after one that warms up."""
    work()
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def peak_megabytes(code: str) -> float:
    """The peak resident memory of a fresh interpreter that runs `code`. Linux only."""
    report = "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    return float(_python("-c", f"{code}\n{report}").split()[-1]) / 1024


@cache
def baseline_seconds() -> float:
    """One closed loop in plain NumPy: 1,000 iterations, 100 years and 40 ages."""
    if _PUBLISHED_BASELINE.exists():
        return float(_python(str(_PUBLISHED_BASELINE)))
    return best_seconds(_plain_numpy_loop, repeats=10)


def _python(*arguments: str) -> str:
    return subprocess.check_output([sys.executable, *arguments], cwd=ROOT, text=True)


def _plain_numpy_loop() -> None:
    """A stand-in of the same size, for checkouts without the reference material."""
    mature = np.arange(40)[:, None] >= 9
    weight = np.linspace(0.01, 1, 40)
    stock = np.full((40, 1000), 3000.0)
    for luck in np.random.default_rng(0).lognormal(size=(100, 1000)):
        spawners = (weight * mature[:, 0]) @ stock
        fishing = mature * np.minimum(0.1, spawners / 1e6)
        alive = stock * np.exp(-0.1 - fishing)
        weight @ (fishing / (0.1 + fishing) * (stock - alive))
        stock = np.vstack([luck * spawners / 3, alive[:-2], alive[-2] + alive[-1]])
