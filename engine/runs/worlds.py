"""The same management in another world: what a stress test runs, and a tuning may have to pass."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from engine.basics.errors import InputError
from engine.scenarios.keys import with_values
from engine.scenarios.scenario import Scenario

AS_ASSUMED = "assumed"
_MANAGEMENT = ("rule.", "tac.", "calendar", "fleet.", "observation.pooled")
_MANAGEMENT_OF_A_STOCK = (".ftarget", ".btrigger", ".flower", ".fupper")
_MANAGEMENT_OF_A_FLEET = (".stop", ".exempt_stocks", ".effort")
# What has been agreed, and how and on which draws a rule is judged.
_AGREED_FOR_A_STOCK = (".blim", ".fmsy", ".first_tac", ".believed")
_SAME_IN_EVERY_WORLD = ("rule", "tac", "evaluation", "seed", "iterations", "years", "first_year")


@dataclass(frozen=True)
class World:
    name: str
    label: str
    scenario: Scenario
    meaning: str = ""


def is_management(key: str) -> bool:
    """Whether a key is a manager's choice, and no assumption about the world."""
    if key.startswith("fleets."):
        return key.endswith(_MANAGEMENT_OF_A_FLEET)
    chosen = key.startswith(_MANAGEMENT) or key.endswith(_MANAGEMENT_OF_A_STOCK)
    return chosen and not key.startswith("fleet.catchability")


def is_assumption(key: str) -> bool:
    """Whether a key may differ between worlds."""
    agreed = key.startswith("stock.") and key.endswith(_AGREED_FOR_A_STOCK)
    return not (is_management(key) or agreed or key.split(".")[0] in _SAME_IN_EVERY_WORLD)


def stressed(scenario: Scenario, changes: Mapping[str, Any]) -> Scenario:
    """Change the world, and leave management believing in the old one.

    Otherwise Blim, Fmsy, MSY and the forecast would follow the change and hide it.
    """
    for key in changes:
        if not is_assumption(key):
            raise InputError(
                f"{key}: a stress test changes the world, and leaves the rule, its reference "
                "points and the way it is judged as they are."
            )
    changed = with_values(scenario, changes)
    beliefs = {
        f"stock.{name}.believed": stock.as_believed
        for name, stock in scenario.stock.items()
        if changed.stock.get(name, stock) != stock
    }
    return with_values(changed, beliefs)
