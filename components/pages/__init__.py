"""One module for each page. A module that defines `PAGE` is found without being listed."""

from functools import cache

from components.page import Page
from engine.discovery import modules_of


@cache
def pages() -> dict[str, Page]:
    """Every page by its path, in the order of the menu."""
    declared = [module.PAGE for module in modules_of(__name__) if hasattr(module, "PAGE")]
    return {page.path: page for page in sorted(declared, key=lambda page: page.order)}
