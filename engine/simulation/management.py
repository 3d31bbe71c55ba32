"""From advice to TAC: the limits, the advice interval and the transfers that wrap any rule."""

import numpy as np

from engine.basics.arrays import Flags, Floats
from engine.basics.errors import InputError
from engine.rules.advised import Advice
from engine.rules.base import OBSERVABLES, Rule
from engine.rules.tac_limits import TacLimits, bounded, limited
from engine.rules.transfers import allowance, carried, outside_safe_limits
from engine.scenarios.scenario import Scenario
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
        if not rule.keeps_first_tac:
            agreed[:] = np.nan
        self._agreed = observer.pool(agreed)
        self._first_advice = int(not np.isnan(self._agreed).any())
        self._tac = observer.pool(track.catch[track.timeline.managed - 1]).copy()
        self._balance = np.zeros_like(self._tac)
        self._protecting: Flags | bool = False
        if self._limits.transfer and self._limits.transfer_stops == "outside-safe-limits":
            _check_safe_limits_are_seen(scenario)
        # Fleets keep their own balances, and move what they need of the share allowed each year.
        self._by_fleet = bool(scenario.fleets)
        if self._limits.transfer and self._by_fleet:
            track.extra["transfer_share"] = np.zeros((scenario.years, *self._tac.shape))
        if keep_decisions:
            shown = (scenario.years, len(scenario.stock), min(SHOWN_FUTURES, track.futures))
            transfers = ("transferred",) if self._limits.transfer and not self._by_fleet else ()
            for name in ("advice", "signal", "branch", "limited", *transfers):
                track.decisions[name] = np.zeros(shown)

    def set_tac(self, row: int) -> Floats:
        """This year's TAC after any transfers, [stock, future]. Pooled stocks share one."""
        year = row - self._track.timeline.managed
        observed = ObservedYear(self._observer, row, self._tac)
        if year < self._first_advice:
            advice = Advice(self._agreed, TAC_AGREED)
            tac = bounded(self._agreed, self._limits)
        elif (year - self._first_advice) % (self._limits.interval or 1):
            advice = Advice(self._tac, TAC_STANDS, f=self._track.advised_f[row - 1])
            tac = self._tac
        else:
            advice = self._rule.advise(observed)
            self._protecting = advice.protecting
            tac = limited(advice, self._tac, self._limits, self._observer.msy)
            if year == 0 and not np.isnan(self._agreed).all():
                tac = np.where(np.isnan(self._agreed), tac, bounded(self._agreed, self._limits))
        self._tac = tac if tac.shape == self._tac.shape else np.full(self._tac.shape, tac)
        if not self._tac.min() >= 0:
            raise InputError(
                f"The rule '{self._rule.name}' gave a negative or undefined TAC in year {year + 1}."
            )
        self._track.advised_f[row] = advice.f
        if self._track.decisions:
            self._note(year, advice)
        if self._limits.transfer and self._by_fleet:
            self._track.extra["transfer_share"][year] = self._transfer_share(observed)
        elif self._limits.transfer and year >= self._first_advice:
            return self._after_transfers(observed)
        return self._tac

    def _transfer_share(self, observed: ObservedYear) -> Floats:
        stopped = self._protecting if self._limits.transfer_stops == "below-trigger" else False
        if self._limits.transfer_stops == "outside-safe-limits":
            stopped = outside_safe_limits(observed, self._tac, self._limits)
        return np.where(stopped, 0.0, self._limits.transfer or 0.0)

    def _after_transfers(self, observed: ObservedYear) -> Floats:
        """Bank and borrow in turn. Next year's limits still start from the TAC as it was set."""
        share = self._transfer_share(observed)
        borrowing = (observed.year - self._first_advice) % 2
        allowed = allowance(self._tac, self._balance, share if borrowing else -share)
        self._balance = carried(self._tac, self._balance, allowed, 0.0 if borrowing else share)
        if decisions := self._track.decisions:
            decisions["transferred"][observed.year] = (allowed - self._tac)[:, :SHOWN_FUTURES]
        return allowed

    def _note(self, year: int, advice: Advice) -> None:
        decisions = self._track.decisions
        parts = {"advice": advice.tac, "signal": advice.signal, "branch": advice.branch}
        for name, part in parts.items():
            values = np.asarray(part)
            decisions[name][year] = values[..., :SHOWN_FUTURES] if values.ndim else values
        decisions["limited"][year] = decisions["advice"][year] != self._tac[:, :SHOWN_FUTURES]


def _check_safe_limits_are_seen(scenario: Scenario) -> None:
    for name, stock in scenario.stock.items():
        supplied = frozenset() if scenario.pooled else stock.can_supply()
        for need in sorted({"ssb", "f"} - supplied):
            raise InputError(
                f"Stopping transfers outside safe limits needs {OBSERVABLES[need]}, which there "
                f"is not for '{name}'. Stop them below the trigger instead."
            )
