"""One folder for each page. Its `layout` module defines `PAGE`, found without being listed."""

from functools import cache
from importlib import import_module

from components.page import Page
from engine.basics.discovery import modules_of


@cache
def pages() -> dict[str, Page]:
    """Every page by its path, in the order of the menu."""
    declared = [import_module(f"{folder.__name__}.layout").PAGE for folder in modules_of(__name__)]
    return {page.path: page for page in sorted(declared, key=lambda page: page.order)}
