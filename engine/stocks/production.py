"""The settings of a surplus-production stock: one biomass, with no ages."""

from functools import lru_cache
from typing import Any, ClassVar, Literal, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import model_validator

from engine.basics.arrays import Floats
from engine.basics.limits import MAX_TONNES
from engine.basics.parameters import REQUIRED, SettingError, parameter
from engine.stocks.base import Equilibrium, Stock

Uncertain = Literal["fmsy", "bmsy", "shape", "biomass", "process_error"]
_LARGEST_LOG_VARIANCE = 25


def peak_share(shape: ArrayLike) -> Floats:
    """Bmsy / K, which is shape^(1 / (1 - shape)), and 1/e for Fox's curve at a shape of 1."""
    bend = np.where(np.equal(shape, 1), 1e-300, np.subtract(shape, 1.0))
    return np.asarray(np.exp(-np.log1p(bend) / bend))


@lru_cache(maxsize=256)
def _peak_of(shape: float) -> float:
    return float(peak_share(shape))


def stochastic_shares(fmsy: Any, shape: Any, process_error: Any) -> Floats:
    """Fmsy, Bmsy and MSY under process error, as multiples of their values without it.

    These are the approximations of Pedersen and Berg (2017), which SPiCT reports.
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        loss = np.square(process_error) / (fmsy * np.square(2.0 - fmsy))
        return 1 - loss * np.array(
            [(shape - 1) * (1 - fmsy), 1 + fmsy * (shape - 2) / 2, shape / 2 * (2 - fmsy)]
        )


class ProductionStock(Stock):
    """Biomass B grows by r / (shape - 1) x B x (1 - (B / K)^(shape - 1)). It stands for SSB."""

    supplies: ClassVar[frozenset[str]] = frozenset({"ssb", "f", "index"})

    model: Literal["production"] = parameter(
        "production", "Population model", "One biomass that grows towards a ceiling."
    )
    r: float = parameter(
        REQUIRED,
        "Growth rate r",
        "How fast a small stock grows. Fmsy is r divided by the shape.",
        unit="per year",
        gt=0,
        le=50,
        step=0.05,
        slider=(0.05, 1.5),
    )
    k: float = parameter(
        REQUIRED,
        "Carrying capacity K",
        "The biomass that the stock settles at without fishing.",
        unit="t",
        ge=1e-6,
        le=MAX_TONNES,
    )
    shape: float = parameter(
        2.0,
        "Shape of the growth curve",
        "Pella and Tomlinson's n. At 2 (Schaefer) growth peaks at half of K, at 1 (Fox) at 37%.",
        ge=0.01,
        le=50,
        step=0.1,
        slider=(0.5, 4),
    )
    start_share: float = parameter(
        0.5,
        "Starting biomass",
        "The biomass on 1 January of the first simulated year, as a share of K.",
        unit="share",
        ge=0,
        le=10,
        step=0.05,
        slider=(0.05, 1),
    )
    process_error: float = parameter(
        0.2,
        "Natural variation",
        "How far good and bad years move the stock (process error): the SD of its logarithm.",
        unit="share",
        ge=0,
        le=2,
        step=0.05,
        slider=(0, 0.5),
    )
    catchability: float = parameter(
        1.0,
        "Catchability",
        "How easily the gear takes this species, where 1 is ordinary. It multiplies the species' "
        "F before management, and its weight in a pooled index and a pooled catch.",
        gt=0,
        le=1000,
        step=0.1,
        slider=(0.1, 3),
    )
    time: Literal["yearly", "continuous"] = parameter(
        "yearly",
        "Time step",
        "Yearly: one step a year, and F is the catch over the biomass on 1 January. Continuous: "
        "the stock grows while it is fished, as in SPiCT, and F is the catch over the year's "
        "mean biomass.",
    )
    msy_basis: Literal["deterministic", "stochastic"] = parameter(
        "deterministic",
        "Basis of MSY",
        "Whether Fmsy, Bmsy and MSY allow for the process error, as SPiCT's do.",
    )
    uncertain: tuple[Uncertain, ...] = parameter(
        (),
        "Uncertain parameters",
        "Those that differ between futures: the deterministic fmsy and bmsy, shape, the starting "
        "biomass and process_error.",
    )
    covariance: tuple[tuple[float, ...], ...] = parameter(
        (), "Covariance", "Of the logarithms of the uncertain parameters, in their order."
    )

    @model_validator(mode="after")
    def _growth_suits_the_step(self) -> Self:
        fastest = min(2.0, self.shape)
        if self.time == "yearly" and self.r >= fastest:
            raise SettingError(
                "r",
                f"must be below {fastest:g} with yearly steps (got {self.r:g}). "
                "For a faster stock, set the time step to continuous.",
            )
        shares = self.msy_shares()
        if not (np.isfinite(shares) & (shares > 0)).all():
            raise SettingError(
                "msy_basis",
                "this stock has no stochastic MSY, as its process error is too large for its "
                "growth rate. Use deterministic.",
            )
        return self

    @model_validator(mode="after")
    def _covariance_is_one(self) -> Self:
        count = len(self.uncertain)
        if len(set(self.uncertain)) < count:
            raise SettingError("uncertain", "names a parameter twice.")
        if [len(row) for row in self.covariance] != [count] * count:
            raise SettingError(
                "covariance", f"needs {count} rows of {count}, one for each uncertain parameter."
            )
        if not count:
            return self
        matrix = np.array(self.covariance)
        if np.abs(matrix).max() > _LARGEST_LOG_VARIANCE:
            raise SettingError(
                "covariance", f"a value above {_LARGEST_LOG_VARIANCE} is too wide to draw from."
            )
        if not np.allclose(matrix, matrix.T) or np.linalg.eigvalsh(matrix)[0] < -1e-6:
            raise SettingError("covariance", "must be symmetric and positive semi-definite.")
        return self

    def steady_f(self, share: ArrayLike) -> Floats:
        """The F that takes just the growth of a stock at this share of K."""
        bend = (self.shape - 1) or 1e-9
        return np.asarray(self.r / bend * (1 - np.power(share, bend)))

    def msy_shares(self) -> Floats:
        """Fmsy, Bmsy and MSY as multiples of their deterministic values."""
        if self.msy_basis == "deterministic":
            return np.ones(3)
        return stochastic_shares(self.r / self.shape, self.shape, self.process_error)

    def equilibrium(self) -> Equilibrium:
        fmsy, bmsy = self.r / self.shape, self.k * _peak_of(self.shape)
        fmsy, bmsy, msy = (self.msy_shares() * (fmsy, bmsy, fmsy * bmsy)).tolist()
        return Equilibrium(fmsy, bmsy, msy, unfished_ssb=self.k)
