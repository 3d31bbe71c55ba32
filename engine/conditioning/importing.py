"""Users' files and settings in, a scenario out. The page and the command both come here."""

from collections.abc import Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any

import numpy as np

from engine.basics.errors import InputError
from engine.basics.limits import MAX_FLEET_YEARS, MAX_STOCK_YEARS
from engine.basics.parameters import parameter, validated
from engine.conditioning.choices import Account
from engine.conditioning.choosing import build_stocks, choice_warnings, chosen_stocks
from engine.conditioning.fleets import BEHAVIOUR, condition_fleets
from engine.conditioning.fleets_from_catches import SMALL_SHARE
from engine.conditioning.life_history import life_history_scenario
from engine.conditioning.stocks import ImportedStock, as_list, import_keys, is_unset
from engine.conditioning.uncertainty import assumed_observation
from engine.readers.assessment import ROLES
from engine.readers.cells import printable
from engine.readers.files import File
from engine.readers.fishery import Fishery, read_fishery
from engine.readers.recognising import LABELS
from engine.readers.tables import Reading
from engine.scenarios.files import preset
from engine.scenarios.keys import all_keys, with_values
from engine.scenarios.scenario import Scenario
from engine.scenarios.settings import Reference

_YEARS, _ITERATIONS = 20, 1000
_LONGEST_NOTE = 4000


class Options(Reading):
    """What can be set for a whole import, besides the keys of any scenario."""

    stocks: tuple[str, ...] = parameter(
        (), "Stocks to import", "Where the files hold several. Default: all that can be used."
    )
    prefer: tuple[str, ...] = parameter(
        (), "File to use", "Where two files look like the same table, and differ."
    )
    fleet_years: tuple[int, int] | None = parameter(
        None,
        "Years of fleet data",
        "The first and last year that catch and effort are averaged over. Default: the last three.",
    )
    small_fleet_share: float = parameter(
        SMALL_SHARE,
        "Smallest fleet kept",
        "Fleets that take less than this share of every stock are merged. 0 keeps them all.",
        unit="share",
        ge=0,
        le=1,
    )


@dataclass(frozen=True)
class Imported:
    scenario: Scenario
    stocks: dict[str, ImportedStock]
    recognised: list[dict[str, str]]
    warnings: list[str]  # the disagreements come first
    disagreements: list[str]  # faulty tables left out, and large gaps to the files' own totals
    names_in_files: list[str]  # of the stocks, in the same order


def options_from(settings: Mapping[str, Any]) -> Options:
    given = {k: v for k, v in settings.items() if k in Options.model_fields and not is_unset(v)}
    if "fleet_years" in given:
        given["fleet_years"] = as_list(given["fleet_years"])
    for key in ("stocks", "prefer"):
        if isinstance(given.get(key), str):
            given[key] = given[key].strip(", ").split(",")
    return validated(Options, given)


def read_files(files: list[File], settings: Mapping[str, Any]) -> Fishery:
    options = options_from(settings)
    names = (",".join(options.prefer), *options.prefer)  # a file's name may hold a comma
    return read_fishery(files, options, tuple(name.strip() for name in names))


def import_files(files: list[File], settings: Mapping[str, Any]) -> Imported:
    return condition(read_files(files, settings), settings)


