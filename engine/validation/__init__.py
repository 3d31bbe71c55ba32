"""This engine's figures beside the published ones.

A study is a module here with NAME, ALIASES, TITLE, SOURCE and
`reproduce(progress: Progress | None = None) -> Reproduction`.
"""

from types import ModuleType

from engine.basics.discovery import modules_of
from engine.basics.errors import InputError, suggest


def studies() -> dict[str, ModuleType]:
    return {module.NAME: module for module in modules_of(__name__) if hasattr(module, "NAME")}


def study(name: str) -> ModuleType:
    """A study by its name, or by an alias such as its first author or a preset."""
    for module in studies().values():
        if name.lower() in (module.NAME, *module.ALIASES):
            return module
    raise InputError(f"Unknown study '{name}'. {suggest(name, studies())}")
