"""Turn assessment files into a scenario."""

import os
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from engine.basics.errors import InputError
from engine.basics.exports import to_csv
from engine.conditioning import importing
from engine.conditioning.templates import template
from engine.readers.files import local_files, read_bytes
from engine.readers.grids import read_grids
from engine.readers.lowestoft import index_entries
from engine.scenarios.scenario import Scenario
from hcr_explorer.scenarios import Source, load
from hcr_explorer.writing import write_whole, writing

Paths = str | Path | Iterable[str | Path]


def imported(paths: Paths, settings: Mapping[str, Any] | None) -> importing.Imported:
    return importing.import_files(local_files(_listed(paths)), settings or {})


def import_files(paths: Paths, settings: Mapping[str, Any] | None = None) -> Scenario:
    """The scenario for these files, folders or zip archives. Doubts are issued as warnings."""
    result = imported(paths, settings)
    for text in result.warnings:
        warnings.warn(text, stacklevel=2)
    return result.scenario


def history(scenario: Source) -> pd.DataFrame:
    """The assessed past of each stock: SSB in tonnes, Fbar, and recruits in the model's unit."""
    loaded = load(scenario)
    end = loaded.first_year - loaded.lead_in
    tables = [
        pd.DataFrame(
            {"stock": name, "year": range(end - len(past.ssb), end), "ssb": past.ssb}
            | {column: getattr(past, column) or float("nan") for column in ("fbar", "recruitment")}
        )
        for name, stock in loaded.stock.items()
        if (past := stock.history)
    ]
    empty = pd.DataFrame(columns=["stock", "year", "ssb", "fbar", "recruitment"])
    return pd.concat(tables, ignore_index=True) if tables else empty


def write_template(kind: str, path: str | Path) -> None:
    """Write an example to fill in: a workbook if `path` ends in .xlsx, or else a folder of CSVs."""
    chosen, path = template(kind), Path(path)
    if path.suffix.lower() == ".xlsx":
        files = {path: chosen.workbook()}
    else:
        files = {path / f"{name}.csv": to_csv(t).encode() for name, t in chosen.tables().items()}
    for file, content in files.items():
        if os.path.lexists(file) and not _is_untouched(file, content):
            raise InputError(f"'{file}' exists, and may hold your data. Choose another name.")
    with writing(path):
        next(iter(files)).parent.mkdir(parents=True, exist_ok=True)
    write_whole(files)


def _is_untouched(file: Path, template_content: bytes) -> bool:
    """Whether it is the template still. Workbooks differ in their dates, so cells are compared."""
    try:
        both = [read_grids(content, "") for content in (read_bytes(file), template_content)]
    except InputError:
        return False
    theirs, ours = ([(grid.sheet, grid.rows) for grid in grids] for grids in both)
    return theirs == ours


def _listed(paths: Paths) -> list[Path]:
    """A Lowestoft index file that is given alone stands for its folder."""
    listed = [Path(path) for path in ([paths] if isinstance(paths, str | Path) else paths)]
    if len(listed) == 1 and os.path.isfile(listed[0]):
        start = read_bytes(listed[0])[:5000].replace(b"\0", b"").decode("latin-1")
        if index_entries(start.replace("\r", "\n")):
            return [listed[0].parent]
    return listed
