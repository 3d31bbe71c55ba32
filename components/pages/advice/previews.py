"""A glimpse of each table, beside the pickers that say which column holds what."""

from collections.abc import Collection
from typing import Any

from dash import html

from components.controls import chooser, inline_controls
from components.page import OPTION, Item, View
from components.pages.advice.options import RULE
from components.pages.advice.wording import in_page_words, value_label
from components.panels import warning
from engine.advice.series import JOINED, StockData
from engine.readers.columns import Question, is_filled
from engine.readers.tables import Table

_FIRST_ROWS, _LAST_ROWS, _COLUMNS, _CHOICES = 3, 3, 40, 200


def question_panel(view: View, question: Question) -> html.Div:
    choices = {"": "Choose…"} | {c: _answer_label(question, c) for c in question.choices[:_CHOICES]}
    picker = chooser(view, OPTION + RULE + question.key, "", choices)
    text = f"No advice yet. {question.doubt} {question.advice}"
    parts = [warning(in_page_words(text)), _beside(question.table, [picker], question.choices)]
    return html.Div(parts, id="advice-question", className="stack")


def _answer_label(question: Question, choice: str) -> str:
    if question.key in ("catch_unit", "harvest_rate_basis") or choice == JOINED:
        return value_label(question.key, choice)
    return _sum_label(question.table, choice)


def _sum_label(table: Table | None, choice: str) -> str:
    return choice if table and choice in table.header else choice.replace(",", " + ")


def columns_read(view: View, data: StockData, offered: Collection[str]) -> list[html.Div]:
    """Each table with the columns in use marked, and a picker for each of the `offered` keys."""
    roles = [(table, "index_column") for table in data.index_tables]
    roles += [
        (data.catch_table, key) for key in ("catch_column", "advice_column") if data.catch_table
    ]
    lengths = [key for key in ("length_column", "numbers_column") if key in data.read]
    roles += [(data.length_table, key) for key in lengths if data.length_table]
    panels = []
    for table in {id(table): table for table, _ in roles}.values():
        keys = [key for other, key in roles if other is table and key in offered]
        used = [heading for key in keys for heading in data.read.get(key, ())]
        # One setting names the columns of all index files, so it has no picker beside one.
        shared = "index_column" if len(data.index_tables) > 1 else ""
        pickers = [_picker(view, table, key, data) for key in keys if key != shared]
        panels.append(_beside(table, pickers, used))
    return panels


def _picker(view: View, table: Table, key: str, data: StockData) -> Item:
    chosen = ",".join(data.read.get(key, ()))
    names = [
        name for at, name in enumerate(table.header[:_CHOICES]) if name and is_filled(table, at)
    ]
    choices = {name: _sum_label(table, name) or "None read" for name in (chosen, *names)}
    return chooser(view, OPTION + RULE + key, chosen, choices)


def _beside(table: Table | None, pickers: list[Item], marked: Collection[str]) -> html.Div:
    parts: list[Any] = [inline_controls(*pickers)]
    if table:
        parts.append(html.Div(_preview(table, marked), className="advice-glimpse", tabIndex="0"))
    return html.Div(parts, className="advice-preview")


def _preview(table: Table, marked: Collection[str]) -> html.Table:
    header, rows = table.header[:_COLUMNS], table.rows
    if len(rows) > _FIRST_ROWS + _LAST_ROWS + 1:
        rows = [*rows[:_FIRST_ROWS], ["⋮"] * len(header), *rows[-_LAST_ROWS:]]
    styles = ["marked" if heading and heading in marked else "" for heading in header]

    def line(cell: Any, texts: Any) -> html.Tr:
        pairs = zip(texts, styles, strict=False)
        return html.Tr([cell(text[:40], className=style) for text, style in pairs])

    body = html.Tbody([line(html.Td, row) for row in rows])
    return html.Table([html.Caption(table.source), html.Thead(line(html.Th, header)), body])
