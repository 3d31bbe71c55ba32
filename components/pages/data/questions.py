"""The form of an import: first what the files left open, and everything else under More."""

import re
from collections.abc import Iterable
from typing import Any

import numpy as np

from components.controls import more
from components.formats import number
from components.page import Item
from components.pages.data.draft import STOCKS, Draft
from engine.basics.parameters import Parameter, describe
from engine.conditioning.choices import Choices
from engine.conditioning.importing import Options
from engine.conditioning.life_history import LifeHistory
from engine.conditioning.stocks import ImportedStock
from engine.readers.assembling import span
from engine.readers.fishery import UNNAMED
from engine.scenarios.keys import parameter_of, value_of
from engine.scenarios.scenario import Scenario
from engine.stocks.blim import blim_candidates
from engine.stocks.curve_fitting import CURVE_LABELS
from engine.stocks.production import ProductionStock
from engine.stocks.two_stage import TwoStageStock

SHOWN = "shown"  # which stock is pictured; it is the page's own key, not the import's
ACCEPTED = "accepted"  # the page's own too
_DECLARED_IN = (Choices, Options, TwoStageStock, LifeHistory, ProductionStock, Scenario)
_POINTS = ("blim", "btrigger", "fmsy", "flower", "fupper")
_OF_AGES = {
    "m": "From the files",
    "f_before_spawning": "From the files",
    "m_before_spawning": "From the files",
    "recent_years": str(Choices().recent_years),
    "biology_years": "The recent years",
    "selectivity_years": "The recent years",
    "recruitment_lag": "From the files",
    "weight_unit": "",
    "number_unit": "",
}
# Keys of the scenario that say how much chance and doubt the futures hold.
_OF_CHANCE = (
    "variation.start_error",
    "variation.process_error",
    "variation.draw_biology",
    "variation.draw_selectivity",
    "recruitment.draw_curves",
)
_OF_ASSESSMENTS = ("observation.spread", "observation.autocorrelation")
_UNIT_LABELS = {"kg": "Kilograms", "g": "Grams", "ones": "Single fish", "auto": "From the files"}
_CHOICE_LABELS = _UNIT_LABELS | {"point": "Point (1,234.5)", "comma": "Comma (1.234,5)"}


def _declared(name: str) -> Parameter:
    return describe(next(kind for kind in _DECLARED_IN if name in kind.model_fields), name)


def in_page_words(text: str, stocks: Iterable[str] = ()) -> str:
    """A message for the command line names keys. The page names their boxes."""

    def label(match: re.Match[str]) -> str:
        if not any(match[1] in kind.model_fields for kind in _DECLARED_IN):
            return match[0]
        return f"“{_declared(match[1]).label}”" + (f" to {match[2]}" if match[2] else "")

    for name in stocks:
        text = text.replace(f"stock.{name}.", "stock.")
    text = text.replace(f" Choose with {STOCKS}=NAME.", "")
    return re.sub(r"(?<!slot )\bstock\.(?:\S+\.)?([a-z_]+)\b(?:=(\w+))?", label, text)


def _question(
    draft: Draft,
    key: str,
    placeholder: str = "",
    needed: bool = False,
    declared: Parameter | None = None,
) -> Item:
    declared = declared or _declared(key.rpartition(".")[2])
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
    names = draft.names
    asking = [
        name for name in names for key in draft.asked if key.rpartition(".")[0] == f"stock.{name}"
    ]
    return next(iter(asking or [name for name in names if name == chosen] or names), "")


def imported_stock(draft: Draft, name: str) -> ImportedStock | None:
    stocks = draft.imported.stocks.values() if draft.imported else ()
    return dict(zip(draft.names, stocks, strict=False)).get(name)


def decisions(draft: Draft, gaps: list[str]) -> list[Item]:
    """What stands between the files and the stock: a choice, or gaps to accept."""
    items: list[Item] = []
    if gaps:
        label = "I have checked this: use the stock as it is"
        items.append({"key": ACCEPTED, "kind": "button", "label": label, "value": gaps})
    if (question := draft.question) and question.key != STOCKS:
        choices = [["", "Choose…"], *([choice, choice] for choice in question.choices)]
        return [_question(draft, question.key) | {"value": "", "choices": choices}]
    if len(draft.fishery.stocks) > 1:
        choices = [[name, _described(draft, name)] for name in draft.fishery.stocks]
        picker = _question(draft, STOCKS) | {"kind": "ticks", "value": draft.names}
        picker["choices"] = choices
        title = f"Choose other stocks ({len(draft.names)} of {len(choices)} are in)"
        items.append(more(picker, title=title) if draft.imported or draft.asked else picker)
    return items


