"""Long-run catch and SSB against F, and the reference points that follow from them."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from engine.basics.arrays import Floats, baranov_share, ratio
from engine.stocks.base import Equilibrium
from engine.stocks.recruitment import equilibrium_ssb

if TYPE_CHECKING:
    from engine.stocks.age import AgeStock


@dataclass(frozen=True)
class YieldCurve:
    """Equilibrium at rising F, from zero. Per year and tonnes."""

    f: Floats
    catch: Floats
    ssb: Floats

    def equilibrium(self) -> Equilibrium:
        best = int(self.catch.argmax())
        return Equilibrium(
            fmsy=float(self.f[best]),
            bmsy=float(self.ssb[best]),
            msy=float(self.catch[best]),
            unfished_ssb=float(self.ssb[0]),
        )

    def f_range(self, share_of_msy: float = 0.95) -> tuple[float, float]:
        """The lowest and highest F that give at least this share of MSY."""
        inside = self.f[self.catch >= share_of_msy * self.catch.max()]
        return float(inside[0]), float(inside[-1])


def trace_yield_curve(
    long_run: Callable[[Floats], tuple[Floats, Floats, Floats]], highest_effort: float
) -> YieldCurve:
    """Evaluate `long_run(effort) -> (f, catch, ssb)` widely, then finely around its peak."""
    effort = highest_effort * np.linspace(0, 1, 1500) ** 2
    peak = int(long_run(effort)[1].argmax())
    around = np.linspace(effort[max(peak - 1, 0)], effort[min(peak + 1, effort.size - 1)], 400)
    return YieldCurve(*long_run(np.union1d(effort, around)))


def survivorship(z: Floats) -> Floats:
    """Fish at each age per recruit, for total mortality `z` [..., age], with a plus group."""
    alive = np.exp(z - np.cumsum(z, axis=-1))
    alive[..., -1] /= -np.expm1(-z[..., -1])
    return np.asarray(alive)


@lru_cache(maxsize=256)
def age_yield_curve(stock: "AgeStock") -> YieldCurve:
    """The yield curve under the stock's own catch equation and main stock-recruit curve."""
    m, selectivity = stock.at_age("m"), stock.at_age("selectivity")
    spawning_weight = stock.at_age("maturity") * stock.at_age("stock_weight")
    pope = stock.catch_equation == "pope"
    pattern = -np.expm1(-selectivity) if pope else selectivity
    ceiling = stock.max_harvest if pope else -np.log1p(-stock.max_harvest)

    def long_run(effort: Floats) -> tuple[Floats, Floats, Floats]:
        pressure = effort[:, None] * pattern
        f = -np.log1p(-pressure) if pope else pressure
        caught = pressure * np.exp(-m / 2) if pope else baranov_share(f, m)
        alive = survivorship(f + m)
        deaths = f * stock.at_age("f_before_spawning") + m * stock.at_age("m_before_spawning")
        ssb_per_recruit = (alive * np.exp(-deaths) * spawning_weight).sum(axis=1)
        catch_per_recruit = (alive * caught * stock.at_age("catch_weight")).sum(axis=1)
        curve = stock.recruitment
        ssb = equilibrium_ssb(curve.curve, curve.mean_alpha, curve.beta, ssb_per_recruit)
        fbar = f[:, stock.fbar_slice].mean(axis=1)
        return fbar, ratio(ssb, ssb_per_recruit) * catch_per_recruit, ssb

    return trace_yield_curve(long_run, ceiling / pattern.max())
