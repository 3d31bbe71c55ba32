"""From files and settings to an advice sheet, by any method."""

from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import Any

from pydantic import BaseModel

from engine.advice.calculator import calculate, recommendation
from engine.advice.choice import METHODS, Recommendation
from engine.advice.series import StockData
from engine.advice.settings import DataSettings, RuleSettings, SeriesColumns
from engine.advice.sheet import Sheet
from engine.basics.errors import InputError, suggest
from engine.basics.parameters import validated
from engine.readers.files import File
from engine.readers.tables import Reading, Table, read_table

Progress = Callable[[int, int], None]


def advice_sheet(
    method: str,
    index: Sequence[File],
    catch: File | None,
    lengths: File | None,
    values: Mapping[str, Any],
    progress: Progress | None = None,
) -> Sheet:
    """The advice and its working. `values` may be text, as typed after `--set`."""
    if method not in METHODS:
        raise InputError(f"Unknown method '{method}'. {suggest(method, METHODS)}")
    values = _without_blanks(values)
    reading = validated(Reading, _take(values, Reading))
    if method == "spict":
        columns = validated(DataSettings, _take(values, SeriesColumns))
        data = _read(index, catch, None, columns, reading)
        sheet = _spict_sheet(data, values, progress)
    else:
        settings = validated(RuleSettings, values)
        data = _read(index, catch, lengths, settings, reading)
        sheet = calculate(method, data, settings)
    for warning in data.warnings:
        sheet.warn(warning)
    for what, source in data.sources.items():
        sheet.remark("Data read", what, source)
    return sheet


def choose_method(
    index: Sequence[File], catch: File | None, lengths: File | None, values: Mapping[str, Any]
) -> Recommendation:
    """The method that the guideline recommends for these files and this growth rate."""
    values = _without_blanks(values)
    reading = validated(Reading, _take(values, Reading))
    settings = validated(RuleSettings, values)
    return recommendation(_read(index, catch, lengths, settings, reading), settings)


def _without_blanks(values: Mapping[str, Any]) -> dict[str, Any]:
    def is_blank(key: str, value: Any) -> bool:
        # For a prior, "none" turns it off, which is not its default.
        blanks = ("", "default") if key.startswith("prior_") else ("", "default", "none")
        return value is None or (isinstance(value, str) and value.strip().lower() in blanks)

    return {
        key: value.tolist() if hasattr(value, "tolist") else value
        for key, value in values.items()
        if not is_blank(key, value)
    }


def _take(values: dict[str, Any], settings: type[BaseModel]) -> dict[str, Any]:
    return {key: values.pop(key) for key in settings.model_fields if key in values}


def _read(
    index: Sequence[File],
    catch: File | None,
    lengths: File | None,
    settings: DataSettings,
    reading: Reading,
) -> StockData:
    catch_table, length_table = (
        _table(file, reading) if file else None for file in (catch, lengths)
    )
    return StockData([_table(file, reading) for file in index], catch_table, length_table, settings)


@lru_cache(maxsize=4)
def _table(file: File, reading: Reading) -> Table:
    """A page asks again with every change of setting."""
    return read_table(file.content, file.name, reading)


def _spict_sheet(data: StockData, values: dict[str, Any], progress: Progress | None) -> Sheet:
    # SciPy takes longer to load than a category 3 rule takes to run.
    from engine.advice.spict import SpictSettings, advise_spict

    settings = validated(SpictSettings, values)
    catch = data.catch()
    if catch is None:
        raise InputError("SPiCT needs catches: a catch file (--catch), or a catch_column.")
    sheet = advise_spict(catch, data.indices, settings, progress)
    sheet.values = {"method": "spict", **sheet.values}
    return sheet
