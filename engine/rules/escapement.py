"""The escapement rule of Kelly (2019): fish only what is above Btrigger."""

from typing import ClassVar

import numpy as np

from engine.rules import register_rule
from engine.rules.advised import Advice
from engine.rules.base import TriggerRule, branch_of
from engine.rules.observed import Observed


@register_rule
class Escapement(TriggerRule):
    """Apply Ftarget to the SSB above Btrigger, and close when there is none."""

    label: ClassVar[str] = "Escapement rule"
    branches: ClassVar[tuple[str, ...]] = (
        "Above Btrigger: fish the surplus",
        "At or below Btrigger: closed",
    )

    name: str = "escapement"

    def advise(self, observed: Observed) -> Advice:
        ssb = observed.ssb()
        surplus = np.maximum(0.0, ssb - self.trigger(observed.points))
        closed = surplus == 0
        f = self.target(observed.points)
        tac = observed.share_caught(f) * surplus
        return Advice(tac, branch_of(closed), ssb, f * ~closed, protecting=closed)
