"""Work out what each file or sheet is, from its name and its content."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cache, partial
from pathlib import PurePosixPath
from typing import Any

from engine.basics.errors import InputError
from engine.basics.text import decode_leniently
from engine.readers import fleet_tables, lowestoft, taf
from engine.readers.assessment import ROLES, role_named
from engine.readers.cells import plain_name
from engine.readers.files import File
from engine.readers.grids import ZIP_SIGNATURE, Grid, read_grids
from engine.readers.limits import Budget, OverLimit
from engine.readers.records import is_plain_list, read_records, records_table
from engine.readers.tables import Reading, table_from

# Folders that hold parts of one assessment, rather than a stock of their own.
_PART_FOLDER = re.compile(
    r"data|(in|out)puts?|model|reports?|boot(strap)?|initial"
    r"|lowestoft|vpa|taf|csv|tables|results|raw"
)
_R_SUFFIXES = (".rdata", ".rda", ".rds")
_R_SIGNATURES = (b"RDX2\n", b"RDX3\n", b"X\n\0\0")
# Names that promise a table, so that the user must be told if it cannot be used.
_OF_RECORDS = re.compile(r"refp|referencepoint|brp|setting|lifehistory|species|growth")
_PROMISING = re.compile(rf"{_OF_RECORDS.pattern}|summary|effort|fleet.*catch|catch.*fleet")
LABELS = {role: about.label for role, about in ROLES.items()} | {
    "summary": "summary by year",
    "records": "named values",
    "flstock": "FLStock",
    "index": "Lowestoft index",
    "fleet_catch": "catch by fleet",
    "fleet_effort": "effort by fleet",
    "other": "not recognised",
}


@dataclass
class Piece:
    """One recognised table. It is read only if used, so a fault in a spare one is harmless."""

    source: str
    folder: tuple[str, ...]
    role: str
    read: Callable[[], Any] = lambda: None
    label: str = ""  # the rest of its name, which may tell one stock from another
    rank: int = 0  # of two pieces in one role, the lower is used
    notes: tuple[str, ...] = ()
    # What the user is shown; filled in as it is used.
    shown: dict[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.read = cache(self.read)


def pieces_of(files: list[File], reading: Reading) -> list[Piece]:
    texts = [_text_of(file, reading) for file in files]
    indexes = [lowestoft.index_entries(text) for text in texts]
    listed = {
        (file.path.parent, name): role
        for file, index in zip(files, indexes, strict=True)
        for name, role in (index[1] if index else {}).items()
    }
    pieces, budget = [], Budget()
    for file, text, index in zip(files, texts, indexes, strict=True):
        folder, source = _folder_of(file.path), _source_of(file, files)
        if _is_r(file):
            pieces.append(
                Piece(source, folder, "flstock", partial(_flstocks, file, source, budget))
            )
            pieces[-1].label = file.path.stem
        elif heading := lowestoft.heading_of(text):
            budget.spend(source, cells=len(text) // 2)  # at most
            named, label = role_named(file.path.stem) or (None, "")
            role = listed.get((file.path.parent, file.path.name.casefold())) or named
            read = partial(lowestoft.read_lowestoft, text, source, heading, reading)
            # Codes are often copied from another file, so a name counts for more.
            if label and len(plain_name(file.path.stem)) - len(plain_name(label)) < 2:
                role = heading.role or role
            rank = 2 if role else 3
            pieces.append(Piece(source, folder, role or heading.role or "other", read, label, rank))
        elif index:
            pieces.append(Piece(source, folder, "index", label=index[0]))
        else:
            pieces += _table_pieces(file, source, folder, reading, budget)
    return pieces


def has_r_suffix(name: str) -> bool:
    return name.strip().lower().endswith(_R_SUFFIXES)


def _is_r(file: File) -> bool:
    return has_r_suffix(file.name) or file.content.startswith(_R_SIGNATURES)


def _flstocks(file: File, source: str, budget: Budget) -> Any:
    from engine.readers.flstock import read_flstocks  # rdata takes a second to load

    return read_flstocks(file.content, source, budget)


def _text_of(file: File, reading: Reading) -> str:
    if _is_r(file) or file.content.startswith(ZIP_SIGNATURE):
        return ""
    try:
        return decode_leniently(file.content, file.name, reading.encoding)[0]
    except InputError:
        return ""


def _folder_of(path: PurePosixPath) -> tuple[str, ...]:
    parts = [part for part in path.parent.parts if part != "/"]
    while parts and _PART_FOLDER.fullmatch(plain_name(parts[-1])):
        parts.pop()
    return tuple(parts)


def _source_of(file: File, files: list[File]) -> str:
    """The name without the outer folder, where all the files share it."""
    outer, slash, rest = file.name.partition("/")
    shared = all(other.name.startswith(f"{outer}/") for other in (files[0], files[-1]))
    return rest if slash and shared else file.name


def _table_pieces(
    file: File, source: str, folder: tuple[str, ...], reading: Reading, budget: Budget
) -> Iterator[Piece]:
    stem = file.path.stem
    rounded = "report" in map(plain_name, file.path.parent.parts[-1:])
    try:
        grids = [
            grid for grid in read_grids(file.content, source, reading.encoding, budget) if grid.rows
        ]
        if not grids:
            raise InputError(f"{source} is empty.")
    except InputError as error:
        yield _unreadable(source, folder, stem, error)
        return
    sheet_roles = {named[0] for grid in grids if (named := role_named(grid.sheet))}
    if {"numbers", "f"} <= sheet_roles:
        folder = (*folder, stem)
    for grid in grids:
        name = grid.sheet if len(grids) > 1 or (sheet_roles and not role_named(stem)) else stem
        try:
            piece = _piece_of(grid, name, folder, reading)
        except InputError as error:
            piece = _unreadable(grid.source, folder, name, error)
        piece.rank += 4 * rounded  # TAF's report folder repeats tables with fewer digits
        yield piece


def _unreadable(source: str, folder: tuple[str, ...], name: str, error: InputError) -> Piece:
    def fail() -> None:
        raise error

    said = {"note": str(error)}
    if isinstance(error, OverLimit):
        raise error
    role, label = role_named(name) or ("other", "")
    if _PROMISING.search(plain_name(name)):
        return Piece(source, folder, "other", notes=(f"Not used: {error}",), shown=said)
    if label and len(plain_name(name)) - len(plain_name(label)) < 3:
        role = "other"
    return Piece(source, folder, role, fail, label, int(bool(label)), shown=said)


def _piece_of(grid: Grid, name: str, folder: tuple[str, ...], reading: Reading) -> Piece:
    piece = partial(Piece, grid.source, folder)
    role, label = role_named(name) or ("other", "")
    if plain_name(name) == "readme":
        return piece("other")
    try:
        table = table_from(grid, reading)
    except InputError:
        if role != "other" or not (records := _records_piece(grid, name, folder, reading)):
            raise
        return records
    piece = partial(piece, notes=table.notes)
    if fleet_tables.is_fleet_catch(table):
        return piece("fleet_catch", partial(fleet_tables.read_fleet_catch, table))
    if fleet_tables.is_fleet_effort(table):
        return piece("fleet_effort", partial(fleet_tables.read_fleet_effort, table))
    if summary := taf.as_summary(table):
        rank = int("summary" not in plain_name(name))
        return piece("summary", partial(taf.read_summary, summary), name, rank)
    if role != "other" and (not label or taf.has_ages(table)):
        return piece(role, partial(taf.read_at_age, table), label, int(bool(label)))
    if fleet_tables.has_fleets(table):
        wanted = "fleet, stock and catch (or landings), or fleet and effort"
        return piece("other", notes=(f"{grid.source} is not used: it needs the columns {wanted}.",))
    if not taf.is_series(table) and (records := _records_piece(grid, name, folder, reading)):
        return records
    if _PROMISING.search(plain_name(name)):
        return piece("other", notes=(f"{grid.source} is not used: its columns are not known.",))
    return piece("other", notes=())


def _records_piece(
    grid: Grid, name: str, folder: tuple[str, ...], reading: Reading
) -> Piece | None:
    """Tables of results mention Blim and Fmsy too, so an unnamed one must be a plain list."""
    if not (found := records_table(grid, reading)):
        return None
    table, turned = found
    if not _OF_RECORDS.search(plain_name(name)) and not is_plain_list(grid, table, turned):
        return None
    read = partial(read_records, table, turned)
    return Piece(grid.source, folder, "records", read, name, notes=table.notes)
