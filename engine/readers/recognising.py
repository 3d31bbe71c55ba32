"""Work out what each file or sheet is, from its name and its content."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cache, partial
from itertools import takewhile
from pathlib import PurePosixPath
from typing import Any

from engine.basics.errors import InputError
from engine.basics.text import decode_leniently
from engine.readers import asap, fleet_tables, frasyr, lowestoft, stock_synthesis, taf, uncertainty
from engine.readers.assessment import ROLES, role_named
from engine.readers.cells import plain_name
from engine.readers.columns import unit_in
from engine.readers.files import File
from engine.readers.grids import OLD_EXCEL_SIGNATURE, ZIP_SIGNATURE, EmptyTable, Grid, read_grids
from engine.readers.limits import Budget, OverLimit
from engine.readers.records import is_plain_list, read_records, records_table
from engine.readers.tables import Reading, table_from
from engine.readers.unread import unread_format

# Folders that hold parts of one assessment, rather than a stock of their own.
_PART_FOLDER = re.compile(
    r"data|(in|out)puts?|model|reports?|boot(strap)?|initial"
    r"|lowestoft|vpa|taf|csv|tables|results|raw|res|(base)?run|assessment|uncertainty"
)
_SPARE = re.compile(
    r"(?<![a-z])(raw|old|copy|bak|backup|orig(inal)?|prev(ious)?|baserun|boot(strap)?|archived?)"
    r"(?![a-z])",
    re.IGNORECASE,
)
_R_SUFFIXES = (".rdata", ".rda", ".rds")
_R_SIGNATURES = (b"RDX2\n", b"RDX3\n", b"X\n\0\0")
# Names that promise a table, so that the user must be told if it cannot be used.
_OF_RECORDS = re.compile(r"refp|referencepoint|brp|setting|lifehistory|species|growth")
_PROMISING = re.compile(rf"{_OF_RECORDS.pattern}|summary|effort|quota|fleet.*catch|catch.*fleet")
LABELS = {role: about.label for role, about in ROLES.items()} | {
    "summary": "summary by year",
    "records": "named values",
    "model": "a model's results",
    "uncertainty": "the assessment's uncertainty",
    "index": "Lowestoft index",
    "fleet_catch": "catch by fleet",
    "fleet_effort": "effort by fleet",
    "quotas": "quotas",
    "unread": "a format that is not read",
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
    is_spare: bool = False  # its name or folder says that it is a copy, or an earlier version
    # What the user is shown; filled in as it is used.
    shown: dict[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.read = cache(self.read)


def pieces_of(files: list[File], reading: Reading) -> list[Piece]:
    budget = Budget()
    readers = [_model_reader(file) for file in files]
    texts = ["" if r else _text_of(file, reading) for file, r in zip(files, readers, strict=True)]
    suites = _suites(files, texts)
    # Messages leave out the folders that all the files share.
    levels = zip(*(file.name.split("/")[:-1] for file in files), strict=False)
    outer = sum(len(names[0]) + 1 for names in takewhile(lambda n: len(set(n)) == 1, levels))
    pieces = []
    for file, reader, text in zip(files, readers, texts, strict=True):
        folder, source = _folder_of(file.path), file.name[outer:]
        piece = partial(Piece, source, folder, label=file.path.stem)
        if reader:
            found = [piece("model", partial(reader, file.content, source, budget))]
        elif frasyr.is_results(text):
            grid = read_grids(file.content, source, reading.encoding, budget)[0]
            found = [piece("model", partial(frasyr.read_blocks, grid, reading))]
        elif heading := lowestoft.heading_of(text):
            budget.spend(source, cells=len(text) // 2)  # at most
            role, listed = suites[file.name]
            named, label = role_named(file.path.stem) or (None, "")
            read = partial(lowestoft.read_lowestoft, text, source, heading, reading)
            rank = 2 if listed else 3 + bool(label) if named == role else 5
            found = [piece(role, read, label=label, rank=rank)]
        elif index := lowestoft.index_entries(text):
            found = [piece("index", label=index[0])]
        elif said := unread_format(file.name, file.content):
            found = [piece("unread", shown={"note": f"{source} {said}"})]
        else:
            found = list(_table_pieces(file, source, folder, reading, budget))
        for one in found:
            one.is_spare = bool(_SPARE.search(source))
        pieces += found
    return pieces


def _suites(files: list[File], texts: list[str]) -> dict[str, tuple[str, bool]]:
    """For each Lowestoft file: its role, and whether an index beside it lists it."""
    codes: dict[PurePosixPath, dict[str, int]] = defaultdict(dict)
    indexes: dict[PurePosixPath, list[list[str]]] = defaultdict(list)
    for file, text in zip(files, texts, strict=True):
        if heading := lowestoft.heading_of(text):
            codes[file.path.parent][file.path.name.casefold()] = heading.code
        elif index := lowestoft.index_entries(text):
            indexes[file.path.parent].append(index[1])
    roles = {folder: lowestoft.suite_roles(codes[folder], indexes[folder]) for folder in codes}
    return {
        file.name: (role, any(name in index for index in indexes[file.path.parent]))
        for file in files
        if (role := roles.get(file.path.parent, {}).get(name := file.path.name.casefold()))
    }


def is_model_file(name: str) -> bool:
    return name.strip().lower().removesuffix(".gz").endswith((*_R_SUFFIXES, ".sso", ".rdat"))


def _model_reader(file: File) -> Callable[[bytes, str, Budget], Any] | None:
    if file.name.strip().lower().endswith(_R_SUFFIXES) or file.content.startswith(_R_SIGNATURES):
        from engine.readers.r_files import read_r_file  # rdata takes a second to load

        return read_r_file
    if stock_synthesis.is_report(file.content):
        return stock_synthesis.read_report
    return asap.read_text if asap.is_results(file.content) else None


def _text_of(file: File, reading: Reading) -> str:
    if file.content.startswith((ZIP_SIGNATURE, OLD_EXCEL_SIGNATURE)):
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
            raise EmptyTable(f"{source} is empty.")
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
        piece.rank += 6 * rounded  # TAF's report folder repeats tables with fewer digits
        yield piece


def _unreadable(source: str, folder: tuple[str, ...], name: str, error: InputError) -> Piece:
    def fail() -> None:
        raise error

    said = {"note": str(error)}
    if isinstance(error, OverLimit):
        raise error
    role, label = role_named(name) or ("other", "")
    if _PROMISING.search(plain_name(name)) or (role == "other" and source.endswith(".xls")):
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
    if fleet_tables.is_quotas(table, name):
        return piece("quotas", partial(fleet_tables.read_quotas, table))
    if fleet_tables.is_fleet_catch(table):
        return piece("fleet_catch", partial(fleet_tables.read_fleet_catch, table))
    if fleet_tables.is_fleet_effort(table):
        return piece("fleet_effort", partial(fleet_tables.read_fleet_effort, table))
    if uncertainty.is_uncertainty(name):
        return piece("uncertainty", partial(uncertainty.read_uncertainty, table, name), name)
    if summary := taf.as_summary(table, name):
        rank = int("summary" not in plain_name(name))
        return piece("summary", partial(taf.read_summary, summary), name, rank)
    if role != "other" and (not label or taf.has_ages(table)):
        # Digits and lone letters in a name are years and areas.
        if unit := unit_in(" ".join(re.findall(r"[^\W\d_]{2,}", label))):
            table = replace(table, title=f"{table.title} {unit}")
        return piece(role, partial(taf.read_at_age, table), label, int(bool(label)))
    if fleet_tables.has_fleets(table):
        wanted = "fleet, stock and catch (or landings, or quota), or fleet and effort"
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
