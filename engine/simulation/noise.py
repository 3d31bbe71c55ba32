"""Common random numbers: a draw depends on seed, source, year and iteration, and nothing else."""

import hashlib
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from engine.basics.arrays import Floats

# Iterations that share a generator. Changing it changes every result.
_BLOCK = 500
_MOST_ROWS_KEPT = 64


class Noise:
    """The luck of some iterations. Every array is [row, future]; a row is usually a year.

    A sweep runs `copies` settings side by side, so the iterations repeat along the future axis.
    """

    def __init__(self, seed: int, iterations: range, copies: int = 1) -> None:
        self._seed, self._iterations, self._copies = seed, iterations, copies
        self.futures = len(iterations) * copies
        # False as long as every future is the same, so that a risk is exact.
        self.used = False

    def uniform(self, source: str, rows: int) -> Floats:
        return self.repeated(self._draw(source, rows, "random"))

    def normal(self, source: str, rows: int) -> Floats:
        return self.repeated(self._draw(source, rows, "standard_normal"))

    def spikes(self, source: str, rows: int, chance: float, high: float, low: float) -> Floats:
        """`high` with this chance, and otherwise `low`."""
        return self.repeated(np.where(self._draw(source, rows, "random") < chance, high, low))

    def lognormal(
        self,
        source: str,
        rows: int,
        sigma: float | Floats,
        autocorrelation: float | Floats = 0.0,
        *,
        mean_one: bool = False,
        rows_before: int = 0,
        most_sds: float | None = None,
    ) -> Floats:
        """Read-only multipliers whose logarithm has SD `sigma`, with median (or mean) one.

        `rows_before` puts earlier years on top without changing the later ones. `sigma` and
        `autocorrelation` may be [iteration]. `most_sds` clips the finished series.
        """
        if not np.any(sigma):
            return np.broadcast_to(1.0, (rows_before + rows, self.futures))
        logs = _autocorrelated(self._draw(source, rows, "standard_normal"), autocorrelation)
        if rows_before:
            earlier = self._draw(f"{source}, backwards", rows_before, "standard_normal")
            earlier = _autocorrelated(np.vstack([logs[:1], earlier]), autocorrelation)
            logs = np.vstack([earlier[:0:-1], logs])
        if most_sds:
            logs = np.clip(logs, -most_sds, most_sds)
        return self.repeated(np.exp(sigma * logs - mean_one * sigma**2 / 2))

    def shared_normal(self, source: str, rows: int) -> Floats:
        """[row, iteration], for `scale` or `repeated` to share between the copies."""
        return self._draw(source, rows, "standard_normal")

    def choices(self, source: str, rows: int, count: int) -> NDArray[np.intp]:
        """[row, iteration]: one of `count` equally likely places."""
        if count < 2:
            return np.zeros((rows, len(self._iterations)), np.intp)
        return (self._draw(source, rows, "random") * count).astype(np.intp, order="C")

    def in_turn(self, count: int) -> NDArray[np.intp]:
        """[iteration]: a place among `count` things that were themselves drawn at random."""
        self.used = True
        return np.array(self._iterations) % count

    def scale(self, values: Floats, factors: Floats) -> None:
        """Multiply values [..., future] by factors [..., iteration], in place."""
        by_copy = values.reshape(*values.shape[:-1], self._copies, -1)
        by_copy *= factors[..., None, :]

    def _draw(self, source: str, rows: int, method: str) -> Floats:
        self.used = True
        stream = int.from_bytes(hashlib.sha256(source.encode()).digest()[:8])
        first, skipped = divmod(self._iterations.start, _BLOCK)
        draw = _recent_block if rows <= _MOST_ROWS_KEPT else _block
        blocks = [
            draw(self._seed, stream, block, method, rows)
            for block in range(first, (self._iterations.stop - 1) // _BLOCK + 1)
        ]
        return np.hstack(blocks)[:, skipped : skipped + len(self._iterations)]

    def repeated(self, draws: Floats) -> Floats:
        """[..., future] from [..., iteration]."""
        return np.tile(draws, self._copies) if self._copies > 1 else np.ascontiguousarray(draws)


def _block(seed: int, stream: int, block: int, method: str, rows: int) -> Floats:
    return np.asarray(getattr(np.random.default_rng([seed, stream, block]), method)((rows, _BLOCK)))


# Moving a slider asks for the same luck again.
_recent_block = lru_cache(maxsize=96)(_block)


def _autocorrelated(normal: Floats, autocorrelation: float | Floats) -> Floats:
    """Turn independent rows into a stationary AR(1) series with SD one, in place."""
    if np.any(autocorrelation):
        normal[1:] *= np.sqrt(1 - autocorrelation**2)
        for row in range(1, len(normal)):
            normal[row] += autocorrelation * normal[row - 1]
    return normal
