"""Quick looks at a scenario's size, before a parser or a validator spends seconds on it."""

import re
from typing import Any

from engine.basics.errors import InputError
from engine.basics.limits import MAX_ITEMS

_TEXT_OR_COMMENT = re.compile(
    r""""{3}(?:\\.|[^\\])*?"{3}|'{3}.*?'{3}|"(?:\\.|[^"\\\n])*+"?|'[^'\n]*+'?|#[^\n]*+""", re.DOTALL
)
# Python's TOML parser takes time and memory by the square of a key's parts.
_ENDLESS_KEY = re.compile(r"\.(?:[\w \t-]*+\.){20}")


def check_toml(text: str) -> None:
    bare = _TEXT_OR_COMMENT.sub("", text)
    if _ENDLESS_KEY.search(bare):
        raise InputError("A key has more parts than any setting.")
    if bare.count(",") <= MAX_ITEMS:
        return
    # For each list that is open, its commas so far.
    commas: list[int] = []
    counted = outermost = 0
    for bracket in re.finditer(r"[\[\]]|\Z", bare):
        if commas:
            commas[-1] += bare.count(",", counted, bracket.start())
            if commas[-1] > MAX_ITEMS:
                line = bare[bare.rfind("\n", 0, outermost) + 1 : outermost]
                raise _too_long(line.partition("=")[0].strip())
        counted = bracket.end()
        if bracket.group() == "[":
            outermost = outermost if commas else bracket.start()
            commas.append(0)
        elif commas:
            commas.pop()


def check_table(node: Any, key: str = "", depth: int = 0) -> None:
    if not isinstance(node, dict | list) or depth > 10:
        return
    if len(node) > MAX_ITEMS:
        raise _too_long(key)
    for name, child in node.items() if isinstance(node, dict) else enumerate(node):
        if isinstance(child, dict | list):
            check_table(child, f"{key}.{name}".lstrip("."), depth + 1)


def _too_long(key: str) -> InputError:
    return InputError(
        f"{key[:120] or 'A list or table'} has over {MAX_ITEMS:,} items, which no setting can. "
        "Check its shape."
    )
