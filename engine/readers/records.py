"""Tables of named values: reference points, or the parameters of one stock in each row."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from engine.basics.errors import InputError
from engine.basics.limits import MAX_STOCKS
from engine.readers.cells import is_missing, is_number, plain_name, shown
from engine.readers.columns import TONNES, UNCLEAR, bare_name, column_unit, unit_in
from engine.readers.grids import Grid
from engine.readers.tables import Reading, Table, table_from

# Each key, and the headings that mean it. The first heading that a table has is the one used.
_HEADINGS = {
    "name": "stock name species stockname fishstock stockkeylabel",
    "blim": "blim",
    "btrigger": "btrigger msybtrigger btrig bpa",
    "fmsy": "fmsy",
    "ftarget": "ftarget",
    "flower": "flower fmsylower fmsylow",
    "fupper": "fupper fmsyupper fmsyupp",
    "first_tac": "firsttac",
    "price": "price",
    "minfbar": "minfbar fbarmin",
    "maxfbar": "maxfbar fbarmax",
    "fbar_ages": "fbarages fbarrange",
    "m": "m naturalmortality",
    "weight_unit": "weightunit",
    "number_unit": "numberunit",
    "last_year": "lastyear",
    "linf": "linf linfinity",
    "k": "k carryingcapacity",
    "t0": "t0",
    "l50": "l50 lmat",
    "lc": "lc",
    "steepness": "steepness",
    "depletion": "depletion",
    "recent_catch": "recentcatch",
    "past_fishing": "pastfishing",
    "recruitment_sigma": "recruitmentsigma",
    "blim_share": "blimshare",
    "r": "r",
    "shape": "shape",
    "start_share": "startshare",
    "process_error": "processerror",
    "catchability": "catchability q",
}
_KEY_OF = {heading: key for key, headings in _HEADINGS.items() for heading in headings.split()}
_TEXT = ("name", "weight_unit", "number_unit", "past_fishing")
_NOT_NEEDED = frozenset(
    {"flim", "fpa", "fmgt", "bmgt", "fp05"}
    | {"meaning", "note", "notes", "comment", "source", "unit", "units"}
)
_POINTS = ("blim", "btrigger", "fmsy", "flower", "fupper")
_MASSES = ("blim", "btrigger", "first_tac", "recent_catch", "k")
_LENGTHS = ("linf", "l50", "lc")
_SCANNED_ROWS = 200


@dataclass(frozen=True)
class Record:
    """The values given for one stock. `name` is blank if the table names none."""

    source: str
    name: str
    values: dict[str, Any]
    unknown: tuple[str, ...]  # headings that mean nothing here
    problem: str = ""  # a blank where its stock needs a value

    @property
    def defines_a_stock(self) -> bool:
        """Whether it has a life history or a production curve, which need no assessment."""
        return "linf" in self.values or "r" in self.values or bool(self.problem)


def reference_points(numbers: Mapping[str, float]) -> dict[str, float]:
    """Those among some named numbers, by key."""
    bare = {_bare(name): value for name, value in numbers.items() if 0 < value < 1e30}
    named = {key: [name for name in _HEADINGS[key].split() if name in bare] for key in _POINTS}
    return {key: bare[names[0]] for key, names in named.items() if names}


def _bare(heading: str) -> str:
    text = re.sub(r"[(\[].*", "", heading[:100].replace("∞", "inf"))
    return plain_name(text) if plain_name(text) in _KEY_OF else bare_name(text)


def records_table(grid: Grid, reading: Reading, twice: bool = False) -> tuple[Table, bool] | None:
    """The grid with its keys as the header, if it has any, and whether it was turned to get so."""
    rows = grid.rows[:_SCANNED_ROWS]
    keys = [[_KEY_OF.get(_bare(cell)) for cell in row[:100]] for _, row in rows]
    if not {key for row in keys for key in row} - {None, "name"}:
        return None
    for at, (_, row) in enumerate(rows):
        named = set(keys[at]) - {None}
        if (len(named) > 1 or len(row) == len(named)) and not any(map(is_number, row)):
            return table_from(replace(grid, rows=grid.rows[at:]), reading, header_first=True), False
    # Otherwise the keys run down a column, with their values in the next.
    side = min(i for row in keys for i, key in enumerate(row) if key not in (None, "name"))
    first = next(i for i, row in enumerate(keys) if row[side : side + 1] not in ([], [None]))
    lines = [[*row[side:], "", ""] for _, row in rows[first:] if row[side + 1 :]]
    if not lines:
        mirrored = [(number, row[::-1]) for number, row in rows if len(row) == side + 1]
        return (
            records_table(replace(grid, rows=mirrored), reading, True)
            if side == 1 and not twice
            else None
        )
    header = tuple(line[0] for line in lines)
    # A list or a decimal comma that was typed without quotes spills into the next cell.
    headed = len(rows[first - 1][1]) - side if first else 2
    spilled = [
        grid.separator == ","
        and len(line) - 2 > max(2, headed)
        and all(map(str.isdigit, line[1:3]))
        for line in lines
    ]
    cells = [",".join(line[1 : 2 + spill]) for line, spill in zip(lines, spilled, strict=True)]
    notes = grid.notes
    if any(is_number(line[2 + spill]) for line, spill in zip(lines, spilled, strict=True)):
        notes += (f"{grid.source} has several columns of values; the first is used.",)
    units = tuple(line[2] if len(line[2]) <= 20 else "" for line in lines)
    title = " ".join(rows[first - 1][1][side + 1 : side + 2]) if first else ""
    table = Table(
        grid.source, header, [cells], [0], grid.separator, reading, "", title, units, notes
    )
    return replace(table, encodings=grid.encodings), True


def is_plain_list(grid: Grid, table: Table, turned: bool) -> bool:
    """Whether its content alone shows that it states values for stocks."""
    keys = {_KEY_OF.get(_bare(heading)) for heading in table.header}
    if not keys & {"blim", "btrigger", "fmsy", "linf"} and not {"r", "k"} <= keys:
        return False
    if turned:
        return all(sum(bool(c) and not unit_in(c) for c in row[1:]) <= 1 for _, row in grid.rows)
    return len(table.rows) == 1 or "name" in keys


def read_records(table: Table, turned: bool) -> list[Record]:
    if len(table.rows) > MAX_STOCKS:
        raise InputError(f"{table.source} has more than the limit of {MAX_STOCKS} stocks.")
    bare = [_bare(heading) for heading in table.header]
    columns: dict[str, list[Any]] = {}
    for key, headings in _HEADINGS.items():
        heading = next((heading for heading in headings.split() if heading in bare), None)
        if heading is None:
            continue
        if bare.count(heading) > 1:
            raise InputError(f"{table.source} gives {key} twice.")
        try:
            columns[key] = _values(table, bare.index(heading), key)
        except InputError as error:
            message = str(error)
            raise InputError(message.replace("row 0, column ", "") if turned else message) from None
    unknown = tuple(
        heading
        for heading, plain in zip(table.header, bare, strict=True)
        if plain and plain not in _KEY_OF and plain not in _NOT_NEEDED
    )
    records = []
    for row in range(len(table.rows)):
        values = {key: cells[row] for key, cells in columns.items() if cells[row] is not None}
        if "minfbar" in values or "maxfbar" in values:
            values["fbar_ages"] = (values.pop("minfbar", None), values.pop("maxfbar", None))
        problem = _blank_in(table, row, bare, columns, turned)
        records.append(Record(table.source, values.pop("name", ""), values, unknown, problem))
    if len(records) > 1 and not all(record.name for record in records):
        raise InputError(f"{table.source} has several rows, so each needs a name under 'stock'.")
    return records


def _blank_in(
    table: Table, row: int, bare: list[str], columns: dict[str, list[Any]], turned: bool
) -> str:
    """In a table of species or life histories, a row without its two main values is no stock."""
    kinds = [key for key in ("linf", "r") if key in columns and "k" in columns]
    given = [key for key in kinds if columns[key][row] is not None]
    blank = [key for key in (*(given or kinds)[:1], "k") if kinds and columns[key][row] is None]
    if not blank:
        return ""
    column = next(c for c, name in enumerate(bare) if _KEY_OF.get(name) == blank[0])
    place = f"{table.source}, {shown(table.header[column])}" if turned else table.place(row, column)
    return f"{place} is blank."


def _scale(table: Table, column: int, key: str) -> float:
    """What turns the column's unit into tonnes or centimetres."""
    unit = column_unit(table, column) or ("" if key == "k" else unit_in(table.title))
    if not unit and key != "k" and (beside := table.find("unit", "units")) is not None:
        units = {unit_in(row[beside]) for row in table.rows}
        unit = units.pop() if len(units) == 1 else UNCLEAR if units - {"", "t"} else ""
    if key in _MASSES and unit == UNCLEAR:
        raise InputError(
            f"{table.source}: the unit of {shown(table.header[column])} is unclear. Write t or kt."
        )
    if key in _MASSES:
        return TONNES.get(unit) or (1e3 if unit == "thousands" else 1.0)
    return 0.1 if key in _LENGTHS and unit == "mm" else 1.0


def _values(table: Table, column: int, key: str) -> list[Any]:
    if key in _TEXT:
        return [None if is_missing(cell) else cell for cell in table.texts(column)]
    if key == "fbar_ages":
        return [_age_range(table, row, column) for row in range(len(table.rows))]
    values = table.numbers(column) * _scale(table, column, key)
    return [None if value != value else float(value) for value in values]


def _age_range(table: Table, row: int, column: int) -> tuple[int, int] | None:
    cell = table.rows[row][column]
    match = re.fullmatch(r"(\d{1,3}) ?(?:[-–,;: ]|to) ?(\d{1,3})", cell)
    if not match and not is_missing(cell):
        raise table.error(row, column, f"{shown(cell)} is not a range of ages such as '3 to 6'.")
    return (int(match[1]), int(match[2])) if match else None
