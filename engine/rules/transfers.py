"""Banking and borrowing: quota moved between years, for a whole TAC or for one fleet.

A `balance` is the tonnes banked (above zero) or owed (below zero) when a year opens. A `share` is
the part of the year's own quota that may move. All arguments broadcast.
"""

import numpy as np
from numpy.typing import ArrayLike

from engine.basics.arrays import Flags, Floats
from engine.rules.observed import Observed
from engine.rules.tac_limits import TacLimits


def allowance(quota: ArrayLike, balance: ArrayLike, share: ArrayLike) -> Floats:
    """What may be caught once the balance is settled and `share` borrowed (below zero, banked)."""
    return np.asarray(np.maximum(0.0, np.multiply(quota, np.add(1, share)) + balance))


def carried(quota: ArrayLike, balance: ArrayLike, used: ArrayLike, share: ArrayLike) -> Floats:
    """Next year's balance. Unused quota beyond `share` lapses; a debt never does."""
    return np.asarray(np.minimum(np.add(quota, balance) - used, np.multiply(quota, share)))


def outside_safe_limits(observed: Observed, tac: Floats, limits: TacLimits) -> Flags:
    """SSB is below Bpa in the TAC year, and either stays there or is fished above Fpa."""
    bpa = observed.points.btrigger if limits.bpa is None else limits.bpa
    fpa = observed.points.fupper if limits.fpa is None else limits.fpa
    # A TAC that was set at exactly Fpa must not count as above it through rounding error.
    overfished = tac > observed.catch_at(fpa) * (1 + 1e-9)
    return np.asarray((observed.ssb() < bpa) & (overfished | (observed.ssb_next(tac) < bpa)))
