"""A workshop as a file, and its shortlist as a piece of a link. Both carry a format number."""

import base64
import json
import zlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from engine import VERSION
from engine.basics.errors import InputError
from engine.basics.limits import too_many_values
from engine.basics.text import decode_text
from engine.scenarios.files import from_table, to_table
from engine.scenarios.scenario import Scenario
from engine.workshop.candidates import MAX_CANDIDATES, Candidate, from_entry
from engine.workshop.minutes import Minute, entries_of, minutes_from

# Format 2 added the minutes, and each candidate's proposer and first name.
FORMAT = 2
KIND = "hcr-explorer-workshop"
MAX_BYTES = 20_000_000
MAX_FISHERIES = 100


@dataclass(frozen=True)
class Workshop:
    shortlist: tuple[Candidate, ...] = ()
    # The user's own fisheries, by name.
    fisheries: Mapping[str, Scenario] = field(default_factory=dict)
    # The page's options, such as the groups' priorities.
    view: Mapping[str, Any] = field(default_factory=dict)
    minutes: tuple[Minute, ...] = ()


def to_file(workshop: Workshop) -> str:
    """JSON that holds every scenario whole."""
    heading = {"kind": KIND, "format": FORMAT, "version": VERSION, "view": dict(workshop.view)}
    return json.dumps(heading | _content(workshop), ensure_ascii=False, indent=1) + "\n"


def from_file(content: bytes, file_name: str = "The file") -> Workshop:
    if len(content) > MAX_BYTES or too_many_values(content):
        raise InputError(f"{file_name} is over the limit of {MAX_BYTES // 10**6} MB.")
    try:
        text = decode_text(content, file_name)
        document = json.loads(text, parse_constant=str)
    except (ValueError, RecursionError):
        document, text = None, content[:200].decode("latin-1").replace("\0", "")
    if not isinstance(document, dict) or document.get("kind") != KIND:
        if KIND in text[:200]:
            raise InputError(f"{file_name} is damaged or cut off. Ask for the file again.")
        raise InputError(f"{file_name} is not a workshop file of HCR Explorer.")
    _check_format(document.get("format"), file_name)
    try:
        return _workshop(document)
    except InputError as error:
        raise InputError(f"{file_name} cannot be opened. {error}") from None


def to_link(workshop: Workshop) -> str:
    """The format number, a dot and compressed JSON. Parts that scenarios share are held once."""
    content = _content(workshop)
    parts: dict[str, int] = {}
    for table in _tables(content):
        for name, part in table.items():
            table[name] = parts.setdefault(json.dumps(part), len(parts))
    text = json.dumps(content | {"parts": [*map(json.loads, parts)]}, separators=(",", ":"))
    packed = base64.urlsafe_b64encode(zlib.compress(text.encode(), 9))
    return f"{FORMAT}.{packed.decode().rstrip('=')}"


def from_link(link: str) -> Workshop:
    subject = "The shortlist in this link"
    damaged = InputError(f"{subject} is damaged or cut off. Ask for the link again.")
    number, _, packed = link.partition(".")
    if not (number.isascii() and number.isdecimal() and len(number) < 10):
        raise damaged
    _check_format(int(number), subject)
    unpacker = zlib.decompressobj()
    try:
        text = unpacker.decompress(base64.urlsafe_b64decode(packed + "=="), MAX_BYTES)
        size = MAX_BYTES if unpacker.unconsumed_tail or too_many_values(text) else 0
        content = json.loads(text, parse_constant=str) if unpacker.eof and not size else {}
        if not size:
            sizes = [len(json.dumps(part)) for part in content["parts"]]
            for table in _tables(content):
                # A part can be used many times, so it is the whole that must be within the limit.
                size += sum(sizes[place] for place in table.values())
                table.update({name: content["parts"][place] for name, place in table.items()})
    except (ValueError, zlib.error, RecursionError, LookupError, TypeError, AttributeError):
        raise damaged from None
    if size >= MAX_BYTES:
        raise InputError(f"{subject} unpacks to over the limit of {MAX_BYTES // 10**6} MB.")
    return _workshop(content)


def _content(workshop: Workshop) -> dict[str, Any]:
    return {
        "shortlist": [candidate.entry() for candidate in workshop.shortlist],
        "fisheries": {name: to_table(scenario) for name, scenario in workshop.fisheries.items()},
        "minutes": entries_of(workshop.minutes),
    }


def _tables(content: Mapping[str, Any]) -> list[dict[str, Any]]:
    return [*(entry["scenario"] for entry in content["shortlist"]), *content["fisheries"].values()]


def _check_format(number: Any, subject: str) -> None:
    if type(number) is not int or number < 1:
        raise InputError(f"{subject} is damaged: it has no format number.")
    if number > FORMAT:
        raise InputError(
            f"{subject} has the newer format {number}, and this release reads format {FORMAT}. "
            "Upgrade HCR Explorer to open it."
        )


def _workshop(content: Mapping[str, Any]) -> Workshop:
    entries, tables, view = (content.get(key, {}) for key in ("shortlist", "fisheries", "view"))
    if not (isinstance(entries, list) and isinstance(tables, dict) and isinstance(view, dict)):
        raise InputError("Its shortlist, fisheries or view are damaged.")
    if len(entries) > MAX_CANDIDATES or len(tables) > MAX_FISHERIES:
        raise InputError(
            f"A workshop holds at most {MAX_CANDIDATES} candidates and {MAX_FISHERIES} fisheries."
        )
    shortlist = tuple(map(from_entry, entries))
    if len({candidate.name for candidate in shortlist}) < len(shortlist):
        raise InputError("Two of its candidates have the same name.")
    fisheries = {name: _fishery(name, table) for name, table in tables.items()}
    # Format 1 knew no rooms, so it opens with empty minutes.
    return Workshop(shortlist, fisheries, view, minutes_from(content.get("minutes", [])))


def _fishery(name: str, table: Any) -> Scenario:
    try:
        return from_table(table if isinstance(table, dict) else {})
    except InputError as error:
        raise InputError(f"The fishery '{name[:80]}' cannot be used. {error}") from None
