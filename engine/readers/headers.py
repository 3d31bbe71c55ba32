"""Tell a table's header and data from the titles, units and totals around them."""

import re
from itertools import pairwise

from engine.readers.cells import is_missing, is_number, is_year, label_number, plain_name

Row = list[str]
_SAMPLE_ROWS = 200
_UNIT = re.compile(
    r"[(\[].*[)\]]|-|%|t|kg|g|cm|mm|m|h|s|n|yr|units?|tonnes|tons|grams|kilograms|thousands"
    r"|millions|'?000s?|per \w+|\w*/\w+|years",
    re.IGNORECASE,
)
_TOTALS = frozenset({"total", "totals", "grandtotal", "sum", "mean", "average"})


def find_header(rows: list[Row]) -> tuple[int | None, int]:
    """The positions of the header, if there is one, and of the first row of data."""
    sample = rows[:_SAMPLE_ROWS]
    width = max(map(_filled, sample))
    start = next(i for i, row in enumerate(sample) if 2 * _filled(row) >= width + (width < 3))
    if width == 2 and start and len(sample[start - 1]) == len(sample[start]):
        start -= 1  # one heading, beside a year column that has none
    numeric = _numeric_columns(sample[start:])
    header = None
    for position, row in enumerate(sample[start:], start):
        below_names = header is not None and _is_all_names(sample[header], row)
        if _is_run_of_labels(row, sample[position + 1 :], below_names):
            following = sample[position + 1]
            return position, position + 1 + (
                is_units(following) and not any(map(is_number, following))
            )
        if header is None and _is_over_classes(row, sample[position + 1 :]):
            return position, position + 1
        first = next((row[c] for c in numeric if c < len(row) and not is_missing(row[c])), "")
        if is_number(first) or (below_names and any(map(is_number, row))):
            return header, position
        if below_names and is_units(row):
            continue
        if below_names and numeric and not first:
            return header, position
        if header is None or 2 * _filled(row) > _filled(sample[header]):
            header = position
    # Without numbers there is nothing to tell a header by, except that it is the first full row.
    header = next(i for i, row in enumerate(sample) if _filled(row) == width)
    return header, header + 1


def is_units(row: Row) -> bool:
    cells = [cell for cell in row if cell]
    return 2 * sum(bool(_UNIT.fullmatch(cell)) for cell in cells) > len(cells)


def is_footer(row: Row, width: int) -> bool:
    """A total or a remark below the data."""
    words = [cell for cell in row if not is_missing(cell) and not is_number(cell)]
    if len(words) == 1 and plain_name(words[0]) in _TOTALS:
        return True
    lone = _filled(row) == 1 and width > 1
    return lone and bool(words) and label_number(words[0]) is None


def _filled(row: Row) -> int:
    return len(row) - row.count("")


def _numeric_columns(rows: list[Row]) -> list[int]:
    below = rows[1:] or rows
    below = below[len(below) // 2 :]
    columns = []
    for column in range(min(50, max(map(len, below)))):
        cells = [row[column] for row in below if column < len(row) and not is_missing(row[column])]
        if cells and 2 * sum(map(is_number, cells)) >= len(cells):
            columns.append(column)
    return columns


def _is_all_names(header: Row, row: Row) -> bool:
    return _filled(header) >= max(2, _filled(row) - 1) and not any(map(is_number, header))


def _is_over_classes(row: Row, below: list[Row]) -> bool:
    """A name and one year, as in `length,2025`, over classes such as `22-24`."""
    named = len(row) == 2 and not re.search(r"\d", row[0]) and is_year(label_number(row[1]))
    return named and bool(below) and all(re.match(r"\W*\d", line[0]) for line in below[:3])


def _is_run_of_labels(row: Row, below: list[Row], below_names: bool) -> bool:
    """Ages or years across the top, beside a corner cell that may be blank or left out."""
    cells = [cell for cell in row if cell]
    words = [label_number(cell) is None and not is_number(cell) for cell in (cells[0], cells[-1])]
    labels = [label_number(cell) for cell in cells[words[0] : len(cells) - words[1]]]
    numbers = [label for label in labels if label is not None]
    if len(numbers) < max(2, len(labels) - 1) or not below:
        return False
    steps = {later - earlier for earlier, later in pairwise(numbers)}
    years = all(map(is_year, numbers)) and (min(steps) > 0 or max(steps) < 0)
    if not years and steps not in ({1}, {-1}):
        return False
    if below_names:
        return words[0] and label_number(next(filter(None, below[0]))) is not None
    indented = any(below[0][: row.index(cells[0])])
    return any(words) or indented or len(numbers) > 2 or len(below[0]) == len(row) + 1
