"""The settings of each kind of stock. Their dynamics are in `engine.populations`."""

from typing import Any

from engine.errors import suggest
from engine.parameters import SettingError, validated
from engine.stocks.age import AgeStock
from engine.stocks.base import Stock

STOCK_MODELS: dict[str, type[Stock]] = {"age": AgeStock}


def stock_from(values: Any) -> Any:
    """Build the kind of stock that the table's `model` names."""
    if not isinstance(values, dict):
        return values
    model = str(values.get("model", "age"))
    if model not in STOCK_MODELS:
        raise SettingError("model", f"unknown model '{model}'. {suggest(model, STOCK_MODELS)}")
    return validated(STOCK_MODELS[model], values)
