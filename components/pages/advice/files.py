"""The data behind the advice page: examples, and users' files packed into the page's settings.

Packed files travel in the link like any other setting, so a reload or a colleague gets the same
sheet, and the server keeps nothing.
"""

import base64
import zlib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from components.pages.advice.spict_panel import SPICT_EXAMPLE
from engine.basics.errors import InputError
from engine.readers.files import File
from engine.readers.limits import megabytes

# Three of these still fit in the address that a browser will hold.
MAX_PACKED_BYTES = 500_000
MAX_FILE_BYTES = 10_000_000
MAX_INDEX_FILES = 10
OWN_DATA = "own"
_FOLDER = Path(__file__).parents[3] / "examples" / "advice"
_TOO_LARGE = "Keep only the columns that are needed, or use the command hcr-explorer advise."

Packed = tuple[str, str]


@dataclass(frozen=True)
class Example:
    label: str
    method: str
    # File names by role: index, catch or lengths.
    files: dict[str, str]
    settings: dict[str, Any] = field(default_factory=dict)
    spict_settings: dict[str, Any] = field(default_factory=dict)

    def read(self, role: str) -> list[File]:
        name = self.files.get(role)
        return [File(name, (_FOLDER / name).read_bytes())] if name else []


EXAMPLES = {
    "flatfish": Example(
        "Example: slow-growing flatfish",
        "rfb",
        {role: f"flatfish-{role}.csv" for role in ("index", "catch", "lengths")},
        {"k": 0.15, "linf": 58},
    ),
    "roundfish": Example(
        "Example: fast-growing roundfish",
        "chr",
        {"index": "roundfish.csv", "lengths": "roundfish-lengths.csv"},
        {"k": 0.38, "linf": 44},
    ),
    "small-pelagic": Example(
        "Example: short-lived pelagic", "one-over-two", {"index": "small-pelagic.csv"}, {"k": 0.9}
    ),
    "long-series": Example(
        "Example: long series for SPiCT",
        "spict",
        {"index": "spict-index.csv", "catch": "spict-catch.csv"},
        spict_settings=SPICT_EXAMPLE,
    ),
}


def pack(files: list[File]) -> list[Packed]:
    packed = []
    for file in files:
        if len(file.content) > MAX_FILE_BYTES:
            limit = megabytes(MAX_FILE_BYTES)
            raise InputError(f"{file.name} is over this page's limit of {limit}. {_TOO_LARGE}")
        packed.append((file.name, base64.urlsafe_b64encode(zlib.compress(file.content)).decode()))
    if sum(len(text) for _, text in packed) > MAX_PACKED_BYTES:
        raise InputError(f"{files[-1].name} is too large to keep in this page's link. {_TOO_LARGE}")
    return packed


def unpack(packed: Packed) -> File:
    name, text = packed
    stream = zlib.decompressobj()
    try:
        content = stream.decompress(base64.urlsafe_b64decode(text), MAX_FILE_BYTES)
    except (ValueError, zlib.error):
        content = b""
    if not stream.eof:
        raise InputError(f"The copy of {name} in this link is damaged. Add the file again.")
    return File(name, content)
