"""Which column of a table holds what. Where two could be meant, the user is asked."""

import re
from collections.abc import Callable, Iterable

from engine.basics.errors import InputError
from engine.readers.cells import is_missing, is_year, label_number, plain_name, readings, shown
from engine.readers.tables import Table

Test = Callable[[str], bool]
_YEAR_NAMES = ("years", "yr", "jahr", "ano", "annee", "jaar", "ar", "aar", "anno")


def bare_name(heading: str) -> str:
    """A heading without its unit in brackets, its case or its punctuation."""
    return plain_name(re.sub(r"\(.*\)|\[.*\]", "", heading))


def one_of(*names: str) -> Test:
    return lambda name: name in names


def containing(*words: str, but: tuple[str, ...] = ()) -> Test:
    return lambda name: all(w in name for w in words) and not any(w in name for w in but)


def headings(table: Table, columns: list[int] | None = None) -> str:
    chosen = range(len(table.header)) if columns is None else columns
    names = [shown(table.header[column]) for column in chosen if table.header[column]]
    return ", ".join(names[:20]) + (", ..." if len(names) > 20 else "")


def named_columns(table: Table, text: str, key: str) -> list[int]:
    """The columns that a setting names: `A`, `A,B`, or `A:D` for those two and all between."""
    whole = _exactly(table, text)
    if whole is not None:
        return [whole]
    columns: list[int] = []
    for part in map(str.strip, text.split(",")):
        ends = [end.strip() for end in re.split(r":|\.\.|[-–]", part)]
        found = [_exactly(table, end) for end in ends]
        if len(found) == 2 and found[0] is not None and found[1] is not None:
            columns += range(min(found[0], found[1]), max(found[0], found[1]) + 1)
        else:
            columns.append(table.column(part or text, setting=key))
    if len(set(columns)) < len(columns):
        raise InputError(f"{key} names a column twice.")
    return columns


def _exactly(table: Table, name: str) -> int | None:
    """Ignoring punctuation here would read the run `2:8` as the column `28`."""
    matches = [i for i, heading in enumerate(table.header) if heading.lower() == name.lower()]
    if len(matches) == 1 and name:
        return matches[0]
    return table.find(name) if name.isalnum() else None


def not_found(table: Table, what: str, key: str) -> InputError:
    if not any(table.header):
        return InputError(f"{table.source} needs a header row that names the column of {what}.")
    empty = headings(table, [c for c in range(len(table.header)) if not is_filled(table, c)])
    fix = f"There are no values in {empty}." if empty else ""
    return InputError(
        f"{table.source}: it is not clear which column holds the {what}. "
        f"Set {key} to one of {headings(table)}. {fix}".strip()
    )


def guessed_column(table: Table, key: str, *tests: Test) -> int | None:
    """The column whose name passes the first test that any name passes."""
    names = [bare_name(heading) for heading in table.header]
    for test in tests:
        found = [i for i, name in enumerate(names) if test(name) and is_filled(table, i)]
        if len(found) > 1:
            raise InputError(
                f"{table.source} has several columns that could be meant "
                f"({headings(table, found)}). Name one with {key}."
            )
        if found:
            return found[0]
    return None


def is_filled(table: Table, column: int) -> bool:
    return any(not is_missing(row[column]) for row in table.rows)


def other_columns(table: Table, taken: int) -> list[int]:
    """The columns that hold data, leaving out this one and R's nameless row numbers."""
    return [
        column
        for column, heading in enumerate(table.header)
        if column != taken and (heading or column > taken) and is_filled(table, column)
    ]


def year_column(table: Table, name: str = "", among: Iterable[int] = (0,)) -> int | None:
    """The column of this name or one that means year, or else the first `among` to hold years."""
    found = table.find(*filter(None, (name, "year")))
    if found is None:
        found = guessed_column(table, "year_column", one_of("year"), one_of(*_YEAR_NAMES))
    if found is not None:
        return found
    # "Time" may as well be a duration or a part of the year, so its values must show what it is.
    times = [column for column, heading in enumerate(table.header) if bare_name(heading) == "time"]
    return next((column for column in (*times, *among) if _holds_years(table, column)), None)


def _holds_years(table: Table, column: int) -> bool:
    return 2 * sum(is_year(year_in(row[column])) for row in table.rows) > len(table.rows)


def year_in(cell: str) -> float | None:
    """A year, whole or decimal. `2020,500` is no thousands: only one reading is ever a year."""
    whole = label_number(cell)
    if whole is not None:
        return whole
    return next((value for value in readings(cell).values() if is_year(value)), None)
