"""The stocks in models' own files: each once, as it was fitted."""

import re
from dataclasses import dataclass, field

from engine.basics.errors import InputError
from engine.readers.assessment import Assessment, Summary
from engine.readers.grids import EmptyTable
from engine.readers.limits import OverLimit
from engine.readers.recognising import Piece
from engine.readers.records import Record
from engine.readers.versions import AGREES, are_copies, are_versions, summary_gap

# Runs that test a fit. Reading them is slow, and is of use only if there is nothing else.
_SIDE_RUN = re.compile(r"retro|leave.?out|jitter|resid|forecast|profile|mohn|peel", re.IGNORECASE)
_BIOLOGY = frozenset({"m", "maturity"})


@dataclass(eq=False)
class Group:
    """A stock, and where its files lie."""

    stock: Assessment
    folder: tuple[str, ...]
    label: str = ""
    pieces: list[Piece] = field(default_factory=list)
    of_tables: bool = False  # rather than of a model's file or a row of values
    file: Piece | None = None  # the model's
    rivals: list["Group"] = field(default_factory=list)  # its versions, and itself, if it has any
    listed: dict[str, object] = field(default_factory=dict)  # what tables of values give it


@dataclass
class Fits:
    groups: list[Group] = field(default_factory=list)
    points: list[tuple[Piece, Record]] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)  # of files that could not be read
    passed_over: list[tuple[str, str]] = field(default_factory=list)  # what, and why

    def pass_over(self, group: Group, reason: str) -> None:
        self.groups.remove(group)
        self.passed_over.append((group.stock.source or "/".join(group.folder), reason))
        if group.file:
            group.file.shown = {"note": f"passed over {reason}"}


def read_fits(pieces: list[Piece]) -> Fits:
    fits = Fits()
    models = [piece for piece in pieces if piece.role == "model"]
    has_tables = any(piece.role == "numbers" for piece in pieces)
    for piece in sorted(models, key=lambda piece: bool(_SIDE_RUN.search(piece.source))):
        main = [
            g for g in fits.groups if g.stock.is_fitted and not _SIDE_RUN.search(g.stock.source)
        ]
        near = has_tables or any(g.folder == piece.folder[: len(g.folder)] for g in main)
        if _SIDE_RUN.search(piece.source) and near:
            piece.shown = {"note": "passed over as a test of the fit"}
            fits.passed_over.append((piece.source, "as a test of the fit"))
        else:
            _read_file(piece, fits)
    return fits


def _read_file(piece: Piece, fits: Fits) -> None:
    try:
        found: list[Assessment | Record] = piece.read()
    except OverLimit:
        raise
    except InputError as error:
        piece.shown = {"note": str(error)}
        fits.faults += [str(error)] * (not isinstance(error, EmptyTable))
        return
    for one in found:
        if isinstance(one, Record):
            fits.points.append((piece, one))
        else:
            fits.groups.append(Group(one, piece.folder, piece.label, file=piece))


def join_inputs_and_results(fits: Fits) -> None:
    """FLR keeps a fit's numbers and F apart from the stock that it was fitted to."""
    sound = [group for group in fits.groups if group.file and not group.stock.problem]
    for group in sound:
        if not group.stock.is_fitted or group.stock.tables.keys() >= _BIOLOGY:
            continue
        beside = [other.stock for other in sound if other.folder == group.folder]
        whole = [stock for stock in beside if stock.tables.keys() >= _BIOLOGY]
        if fitted := [stock for stock in whole if stock.is_fitted]:
            if group.stock.kind != "FLStock":
                fits.pass_over(group, f"for the fit in {fitted[0].source}")
        elif len(whole) == 1:
            group.stock.tables = whole[0].tables | group.stock.tables
            group.stock.name = whole[0].name or group.stock.name
            group.stock.remarks.append(f"Its biology is that of {whole[0].source}.")


def drop_inputs(fits: Fits) -> None:
    if any(group.stock.is_fitted or group.of_tables for group in fits.groups):
        for group in list(fits.groups):
            if not (group.stock.is_fitted or group.stock.problem or group.of_tables):
                fits.pass_over(group, "as inputs without results")


def settle_versions(fits: Fits, summaries: dict[tuple[str, ...], Summary]) -> None:
    """Of one stock's versions, keep the one that the summary bears out. Else the user chooses."""
    families: list[list[Group]] = []
    for group in fits.groups:
        if group.file and not group.stock.problem:
            family = next((f for f in families if are_versions(f[0].stock, group.stock)), None)
            families += [[group]] * (family is None)
            if family:
                family.append(group)
    for family in (family for family in families if len(family) > 1):
        gaps = {g: summary_gap(g.stock.tables, summaries.get(g.folder)) for g in family}
        family.sort(key=lambda g: (gaps[g] > AGREES, _is_spare(g), -_richness(g.stock)))
        best, kept = family[0], family[:1]
        for group in family[1:]:
            if twin := next((one for one in kept if are_copies(one.stock, group.stock)), None):
                twin.stock.name = twin.stock.name or group.stock.name
                twin.stock.stated = group.stock.stated | twin.stock.stated
                fits.pass_over(group, f"as a copy of {twin.stock.source}")
            elif gaps[best] <= AGREES < gaps[group]:
                fits.pass_over(group, "as not giving the summary's SSB")
            elif _is_spare(group) and not _is_spare(best):
                fits.pass_over(group, "as an earlier version")
            else:
                kept.append(group)
        for group in kept * (len(kept) > 1):
            group.rivals = kept


def _is_spare(group: Group) -> bool:
    return bool(group.file and group.file.is_spare)


def _richness(stock: Assessment) -> int:
    return len(stock.tables) + 100 * (stock.summary is not None)
