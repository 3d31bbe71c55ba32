"""ICES advice for data-limited stocks, from files or pandas tables."""

import warnings
from collections.abc import Sequence
from dataclasses import asdict
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

import pandas as pd

from engine.advice.advise import advice_sheet as make_sheet
from engine.advice.advise import choose_method as make_choice
from engine.advice.sheet import Sheet
from engine.basics.errors import InputError
from engine.basics.parameters import validated
from engine.readers.files import File, read_bytes

if TYPE_CHECKING:
    from engine.scenarios.scenario import Scenario

__all__ = ["advice_sheet", "advise", "choose_method", "from_life_history", "from_spict"]

Source: TypeAlias = str | PathLike[str] | pd.DataFrame | pd.Series
Sources: TypeAlias = Source | Sequence[Source]


def advise(
    method: str,
    index: Sources,
    catch: Source | None = None,
    lengths: Source | None = None,
    **settings: Any,
) -> pd.DataFrame:
    """One year's ICES advice as one row: `advice`, and a column for each step towards it.

    `method` is rfb, rb, chr, chr-short-lived, one-over-two or spict. The data are paths, tables
    laid out like the files, or series indexed by year; `index` may be a list of them. The settings
    are the keys of `hcr-explorer advise`. Cautions arrive as Python warnings.
    """
    return _sheet(method, index, catch, lengths, settings).summary()


def advice_sheet(
    method: str,
    index: Sources,
    catch: Source | None = None,
    lengths: Source | None = None,
    **settings: Any,
) -> pd.DataFrame:
    """Like `advise`, laid out as an advice sheet: a row a step, ICES-rounded in `shown`."""
    return _sheet(method, index, catch, lengths, settings).table()


def choose_method(
    index: Sources, catch: Source | None = None, lengths: Source | None = None, **settings: Any
) -> pd.DataFrame:
    """The guideline's choice for these data and `k`: `method`, `try_spict_first` and `reason`."""
    return pd.DataFrame([asdict(make_choice(*as_files(index, catch, lengths), settings))])


def from_life_history(name: str = "my-stock", **values: Any) -> "Scenario":
    """A scenario of a stock built from `linf`, `k` and any other life-history values."""
    from engine.conditioning.life_history import LifeHistory, life_history_scenario

    return life_history_scenario(validated(LifeHistory, values), name)


def from_spict(
    index: Sources, catch: Source | None = None, name: str = "spict-stock", **settings: Any
) -> "Scenario":
    """A scenario of the stock that SPiCT fits to these data, with its parameter uncertainty."""
    from engine.advice.spict import spict_scenario

    return spict_scenario(_sheet("spict", index, catch, None, settings), name)


def _sheet(
    method: str, index: Sources, catch: Source | None, lengths: Source | None, settings: Any
) -> Sheet:
    sheet = make_sheet(method, *as_files(index, catch, lengths), settings)
    for text in sheet.warnings:
        warnings.warn(text, stacklevel=3)
    if sheet.problem:
        raise InputError(sheet.problem)
    return sheet


def as_files(
    index: Sources, catch: Source | None, lengths: Source | None
) -> tuple[list[File], File | None, File | None]:
    indices = index if isinstance(index, list | tuple) else [index]
    return (
        [_file(source, "index") for source in indices],
        None if catch is None else _file(catch, "catch"),
        None if lengths is None else _file(lengths, "lengths"),
    )


def _file(source: Any, role: str) -> File:
    """Tables take the same road as files, so that both meet the same checks."""
    if isinstance(source, str | PathLike):
        return File(Path(source).name, read_bytes(Path(source)))
    by_length = role == "lengths"
    if isinstance(source, pd.Series):
        source = source.to_frame("numbers" if by_length else source.name or role)
    if not isinstance(source, pd.DataFrame):
        raise InputError(f"{role} must be a path or a pandas table, not {type(source).__name__}.")
    labelled = any(source.index.names)
    label = "length" if by_length else "year"
    counts_rows = source.index.equals(pd.RangeIndex(len(source)))
    if not labelled and not counts_rows and label not in map(str.lower, map(str, source.columns)):
        source, labelled = source.rename_axis(label), True
    return File(f"The {role} table", source.to_csv(index=labelled).encode())
