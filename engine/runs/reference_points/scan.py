"""Choose the values of F to simulate, and read a peak or a crossing off them."""

from dataclasses import dataclass

import numpy as np

from engine.basics.arrays import Floats
from engine.runs.reference_points.long_run import LongRun, Outcome

HIGHEST_F = 3.0
# A few futures are run at these first, to show where the others are needed.
_ROUGH = np.append(0.0, np.geomspace(0.01, HIGHEST_F, 15))
_PEAK_POINTS, _SMOOTHED_OVER = 16, 6
_RANGE_SHARE, _SCANNED_SHARE = 0.95, 0.88


@dataclass(frozen=True)
class Peak:
    """The F of the highest landings and the range around it. None lies outside the scan."""

    fmsy: float | None = None
    flower: float | None = None
    fupper: float | None = None
    msy: float | None = None
    bmsy: float | None = None


def find_peak(rough: LongRun, full: LongRun) -> Peak:
    landings = _column(rough.at(_ROUGH), "landings")
    near = np.flatnonzero(landings >= _SCANNED_SHARE * landings.max())
    low, high = _ROUGH[max(near[0] - 1, 1)], _ROUGH[np.clip(near[-1] + 1, 2, len(_ROUGH) - 1)]
    outcomes = full.at(np.geomspace(low / (1 if near[0] > 1 else 4), high, _PEAK_POINTS))
    f, landings = _column(outcomes, "f"), _column(outcomes, "landings")
    ssb = _column(outcomes, "ssb")
    fine = np.geomspace(f[0], f[-1], 1000)
    smooth = _smoothed(f, landings, fine)
    best = int(smooth.argmax())
    if landings.argmax() in (0, len(f) - 1) or best in (0, len(fine) - 1):
        return Peak()
    inside = np.flatnonzero(smooth >= _RANGE_SHARE * min(landings.max(), smooth[best]))
    return Peak(
        fmsy=float(fine[best]),
        flower=float(fine[inside[0]]) if inside[0] else None,
        fupper=float(fine[inside[-1]]) if inside[-1] < len(fine) - 1 else None,
        msy=float(smooth[best]),
        bmsy=float(np.interp(fine[best], f, ssb)),
    )


def _smoothed(x: Floats, y: Floats, at: Floats) -> Floats:
    """Local quadratic regression, with tricube weights on the nearest points."""
    offsets = x - at[:, None]
    offsets /= np.sort(np.abs(offsets))[:, _SMOOTHED_OVER - 1, None]
    weights = np.maximum(1 - np.abs(offsets) ** 3, 0) ** 3
    powers = offsets[..., None] ** np.arange(3)
    weighted = (powers * weights[..., None]).transpose(0, 2, 1)
    return np.asarray(np.linalg.solve(weighted @ powers, weighted @ y[:, None])[:, 0, 0])


def find_crossing(rough: LongRun, full: LongRun, risk: float) -> float:
    """The F at which the chance of being below Blim rises through `risk`.

    It is minus infinity if no fishing is safe enough, and infinity if the highest F scanned is.
    """
    safe = np.flatnonzero(_column(rough.at(_ROUGH), "risk") < risk)
    place = min(safe[-1] if len(safe) else 0, len(_ROUGH) - 2)
    while True:
        low, high = full.at(_ROUGH[place : place + 2])
        if low.risk < risk <= high.risk:
            break
        place += 1 if low.risk < risk else -1
        if not 0 <= place < len(_ROUGH) - 1:
            return np.inf if place > 0 else -np.inf
    for _ in range(2):
        thirds = full.at(np.linspace(low.f, high.f, 4))
        last = max(i for i, outcome in enumerate(thirds) if outcome.risk < risk)
        low, high = thirds[last : last + 2]
    return float(np.interp(risk, [low.risk, high.risk], [low.f, high.f]))


def _column(outcomes: list[Outcome], name: str) -> Floats:
    return np.array([getattr(outcome, name) for outcome in outcomes])
