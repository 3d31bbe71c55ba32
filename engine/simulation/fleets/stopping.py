"""Which of its quotas can stop a fleet."""

from dataclasses import dataclass
from enum import IntEnum

from engine.scenarios.fleets import Fleet
from engine.scenarios.scenario import Scenario


class Role(IntEnum):
    """What one quota means to one fleet."""

    OBLIGED = 0  # under the landing obligation: the first of these to run out stops the fleet
    FOLLOWED = 1  # the fleet fishes until the last of these runs out
    EXEMPT = 2  # the fleet fishes past it, and discards
    TRACE = 3  # the same, because it is so little of the fleet's catch
    EFFORT = 4  # the fleet is managed by effort, and lands all that it catches


@dataclass(frozen=True)
class Stopping:
    roles: dict[str, Role]  # by stock
    ceiling: float

    @property
    def to_last_quota(self) -> bool:
        return Role.FOLLOWED in self.roles.values()


def stopping_of(scenario: Scenario, fleet: Fleet, recent_catch: dict[str, float]) -> Stopping:
    """`recent_catch` is the fleet's tonnes of each stock that it catches."""
    behaviour = scenario.fleet
    stop = fleet.stop or behaviour.stop
    ceiling = 0.0 if scenario.rule.name == "no-fishing" else fleet.max_effort
    if stop == "effort":
        return Stopping(dict.fromkeys(recent_catch, Role.EFFORT), min(ceiling, fleet.effort))

    # However many stocks share the catch, the largest is no trace.
    tonnes = recent_catch.values()
    least = min(behaviour.trace_share * sum(tonnes), max(tonnes, default=0))
    main = {stock for stock, caught in recent_catch.items() if caught >= least}
    obliged = main - {*behaviour.exempt_stocks, *fleet.exempt_stocks}
    if stop == "first-quota" and obliged:
        binding = dict.fromkeys(obliged, Role.OBLIGED)
    elif stop == "one-quota":
        binding = {stock: Role.FOLLOWED for stock in main if stock == behaviour.stop_stock}
    else:
        binding = dict.fromkeys(main, Role.FOLLOWED)
    others = {stock: Role.EXEMPT if stock in main else Role.TRACE for stock in recent_catch}
    return Stopping(others | binding, ceiling if binding else min(ceiling, 1.0))
