"""The report's HTML. Every piece of text is escaped here."""

import base64
import hashlib
import json
from collections.abc import Iterable, Sequence
from html import escape
from pathlib import Path
from typing import Any

from plotly.offline import get_plotlyjs

from components.figures.style import Figure

_STYLE = Path(__file__).with_name("report.css")
_SCRIPT = Path(__file__).with_name("report.js")
_MARKS = {"within": "✓", "over": "✕", "too-close": "≈"}


def document(title: str, body: Sequence[str], charts: Sequence[Figure]) -> str:
    """A whole page, whose security policy forbids any request. `charts` fill the figure frames."""
    # Text inside a script element ends at the first "</script", whatever quotes it is in.
    figures = json.dumps(charts, allow_nan=False).replace("<", "\\u003c")
    scripts = [get_plotlyjs(), _SCRIPT.read_text(encoding="utf-8")]
    hashes = " ".join(f"'sha256-{_base64(hashlib.sha256(s.encode()).digest())}'" for s in scripts)
    policy = f"default-src 'none'; style-src 'unsafe-inline'; img-src data:; script-src {hashes}"
    return "\n".join(
        [
            '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f'<meta http-equiv="Content-Security-Policy" content="{policy}">',
            '<link rel="icon" href="data:,">',
            tag("title", title),
            f"<style>{_STYLE.read_text(encoding='utf-8')}</style></head><body><main>",
            *body,
            f'</main><script type="application/json" id="figures">{figures}</script>',
            *(f"<script>{script}</script>" for script in scripts),
            "</body></html>\n",
        ]
    )


def figure_frame(title: str, meaning: str) -> str:
    chart = f'<div class="chart" role="img" aria-label="{escape(title)}"></div>'
    return f"<figure>{_caption('figcaption', title, meaning)}{chart}</figure>"


def folded_file(summary: str, file_name: str, text: str) -> str:
    """A text file to read or save."""
    address = f"data:text/plain;charset=utf-8;base64,{_base64(text.encode())}"
    link = f'<a download="{escape(file_name)}" href="{address}">Save {escape(file_name)}</a>'
    return f"<details>{tag('summary', summary)}{link}{tag('pre', text, 'file')}</details>"


def tag(name: str, text: str, style: str = "") -> str:
    attribute = f' class="{style}"' if style else ""
    return f"<{name}{attribute}>{escape(text)}</{name}>"


def _caption(name: str, title: str, meaning: str) -> str:
    return f"<{name}>{tag('strong', title)} {escape(meaning)}</{name}>"


def definitions(pairs: Iterable[tuple[str, str]]) -> str:
    return f"<dl>{''.join(tag('dt', name) + tag('dd', text) for name, text in pairs)}</dl>"


def table(title: str, data: dict[str, Any], meaning: str = "") -> str:
    columns = data["columns"]
    styles = [
        "text" if any(isinstance(value, str) for value in column["values"]) else "number"
        for column in columns
    ]

    def cell(column: dict[str, Any], row: int, style: str) -> str:
        text = escape(column["texts"][row])
        if verdict := column.get("verdicts", {row: None})[row]:
            name, words = verdict
            return f'<td class="{style} {name}" title="{words}">{_MARKS[name]} {text}</td>'
        shade = column.get("shades", {row: 0})[row]
        tint = f' style="background:rgba(86,180,233,{shade / 2:.2f})"' if shade else ""
        return f'<td class="{style}"{tint}>{text}</td>'

    pairs = list(zip(columns, styles, strict=True))
    head = "".join(tag("th", column["label"], style) for column, style in pairs)
    rows = "".join(
        f"<tr>{''.join(cell(column, row, style) for column, style in pairs)}</tr>"
        for row in range(len(columns[0]["texts"]))
    )
    caption = _caption("caption", title, meaning)
    return (
        f'<div class="scroller" tabindex="0"><table>{caption}<thead><tr>{head}</tr></thead>'
        f"<tbody>{rows}</tbody></table></div>"
    )


def _base64(content: bytes) -> str:
    return base64.b64encode(content).decode()
