"""From advice to TAC: the limits and the advice interval that wrap any rule."""

import numpy as np
from numpy.typing import ArrayLike

from engine.arrays import Floats
from engine.errors import InputError
from engine.observation import Observed, Observer
from engine.rules.base import Advice, Rule
from engine.settings import TacLimits
from engine.track import SHOWN_FUTURES

_USUAL_REOPENING_SHARE = 0.1
# Branch codes for years in which the rule was not asked.
TAC_AGREED, TAC_STANDS = -1, -2
BRANCHES_WITHOUT_ADVICE = {
    TAC_AGREED: "The first TAC was already agreed",
    TAC_STANDS: "No new advice this year: the TAC stands",
}


def limits_for(rule: Rule, limits: TacLimits) -> TacLimits:
    """The scenario's limits, completed with the rule's own defaults."""
    return rule.default_limits.model_copy(update=limits.model_dump(exclude_none=True))


def limited(advice: Advice, previous: Floats, limits: TacLimits, msy: ArrayLike) -> Floats:
    """The TAC after the limits. They never prevent a closure, nor hold back a reopening."""
    advised = np.asarray(advice.tac, dtype=float)
    tac = advised
    if limits.max_increase is not None:
        share = _USUAL_REOPENING_SHARE if limits.reopening_share is None else limits.reopening_share
        was_open = previous > np.multiply(share, msy)
        tac = np.where(was_open, np.minimum(tac, previous * (1 + limits.max_increase)), tac)
    if limits.max_decrease is not None:
        tac = np.where(advised > 0, np.maximum(tac, previous * (1 - limits.max_decrease)), 0.0)
    if limits.lift_below_trigger and tac is not advised:
        tac = np.where(advice.protecting, advised, tac)
    if limits.minimum is not None:
        tac = np.where(tac > 0, np.maximum(tac, limits.minimum), 0.0)
    return tac if limits.maximum is None else np.minimum(tac, limits.maximum)


class Manager:
    """Asks the rule, sets the TAC and keeps a record of why."""

    def __init__(self, rule: Rule, observer: Observer, keep_decisions: bool) -> None:
        scenario, track = observer.scenario, observer.track
        self._rule, self._observer, self._track = rule, observer, track
        self._limits = limits_for(rule, scenario.tac)
        agreed = np.array([[stock.first_tac] for stock in scenario.stock.values()], dtype=float)
        self._agreed = observer.pool(agreed)
        self._first_advice = int(not np.isnan(self._agreed).any())
        self._tac = observer.pool(track.catch[track.timeline.managed - 1]).copy()
        if keep_decisions:
            shown = (scenario.years, len(scenario.stock), min(SHOWN_FUTURES, track.futures))
            for name in ("advice", "signal", "branch", "limited"):
                track.decisions[name] = np.zeros(shown)

    def set_tac(self, row: int) -> Floats:
        """This year's TAC, [stock, future]. Pooled stocks have one between them."""
        year = row - self._track.timeline.managed
        if year < self._first_advice:
            advice = Advice(self._agreed, TAC_AGREED)
            tac = self._agreed
        elif (year - self._first_advice) % (self._limits.interval or 1):
            advice = Advice(self._tac, TAC_STANDS, f=self._track.advised_f[row - 1])
            tac = self._tac
        else:
            advice = self._rule.advise(Observed(self._observer, row, self._tac))
            tac = limited(advice, self._tac, self._limits, self._observer.msy)
            if year == 0 and not np.isnan(self._agreed).all():
                tac = np.where(np.isnan(self._agreed), tac, self._agreed)
        self._tac = tac if tac.shape == self._tac.shape else np.full(self._tac.shape, tac)
        if not self._tac.min() >= 0:
            raise InputError(
                f"The rule '{self._rule.name}' gave a negative or undefined TAC in year {year + 1}."
            )
        self._track.advised_f[row] = advice.f
        if self._track.decisions:
            self._note(year, advice)
        return self._tac

    def _note(self, year: int, advice: Advice) -> None:
        decisions = self._track.decisions
        parts = {"advice": advice.tac, "signal": advice.signal, "branch": advice.branch}
        for name, part in parts.items():
            values = np.asarray(part)
            decisions[name][year] = values[..., :SHOWN_FUTURES] if values.ndim else values
        decisions["limited"][year] = decisions["advice"][year] != self._tac[:, :SHOWN_FUTURES]
