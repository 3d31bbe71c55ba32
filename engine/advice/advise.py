"""From files and settings to an advice sheet, by any method."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING, Any

from pydantic import BaseModel

from engine.advice.calculator import calculate, recommendation
from engine.advice.cautions import idle_file_settings, without_effect
from engine.advice.choice import METHODS, Recommendation
from engine.advice.series import StockData
from engine.advice.settings import DataSettings, RuleSettings, SeriesColumns
from engine.advice.sheet import Sheet
from engine.basics.errors import InputError, suggest
from engine.basics.lazy import lazy
from engine.basics.parameters import validated
from engine.readers.files import File
from engine.readers.tables import Reading, Table, read_table

if TYPE_CHECKING:
    from engine.advice.spict.inputs import SpictInputs

Progress = Callable[[int, int], None]


@dataclass(frozen=True)
class Request:
    """A method with its files and settings. `values` may be text, as typed after `--set`."""

    method: str
    index: Sequence[File]
    catch: File | None
    lengths: File | None
    values: Mapping[str, Any]

    @lazy
    def _settings(self) -> tuple[Reading, DataSettings, dict[str, Any]]:
        """How to read the files, what to read from them, and the keys that are left for SPiCT."""
        values = _without_blanks(self.values)
        reading = validated(Reading, _take(values, Reading))
        if self.method == "spict":
            return reading, validated(DataSettings, _take(values, SeriesColumns)), values
        return reading, validated(RuleSettings, values), {}

    @lazy
    def data(self) -> StockData:
        """After `sheet` or `spict_inputs`, it knows the columns that were read."""
        reading, settings, _ = self._settings
        files = (self.catch, None if self.method == "spict" else self.lengths)
        catch, lengths = (_table(file, reading) if file else None for file in files)
        index = [_table(file, reading) for file in self.index]
        return StockData(index, catch, lengths, settings, fits_surveys=self.method == "spict")

    @property
    def rule_settings(self) -> RuleSettings:
        settings = self._settings[1]
        assert isinstance(settings, RuleSettings)
        return settings

    def spict_inputs(self) -> "SpictInputs":
        """All that can be checked without fitting."""
        # SciPy takes longer to load than a category 3 rule takes to run.
        from engine.advice.spict.inputs import read_inputs

        return read_inputs(self.data, self._settings[2])

    def sheet(self, progress: Progress | None = None) -> Sheet:
        if self.method == "spict":
            sheet = self.spict_inputs().advise(progress)
            sheet.values = {"method": "spict", **sheet.values}
            for text in without_effect(idle_file_settings(self.data, self._settings[1])):
                sheet.warn(text)
        else:
            sheet = calculate(self.method, self.data, self.rule_settings)
        for warning in self.data.warnings:
            sheet.warn(warning)
        for what, source in self.data.sources.items():
            sheet.remark("Data read", what, source)
        return sheet


def advice_sheet(
    method: str,
    index: Sequence[File],
    catch: File | None,
    lengths: File | None,
    values: Mapping[str, Any],
    progress: Progress | None = None,
) -> Sheet:
    """The advice and its working."""
    if method not in METHODS:
        raise InputError(f"Unknown method '{method}'. {suggest(method, METHODS)}")
    return Request(method, index, catch, lengths, values).sheet(progress)


def choose_method(
    index: Sequence[File], catch: File | None, lengths: File | None, values: Mapping[str, Any]
) -> Recommendation:
    """The method that the guideline recommends for these files and this growth rate."""
    request = Request("choose", index, catch, lengths, values)
    return recommendation(request.data, request.rule_settings)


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


@lru_cache(maxsize=4)
def _table(file: File, reading: Reading) -> Table:
    """A page asks again with every change of setting."""
    return read_table(file.content, file.name, reading)
