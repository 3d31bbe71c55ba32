"""Find the modules of a package, so that adding a part means adding one file."""

import pkgutil
from functools import cache
from importlib import import_module
from types import ModuleType


@cache
def modules_of(package: str) -> tuple[ModuleType, ...]:
    """Import every module of a package, in the order of their names."""
    names = sorted(module.name for module in pkgutil.iter_modules(import_module(package).__path__))
    return tuple(import_module(f"{package}.{name}") for name in names)


def import_tree(package: str) -> None:
    """Import every module of a package and of the packages inside it."""
    for module in modules_of(package):
        if hasattr(module, "__path__"):
            import_tree(module.__name__)
