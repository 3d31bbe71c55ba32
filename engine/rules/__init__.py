"""Harvest control rules. Each module here registers one, and is found without being listed."""

from typing import Any, TypeVar

from engine.basics.discovery import modules_of
from engine.basics.errors import InputError, suggest
from engine.basics.parameters import SettingError, describe, validated
from engine.rules.base import OBSERVABLES, Rule

R = TypeVar("R", bound=type[Rule])
_RULES: dict[str, type[Rule]] = {}


def register_rule(rule: R) -> R:
    """Class decorator: make a rule available as `rule.name` in runs, sweeps and tuning."""
    name = describe(rule, "name").default
    if not isinstance(name, str):
        raise InputError(f'{rule.__name__} needs a default name, as in `name: str = "my-rule"`.')
    for need in rule.needs - OBSERVABLES.keys():
        raise InputError(f"{rule.__name__} needs '{need}'. {suggest(need, OBSERVABLES)}")
    if not is_built_in(rule) and name in rules() and is_built_in(_RULES[name]):
        raise InputError(f"'{name}' is a built-in rule. Give {rule.__name__} another name.")
    _RULES[name] = rule
    return rule


def is_built_in(rule: type[Rule]) -> bool:
    return rule.__module__.startswith(f"{__name__}.")


def rules() -> dict[str, type[Rule]]:
    """Every registered rule, by name."""
    modules_of(__name__)
    return dict(sorted(_RULES.items()))


def rule_class(name: str, key: str = "rule.name") -> type[Rule]:
    known = rules()
    if name not in known:
        raise SettingError(key, f"unknown rule '{name}'. {suggest(name, known)}")
    return known[name]


def rule_from(values: Any) -> Any:
    """Build the rule that a table names."""
    if not isinstance(values, dict):
        return values
    return validated(rule_class(str(values.get("name", "ices")), "name"), values)
