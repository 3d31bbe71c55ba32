"""Scenarios as TOML: presets, users' files and plain tables."""

import tomllib
from functools import cache
from pathlib import Path
from typing import Any

import tomli_w

from engine.basics.errors import InputError, suggest
from engine.basics.limits import MAX_SCENARIO_BYTES
from engine.basics.parameters import validated
from engine.basics.text import decode_text
from engine.scenarios.keys import with_values
from engine.scenarios.scenario import Scenario
from engine.scenarios.shapes import check_table, check_toml

FORMAT = 1
_PRESETS = Path(__file__).with_name("presets")


def preset_names() -> list[str]:
    return sorted(path.stem for path in _PRESETS.glob("*.toml"))


@cache
def preset(name: str) -> Scenario:
    """A built-in scenario. A preset may be written as another one (`based_on`) plus changes."""
    if name not in preset_names():
        raise InputError(f"Unknown preset '{name}'. {suggest(name, preset_names())}")
    table = tomllib.loads((_PRESETS / f"{name}.toml").read_text(encoding="utf-8"))
    if "based_on" in table:
        return with_values(preset(table["based_on"]), {"name": name, **table["set"]})
    return from_table({"name": name, **table})


def load_scenario(source: str | Path) -> Scenario:
    """A preset by name, or a TOML file. Only for local callers: it reads any path it is given."""
    if isinstance(source, str) and source in preset_names():
        return preset(source)
    try:
        with Path(source).open("rb") as file:
            content = file.read(MAX_SCENARIO_BYTES + 1)
    except FileNotFoundError:
        raise InputError(
            f"'{source}' is neither a preset nor a file. {suggest(str(source), preset_names())}"
        ) from None
    except OSError as error:
        raise InputError(f"Cannot read '{source}': {error.strerror}.") from None
    return from_toml(content, str(source))


def from_toml(content: bytes | str, file_name: str = "The scenario") -> Scenario:
    """Parse a scenario file's content."""
    if len(content) > MAX_SCENARIO_BYTES:
        raise InputError(f"{file_name} is over the limit of {MAX_SCENARIO_BYTES // 10**6} MB.")
    text = content if isinstance(content, str) else decode_text(content, file_name)
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    try:
        check_toml(text)
        return from_table(tomllib.loads(text))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(f"{file_name} is not a TOML scenario file: {error}.") from None
    except InputError as error:
        raise InputError(f"{file_name}: {error}") from None
    except ValueError:  # Python's own limit on the digits of a whole number
        raise InputError(f"{file_name} holds a number with thousands of digits.") from None


def from_table(table: dict[str, Any]) -> Scenario:
    """Build a scenario from what TOML or JSON holds."""
    check_table(table)
    fields = dict(table)
    version = fields.pop("format", FORMAT)
    if type(version) is not int or not 1 <= version < 10**9:
        raise InputError(f"format must be a whole number with no quotes, such as {FORMAT}.")
    if version > FORMAT:
        raise InputError(
            f"It has format {version}, and this release reads format {FORMAT}. "
            "Upgrade HCR Explorer to open it."
        )
    return validated(Scenario, fields)


def to_table(scenario: Scenario) -> dict[str, Any]:
    """Every setting, defaults included, so that a later change of default cannot alter it."""
    return {"format": FORMAT, **scenario.model_dump(mode="json", exclude_none=True)}


def to_toml(scenario: Scenario) -> str:
    return tomli_w.dumps(to_table(scenario))