def condition(fishery: Fishery, settings: Mapping[str, Any]) -> Imported:
    """The scenario for what was read. `settings` holds keys as typed after `--set`."""
    if not fishery.stocks:
        raise _nothing_to_import(fishery)
    options = options_from(settings)
    own, general = _split(settings, chosen_stocks(fishery, options.stocks))
    whole = Account(warnings=list(fishery.remarks), disagreements=list(fishery.left_out))
    outcome = build_stocks(fishery, own, bool(options.stocks), _reference(general), whole)
    built = outcome.stocks
    names = {old: printable(str(own[old].get("name") or old)) or old for old in built}
    if len(set(names.values())) < len(names):
        raise InputError("Two stocks are given the same name.")
    stocks = {names[old]: imported for old, imported in built.items()}
    whole.assumed += [f"{name} is in the files, but is left out." for name in outcome.left_out]
    whole.warnings[:0] = choice_warnings(fishery, outcome, bool(options.stocks))
    disagreements = _joined(stocks, whole, "disagreements")
    whole.assumed[:0] = disagreements
    table = _defaults(stocks)
    table["stock"] = {name: one.stock for name, one in stocks.items()}
    if fishery.catch:
        recent = {
            name: float(np.mean(one.stock.history.catch[-3:])) if one.stock.history else 0.0
            for name, one in stocks.items()
        }
        table["fleets"] = condition_fleets(
            fishery.catch,
            fishery.effort,
            recent,
            options.fleet_years,
            options.small_fleet_share,
            whole,
            fishery.quotas,
        )
        table["fleet"] = BEHAVIOUR
    else:
        for unused in filter(None, (fishery.effort, fishery.quotas)):
            whole.warnings.append(f"{unused.source} is not used without a table of catches.")
    size = (table["years"] + table.get("lead_in", 0)) * len(stocks)
    fleets = max(1, len(table.get("fleets", ())))
    fitting = min(MAX_STOCK_YEARS // size, MAX_FLEET_YEARS // (size * fleets))
    table["iterations"] = min(table["iterations"], fitting)
    table["notes"] = _notes(stocks, whole) | table.get("notes", {})
    for name, one in stocks.items():
        general |= {f"stock.{name}.{key}": value for key, value in one.later.items()}
    scenario = _with_settings(validated(Scenario, table), general)
    units = {
        (name, ROLES[role].label): unit
        for name, one in built.items()
        for role, unit in one.account.units.items()
    }
    recognised = [
        row | {"unit": units.get((row["stock"], row["table"]), row["unit"])}
        for row in fishery.recognised
    ]
    warnings = disagreements + _joined(stocks, whole, "warnings")
    warnings += filter(None, [fishery.passed_over])
    return Imported(scenario, stocks, recognised, warnings, disagreements, list(built))


def _nothing_to_import(fishery: Fishery) -> InputError:
    if fishery.catch:
        return InputError(
            f"{fishery.catch.source} holds catch by fleet, but no stock came with it. Add the "
            "assessments of the stocks that the fleets catch."
        )
    seen = [
        row["note"].rstrip(".") if row["file"] in row["note"] else f"{row['file']}: {row['note']}"
        for row in sorted(fishery.recognised, key=lambda row: row["table"] != LABELS["unread"])[:5]
    ]
    found = f" ({'; '.join(seen).replace('not used', 'not recognised')})" if seen else ""
    return InputError(
        f"No stock was found{found}. Give the results of SAM, Stock Synthesis, ASAP, WHAM or "
        "frasyr, an FLStock, ICES TAF tables (natage.csv, fatage.csv, wstock.csv, ...), a "
        "Lowestoft suite or a filled-in template."
    )


def _split(
    settings: Mapping[str, Any], names: list[str]
) -> tuple[dict[str, dict[str, Any]], dict[str, Any]]:
    """Each stock's own keys, and those of the scenario. A renamed stock answers to both names."""
    own: dict[str, dict[str, Any]] = {name: {} for name in names}
    general = {}
    stock_called = {name: name for name in names}
    for name in names:
        renamed = settings.get(f"stock.{name}.name") or settings.get("stock.name")
        stock_called.setdefault(str(renamed or name).strip(), name)
    for key, value in settings.items():
        if key.startswith("stock."):
            short = key.removeprefix("stock.")
            called = [name for name in stock_called if short.startswith(f"{name}.")]
            if called:
                name = max(called, key=len)
                own[stock_called[name]][short.removeprefix(f"{name}.")] = value
            elif len(names) == 1:
                own[names[0]][short] = value
            else:
                raise InputError(
                    f"{key}: there are several stocks, so name one of {', '.join(names[:20])}, as "
                    f"in stock.{names[0]}.{short.rpartition('.')[2]}."
                )
        elif key not in Options.model_fields:
            general[key] = value
    return own, general


def _reference(settings: dict[str, Any]) -> Reference:
    """The errors that a stock's starting F allows for."""
    given = {name: settings.get(f"reference.{name}") for name in Reference.model_fields}
    return validated(Reference, {k: v for k, v in given.items() if not is_unset(v)}, "reference")


def _defaults(stocks: dict[str, ImportedStock]) -> dict[str, Any]:
    name, first = next(iter(stocks.items()))
    if len(stocks) == 1 and first.life:
        scenario = life_history_scenario(first.life, name)
        first.account.assumed[:1] = [scenario.notes.assumed]
        return dict(scenario) | {"notes": {"source": scenario.notes.source}}
    ends = [one.evidence.last_year for one in stocks.values() if one.evidence.last_year]
    table: dict[str, Any] = {
        "name": name if len(stocks) == 1 else "my-fishery",
        "title": (", ".join(stocks)[:250] + (f", with data to {ends[0]}" if ends else "")),
        "first_year": ends[0] + 1 if ends else 1,
        "years": _YEARS,
        "iterations": _ITERATIONS,
        "rule": {"name": "ices"},
        "observation": {"lag": 2, "forecast": "short-term", "forecast_recruits": "geometric-mean"},
        "evaluation": {"risk": "risk3"},
    }
    table["observation"] |= assumed_observation(stocks.values())
    models = {one.stock.model for one in stocks.values()}
    if "two-stage" in models:
        table |= {"rule": {"name": "harvest-rate"}, "observation": {"lag": 0, "spread": 0.25}}
    elif models == {"production"} and len(stocks) > 1:
        study = preset("species-mid-mid")
        table |= {
            name: getattr(study, name) for name in ("rule", "observation", "years", "lead_in")
        }
    return table


def _joined(stocks: dict[str, ImportedStock], whole: Account, part: str) -> list[str]:
    """Each sentence once, led by its stock's name where it is not true of them all."""
    said: dict[str, list[str]] = {}
    for name, one in stocks.items():
        for text in dict.fromkeys(getattr(one.account, part)):
            said.setdefault(text, []).append(name)
    of_all = [text for text, names in said.items() if len(names) == len(stocks)]
    of_some = [f"{', '.join(names)}: {text}" for text, names in said.items() if text not in of_all]
    return [*dict.fromkeys(getattr(whole, part)), *of_all, *of_some]


def _notes(stocks: dict[str, ImportedStock], whole: Account) -> dict[str, str]:
    notes = {"source": "Imported from the user's files."}
    for part in ("published", "fitted", "assumed"):
        text = " ".join(_joined(stocks, whole, part))
        notes[part] = text if len(text) <= _LONGEST_NOTE else f"{text[: _LONGEST_NOTE - 4]} ..."
    return notes


def _with_settings(scenario: Scenario, settings: dict[str, Any]) -> Scenario:
    try:
        return with_values(scenario, settings)
    except InputError as error:
        # A mistyped key may be nearer to one of the import's own than to any of the scenario's.
        own = [f"stock.{name}.{key}" for name in scenario.stock for key in import_keys()]
        own += Options.model_fields
        for key in (key for key in settings if str(error).startswith(f"Unknown key '{key}'")):
            nearest = get_close_matches(key, own + all_keys(scenario), n=1)
            if nearest and nearest[0] in own and nearest[0] != key:
                raise InputError(f"Unknown key '{key}'. Did you mean '{nearest[0]}'?") from None
        raise
