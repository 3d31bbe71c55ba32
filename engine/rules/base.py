"""What a harvest control rule is."""

from abc import abstractmethod
from functools import reduce
from typing import Any, ClassVar

import numpy as np

from engine.basics.arrays import Flags, Floats
from engine.basics.parameters import Settings, fishing_mortality, parameter, tonnes
from engine.rules.advised import Advice
from engine.rules.observed import Observed, Points
from engine.rules.tac_limits import TacLimits
from engine.stocks.base import ReferencePoints

OBSERVABLES = {
    "ssb": "an estimate of SSB",
    "f": "a forecast of the catch at a given F",
    "index": "an abundance index",
    "length": "the mean length in the catch",
}


class Rule(Settings):
    """A pure function from what was observed to advice, over all stocks and futures at once.

    A subclass gives `name` a default, declares its parameters and implements `advise`.
    """

    label: ClassVar[str] = ""
    # Keys of OBSERVABLES. A stock that cannot supply one is refused.
    needs: ClassVar[frozenset[str]] = frozenset()
    # Plain-language names for the cases of the rule.
    branches: ClassVar[tuple[str, ...]] = ("The rule sets the TAC",)
    signal_label: ClassVar[str] = ""
    default_limits: ClassVar[TacLimits] = TacLimits()
    # Whether a stock's `first_tac` stands in the first year.
    keeps_first_tac: ClassVar[bool] = True
    # Parameters that `advise` also accepts as arrays [future], so that a sweep can run many
    # settings side by side.
    stackable: ClassVar[frozenset[str]] = frozenset()

    name: str

    @abstractmethod
    def advise(self, observed: Observed) -> Advice:
        """The advice for the coming year."""


# The settings that move every stock's own reference point together.
FOR_ALL_STOCKS = ("ftarget_multiple", "btrigger_multiple")


def _multiple(point: str) -> Any:
    meaning = f"Every stock's {point} together, as a share of its own."
    label = f"{point}, all stocks"
    return parameter(1.0, label, meaning, unit="share", ge=0, le=10, step=0.05, slider=(0, 3))


def _scaled(value: Any, multiple: Any) -> Any:
    return value if isinstance(multiple, float) and multiple == 1 else value * multiple


class TargetRule(Rule):
    """A rule with a target F."""

    needs: ClassVar[frozenset[str]] = frozenset({"f"})
    stackable: ClassVar[frozenset[str]] = frozenset({"ftarget", "btrigger", *FOR_ALL_STOCKS})

    ftarget: float | None = fishing_mortality(
        None, "Ftarget", "How hard a healthy stock is fished. Default: the stock's Fmsy."
    )
    ftarget_multiple: float = _multiple("Ftarget")

    def target(self, points: Points | ReferencePoints) -> Any:
        return _scaled(
            points.ftarget if self.ftarget is None else self.ftarget, self.ftarget_multiple
        )


class TriggerRule(TargetRule):
    """A rule with a target F and an SSB below which it protects the stock."""

    needs: ClassVar[frozenset[str]] = frozenset({"ssb", "f"})
    signal_label: ClassVar[str] = "Estimated SSB (t)"

    btrigger: float | None = tonnes(
        None, "Btrigger", "The stock size below which the rule cuts back. Default: the stock's."
    )
    btrigger_multiple: float = _multiple("Btrigger")

    def trigger(self, points: Points | ReferencePoints) -> Any:
        btrigger = points.btrigger if self.btrigger is None else self.btrigger
        return _scaled(btrigger, self.btrigger_multiple)


def branch_of(*cases: Flags) -> Floats:
    """A branch code for nested conditions: 0 where none holds, n where the first n hold."""
    codes: Any = reduce(np.add, [case.view(np.int8) for case in cases])
    return np.asarray(codes)
