"""The series that SPiCT fits, taken from a stock's files."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from engine.advice.headings import Kind, kinds_of, of_kind
from engine.advice.series import StockData
from engine.advice.sheet import Sheet
from engine.advice.spict.procedure import advise_spict
from engine.advice.spict.settings import OFF, SpictSettings
from engine.advice.spict.weights import Cvs, columns_in
from engine.basics.errors import InputError
from engine.basics.parameters import SettingError, validated
from engine.readers.cells import shown
from engine.readers.columns import headings, words_in


@dataclass(frozen=True)
class SpictInputs:
    catch: pd.Series
    indices: dict[str, pd.Series]
    cvs: Cvs
    settings: SpictSettings

    def advise(self, progress: Callable[[int, int], None] | None) -> Sheet:
        return advise_spict(self.catch, self.indices, self.settings, progress, self.cvs)


def read_inputs(data: StockData, values: Mapping[str, Any]) -> SpictInputs:
    settings = validated(SpictSettings, values)
    catch = data.catch()
    if catch is None:
        raise InputError("SPiCT needs catches: a catch file (--catch), or a catch_column.")
    years = settings.years_of("index")
    indices = {name: series.over(years) for name, series in data.indices.items()}
    cvs = Cvs(_catch_cvs(data, settings), _index_cvs(data, settings))
    return SpictInputs(catch.over(settings.years_of("catch")), indices, cvs, settings)


def _catch_cvs(data: StockData, settings: SpictSettings) -> dict[str, pd.Series]:
    names, table = columns_in(settings.catch_sd_factor), data.catch_table
    if len(names) > 1:
        raise SettingError("catch_sd_factor", "names more than one column.")
    if not names or table is None:
        return {}
    column = table.column(names[0], setting="catch_sd_factor")
    _warn_if_absolute(data, names[0])
    return {"catch": data.beside_catch(column).over(settings.years_of("catch"))}


def _index_cvs(data: StockData, settings: SpictSettings) -> dict[str, pd.Series]:
    names, indices = columns_in(settings.index_sd_factor), data.index_columns
    if not names:
        _warn_of_unread_cvs(data)
        return {}
    # One name will do where each index has a file, or rows, of its own.
    if len(names) == 1 and len({id(index.table) for index in indices}) == len(indices):
        has_it = [index.table.find(names[0]) is not None for index in indices]
        names = [names[0] if has or not any(has_it) else OFF for has in has_it]
    if len(names) != len(indices):
        problem = f"name a column, or off, for each of the {len(indices)} indices."
        raise SettingError("index_sd_factor", problem)
    cvs = {}
    for name, index in zip(names, indices, strict=True):
        if name.lower() != OFF:
            column = index.table.column(name, setting="index_sd_factor")
            cvs[index.name] = data.beside(index, column).over(settings.years_of("index"))
            _warn_if_absolute(data, name)
    return cvs


def _warn_if_absolute(data: StockData, name: str) -> None:
    if not re.search(r"\bcv|cv\b|log|rel", words_in(name)):
        data.warn(
            f"{shown(name)} is read as a CV, or as the SD of the logarithm. An SD in the unit of "
            "the series must first be divided by the series."
        )


def _warn_of_unread_cvs(data: StockData) -> None:
    for index in data.index_columns:
        errors = of_kind(kinds_of(index.table, index.year), Kind.ERROR)
        if cvs := [c for c in errors if re.search(r"\bcv", words_in(index.table.header[c]))]:
            data.warn(
                f"{index.table.source}: {headings(index.table, cvs)} is not used. To weight the "
                "index by it, name it in index_sd_factor."
            )
