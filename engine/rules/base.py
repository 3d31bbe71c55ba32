"""What a harvest control rule is."""

from abc import abstractmethod
from typing import Any, ClassVar

import numpy as np

from engine.basics.arrays import Flags, Floats
from engine.basics.parameters import Settings, fishing_mortality, tonnes
from engine.rules.advised import Advice
from engine.rules.observed import Observed
from engine.rules.tac_limits import TacLimits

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


class TargetRule(Rule):
    """A rule with a target F."""

    needs: ClassVar[frozenset[str]] = frozenset({"f"})
    stackable: ClassVar[frozenset[str]] = frozenset({"ftarget", "btrigger"})

    ftarget: float | None = fishing_mortality(
        None, "Ftarget", "How hard a healthy stock is fished. Default: the stock's Fmsy."
    )

    def target(self, observed: Observed) -> Any:
        return observed.points.ftarget if self.ftarget is None else self.ftarget


class TriggerRule(TargetRule):
    """A rule with a target F and an SSB below which it protects the stock."""

    needs: ClassVar[frozenset[str]] = frozenset({"ssb", "f"})
    signal_label: ClassVar[str] = "Estimated SSB (t)"

    btrigger: float | None = tonnes(
        None, "Btrigger", "The stock size below which the rule cuts back. Default: the stock's."
    )

    def trigger(self, observed: Observed) -> Any:
        return observed.points.btrigger if self.btrigger is None else self.btrigger


def branch_of(*cases: Flags) -> Floats:
    """A branch code for nested conditions: 0 where none holds, n where the first n hold."""
    codes: Any = sum(case.view(np.int8) for case in cases)
    return np.asarray(codes)
