"""Build whichever kind of stock the files describe, with the user's settings for it."""

import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from engine.basics.errors import InputError
from engine.basics.parameters import validated
from engine.conditioning.age_structured import Conditioned, condition_age_stock
from engine.conditioning.biomass_only import condition_two_stage
from engine.conditioning.choices import Account, Choices, Unsettled
from engine.conditioning.life_history import LifeHistory, life_history_stock
from engine.conditioning.recruitment_fit import describe_recruitment
from engine.conditioning.reference_points import POINTS, with_biomass_points, with_f_points
from engine.readers.assessment import Assessment, Summary
from engine.scenarios.keys import with_values
from engine.scenarios.scenario import Scenario
from engine.scenarios.settings import Reference
from engine.stocks import stock_models
from engine.stocks.age import AgeStock
from engine.stocks.base import Stock
from engine.stocks.growth import Growth
from engine.stocks.production import ProductionStock
from engine.stocks.two_stage import TwoStageStock

_ICES_ERRORS = Reference()
_UNSET = ("", "none", "default")
_OF_ANY_STOCK = (*POINTS, "first_tac", "price", "catch_equation")
_GROWTH = ("linf", "k", "t0")
# These are the scenario's own keys. At import they steer the fit.
_SPELLED = {
    "recruitment.curve": "curve",
    "recruitment.curves": "curves",
    "recruitment.years": "recruitment_years",
}
_PER_AGE = ("m", "maturity", "stock_weight", "f_before_spawning", "m_before_spawning")
_LISTS = (
    *_PER_AGE,
    "curves",
    "fbar_ages",
    "recruitment_years",
    "biology_years",
    "selectivity_years",
)


@dataclass
class ImportedStock:
    stock: Stock
    account: Account
    evidence: Conditioned
    life: LifeHistory | None = None
    summary: Summary | None = None
    # The user's other keys, which are set once the scenario is whole.
    later: dict[str, Any] = field(default_factory=dict)


def import_keys() -> list[str]:
    """The keys of a stock that only an import knows."""
    return [*_SPELLED, *(name for name in Choices.model_fields if not name.startswith("curve"))]


def import_stock(
    found: Assessment,
    settings: dict[str, Any],
    key: str,
    several: bool,
    reference: Reference = _ICES_ERRORS,
) -> ImportedStock:
    """`settings` are the user's keys without their `stock.` part. They outrank the files."""
    stated = dict(found.stated)
    if "m" in found.tables:
        stated.pop("m", None)
    merged = stated | {_SPELLED.get(name, name): value for name, value in settings.items()}
    values = {name: value for name, value in merged.items() if not is_unset(value)}
    values.pop("name", None)
    common = _taken(values, _OF_ANY_STOCK)
    account = Account(warnings=list(found.remarks))
    if found.tables or found.summary:
        result = _assessed(found, values, common, account, key, several, reference)
    elif "linf" in stated:
        life = validated(LifeHistory, _taken(values, LifeHistory.model_fields), key)
        stock = validated(AgeStock, dict(life_history_stock(life)) | common, key)
        result = ImportedStock(stock, account, Conditioned({}), life)
        account.assumed.append("The stock is built from life-history values, not fitted to data.")
        if "blim" not in common:
            account.open_keys["blim"] = f"{stock.reference_points().blim:.6g}"
            account.doubt(f"Blim is assumed: {life.blim_share:.0%} of the unfished SSB.")
        if "recent_catch" not in merged:
            account.open_keys["recent_catch"] = f"{life.recent_catch:g}"
            account.doubt(
                f"Last year's catch, and so every tonnage, is assumed: {life.recent_catch:,g} t."
            )
        if "depletion" not in merged:
            account.open_keys["depletion"] = f"{life.depletion:g}"
            account.doubt(f"SSB is assumed to start at {life.depletion:.0%} of its unfished level.")
    else:
        fields = _taken(values, ProductionStock.model_fields)
        species = validated(ProductionStock, fields | common, key)
        if several and "lead_in_f" not in fields:
            species = species.model_copy(update={"lead_in_f": _steady_f(species)})
            account.assumed.append("Past fishing has held each species near its starting biomass.")
        result = ImportedStock(species, account, Conditioned({}))
        account.published.append(f"{', '.join(fields | common)}: as given.")
        account.assumed.append("Growth follows a surplus-production curve.")
        if "blim" not in common:
            account.doubt("Blim is assumed: 30% of Bmsy.")
        if "start_share" not in fields:
            account.open_keys["start_share"] = f"{species.start_share:g}"
            account.doubt(f"Biomass is assumed to start at {species.start_share:.0%} of K.")
    if unused := [name for name in values if name not in settings and name != "curve"]:
        account.warnings.append(f"Not used for this kind of stock: {', '.join(unused)}.")
    result.summary = found.summary
    result.later = {name: value for name, value in settings.items() if name in values}
    return result


