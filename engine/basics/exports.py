"""Tables as CSV and Excel files in which text stays text."""

import io
import re
from collections.abc import Mapping
from typing import Any

import pandas as pd

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_PLAIN_NUMBER = re.compile(r"[+-]?[\d.,]+([eE][+-]?\d+)?\s?%?")
_NOT_IN_EXCEL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f]")
_NOT_IN_SHEET_NAME = re.compile(r"[\\/*?:\[\]'\x00-\x1f]")


def _inert(value: Any) -> Any:
    """A leading apostrophe stops a spreadsheet from running text as a formula."""
    if isinstance(value, str) and _FORMULA.match(value) and not _PLAIN_NUMBER.fullmatch(value):
        return f"'{value}"
    return value


def to_csv(table: pd.DataFrame) -> str:
    """At full precision."""
    safe = table.astype(object).map(_inert).rename(columns=_inert)
    return str(safe.to_csv(index=False, lineterminator="\n"))


def to_excel(sheets: Mapping[str, pd.DataFrame]) -> bytes:
    """A workbook with one sheet for each table."""
    from openpyxl import Workbook

    book = Workbook()
    book.remove(book.active)
    for name, table in sheets.items():
        sheet = book.create_sheet(_NOT_IN_SHEET_NAME.sub(" ", name)[:29].strip() or "Table")
        sheet.freeze_panes = "A2"
        for row, values in enumerate([table.columns, *table.itertuples(index=False)], start=1):
            for column, value in enumerate(values, start=1):
                if isinstance(value, str):
                    sheet.cell(row, column, _NOT_IN_EXCEL.sub("", value)).data_type = "s"
                elif not pd.isna(value):
                    sheet.cell(row, column, value)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()
