"""Rules that ignore the state of the stock, to measure the others against."""

from typing import ClassVar

from engine.basics.parameters import tonnes
from engine.rules import register_rule
from engine.rules.advised import Advice
from engine.rules.base import Rule, TargetRule
from engine.rules.observed import Observed


@register_rule
class ConstantF(TargetRule):
    """Fish at Ftarget, however small the stock."""

    label: ClassVar[str] = "Constant F"
    branches: ClassVar[tuple[str, ...]] = ("Fish at Ftarget",)

    name: str = "constant-f"

    def advise(self, observed: Observed) -> Advice:
        f = self.target(observed.points)
        return Advice(observed.catch_at(f), f=f)


@register_rule
class ConstantCatch(Rule):
    """Set the same TAC every year."""

    label: ClassVar[str] = "Constant catch"
    branches: ClassVar[tuple[str, ...]] = ("The same TAC every year",)
    stackable: ClassVar[frozenset[str]] = frozenset({"catch"})

    name: str = "constant-catch"
    catch: float | None = tonnes(
        None, "Catch", "The TAC of every year. Default: the last catch, or MSY if there was none."
    )

    def advise(self, observed: Observed) -> Advice:
        return Advice(observed.starting_catch if self.catch is None else self.catch)


@register_rule
class NoFishing(Rule):
    """Keep the fishery closed, to show the risk that nature alone brings."""

    label: ClassVar[str] = "No fishing"
    branches: ClassVar[tuple[str, ...]] = ("Closed",)
    keeps_first_tac: ClassVar[bool] = False

    name: str = "no-fishing"

    def advise(self, observed: Observed) -> Advice:
        return Advice(0.0, f=0.0)
