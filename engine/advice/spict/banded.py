"""The curvature of the joint density in the states: a symmetric band matrix.

States are ordered x0, f0, x1, f1, ... (log biomass, log F). The processes tie each state to its
next two, and a year's catch ties together the 32 states of that year.
"""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.linalg import lapack

from engine.advice.spict.data import STEPS, Integers
from engine.advice.spict.quantities import Numbers
from engine.basics.arrays import Floats

WIDTH = 2 * STEPS
_COLUMN, _OFFSET = np.indices((WIDTH, WIDTH))


@dataclass(frozen=True)
class Factor:
    """A Cholesky factor; `band[i, d]` is the element d rows below the diagonal in column i."""

    band: Floats

    def half_log_determinant(self) -> float:
        return float(np.log(self.band[:, 0]).sum())

    def solve(self, right: Floats) -> Floats:
        return lapack.dpbtrs(self.band.T, right, lower=1)[0]

    def inverse_band(self) -> Floats:
        """The band of the inverse matrix, by Takahashi's backward recursion over blocks."""
        size = len(self.band)
        blocks = -(-size // WIDTH)
        padded = np.zeros((blocks * WIDTH, WIDTH))
        padded[:size], padded[size:, 0] = self.band, 1
        # Each panel is a diagonal block on top of the block below it.
        panels = np.zeros((blocks, 2 * WIDTH, WIDTH))
        panels[:, _COLUMN + _OFFSET, _COLUMN] = padded.reshape(blocks, WIDTH, WIDTH)
        later = np.zeros((WIDTH, WIDTH))
        for panel in panels[::-1]:
            inverse = lapack.dtrtri(panel[:WIDTH], lower=1)[0]
            link = panel[WIDTH:] @ inverse
            panel[WIDTH:] = -later @ link
            later = panel[:WIDTH] = inverse.T @ inverse - link.T @ panel[WIDTH:]
        return panels[:, _COLUMN + _OFFSET, _COLUMN].reshape(-1, WIDTH)[:size]


@dataclass(frozen=True)
class Curvature:
    """Three diagonals, plus `weight * outer(shares, shares)` over the states of each catch."""

    diagonals: Numbers  # (..., offset, state)
    windows: Integers  # (catch, WIDTH): which states
    shares: Numbers  # (..., catch, WIDTH)
    weight: Numbers  # (..., catch)

    def factor(self) -> Factor | None:
        """None unless the matrix is positive definite."""
        band = np.zeros((self.diagonals.shape[-1], WIDTH))
        padded = np.concatenate([self.shares, np.zeros_like(self.shares[:, 1:])], axis=1)
        weighted = self.weight[:, None] * self.shares
        band[self.windows] = weighted[:, :, None] * sliding_window_view(padded, WIDTH, axis=1)
        band[:, :3] += self.diagonals.T
        lower, failed = lapack.dpbtrf(band.T, lower=1, overwrite_ab=1)
        return None if failed or not np.isfinite(lower[0]).all() else Factor(lower.T)

    def trace_with(self, band: Floats) -> Numbers:
        """The trace of this matrix times a symmetric one that is given by its band."""
        blocks = band[self.windows[:, np.minimum(_COLUMN, _OFFSET)], abs(_COLUMN - _OFFSET)]
        shares = np.moveaxis(self.shares, -2, 0)
        quadratic = np.moveaxis(((shares @ blocks) * shares).sum(-1), 0, -1)
        near = (self.diagonals * (band[:, :3] * [1, 2, 2]).T).sum((-2, -1))
        return near + (self.weight * quadratic).sum(-1)
