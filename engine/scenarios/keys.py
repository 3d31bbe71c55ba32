"""Read and change a scenario through dotted keys such as `rule.ftarget` or `stock.HKE.blim`."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from pydantic import BaseModel

from engine.basics.errors import InputError, suggest
from engine.basics.parameters import Parameter, describe, validated
from engine.rules import rule_class
from engine.scenarios.scenario import Scenario

Path = tuple[str, ...]
_UNSET = ("", "none", "default")


def parse_assignment(text: str) -> tuple[str, str]:
    """Split `KEY=VALUE`."""
    key, equals, value = text.partition("=")
    if key.lstrip().startswith(("stock.", "fleets.")):
        # The name of a stock or a fleet may hold "=", and of their values only a new name can.
        renaming = re.match(r"(.*?\.name\s*)(=)(.*)", text, re.DOTALL)
        key, equals, value = renaming.groups() if renaming else text.rpartition("=")
    if not equals or not key.strip():
        raise InputError(f"'{text}' must have the form KEY=VALUE.")
    return key.strip(), value.strip()


def value_of(scenario: Scenario, key: str) -> Any:
    """The value at a key. It is None where the scenario leaves it to a default."""
    return _node_at(scenario, _resolve(scenario, key))


def parameter_of(scenario: Scenario, key: str) -> Parameter:
    """The label, unit, bounds and meaning of a key."""
    *parents, name = _resolve(scenario, key)
    owner = _node_at(scenario, tuple(parents))
    if isinstance(owner, dict):
        return parameter_of(scenario, ".".join(parents))
    settings: Any = type(owner)
    return describe(settings, name)


def all_keys(scenario: Scenario) -> list[str]:
    """Every key that `with_values` accepts, in its long form."""
    return [".".join(path) for path in _paths(scenario, ())]


def with_values(scenario: Scenario, values: Mapping[str, Any]) -> Scenario:
    """A validated copy with these keys changed. Values may be text, as typed after `--set`.

    The changes are checked together, so their order does not matter. A new `rule.name` keeps the
    settings that the old and the new rule share. None restores a key's default.
    """
    if not values:
        return scenario
    if "rule.name" in values:
        scenario = _with_rule(scenario, str(values["rule.name"]))
    changes: dict[str, Any] = {}
    for key, value in values.items():
        *parents, name = _resolve(scenario, key)
        branch = changes
        for parent in parents:
            branch = branch.setdefault(parent, {})
            if isinstance(branch, _Value):
                raise InputError(f"{key}: '{parent}' is already set as a whole.")
        branch[name] = _Value(_from_text(value, parameter_of(scenario, key)))
    return validated(Scenario, _merged(scenario, changes))


class _Value:
    """Marks a leaf among nested changes, since a value may itself be a table."""

    def __init__(self, value: Any) -> None:
        self.value = value


def _with_rule(scenario: Scenario, name: str) -> Scenario:
    old, new = type(scenario.rule), rule_class(name)
    if new is old:
        return scenario
    # Rules may use one word for different things; only a common declaration carries over.
    shared = {
        field: value
        for field, value in scenario.rule
        if field != "name"
        and field in new.model_fields
        and describe(old, field) == describe(new, field)
    }
    return scenario.model_copy(update={"rule": new.model_construct(**shared)})


def _from_text(value: Any, parameter: Parameter) -> Any:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if not isinstance(value, str) or parameter.kind == "text" or value in parameter.choices:
        return value
    if value.lower() in _UNSET:
        return None
    if parameter.kind == "list" or (parameter.kind == "group" and "," in value):
        return [item.strip() for item in value.split(",")]
    return value


def _merged(node: Any, changes: dict[str, Any]) -> dict[str, Any]:
    merged = dict(node)
    for name, change in changes.items():
        if not isinstance(change, _Value):
            merged[name] = _merged(merged[name], change)
        elif change.value is None:
            del merged[name]
        else:
            merged[name] = change.value
    return merged


def _children(node: Any) -> Mapping[str, Any]:
    if isinstance(node, BaseModel):
        return node.__dict__
    return node if isinstance(node, dict) else {}


def _node_at(node: Any, path: Path) -> Any:
    for name in path:
        node = _children(node)[name]
    return node


def _paths(node: Any, path: Path) -> Iterator[Path]:
    children = _children(node)
    if not children:
        yield path
    for name, child in children.items():
        yield from _paths(child, (*path, name))


def _find(node: Any, key: str) -> Path | None:
    """Names of stocks and fleets may hold dots, so a key cannot simply be split."""
    children = _children(node)
    if key in children:
        return (key,)
    for name, child in children.items():
        if key.startswith(f"{name}.") and (rest := _find(child, key[len(name) + 1 :])):
            return (name, *rest)
    return None


def _resolve(scenario: Scenario, key: str) -> Path:
    if path := _find(scenario, key):
        return path
    known = []
    if key.startswith("stock."):
        name, stock = next(iter(scenario.stock.items()))
        short = key.removeprefix("stock.")
        path = _find(stock, short)
        if len(scenario.stock) == 1:
            if path:
                return ("stock", name, *path)
            known = [".".join(path) for path in _paths(stock, ("stock",))]
        elif path:
            raise InputError(f"{key}: there are several stocks. Name one: stock.{name}.{short}.")
    known = all_keys(scenario) + known
    of_rule = f" for the rule '{scenario.rule.name}'" if key.startswith("rule.") else ""
    if "." not in key:
        known = [k for k in known if k.endswith(f".{key}")] or known
    raise InputError(f"Unknown key '{key}'{of_rule}. {suggest(key, known)}")
