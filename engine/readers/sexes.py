"""Tables of females and of males, in files or folders of their own, as those of one stock."""

import re
from collections import defaultdict
from dataclasses import replace
from functools import partial

from engine.basics.errors import InputError
from engine.readers.assessment import ROLES, AtAge
from engine.readers.recognising import Piece

_SEX = re.compile(
    r"(?<![^\W_])(?:(?P<female>f|fem|females?|femelles?|hembras?)"
    r"|(?P<male>m|mal|m[aâ]les?|machos?))(?![^\W_])",
    re.IGNORECASE,
)
Place = tuple[tuple[str, ...], str]  # a folder, and the rest of a file's name


def with_sexes_joined(pieces: list[Piece]) -> list[Piece]:
    """Only where there are numbers of both sexes: one sex alone is a stock like any other."""
    found: dict[Place, dict[str, list[tuple[str, Piece]]]] = defaultdict(lambda: defaultdict(list))
    for piece in pieces:
        if piece.role in ROLES and (named := _sex_of(piece)):
            found[named[1]][piece.role].append((named[0], piece))
    joined, taken = [], set()
    for (folder, label), roles in found.items():
        if len(dict(roles.get("numbers", ()))) < 2:
            continue
        for role, sexes in roles.items():
            taken |= {id(piece) for _, piece in sexes}
            source = " and ".join(piece.source for _, piece in sexes)
            notes = tuple(note for _, piece in sexes for note in piece.notes)
            read = partial(_joined, source, role, sexes)
            first = sexes[0][1]
            joined.append(
                replace(first, source=source, folder=folder, read=read, label=label, notes=notes)
            )
    return [piece for piece in pieces if id(piece) not in taken] + joined


def _sex_of(piece: Piece) -> tuple[str, Place] | None:
    if match := _SEX.search(piece.label):
        rest = piece.label[: match.start()] + piece.label[match.end() :]
        return str(match.lastgroup), (piece.folder, rest.strip(" _-.()"))
    if piece.folder and (match := _SEX.search(last := piece.folder[-1])):
        rest = (last[: match.start()] + last[match.end() :]).strip(" _-.()")
        return str(match.lastgroup), ((*piece.folder[:-1], *filter(None, [rest])), piece.label)
    return None


def _joined(source: str, role: str, sexes: list[tuple[str, Piece]]) -> AtAge:
    tables: dict[str, AtAge] = {sex: piece.read() for sex, piece in sexes}
    remarks = tuple(remark for table in tables.values() for remark in table.remarks)
    if len(sexes) == 1 and (role, *tables) == ("maturity", "female"):
        remarks += (f"{source} is the only maturity by sex, so SSB is that of females alone.",)
    elif not len(tables) == len(sexes) == 2:
        raise InputError(
            f"{source}: give one table of {ROLES[role].label} for each sex, or one for both "
            "that names neither."
        )
    if len({table.unit for table in tables.values()} - {""}) > 1:
        raise InputError(f"{source} are in different units. Give both in one.")
    parts = {
        (f"{sex} {part}".strip(), season): split
        for sex, table in tables.items()
        for (part, season), split in (table.parts or {("", ""): table}).items()
    }
    first = max(tables.values(), key=lambda table: table.unit)
    return replace(first, source=source, remarks=remarks, parts=parts)
