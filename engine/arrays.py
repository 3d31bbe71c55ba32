"""Array types and the arithmetic that must stay finite when a stock or a catch is zero."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]


def ratio(top: ArrayLike, bottom: ArrayLike, otherwise: float = 0.0) -> Floats:
    """`top / bottom`, and `otherwise` wherever `bottom` is not positive."""
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        quotient = np.asarray(np.divide(top, bottom), dtype=np.float64)
    usable = np.greater(bottom, 1e-200)
    return quotient if usable.all() else np.where(usable, quotient, otherwise)


def baranov_share(f: ArrayLike, m: ArrayLike) -> Floats:
    """The share of the fish alive on 1 January that is caught during the year."""
    z = np.maximum(np.add(f, m), 1e-12)
    return np.asarray(np.divide(f, z) * -np.expm1(-z))
