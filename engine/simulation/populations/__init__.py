"""How each kind of stock grows and dies. A module here is found without being listed."""

from engine.basics.discovery import modules_of
from engine.simulation.populations.base import Population


def population_class(model: str) -> type[Population]:
    """The dynamics of the stocks with this `model`."""
    return next(
        kind
        for module in modules_of(__name__)
        for kind in vars(module).values()
        if isinstance(kind, type) and issubclass(kind, Population) and kind.model == model
    )