def _described(draft: Draft, name: str) -> str:
    stock = draft.fishery.stocks[name]
    if stock.problem:
        return f"{name} (cannot be used)"
    numbers = stock.tables.get("numbers")
    return f"{name} ({span(numbers.years)})" if numbers else name


def questions(draft: Draft, name: str) -> list[Item]:
    one, prefix = imported_stock(draft, name), f"stock.{name}."
    first = {key: _question(draft, key, needed=True) for key in draft.asked}
    for short, value in one.account.open_keys.items() if one else ():
        first[prefix + short] = _question(draft, prefix + short, f"{value} (assumed)")
    others = (
        {prefix + short: hint for short, hint in _other_keys(one, name).items()} if name else {}
    )
    if len(draft.names) > 1:
        others["name"] = draft.imported.scenario.name if draft.imported else ""
    if draft.fishery.catch:
        others |= {"fleet_years": "The last three", "small_fleet_share": "0.01"}
    others |= {"decimal": "", "encoding": "From the files"}
    if name == UNNAMED:
        first[f"{prefix}name"] = _question(draft, f"{prefix}name", name)
    if one and one.evidence.pairs and f"{prefix}blim" in first:
        first[f"{prefix}blim_type"] = _blim_type(draft, one, f"{prefix}blim_type")
    # A question stays in sight once it is answered.
    for key in draft.settings:
        if key not in first and key.startswith(prefix) and "." not in key.removeprefix(prefix):
            first[key] = _question(draft, key)
    items = sorted(first.values(), key=lambda item: item["label"])
    if len(draft.names) > 1:
        stocks = [[stock, stock + _remark(draft, stock)] for stock in draft.names]
        items.insert(0, {"key": SHOWN, "label": "Stock", "value": name, "choices": stocks})
    rest = [_question(draft, key, hint) for key, hint in others.items() if key not in first]
    chance = _chance_questions(draft, name)
    folds = [more(*chance, title="Chance and uncertainty")] * bool(chance)
    return [*items, more(*rest, title="More settings"), *folds]


def _blim_type(draft: Draft, one: ImportedStock, key: str) -> Item:
    choices = [
        [kind, f"{candidate.suits}: {number(candidate.tonnes)} t"]
        for kind, candidate in blim_candidates(one.stock).items()
        if candidate.tonnes
    ]
    return _question(draft, key) | {"choices": [["", "As the data suggest"], *choices]}


def _chance_questions(draft: Draft, name: str) -> list[Item]:
    one = imported_stock(draft, name)
    if not one or not one.evidence.past or not draft.imported:
        return []
    scenario = draft.imported.scenario
    renamed = list(scenario.stock)[draft.names.index(name)]
    keys = {f"stock.{name}.{key}": f"stock.{renamed}.{key}" for key in _OF_CHANCE}
    items = []
    for key, in_scenario in (keys | {key: key for key in _OF_ASSESSMENTS}).items():
        value = value_of(scenario, in_scenario)
        item = _question(draft, key, declared=parameter_of(scenario, in_scenario))
        if isinstance(value, bool):
            item |= {"value": str(value).lower(), "choices": [["true", "Yes"], ["false", "No"]]}
        else:
            item["placeholder"] = ", ".join(f"{part:.2g}" for part in np.atleast_1d(value or 0))
        items.append(item)
    return items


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
        keys["recruitment_years"] = f"{years[0]},{years[-1]}"
        keys["last_year"] = str(one.evidence.last_year)
    if one.evidence.past:
        keys |= {"fbar_ages": ",".join(map(str, one.evidence.settings["fbar_ages"]))} | _OF_AGES
    return keys


def curve_choice(draft: Draft, name: str) -> list[Item]:
    one = imported_stock(draft, name)
    if not one or not one.evidence.fits:
        return []
    choices = [
        [curve, f"{label[0].upper()}{label[1:]} (scatter {one.evidence.fits[curve].sigma:.2f})"]
        for curve, label in CURVE_LABELS.items()
    ]
    usual = "Each future takes the best fit" if one.evidence.past else "The usual one"
    item = _question(draft, f"stock.{name}.recruitment.curve")
    item["meaning"] += " Less scatter is a closer fit, but the curves differ most where data end."
    return [item | {"choices": [["", usual], *choices]}]