def _steady_f(species: ProductionStock) -> float:
    """The F before management that takes just the growth at the starting biomass."""
    growth = species.steady_f(max(species.start_share, 1e-9))
    return float(np.clip(growth / species.catchability, 0, 5))


def is_unset(value: Any) -> bool:
    return value is None or (isinstance(value, str) and value.strip().lower() in _UNSET)


def as_list(value: Any) -> Any:
    """A list that was typed as text: `3,6`, or for a range also `3-6`."""
    if isinstance(value, str):
        return re.split(r"\s*[,;]\s*|(?<=\d)\s*(?:[-–]|to)\s*", value.strip())
    return value.tolist() if hasattr(value, "tolist") else value


def _taken(values: dict[str, Any], names: Any) -> dict[str, Any]:
    return {name: values.pop(name) for name in names if name in values}


def _assessed(
    found: Assessment,
    values: dict[str, Any],
    common: dict[str, Any],
    account: Account,
    key: str,
    several: bool,
    reference: Reference,
) -> ImportedStock:
    chosen = _taken(values, Choices.model_fields)
    chosen |= {name: as_list(chosen[name]) for name in _LISTS if name in chosen}
    try:
        choices = validated(Choices, chosen, key)
    except InputError as error:
        bad = [name for name in chosen if str(error).startswith(f"{key}.{name}")]
        raise Unsettled(
            str(error).replace(f"{key}.curve", f"{key}.recruitment.curve"), *bad
        ) from None
    model = values.pop("model", None)
    in_tonnes = found.summary and found.summary.recruits_in_tonnes and "numbers" not in found.tables
    if found.summary and (model == "two-stage" or (in_tonnes and not model)):
        evidence = condition_two_stage(found.summary, choices, account, key)
        if "g" not in values:
            account.open_keys["g"] = f"{TwoStageStock.model_fields['g'].default:g}"
            account.doubt(
                "There are no ages, so this is a two-stage biomass model. Its natural loss of "
                "biomass and its seasons are assumed to be the Bay of Biscay anchovy's.",
                f"Set {key}.g to the assessment's own.",
            )
        evidence.settings |= _taken(values, ["g"])
    elif model in (None, "age"):
        evidence = condition_age_stock(found, choices, account, key)
    else:
        raise InputError(f"{key}.model must be age, or two-stage for a summary by year.")
    if evidence.past and {"linf", "k"} <= values.keys():
        growth: Growth = validated(LifeHistory, _taken(values, _GROWTH), key).growth
        evidence.settings["length"] = growth.length_at(np.add(evidence.past.ages, 0.5)).tolist()
    stock = validated(stock_models()[evidence.settings["model"]], evidence.settings | common, key)
    stock = with_biomass_points(stock, evidence, choices, account, key)
    # The starting F depends on these, so they cannot wait for the whole scenario.
    early = _taken(values, [name for name in values if _is_uncertainty(stock, name)])
    stock = _with_keys(stock, early, key)
    describe_recruitment(stock.recruitment, account)  # type: ignore[attr-defined]
    return ImportedStock(with_f_points(stock, reference, account, key, several), account, evidence)


def _is_uncertainty(stock: Stock, name: str) -> bool:
    group, _, field_name = name.partition(".")
    return group in ("recruitment", "variation") and field_name in dict(getattr(stock, group, ()))


def _with_keys(stock: Stock, values: dict[str, Any], key: str) -> Stock:
    alone = Scenario(rule={"name": "no-fishing"}, stock={"one": stock})  # type: ignore[arg-type]
    try:
        return with_values(alone, {f"stock.one.{k}": v for k, v in values.items()}).stock["one"]
    except InputError as error:
        raise InputError(str(error).replace("stock.one", key)) from None
