"""All that a rule may read. The simulation supplies it."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import asdict, dataclass

import numpy as np
from numpy.typing import ArrayLike

from engine.basics.arrays import Floats
from engine.stocks.base import Stock


@dataclass(frozen=True)
class Points:
    """The agreed reference points and the model's MSY, each [stock, 1]."""

    blim: Floats
    btrigger: Floats
    fmsy: Floats
    ftarget: Floats
    flower: Floats
    fupper: Floats
    msy: Floats

    @classmethod
    def of(cls, stocks: Iterable[Stock]) -> "Points":
        rows = [
            asdict(stock.reference_points()) | {"msy": stock.as_believed.equilibrium().msy}
            for stock in stocks
        ]
        return cls(**{name: np.array([[row[name]] for row in rows]) for name in rows[0]})


class Observed(ABC):
    """The knowledge behind one year's advice.

    Values are [stock, future] and series [year, stock, future], oldest year first. Pooled data
    have one stock. `years` asks for the last so many, or with None for all; there are at least six.
    """

    points: Points
    # The settings of the stocks, for constants of life history.
    stocks: list[Stock]
    # Years from the last data to the TAC year.
    lag: int
    # The SD of the log of a catch forecast, as the assessment states it.
    catch_spread: float = 0.0
    # Years since the rule started: 0 in the first advice.
    year: int
    previous_tac: Floats

    @property
    @abstractmethod
    def starting_catch(self) -> Floats:
        """The catch in the year before the rule started, or MSY where there was none."""

    @abstractmethod
    def ssb(self) -> Floats:
        """Estimated SSB in the year that `observation.ssb_year` names."""

    @abstractmethod
    def last_ssb(self) -> Floats:
        """Estimated SSB in the last year with data."""

    @abstractmethod
    def ssb_after(self, tac: ArrayLike) -> Floats:
        """Like `ssb`, allowing for the part of this TAC that a seasonal model takes first."""

    def ssb_next(self, tac: ArrayLike) -> Floats:
        """SSB in the year after this TAC is caught. With no forecast, that of the TAC year."""
        return self.ssb()

    @abstractmethod
    def catch_at(self, f: ArrayLike) -> Floats:
        """The catch that this F is forecast to give in the TAC year."""

    @abstractmethod
    def share_caught(self, f: ArrayLike) -> Floats:
        """The share of a fully fished biomass that this F takes in a year."""

    @abstractmethod
    def fbar(self, years: int | None = None) -> Floats:
        """Estimated F."""

    @abstractmethod
    def index(self, years: int | None = None) -> Floats:
        """The abundance index."""

    @abstractmethod
    def catch(self, years: int | None = None) -> Floats:
        """Reported catch."""

    @abstractmethod
    def mean_length(self, years: int | None = None) -> Floats:
        """The mean length in the catch, in cm."""
