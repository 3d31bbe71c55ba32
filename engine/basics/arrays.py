"""Array types and the arithmetic that must stay finite when a stock or a catch is zero."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

_TINY = 1e-200


def ratio(top: ArrayLike, bottom: ArrayLike, otherwise: float = 0.0) -> Floats:
    """`top / bottom`, and `otherwise` wherever `bottom` is not positive."""
    divisor = np.asarray(bottom)
    if divisor.size and divisor.min() > _TINY:
        return np.asarray(np.divide(top, divisor), dtype=np.float64)
    usable = divisor > _TINY
    return np.where(usable, np.divide(top, np.where(usable, divisor, 1.0)), otherwise)


def aligned(*shape: int) -> Floats:
    """An uninitialised array that starts on a cache line, where vector code runs faster."""
    size = math.prod(shape)
    spare = np.empty(size + 8)
    start = -spare.ctypes.data % 64 // 8
    return spare[start : start + size].reshape(shape)


def baranov_share(f: ArrayLike, m: ArrayLike) -> Floats:
    """The share of the fish alive on 1 January that is caught during the year."""
    z = np.maximum(np.add(f, m), 1e-12)
    return np.asarray(np.divide(f, z) * -np.expm1(-z))
