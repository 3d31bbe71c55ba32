"""From the mixed-species page's settings to scenarios: the species table and the histories."""

from typing import Any, Literal

from components.fishery.page import FisheryOptions
from components.page import View
from engine.basics.errors import InputError
from engine.basics.limits import MAX_STOCKS
from engine.basics.parameters import SettingError, describe, parameter, validated
from engine.rules import rule_class
from engine.scenarios.files import preset
from engine.scenarios.keys import with_values
from engine.scenarios.scenario import TOTAL, Scenario
from engine.stocks.base import Stock
from engine.stocks.production import ProductionStock

HISTORIES = {
    "species-mid-mid": "Steady",
    "species-high-low": "Heavy",
    "species-low-high": "Light",
}
TABLE_FIELDS = ("r", "k", "catchability")
FOR_EVERY_SPECIES = ("process_error", "start_share", "lead_in_f", "shape", "time")
_HISTORY_FIELDS = ("start_share", "lead_in_f")
_LONGEST_NAME = 120
_LONG_TERM_YEARS = 10


def _for_every_species(name: str) -> Any:
    own = describe(ProductionStock, name)
    return parameter(
        None,
        own.label,
        f"{own.meaning} This sets it for every species.",
        unit=own.unit,
        step=own.step,
        slider=own.slider,
    )


class Options(FisheryOptions):
    species: tuple[dict[str, Any], ...] | None = parameter(
        None,
        "Species",
        "The rows of the species table. `of` names the fishery's stock that a row was made from.",
        max_length=MAX_STOCKS,
    )
    process_error: float | None = _for_every_species("process_error")
    start_share: float | None = _for_every_species("start_share")
    lead_in_f: float | None = _for_every_species("lead_in_f")
    shape: float | None = _for_every_species("shape")
    time: Literal["yearly", "continuous"] | None = _for_every_species("time")
    long_term: bool = parameter(
        True,
        "Judge the long term",
        "The presets are judged on their last ten years. Over all years, as in the paper, the risk "
        "is that of the starting stock whatever the rule.",
    )
    shown: str | int | float | None = parameter(
        None, "Show", "The species whose biomass and catch are drawn below."
    )


def build(view: View) -> Scenario:
    """The fishery with the species of the table, under the feedback rule unless one is chosen."""
    if not _reads_pooled_data(str(view.settings.get("rule.name") or "feedback")):
        view = view.with_settings({"observation.pooled": False})
    usual: dict[str, Any] = {"rule.name": "feedback"}
    if view.options.long_term and view.fishery in HISTORIES:
        usual["evaluation.last_years"] = _LONG_TERM_YEARS
    scenario = view.changed(with_values(view.base, usual))
    chosen = view.options.model_dump(include=set(FOR_EVERY_SPECIES), exclude_none=True)
    stocks = dict(scenario.stock)
    if view.options.species is not None:
        stocks = _from_rows(view.options.species, stocks, chosen)
    elif chosen:
        stocks = {name: _changed(stock, chosen, name) for name, stock in stocks.items()}
    else:
        return scenario
    return validated(Scenario, dict(scenario) | {"stock": stocks})


def _reads_pooled_data(rule: str) -> bool:
    return rule_class(rule).needs <= {"index"}


def _changed(stock: Stock, values: dict[str, Any], name: str) -> Stock:
    if not isinstance(stock, ProductionStock):
        return stock
    try:
        return validated(ProductionStock, dict(stock) | values)
    except SettingError as error:
        raise InputError(f"{name}, {_label(error.key)}: {error.problem}") from None


def _label(field: str) -> str:
    known = field in ProductionStock.model_fields
    return describe(ProductionStock, field).label if known else field


def _from_rows(
    rows: tuple[dict[str, Any], ...], known: dict[str, Stock], chosen: dict[str, Any]
) -> dict[str, Stock]:
    if not rows:
        raise InputError("The species table needs at least one species.")
    # A new species has been fished like the first one.
    first = next(iter(known.values()))
    alike = {field: getattr(first, field) for field in FOR_EVERY_SPECIES if hasattr(first, field)}
    stocks: dict[str, Stock] = {}
    for number, row in enumerate(rows, start=1):
        name, place = str(row.get("name") or "").strip(), f"Species table, row {number}"
        if problem := _name_problem(name, stocks):
            raise InputError(f"{place}, Name: {problem}")
        source = known.get(str(row.get("of"))) or ProductionStock.model_construct(**alike)
        cells = {field: row[field] for field in TABLE_FIELDS if field in row}
        stocks[name] = _changed(source, cells | chosen, f"{place} ({name})")
    return stocks


def _name_problem(name: str, taken: dict[str, Stock]) -> str:
    if not name or len(name) > _LONGEST_NAME:
        return f"give a name of 1 to {_LONGEST_NAME} characters."
    if name.lower() == TOTAL:
        return f"'{name}' stands for the sum of all species. Choose another name."
    return f"'{name}' is already in the table." if name in taken else ""


def table_rows(view: View) -> list[dict[str, Any]]:
    """The species table as it stands. A stock with ages has only a name."""
    stocks = view.scenario.stock
    given = view.options.species or [{"of": name} for name in stocks]
    return [
        {"name": name, "of": row.get("of")}
        | {field: getattr(stock, field) for field in TABLE_FIELDS if stock.model == "production"}
        for (name, stock), row in zip(stocks.items(), given, strict=True)
    ]


def kinds_of_data(scenario: Scenario) -> dict[str, Scenario]:
    """The two scenarios shown side by side: with pooled data and without, where the rule can."""
    several, name = len(scenario.stock) > 1, scenario.rule.name
    if not several and name == "feedback":
        constant = with_values(scenario, {"rule.name": "constant-catch"})
        return {scenario.rule.label: scenario, constant.rule.label: constant}
    if not several or not _reads_pooled_data(name):
        feedback = with_values(scenario, {"rule.name": "feedback", "observation.pooled": several})
        return {
            scenario.rule.label: scenario,
            "Pooled rule" if several else feedback.rule.label: feedback,
        }
    return {
        label: with_values(scenario, {"observation.pooled": pooled})
        for label, pooled in (("Pooled", True), ("By species", False))
    }


def histories(scenario: Scenario) -> dict[str, Scenario]:
    """The same species after each of the paper's histories, and after their own if it differs."""
    stocks = scenario.stock.values()
    found = {}
    if scenario.lead_in and all(s.model == "production" and not s.history for s in stocks):
        for name, label in HISTORIES.items():
            published = next(iter(preset(name).stock.values()))
            changes = {
                f"stock.{stock}.{field}": getattr(published, field)
                for stock in scenario.stock
                for field in _HISTORY_FIELDS
            }
            found[label] = with_values(scenario, changes)
    return found if scenario in found.values() else {"Yours": scenario} | found
