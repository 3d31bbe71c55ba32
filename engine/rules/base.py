"""What a harvest control rule is."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from engine.arrays import Flags, Floats
from engine.parameters import Settings, fishing_mortality, tonnes
from engine.settings import TacLimits

if TYPE_CHECKING:
    from engine.observation import Observed

OBSERVABLES = {
    "ssb": "an estimate of SSB",
    "f": "a forecast of the catch at a given F",
    "index": "an abundance index",
    "length": "the mean length in the catch",
}


@dataclass(frozen=True)
class Advice:
    """One year's advice. Every array broadcasts to [stock, future]."""

    tac: ArrayLike
    # The position in `Rule.branches` of the case that applied.
    branch: ArrayLike = 0
    # The number that the rule read, such as SSB or an index.
    signal: ArrayLike = np.nan
    # The F that the rule asked for, if it works in F.
    f: ArrayLike = np.nan
    # Where the rule is cutting the catch to protect a low stock.
    protecting: Flags | bool = False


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
    # Parameters that `advise` also accepts as arrays [future], so that a sweep can run many
    # settings side by side.
    stackable: ClassVar[frozenset[str]] = frozenset()

    name: str

    @abstractmethod
    def advise(self, observed: "Observed") -> Advice:
        """The advice for the coming year."""


class TargetRule(Rule):
    """A rule with a target F."""

    needs: ClassVar[frozenset[str]] = frozenset({"f"})
    stackable: ClassVar[frozenset[str]] = frozenset({"ftarget", "btrigger"})

    ftarget: float | None = fishing_mortality(
        None, "Ftarget", "How hard a healthy stock is fished. Default: the stock's Fmsy."
    )

    def target(self, observed: "Observed") -> Any:
        return observed.points.ftarget if self.ftarget is None else self.ftarget


class TriggerRule(TargetRule):
    """A rule with a target F and an SSB below which it protects the stock."""

    needs: ClassVar[frozenset[str]] = frozenset({"ssb", "f"})
    signal_label: ClassVar[str] = "Estimated SSB (t)"

    btrigger: float | None = tonnes(
        None, "Btrigger", "The stock size below which the rule cuts back. Default: the stock's."
    )

    def trigger(self, observed: "Observed") -> Any:
        return observed.points.btrigger if self.btrigger is None else self.btrigger


def branch_of(*cases: Flags) -> Floats:
    """A branch code for nested conditions: 0 where none holds, n where the first n hold."""
    codes: Any = sum(case.view(np.int8) for case in cases)
    return np.asarray(codes)
