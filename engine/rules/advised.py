"""What a rule answers."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from engine.basics.arrays import Flags


@dataclass(frozen=True)
class Advice:
    """One year's advice. Every array broadcasts to [stock, future]."""

    tac: ArrayLike
    # The position in `Rule.branches` of the case that applied.
    branch: ArrayLike = 0
    # The number that the rule read, such as SSB or an index.
    signal: ArrayLike = np.nan
    # The F that the rule asked for, if it works in F.
    f: ArrayLike = np.nan
    # Where the rule is cutting the catch to protect a low stock.
    protecting: Flags | bool = False
