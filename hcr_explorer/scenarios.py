"""Find, change and save scenarios."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from engine.scenarios.files import load_scenario, preset, preset_names, to_toml
from engine.scenarios.keys import all_keys, parameter_of, value_of, with_values
from engine.scenarios.scenario import Scenario
from hcr_explorer.writing import SCENARIO, check_target, write_whole

Source = Scenario | str | Path
Values = Mapping[str, Any] | None


def presets() -> pd.DataFrame:
    """The built-in scenarios."""
    rows = [
        (name, scenario.rule.name, ",".join(scenario.stock), scenario.title)
        for name in preset_names()
        if (scenario := preset(name))
    ]
    return pd.DataFrame(rows, columns=["name", "rule", "stocks", "title"])


def load(scenario: Source, settings: Values = None) -> Scenario:
    """A preset, a TOML file or a scenario, with the keys in `settings` changed."""
    base = scenario if isinstance(scenario, Scenario) else load_scenario(scenario)
    return with_values(base, settings or {})


def show(scenario: Source, settings: Values = None) -> str:
    """The whole scenario as TOML."""
    return to_toml(load(scenario, settings))


def save(scenario: Source, path: str | Path, settings: Values = None) -> None:
    """Write a scenario file that `load` and every command open. It replaces only another."""
    check_target(path, SCENARIO)
    write_whole({Path(path): show(scenario, settings).encode()})


def keys(scenario: Source, settings: Values = None) -> pd.DataFrame:
    """Every key of a scenario, with its value, unit and meaning."""
    loaded = load(scenario, settings)
    rows = []
    for key in all_keys(loaded):
        parameter, value = parameter_of(loaded, key), value_of(loaded, key)
        if isinstance(value, tuple):
            value = ",".join(map(str, value)) if len(value) <= 2 else f"({len(value)} values)"
        elif key.startswith("notes.") or key == "title":
            value = "(text)"
        choices = f" One of: {', '.join(map(str, parameter.choices))}." if parameter.choices else ""
        rows.append((key, value, parameter.unit, parameter.meaning + choices))
    return pd.DataFrame(rows, columns=["key", "value", "unit", "meaning"], dtype=object)
