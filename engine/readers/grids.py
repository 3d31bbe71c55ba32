"""Text files and Excel sheets as rows of cells, before any row is taken for a header."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from engine.basics.errors import InputError
from engine.basics.text import UNREADABLE, decode_leniently, fitting_encodings
from engine.readers.cells import is_missing, is_number, tidy
from engine.readers.limits import MAX_SHEETS, MAX_TABLE_CELLS, MAX_UPLOAD_BYTES, Budget, megabytes

SPACES, WORKBOOK = " ", "workbook"
ZIP_SIGNATURE = b"PK\x03\x04"
# The zip methods that are unpacked in bounded steps.
BOUNDED_COMPRESSION = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
_LONGEST_CELL = 1000
OLD_EXCEL_SIGNATURE = b"\xd0\xcf\x11\xe0"
_SEPARATORS = "\t;|,"
_SAMPLE_LINES = 100
_WORD = re.compile(r'"([^"]*)"|([^ \t]+)')
warnings.filterwarnings("ignore", module="openpyxl.(reader|styles|worksheet)")  # none is about data


class EmptyTable(InputError):
    """There is nothing in it, so nothing is lost by leaving it out."""


@dataclass(frozen=True)
class Grid:
    """The rows that hold anything, each with its number in the file and no trailing blanks."""

    source: str
    rows: list[tuple[int, list[str]]]
    separator: str
    budget: Budget
    sheet: str = ""
    notes: tuple[str, ...] = ()
    lengths: dict[int, int] = field(default_factory=dict)  # by row number, blanks included
    encodings: str = ""  # those that fit, where some of its letters are unreadable


def read_grids(
    content: bytes, file_name: str, encoding: str = "auto", budget: Budget | None = None
) -> list[Grid]:
    """One grid for a text file, and one for each sheet of a workbook."""
    budget = budget or Budget()
    if len(content) > MAX_UPLOAD_BYTES:
        raise InputError(f"{file_name} is over the limit of {megabytes(MAX_UPLOAD_BYTES)}.")
    if content.startswith(OLD_EXCEL_SIGNATURE):
        return _old_workbook_grids(content, file_name, budget)
    if content.startswith(ZIP_SIGNATURE):
        return _workbook_grids(content, file_name, budget)
    text, assumed = decode_leniently(content, file_name, encoding)
    note = (
        f"{file_name} is not UTF-8 and was read as Western European (cp1252). "
        "If its names look wrong, set encoding."
    )
    separator, split = _split(text, file_name, budget)
    rows = [(number, cells) for number, row in split if (cells := _trimmed(row))]
    lengths = {number: len(row) for number, row in split}
    encodings = fitting_encodings(content) if UNREADABLE in text else ""
    return [Grid(file_name, rows, separator, budget, "", (note,) * assumed, lengths, encodings)]


def _split(text: str, file_name: str, budget: Budget) -> tuple[str, list[tuple[int, list[str]]]]:
    declared = re.match(r'"?sep=([^\n"])"?[^\n]*', text, re.IGNORECASE)
    if declared:
        text = text[declared.end() :]
    try:
        separator = declared[1] if declared else _separator_of(text)
        if separator == SPACES:
            cells = sum(1 for _ in islice(_WORD.finditer(text), MAX_TABLE_CELLS))
        else:
            cells = text.count(separator)
        budget.spend(file_name, cells=cells + text.count("\n") + 1)
        return separator, [(number, row) for number, row in _rows(text, separator) if any(row)]
    except csv.Error:
        raise InputError(
            f"{file_name} is not a table: it has a very long cell, or a quote that is never closed."
        ) from None


def _rows(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    lines = io.StringIO(text)
    if separator == SPACES:
        for number, line in enumerate(lines, 1):
            yield number, [quoted or word for quoted, word in _WORD.findall(line.rstrip("\n"))]
        return
    # A comment may hold a lone quote, which would swallow the lines below it.
    uncommented = (line.replace('"', "") if line.startswith("#") else line for line in lines)
    reader = csv.reader(uncommented, delimiter=separator, skipinitialspace=True)
    start = 1
    for row in reader:
        if any(cell.count("\n") > 5 and separator in cell for cell in row):
            raise csv.Error
        yield start, row
        start = reader.line_num + 1


def _trimmed(row: list[str]) -> list[str]:
    cells = [tidy(cell[:_LONGEST_CELL]) for cell in row]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _separator_of(text: str) -> str:
    """The separator that leaves numbers standing alone in the most lines."""
    lines = [line[:5000] for line in text[:500_000].split("\n") if line.strip()][:_SAMPLE_LINES]
    splits = {
        separator: [
            [cell.strip() for cell in row]
            for line in lines
            if len(row := next(csv.reader([line], delimiter=separator, skipinitialspace=True))) > 1
        ]
        for separator in _SEPARATORS
    }
    with_numbers = {
        separator: sum(any(map(is_number, row)) for row in rows)
        for separator, rows in splits.items()
    }
    spaced = sum(_is_several_numbers(line) for line in lines)
    scores = with_numbers
    if not any(with_numbers.values()) and not spaced:
        scores = {separator: len(rows) for separator, rows in splits.items()}
    best = max(scores.values())
    separator = next(separator for separator in _SEPARATORS if scores[separator] >= 0.7 * best)
    run_together = sum(any(map(_is_several_numbers, row)) for row in splits[separator])
    if not best or 2 * best < spaced or (spaced and 2 * run_together >= best):
        return SPACES
    return separator


def _is_several_numbers(text: str) -> bool:
    words = text.split()
    return (
        len(words) > 1
        and not is_number(text)
        and all(is_number(word) or is_missing(word) for word in words)
    )


def _workbook_grids(content: bytes, file_name: str, budget: Budget) -> list[Grid]:
    from openpyxl import load_workbook

    try:
        _weigh_workbook(content, file_name, budget)
        book = load_workbook(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)
        if len(book.worksheets) > MAX_SHEETS:
            raise InputError(f"{file_name} is over the limit of {MAX_SHEETS} sheets.")
        return list(_sheets(book, file_name, budget))
    except InputError:
        raise
    except Exception:  # openpyxl lets out whatever its zip and XML parsers raise
        raise InputError(f"{file_name} is not an Excel workbook (.xlsx), or is damaged.") from None


def _weigh_workbook(content: bytes, file_name: str, budget: Budget) -> None:
    """Count its XML elements, about two to a cell, before any parser builds them."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        budget.spend(file_name, unpacked=sum(part.file_size for part in archive.infolist()))
        for part in archive.infolist():
            if part.compress_type not in BOUNDED_COMPRESSION:
                raise zipfile.BadZipFile
            with archive.open(part) as packed:
                while chunk := packed.read(1_000_000):
                    budget.spend(file_name, cells=(chunk.count(b"<") - chunk.count(b"</")) // 2)


def _sheets(book: Any, file_name: str, budget: Budget) -> Iterator[Grid]:
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # some programs write a wrong size, which would cut the table
        rows = []
        for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
            budget.spend(file_name, cells=max(1, values.count(None)))  # blanks are not in the XML
            if row := _trimmed(["" if value is None else str(value) for value in values]):
                rows.append((number, row))
        yield Grid(f"{file_name}, sheet '{sheet.title}'", rows, WORKBOOK, budget, sheet.title)


def _old_workbook_grids(content: bytes, file_name: str, budget: Budget) -> list[Grid]:
    import xlrd

    try:
        _check_chains(xlrd.compdoc.CompDoc(content, logfile=io.StringIO()))
        book = xlrd.open_workbook(
            file_contents=content, logfile=io.StringIO(), on_demand=True, ragged_rows=True
        )
        if book.nsheets > MAX_SHEETS:
            raise InputError(f"{file_name} is over the limit of {MAX_SHEETS} sheets.")
        return [_old_sheet(book.sheet_by_index(i), file_name, budget) for i in range(book.nsheets)]
    except InputError:
        raise
    except Exception:  # xlrd lets out many kinds of error
        raise InputError(
            f"{file_name} is damaged, protected by a password, or not a workbook. "
            "Save it as .xlsx, without a password."
        ) from None


def _check_chains(document: Any) -> None:
    """xlrd follows a ring of short sectors for ever."""
    for entry in document.dirlist:
        if (
            entry.name.lower() in ("workbook", "book")
            and entry.tot_size < document.min_size_std_stream
        ):
            sector, seen = entry.first_SID, set()
            while sector >= 0:
                if sector in seen:
                    raise ValueError(sector)
                seen.add(sector)
                sector = document.SSAT[sector]


def _old_sheet(sheet: Any, file_name: str, budget: Budget) -> Grid:
    import xlrd

    def text(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_ERROR:  # its value is a code, which would pass for a number
            return str(xlrd.error_text_from_code[cell.value])
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return str(bool(cell.value))
        if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < 1e6:
            return str(xlrd.xldate_as_datetime(cell.value, sheet.book.datemode))
        return str(cell.value).removesuffix(".0" * (cell.ctype == xlrd.XL_CELL_NUMBER))

    budget.spend(file_name, cells=sum(map(sheet.row_len, range(sheet.nrows))) + sheet.nrows)
    rows = [
        (number, row)
        for number, cells in enumerate(sheet.get_rows(), 1)
        if (row := _trimmed(list(map(text, cells))))
    ]
    return Grid(f"{file_name}, sheet '{sheet.name}'", rows, WORKBOOK, budget, sheet.name)
