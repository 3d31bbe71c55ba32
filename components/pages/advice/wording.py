"""The engine's messages name keys and flags. On the page they name the controls instead."""

import re
from collections.abc import Iterable

from dash import html

from components.panels import warning
from engine.advice.settings import RuleSettings
from engine.advice.spict import SpictSettings
from engine.readers.tables import Reading

_LABELS = {
    key: str(field.title)
    for settings in (SpictSettings, RuleSettings, Reading)
    for key, field in settings.model_fields.items()
}
_METHODS = {"chr-short-lived": "the short-lived chr rule", "one-over-two": "the 1-over-2 rule"}
# Other keys without an underscore, such as `checks`, are plain words too.
_NO_WORDS = ("linf", "lc", "itrigger", "iloss")
_PARTS = re.compile(
    # What is quoted is the user's own text, and so is the name of a file.
    r"(?<!\w)'[^']*'|\S+\.[a-z]{3,4}\b"
    r"|(?P<flag> \(--\w+\))"
    rf"|(?P<method>{'|'.join(_METHODS)})"
    r"|(?P<verb>\b[Ss]et )?\b(?P<key>[a-z_]+)(?:\.\d+)?\b(?:=(?P<value>[\w-]+(?:\.\d+)?))?"
)
CHOICE_LABELS = {
    "year_basis": {"ices": "As ICES: last catch + 2", "first-free": "First year after the data"},
    "catch_unit": {
        "t": "Tonnes",
        "kg": "Kilograms",
        "kt": "Thousand tonnes",
        "Mt": "Million tonnes",
        "lb": "Pounds",
        "klb": "Thousand pounds",
        "Mlb": "Million pounds",
    },
}


def in_page_words(text: str) -> str:
    """`Set previous_advice` as `Set “Previous advice”`."""

    def swap(part: re.Match[str]) -> str:
        key, value, verb = part["key"], part["value"], part["verb"] or ""
        if part["flag"]:
            return ""
        if part["method"]:
            name = _METHODS[part["method"]]
            return name if part.start() else name[0].upper() + name[1:]
        leads = part.start() == 0 and text[part.end() :].startswith(":")
        if key not in _LABELS or not ("_" in key or key in _NO_WORDS or value or leads):
            return part.group()
        setting = f" {'to' if verb else 'set to'} {value_label(key, value)}" if value else ""
        return f"{verb}“{_LABELS[key]}”{setting}"

    return _PARTS.sub(swap, text)


def cautions(texts: Iterable[str]) -> list[html.P]:
    return [warning(in_page_words(text)) for text in texts if text]


def value_label(key: str, value: str) -> str:
    """As a list of choices shows it."""
    labels = CHOICE_LABELS.get(key, {"true": "on"})
    return labels.get(value) or value.replace("-", " ").capitalize()
