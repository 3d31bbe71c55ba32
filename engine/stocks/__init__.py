"""The settings of each kind of stock. Their dynamics are in `engine.simulation.populations`."""

from typing import Any

from engine.basics.discovery import modules_of
from engine.basics.errors import suggest
from engine.basics.parameters import SettingError, validated
from engine.stocks.base import Stock


def stock_models() -> dict[str, type[Stock]]:
    """Every kind of stock that a module here defines, by the default of its `model`."""
    return {
        kind.model_fields["model"].default: kind
        for module in modules_of(__name__)
        for kind in vars(module).values()
        if isinstance(kind, type) and issubclass(kind, Stock)
        if not kind.model_fields["model"].is_required()
    }


def stock_from(values: Any) -> Any:
    """Build the kind of stock that the table's `model` names."""
    if not isinstance(values, dict):
        return values
    model, known = str(values.get("model", "age")), stock_models()
    if model not in known:
        raise SettingError("model", f"unknown model '{model}'. {suggest(model, known)}")
    return validated(known[model], values)
