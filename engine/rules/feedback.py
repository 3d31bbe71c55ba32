"""The feedback rule of Japan's fisheries (ABC rule 2-1), as tested by Harlyan et al. (2019)."""

import math
from functools import reduce
from typing import Any, ClassVar, Literal, Self

import numpy as np
from pydantic import model_validator

from engine.basics.arrays import Flags, Floats
from engine.basics.parameters import parameter
from engine.rules import register_rule
from engine.rules.advised import Advice
from engine.rules.base import Rule, branch_of
from engine.rules.observed import Observed

_TINY = 1e-300


def _delta(default: float, level: str) -> Any:
    meaning = f"The catch is multiplied by this when the index is {level} for its recent history."
    label = f"δ, {level} index"
    return parameter(default, label, meaning, ge=0, le=5, step=0.01, slider=(0.5, 1.3))


def _threshold(default: float, label: str, meaning: str) -> Any:
    return parameter(default, label, meaning, unit="share", ge=0, le=1, step=0.01, slider=(0, 1))


@register_rule
class Feedback(Rule):
    """TAC = δ x γ x the last reported catch, where γ = 1 + k x slope / mean of the index."""

    label: ClassVar[str] = "Feedback rule"
    needs: ClassVar[frozenset[str]] = frozenset({"index"})
    branches: ClassVar[tuple[str, ...]] = (
        "The index is high",
        "The index is at a middle level",
        "The index is low",
    )
    signal_label: ClassVar[str] = "Abundance index"
    stackable: ClassVar[frozenset[str]] = frozenset(
        {"k", "delta_high", "delta_middle", "delta_low"}
    )

    name: str = "feedback"
    k: float = parameter(
        1.0,
        "Feedback k",
        "How strongly the quota follows the index. At 1, an index that rises by 10% a year raises "
        "the catch by 10%; at 2, by 20%.",
        ge=0,
        le=20,
        step=0.1,
        slider=(0, 3),
    )
    delta_high: float = _delta(1.0, "high")
    delta_middle: float = _delta(1.0, "middle")
    delta_low: float = _delta(0.8, "low")
    trend_years: int = parameter(
        3,
        "Years in the trend",
        "The slope and the mean of the index are taken over this many years.",
        unit="years",
        ge=2,
        le=50,
        step=1,
        slider=(2, 10),
    )
    window: int = parameter(
        20,
        "Years that set the levels",
        "The latest index is high or low compared with this many years.",
        unit="years",
        ge=2,
        le=500,
        step=1,
        slider=(5, 40),
    )
    fixed_window: bool = parameter(
        False,
        "Keep the first thresholds",
        "Compare with the years before the rule started. Otherwise the window moves on each year, "
        "so a long decline comes to look normal.",
    )
    levels: Literal["percentiles", "range"] = parameter(
        "percentiles",
        "Thresholds are",
        "Percentiles of the index in the window, or shares of the way from its lowest value to "
        "its highest.",
    )
    low_threshold: float = _threshold(0.33, "Low below", "Under this threshold the index is low.")
    high_threshold: float = _threshold(0.67, "High above", "Over this threshold the index is high.")

    @model_validator(mode="after")
    def _thresholds_in_order(self) -> Self:
        if self.low_threshold > self.high_threshold:
            raise ValueError(
                f"low_threshold {self.low_threshold:g} is above "
                f"high_threshold {self.high_threshold:g}."
            )
        return self

    def advise(self, observed: Observed) -> Advice:
        recent = observed.index(self.trend_years)
        low, high = self._level(observed, recent[-1])
        delta = high * self.delta_high + ~(high | low) * self.delta_middle + low * self.delta_low
        tac = delta * self._gamma(recent) * _last_catch(observed)
        return Advice(tac, branch_of(~high, low), recent[-1], protecting=low)

    def _gamma(self, recent: Floats) -> Floats:
        """Never below zero, and zero where the index finds no fish."""
        count = len(recent)
        # The least-squares slope, from pairs of years equally far from the middle.
        slope = reduce(
            np.add,
            (
                (recent[-1 - year] - recent[year])
                * (6 * (count - 1 - 2 * year) / (count**3 - count))
                for year in range(count // 2)
            ),
        )
        mean = reduce(np.add, recent) / count
        return np.asarray(np.maximum(0.0, mean + self.k * slope) / (mean + _TINY))

    def _level(self, observed: Observed, latest: Floats) -> tuple[Flags, Flags]:
        """Where the latest index is low, and where it is high."""
        if self.fixed_window:
            known = observed.index()
            window = known[: len(known) - observed.year][-self.window :]
        else:
            window = observed.index(self.window)
        shares = (self.low_threshold, self.high_threshold)
        if self.levels == "range":
            least, most = window.min(0), window.max(0)
            low, high = (least + share * (most - least) for share in shares)
        elif self.fixed_window:
            low, high = np.quantile(window, shares, axis=0)
        else:
            # The latest value is in the window, so its rank gives the same answer with no sorting.
            low, high = (round(share * (len(window) - 1), 9) for share in shares)
            return _years(window <= latest) <= math.ceil(low), _years(window < latest) > math.floor(
                high
            )
        return latest < low, latest > high


def _years(flags: Flags) -> Any:
    """How many years are flagged. Counting in bytes is several times faster."""
    return flags.view(np.uint8).sum(0, dtype=np.min_scalar_type(len(flags)))


def _last_catch(observed: Observed) -> Floats:
    """The last reported catch. A fishery with none before the rule needs one to start from."""
    catch = observed.catch(1)[-1]
    if observed.year >= max(1, observed.lag):
        return catch
    return np.where(catch > 0, catch, observed.starting_catch)
