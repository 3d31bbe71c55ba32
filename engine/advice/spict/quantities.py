"""The parameter vector, and the quantities that follow from it (Pedersen and Berg, 2017).

`theta` holds the logs of m, K, n, sdb, sdf and sdc, then of each index's q, then of each index's
sdi, along its last axis. Everything here accepts leading axes and complex numbers, because exact
derivatives are taken by the complex-step method.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from engine.basics.arrays import Floats

Numbers = NDArray[Any]  # real or complex

SCALARS = ("m", "k", "n", "sdb", "sdf", "sdc")
TINY = 1e-30  # the imaginary step


def positions(indices: int) -> dict[str, slice]:
    """Where each parameter sits in theta."""
    first = len(SCALARS)
    return {name: slice(at, at + 1) for at, name in enumerate(SCALARS)} | {
        "q": slice(first, first + indices),
        "sdi": slice(first + indices, first + 2 * indices),
    }


def log_quantities(theta: Numbers) -> dict[str, Numbers]:
    """The log of each parameter, and of r, alpha and beta. Each keeps a last axis."""
    indices = (theta.shape[-1] - len(SCALARS)) // 2
    logs = {name: theta[..., at] for name, at in positions(indices).items()}
    # The curve has a finite limit at n = 1 (Fox's model), but its formula is 0/0 there.
    logs["n"] = np.where(abs(logs["n"].real) < 1e-7, logs["n"] + 2e-7, logs["n"])
    logs["bmsy_k"] = -logs["n"] / np.expm1(logs["n"])
    logs["r"] = logs["m"] - logs["k"] + logs["n"] - logs["bmsy_k"]
    logs["alpha"] = logs["sdi"] - logs["sdb"]
    logs["beta"] = logs["sdc"] - logs["sdf"]
    return logs


def growth_rate(logs: dict[str, Numbers], log_biomass: Numbers) -> Numbers:
    """Surplus production per tonne of stock and per year."""
    bend = np.expm1(logs["n"])
    return -np.exp(logs["r"]) * np.expm1(bend * (log_biomass - logs["k"])) / bend


def reference_points(theta: Numbers, stochastic: bool) -> Numbers:
    """Bmsy, Fmsy and MSY on the last axis. Stochastic ones are not always positive."""
    logs = log_quantities(theta)
    n, msy, variance = np.exp(logs["n"]), np.exp(logs["m"]), np.exp(2 * logs["sdb"])
    bmsy = np.exp(logs["k"] + logs["bmsy_k"])
    fmsy = msy / bmsy
    if stochastic:
        bmsy, fmsy, msy = (
            bmsy * (1 - variance * (1 + fmsy * (n - 2) / 2) / (fmsy * (2 - fmsy) ** 2)),
            fmsy - variance * (n - 1) * (1 - fmsy) / (2 - fmsy) ** 2,
            msy * (1 - variance * (n / 2) / (fmsy * (2 - fmsy))),
        )
    return np.concatenate([bmsy, fmsy, msy], axis=-1)


def has_reference_points(theta: Floats, stochastic: bool) -> bool:
    if stochastic and reference_points(theta, False)[1] >= 2:
        return False
    return bool((reference_points(theta, stochastic) > 0).all())


def nudged(theta: Floats, free: NDArray[np.intp]) -> Numbers:
    """A row for each free parameter, with an imaginary step in that parameter."""
    return theta + 1j * TINY * np.eye(len(theta))[free]


def slopes(function: Callable[[Numbers], Numbers], theta: Floats, free: NDArray[np.intp]) -> Floats:
    """The derivatives of a function of theta, as (value, free parameter)."""
    return function(nudged(theta, free)).imag.T / TINY
