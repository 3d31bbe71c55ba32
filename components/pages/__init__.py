"""One folder for each page. Its `layout` module defines `PAGE`, found without being listed."""

from functools import cache
from importlib import import_module

from components.page import Page
from engine.basics.discovery import modules_of
from engine.scenarios.scenario import Scenario


@cache
def pages() -> dict[str, Page]:
    """Every page by its path, in the order of the menu."""
    declared = [import_module(f"{folder.__name__}.layout").PAGE for folder in modules_of(__name__)]
    return {page.path: page for page in sorted(declared, key=lambda page: page.order)}


def page_for(scenario: Scenario) -> Page | None:
    """The one page that a fishery opens on."""
    suited = [page for page in pages().values() if page.suits(scenario)]
    fitting = [page for page in suited if page.fits is None or page.fits(scenario)]
    return next(iter(fitting or suited), None)
