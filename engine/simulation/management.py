"""From advice to TAC: the limits and the advice interval that wrap any rule."""

import numpy as np

from engine.basics.arrays import Floats
from engine.basics.errors import InputError
from engine.rules.advised import Advice
from engine.rules.base import Rule
from engine.rules.tac_limits import TacLimits, limited
from engine.simulation.observation import ObservedYear, Observer
from engine.simulation.track import SHOWN_FUTURES

# Branch codes for years in which the rule was not asked.
TAC_AGREED, TAC_STANDS = -1, -2
BRANCHES_WITHOUT_ADVICE = {
    TAC_AGREED: "The first TAC was already agreed",
    TAC_STANDS: "No new advice this year: the TAC stands",
}


def limits_for(rule: Rule, limits: TacLimits) -> TacLimits:
    """The scenario's limits, completed with the rule's own defaults."""
    return rule.default_limits.model_copy(update=limits.model_dump(exclude_none=True))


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
            advice = self._rule.advise(ObservedYear(self._observer, row, self._tac))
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
