"""The one table reader: a text file or an Excel sheet, however it was saved."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from pydantic import field_validator

from engine.basics.arrays import Floats
from engine.basics.errors import InputError, suggest
from engine.basics.lazy import lazy
from engine.basics.parameters import Settings, parameter
from engine.basics.text import UNREADABLE, known_encoding
from engine.readers.cells import Mark, is_missing, label_number, plain_name, readings, shown
from engine.readers.grids import SPACES, WORKBOOK, EmptyTable, Grid, read_grids
from engine.readers.headers import find_header, is_footer, is_units
from engine.readers.limits import MAX_COLUMNS


class Reading(Settings):
    """What settles a file that can be read in two ways."""

    decimal: Literal["auto", "point", "comma"] = parameter(
        "auto",
        "Decimal mark",
        "Needed only where a file leaves it open, as when every number looks like 1,234.",
    )
    encoding: str = parameter(
        "auto",
        "Text encoding",
        "The code page, such as cp1251, of files that are neither Unicode nor Western European.",
        max_length=40,
    )

    @field_validator("encoding")
    @classmethod
    def _known(cls, name: str) -> str:
        return name if name == "auto" else known_encoding(name)


AUTOMATIC = Reading()


@dataclass(frozen=True)
class Table:
    """A header and rows of text cells, all of one length. Rows and columns count from zero."""

    source: str  # the file, and the sheet if there is one, as messages name them
    header: tuple[str, ...]  # all blank if the file has none
    rows: list[list[str]]
    row_numbers: list[int]  # as an editor or Excel shows them
    separator: str
    reading: Reading = AUTOMATIC
    sheet: str = ""
    title: str = ""  # whatever stands above the header
    units: tuple[str, ...] = ()  # the row of units under the header, if there is one
    notes: tuple[str, ...] = ()  # what the user should be told about how it was read
    encodings: str = ""  # those that fit, where some of its letters are unreadable

    def find(self, *names: str) -> int | None:
        """The column with the first of these names, ignoring case, spaces and punctuation."""
        known = [plain_name(heading) for heading in self.header]
        for name in names:
            exact = [i for i, heading in enumerate(self.header) if heading == name]
            found = exact or [i for i, plain in enumerate(known) if plain == plain_name(name)]
            if len(found) > 1:
                raise InputError(f"{self.source} has {len(found)} columns named {shown(name)}.")
            if found:
                return found[0]
        return None

    def column(self, *names: str, setting: str = "") -> int:
        """Like `find`, but a column is needed. `setting` is the key that names another one."""
        found = self.find(*names)
        if found is not None:
            return found
        headings = [heading[:40] for heading in self.header if heading]
        offer = suggest(names[0], headings) if headings else "It has no header row."
        fix = f" Name the column with {setting}." if setting else ""
        raise InputError(f"{self.source} has no column {shown(names[0])}. {offer}{fix}")

    def place(self, row: int, column: int) -> str:
        heading = shown(self.header[column]) if self.header[column] else column + 1
        return f"{self.source}, row {self.row_numbers[row]}, column {heading}"

    def error(self, row: int, column: int, problem: str) -> InputError:
        return InputError(f"{self.place(row, column)}: {problem}")

    def texts(self, column: int) -> list[str]:
        cells = [row[column] for row in self.rows]
        for row, cell in enumerate(cells):
            if UNREADABLE in cell:
                raise self.error(
                    row,
                    column,
                    "the text is in an unknown encoding. Save the file as UTF-8, or set encoding"
                    f"{': ' + self.encodings if self.encodings else ', as in encoding=cp1251'}.",
                )
        return cells

    def numbers(self, column: int, *, negative: bool = True) -> Floats:
        """Finite numbers, with NaN for blank and NA cells. `negative=False` refuses any below 0."""
        options = [readings(row[column]) for row in self.rows]
        marks = {next(iter(option)) for option in options if len(option) == 1}
        values = np.full(len(options), np.nan)
        for row, option in enumerate(options):
            cell = self.rows[row][column]
            if not option:
                if is_missing(cell):
                    continue
                raise self.error(row, column, f"{shown(cell)} is not a number.")
            if len(set(option.values())) == 1:
                value = next(iter(option.values()))
            else:
                value = option[self._decimal_mark(row, column, marks)]
            if not math.isfinite(value) or abs(value) > 1e100:
                raise self.error(row, column, f"{shown(cell)} is too large.")
            if value < 0 and not negative:
                raise self.error(row, column, f"{shown(cell)} is negative.")
            values[row] = value
        return values

    def years(self, column: int) -> list[int]:
        """A whole year in every row. `X2002` and `2002.0` are years too."""
        years = []
        for row, cells in enumerate(self.rows):
            year = label_number(cells[column])
            if year is None:
                value = readings(cells[column]).get("point", math.nan)
                if not (value.is_integer() and 0 <= value <= 9999):
                    raise self.error(row, column, f"{shown(cells[column])} is not a year.")
                year = int(value)
            years.append(year)
        return years

    @lazy
    def _marks(self) -> set[Mark]:
        """The decimal marks of the cells that can be read in one way only."""
        options = (readings(cell) for row in self.rows for cell in row)
        return {next(iter(option)) for option in options if len(option) == 1}

    def _decimal_mark(self, row: int, column: int, in_column: set[Mark]) -> Mark:
        """Settle `1,234` or `1.234` from the numbers around it, or else from the setting."""
        cell, stated = self.rows[row][column], self.reading.decimal
        own: Mark = "comma" if "," in cell else "point"
        if self.separator == WORKBOOK:
            # Excel's own numbers arrive with a point, and say nothing about those typed as text.
            if own == "point" or "comma" in in_column:
                return own
        elif len(in_column) == 1:
            return next(iter(in_column))
        elif stated != own and len(self._marks) == 1:
            return next(iter(self._marks))
        elif own == "point" and self.separator in (",", SPACES) and "comma" not in self._marks:
            return own
        if stated != "auto":
            return stated
        option = readings(cell)
        raise self.error(
            row,
            column,
            f"{shown(cell)} could be {option['point']:g} or {option['comma']:g}. "
            "Set decimal=point for the first or decimal=comma for the second.",
        )


def read_table(content: bytes, file_name: str, reading: Reading = AUTOMATIC) -> Table:
    """The table in a text file, or in a workbook that has one sheet with data."""
    tables = read_tables(content, file_name, reading)
    if len(tables) > 1:
        sheets = ", ".join(shown(table.sheet) for table in tables[:10])
        raise InputError(f"{file_name} has several sheets ({sheets}). Save the one to read alone.")
    return tables[0]


def read_tables(content: bytes, file_name: str, reading: Reading = AUTOMATIC) -> list[Table]:
    """The table in a text file, or one for each sheet that holds data. There is at least one."""
    tables, problems = [], []
    for grid in read_grids(content, file_name, reading.encoding):
        try:
            tables.append(table_from(grid, reading))
        except InputError as problem:
            problems.append(problem)
    if not tables:
        raise problems[0] if problems else InputError(f"{file_name} is empty.")
    return tables


def table_from(grid: Grid, reading: Reading = AUTOMATIC, header_first: bool = False) -> Table:
    """Find the header and the data among a grid's rows."""
    remarks = [" ".join(row) for _, row in grid.rows if _is_remark(row)]
    numbered = [(number, row) for number, row in grid.rows if not _is_remark(row)]
    if not numbered:
        raise EmptyTable(f"{grid.source} is empty.")
    rows = [row for _, row in numbered]
    if max(map(len, rows)) > MAX_COLUMNS:
        raise InputError(f"{grid.source} is over the limit of {MAX_COLUMNS:,} columns.")
    at, start = (0, 1) if header_first else _header_and_start(rows, grid.separator)
    start += header_first and len(rows) > 2 and is_units(rows[1])
    header = [] if at is None else rows[at]
    end, notes = len(rows), grid.notes
    while end > start and is_footer(rows[end - 1], len(header or rows[start])):
        end -= 1
        notes += (f"{grid.source}, row {numbered[end][0]}: left out as a total or a remark.",)
    body = numbered[start:end]
    if not body:
        raise EmptyTable(f"{grid.source} has no rows of data.")
    if at is not None:
        header = _with_nameless_end(numbered[at], body, grid)
    header = _fitted_header(header, body, grid)
    width = len(header)
    # Padding shares one blank string, so it costs a tenth of a cell.
    grid.budget.spend(grid.source, cells=sum(width - len(row) for _, row in body) // 10)
    margin = min(next(i for i, cell in enumerate(row) if cell) for row in rows[at or start : end])
    margin *= not any(header[:margin])

    def padded(row: list[str]) -> list[str]:
        return (row + [""] * (width - len(row)))[margin:width]

    has_units = at is not None and start > at + 1 and is_units(rows[at + 1])
    above = rows[: start if at is None else at]
    return Table(
        source=grid.source,
        header=tuple(padded(header)),
        rows=[padded(row) for _, row in body],
        row_numbers=[number for number, _ in body],
        separator=grid.separator,
        reading=reading,
        sheet=grid.sheet,
        title=" ".join(remarks + [cell for row in above for cell in row if cell])[:2000],
        units=tuple(padded(rows[start - 1])) if has_units else (),
        notes=notes[:5],
        encodings=grid.encodings,
    )


def _is_remark(row: list[str]) -> bool:
    return row[0].startswith("```") or (row[0].startswith("# ") and len(row[0]) > 2) or row == ["#"]


def _header_and_start(rows: list[list[str]], separator: str) -> tuple[int | None, int]:
    skipped = 0
    if separator == SPACES:
        # Spaces split a title into words too, so only its length tells it from a header.
        lengths = [len(row) for row in rows[:200]]
        usual = max(reversed(lengths), key=lengths.count)
        skipped = next(i for i, length in enumerate(lengths) if usual - 1 <= length <= usual)
    at, start = find_header(rows[skipped:])
    return None if at is None else at + skipped, start + skipped


def _with_nameless_end(
    header: tuple[int, list[str]], body: list[tuple[int, list[str]]], grid: Grid
) -> list[str]:
    """Columns of jottings to the right count when the header's line reaches as far as they do."""
    number, names = header
    longer = [(grid.lengths.get(n, 0), len(row)) for n, row in body if len(row) > len(names)]
    if longer and all(length <= grid.lengths.get(number, 0) for length, _ in longer):
        return names + [""] * (max(used for _, used in longer) - len(names))
    return names


def _fitted_header(header: list[str], body: list[tuple[int, list[str]]], grid: Grid) -> list[str]:
    """The header, as long as the rows. A row that cannot be lined up with it is refused."""
    longest = max(len(row) for _, row in body)
    if not header:
        header = [""] * longest
    elif longest == len(header) + 1 and header[0]:
        # R leaves out the heading of its row names.
        nameless_rows = grid.separator != "," or label_number(header[0]) is not None
        if nameless_rows and 2 * sum(len(row) == longest for _, row in body) > len(body):
            header = ["", *header]
    for number, row in body:
        if len(row) > len(header) or (len(row) < len(header) and grid.separator == SPACES):
            raise InputError(
                f"{grid.source}, row {number}: it has {len(row)} cells where the table has "
                f"{len(header)} columns. Check its separators, and write NA for a missing value."
            )
    return header
