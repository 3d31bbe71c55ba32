"""The form of an import: first what the files left open, and everything else under More."""

import re
from typing import Any

from components.controls import more
from components.formats import number
from components.page import Item
from components.pages.data.draft import Draft
from engine.basics.parameters import Parameter, describe
from engine.conditioning.choices import Choices
from engine.conditioning.importing import Options
from engine.conditioning.life_history import LifeHistory
from engine.conditioning.recruitment_fit import CURVE_LABELS
from engine.conditioning.stocks import ImportedStock
from engine.readers.fishery import UNNAMED
from engine.scenarios.scenario import Scenario
from engine.stocks.production import ProductionStock
from engine.stocks.two_stage import TwoStageStock

SHOWN = "shown"  # which stock is pictured; it is the page's own key, not the import's
_DECLARED_IN = (Choices, Options, TwoStageStock, LifeHistory, ProductionStock, Scenario)
_POINTS = ("blim", "btrigger", "fmsy", "flower", "fupper")
_OF_SUMMARIES = ("recruitment_years", "last_year")
_OF_AGES = ("fbar_ages", "m", "recent_years", "weight_unit", "number_unit")
_UNIT_LABELS = {"kg": "Kilograms", "g": "Grams", "ones": "Single fish", "auto": "From the files"}
_CHOICE_LABELS = _UNIT_LABELS | {"point": "Point (1,234.5)", "comma": "Comma (1.234,5)"}


def _declared(name: str) -> Parameter:
    return describe(next(kind for kind in _DECLARED_IN if name in kind.model_fields), name)


def in_page_words(text: str) -> str:
    """A message for the command line names keys. The page names their boxes."""

    def label(match: re.Match[str]) -> str:
        if not any(match[1] in kind.model_fields for kind in _DECLARED_IN):
            return match[0]
        return f"“{_declared(match[1]).label}”" + (f" to {match[2]}" if match[2] else "")

    return re.sub(r"\bstock\.(?:\S+\.)?([a-z_]+)\b(?:=(\w+))?", label, text)


def _question(draft: Draft, key: str, placeholder: str = "", needed: bool = False) -> Item:
    declared = _declared(key.rpartition(".")[2])
    unit = {"per year": "", "share": "0 to 1"}.get(declared.unit, declared.unit)
    item: Item = {
        "key": key,
        "kind": declared.kind,
        "label": f"{declared.label} ({unit})" if unit else declared.label,
        "meaning": declared.meaning,
        "value": draft.settings.get(key, ""),
        "placeholder": "Needed" if needed else placeholder,
    }
    if declared.choices:
        labels = [
            [c, _CHOICE_LABELS.get(c, c.capitalize())] for c in declared.choices if c != "auto"
        ]
        first = "Choose…" if needed else placeholder or "From the files"
        item["choices"] = [["", first], *labels]
    return item


def shown_stock(draft: Draft, chosen: Any) -> str:
    """The stock with an open question, or else the chosen one, by its name in the files."""
    names = list(draft.fishery.stocks)
    asking = [
        name for name in names for key in draft.asked if key.rpartition(".")[0] == f"stock.{name}"
    ]
    return next(iter(asking or [name for name in names if name == chosen] or names), "")


def imported_stock(draft: Draft, name: str) -> ImportedStock | None:
    stocks = draft.imported.stocks.values() if draft.imported else ()
    return dict(zip(draft.fishery.stocks, stocks, strict=False)).get(name)


def questions(draft: Draft, name: str) -> list[Item]:
    one, prefix = imported_stock(draft, name), f"stock.{name}."
    first = {key: _question(draft, key, needed=True) for key in draft.asked}
    for short, value in one.account.open_keys.items() if one else ():
        first[prefix + short] = _question(draft, prefix + short, f"{value} (assumed)")
    others = (
        {prefix + short: hint for short, hint in _other_keys(one, name).items()} if name else {}
    )
    if len(draft.fishery.stocks) > 1:
        others["name"] = draft.imported.scenario.name if draft.imported else ""
    if draft.fishery.catch:
        others |= {"fleet_years": "The last three", "small_fleet_share": "0.01"}
    others |= {"decimal": "", "encoding": "From the files"}
    if name == UNNAMED:
        first[f"{prefix}name"] = _question(draft, f"{prefix}name", name)
    # A question stays in sight once it is answered.
    for key in draft.settings:
        if key not in first and key.startswith(prefix) and not key.endswith(".curve"):
            first[key] = _question(draft, key)
    items = sorted(first.values(), key=lambda item: item["label"])
    if len(draft.fishery.stocks) > 1:
        stocks = [[stock, stock + _remark(draft, stock)] for stock in draft.fishery.stocks]
        items.insert(0, {"key": SHOWN, "label": "Stock", "value": name, "choices": stocks})
    rest = [_question(draft, key, hint) for key, hint in others.items() if key not in first]
    return [*items, more(*rest, title="More settings")]


def _remark(draft: Draft, name: str) -> str:
    one = imported_stock(draft, name)
    return f" ({len(one.account.open_keys)} open)" if one and one.account.open_keys else ""


def _other_keys(one: ImportedStock | None, name: str) -> dict[str, str]:
    """The stock's keys, each with the value in use."""
    keys = {"name": name}
    if one is None:
        return keys
    points = one.stock.reference_points()
    keys |= {point: number(getattr(points, point)).replace(",", "") for point in _POINTS}
    if pairs := one.evidence.pairs:
        years = pairs.years[pairs.fitted]
        keys |= dict(
            zip(
                _OF_SUMMARIES, (f"{years[0]},{years[-1]}", str(one.evidence.last_year)), strict=True
            )
        )
    if one.evidence.past:
        fbar = ",".join(map(str, one.evidence.settings["fbar_ages"]))
        keys |= dict(zip(_OF_AGES, (fbar, "From the files", "3", "", ""), strict=True))
    return keys


def curve_choice(draft: Draft, name: str) -> list[Item]:
    one = imported_stock(draft, name)
    if not one or not one.evidence.fits:
        return []
    choices = [
        [curve, f"{label[0].upper()}{label[1:]} (scatter {one.evidence.fits[curve].sigma:.2f})"]
        for curve, label in CURVE_LABELS.items()
    ]
    item = _question(draft, f"stock.{name}.recruitment.curve")
    item["meaning"] += " Less scatter is a closer fit, but the curves differ most where data end."
    return [item | {"choices": choices, "value": item["value"] or "segmented"}]
