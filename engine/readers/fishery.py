"""Sort recognised tables into stocks and fleets."""

import re
from collections import Counter, defaultdict
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import cast

from engine.basics.errors import InputError, listed
from engine.basics.limits import MAX_STOCKS
from engine.readers.assembling import STOCK_ROLES, assemble, extent, left_out, span
from engine.readers.assessment import Assessment, AtAge, Summary
from engine.readers.cells import plain_name, printable, shown
from engine.readers.files import File
from engine.readers.fits import (
    Fits,
    Group,
    drop_inputs,
    join_inputs_and_results,
    read_fits,
    settle_versions,
)
from engine.readers.fleet_tables import Amounts, Quotas
from engine.readers.recognising import LABELS, Piece, pieces_of
from engine.readers.records import Record
from engine.readers.sexes import with_sexes_joined
from engine.readers.tables import Reading
from engine.readers.versions import are_near, distance, is_copy

UNNAMED = "my-stock"
_ICES_CODE = re.compile(r"(?<![a-z])[a-z]{3}[.-](?:27|21|34)\.[a-z0-9.-]*[a-z0-9]", re.IGNORECASE)
# File names that models give their output, whatever the stock.
_OF_NO_STOCK = re.compile(
    r"(sam|asap|wham)?\d*(fit|model|mod|report|results?|out(put)?|vpa|res)?\d*"
)
# What is lost with each table of the fleets.
_OF_FLEETS = {
    "fleet_catch": "The stocks are imported without fleets.",
    "fleet_effort": "The fleets are imported without their effort.",
    "quotas": "Each fleet's share of a quota is its share of the catch.",
}
_SEASON = re.compile(r"(?<![^\W_])(q|quarter|seas(on)?)[ _-]?[1-4]$", re.IGNORECASE)
_LONGEST_NAME, _MOST_PASSED_OVER = 120, 4


@dataclass
class Fishery:
    """What a set of files holds, and how each was understood."""

    stocks: dict[str, Assessment] = field(default_factory=dict)
    catch: Amounts | None = None
    effort: Amounts | None = None
    quotas: Quotas | None = None
    remarks: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)  # faulty tables that results would rest on
    recognised: list[dict[str, str]] = field(default_factory=list)
    passed_over: str = ""  # the copies, inputs and other runs that are not used
    # The names of stocks that are versions of one another, so that the user must choose.
    versions: list[str] = field(default_factory=list)


def read_fishery(files: list[File], reading: Reading, prefer: tuple[str, ...] = ()) -> Fishery:
    """`prefer` names the files to use where two could be meant."""
    pieces = with_sexes_joined(pieces_of(files, reading))
    fishery = Fishery()
    loose = [piece for piece in pieces if piece.role in STOCK_ROLES]
    for piece in loose:
        piece.rank -= 100 * (piece.source in prefer)
    fits = _assessed_stocks(pieces, loose)
    groups = fits.groups
    records = _records(pieces, bool(groups), fishery)
    assessed = {plain_name(group.stock.name) for group in groups} | ({""} if groups else set())
    additions = []
    for piece, record in records:
        if not record.defines_a_stock or plain_name(record.name) in assessed:
            additions.append((piece, record))
        else:
            name = record.name or UNNAMED
            stock = Assessment(name, stated=record.values, problem=record.problem)
            groups.append(Group(stock, piece.folder))
            _show_record(piece, record, name, fishery)
    if fits.faults and not groups:
        raise InputError(fits.faults[0])
    unread = [piece.shown["note"] for piece in pieces if piece.role == "unread"]
    if not groups:
        groups += _groups_without_numbers(loose)
        for group in groups:
            group.stock.remarks += unread[:3]
    if len(groups) > MAX_STOCKS:
        raise InputError(f"The files hold {len(groups):,} stocks, and the limit is {MAX_STOCKS}.")
    for piece in loose:
        for group in _owners(piece, piece.label, groups, fishery):
            group.pieces.append(piece)
    for piece, record in additions:
        _add_record(piece, record, groups, fishery)
    for piece, record in fits.points:
        _add_points(piece, record, groups, fishery)
    _tell_apart(groups)
    for group in groups:
        fits.passed_over += assemble(group)
    _drop_spare_folders(fits)
    for group in sorted(groups, key=lambda group: group.stock.name):
        fishery.stocks[group.stock.name] = group.stock
        fishery.versions += [group.stock.name] * bool(group.rivals)
        _show_model(group)
    fishery.remarks += [f"Not used: {fault}" for fault in fits.faults]
    fishery.passed_over = _in_a_sentence(fits.passed_over)
    fishery.catch = _fleet_table(pieces, "fleet_catch", fishery)
    fishery.effort = _fleet_table(pieces, "fleet_effort", fishery)
    fishery.quotas = cast(Quotas | None, _fleet_table(pieces, "quotas", fishery))
    _list_pieces(pieces, fishery)
    return fishery


def _in_a_sentence(passed_over: list[tuple[str, str]]) -> str:
    sources: dict[str, list[str]] = defaultdict(list)
    for source, reason in passed_over:
        sources[reason].append(source)
    parts = []
    for reason, names in list(sources.items())[:_MOST_PASSED_OVER]:
        more = len(names) - _MOST_PASSED_OVER
        parts.append("; ".join(names[:_MOST_PASSED_OVER]) + f"; {more} more" * (more > 0))
        parts[-1] = f"Passed over {reason}: {parts[-1]}."
    return " ".join(parts)


def _records(pieces: list[Piece], has_stocks: bool, fishery: Fishery) -> list[tuple[Piece, Record]]:
    found = []
    for piece in (piece for piece in pieces if piece.role == "records"):
        try:
            found += [(piece, record) for record in piece.read()]
        except InputError as error:
            if not has_stocks:
                raise
            loss = "Any reference points in it are replaced by assumed ones."
            fishery.left_out.append(left_out(piece, error, loss))
    return found


def _list_pieces(pieces: list[Piece], fishery: Fishery) -> None:
    for piece in pieces:
        if "stock" in piece.shown or piece.role in ("other", *_OF_FLEETS):
            fishery.remarks += piece.notes
        row = dict.fromkeys(("file", "table", "stock", "years", "ages", "unit", "note"), "")
        used = piece.shown.keys() - {"note"} or piece.role == "index"
        row |= {
            "file": piece.source,
            "table": LABELS[piece.role],
            "note": "" if used else "not used",
        }
        fishery.recognised.append(row | piece.shown)


def _assessed_stocks(pieces: list[Piece], loose: list[Piece]) -> Fits:
    """The stocks of models' files and of separate tables, each once and with a name."""
    fits = read_fits(pieces)
    join_inputs_and_results(fits)
    summaries: dict[tuple[str, ...], Summary] = {}
    for piece in sorted(loose, key=lambda piece: piece.rank) * (len(fits.groups) > 1):
        if piece.role == "summary" and piece.folder not in summaries:
            with suppress(InputError):
                summaries[piece.folder] = piece.read()[0]
    settle_versions(fits, summaries)
    for tables in _table_groups(loose):
        if twin := _twin_of(tables, fits.groups, loose):
            twin.of_tables = True
            twin.label = tables.label or twin.label
        else:
            fits.groups.append(tables)
    drop_inputs(fits)
    in_file = Counter(id(group.file) for group in fits.groups)
    for group in fits.groups:
        stock = group.stock
        usual = stock.kind != "FLStock" and _OF_NO_STOCK.fullmatch(plain_name(group.label))
        key = stock.key * (in_file[id(group.file)] > 1)
        stock.name = stock.name or key or _name_of(group.folder, "" if usual else group.label)
    return fits


def _name_of(folder: tuple[str, ...], label: str) -> str:
    """An ICES stock code where there is one, so that fleet tables find the stock."""
    name = label or (folder[-1] if folder else UNNAMED)
    code = _ICES_CODE.search(name)
    return code[0] if code else name


def _table_groups(pieces: list[Piece]) -> list[Group]:
    """One stock for each folder with numbers at age, or several where names tell them apart."""
    labels: dict[tuple[str, ...], dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
    for piece in pieces:
        labels[piece.folder][piece.label].add(piece.role)
    groups = []
    for folder, roles in labels.items():
        complete = [label for label, found in roles.items() if {"numbers", "f"} <= found]
        if sum(bool(_SEASON.search(label)) for label in complete) > 1:
            raise InputError(
                f"The tables named {listed(map(shown, complete[:4]))} look like seasons of one "
                "stock. Stack each kind in one table, with a column Season."
            )
        if len(complete) > 1 and all(complete):
            groups += [Group(Assessment(_name_of(folder, x)), folder, x) for x in complete]
        elif any("numbers" in found for found in roles.values()):
            label = complete[0] if complete and any(map(str.isalpha, complete[0])) else ""
            groups.append(Group(Assessment(_name_of(folder, label)), folder))
    return [replace(group, of_tables=True) for group in groups]


def _groups_without_numbers(pieces: list[Piece]) -> list[Group]:
    folders = dict.fromkeys(piece.folder for piece in pieces)
    return [Group(Assessment(_name_of(folder, "")), folder) for folder in folders]


def _twin_of(tables: Group, groups: list[Group], loose: list[Piece]) -> Group | None:
    """The model's file that holds the same stock as these tables, or else their inputs."""
    beside = [g for g in groups if g.folder == tables.folder and not g.of_tables]
    beside = [group for group in beside if not group.stock.problem]
    if not beside:
        return None
    own = [p for p in loose if (p.role, p.folder) == ("numbers", tables.folder)]
    piece = min((p for p in own if tables.label in ("", p.label)), key=lambda piece: piece.rank)
    fitted = [group for group in beside if "numbers" in group.stock.tables]
    try:
        numbers: AtAge = piece.read()
    except InputError:
        return next(iter(fitted or beside))
    fitted.sort(key=lambda group: distance(group.stock.tables["numbers"], numbers))
    for group in fitted:
        stock = group.stock
        named = plain_name(stock.name or group.label) == plain_name(tables.stock.name)
        if named or numbers.parts or is_copy(stock.tables["numbers"], numbers):
            return group
    return next((group for group in beside if group not in fitted), None)


def _tell_apart(groups: list[Group]) -> None:
    """Stocks of one name take that of their R object, or else add where they lie."""

    def tidy(name: str) -> str:
        return printable(name)[:_LONGEST_NAME].strip() or UNNAMED

    for group in groups:
        group.stock.name = tidy(group.stock.name)
    for step in range(3):
        counts = Counter(group.stock.name for group in groups)
        for number, group in enumerate(groups, 1):
            stock = group.stock
            place = stock.source or "/".join(group.folder)
            if counts[stock.name] > 1 and not place:
                raise InputError(f"Two of the stocks are named {shown(stock.name)}.")
            if counts[stock.name] > 1:
                names = (stock.key or stock.name, place[-_LONGEST_NAME:], f"{number} {stock.name}")
                stock.name = tidy(names[step])


def _drop_spare_folders(fits: Fits) -> None:
    """Tables in a folder such as `old` or `backup` are no second stock."""
    spare = [g for g in fits.groups if g.pieces and all(piece.is_spare for piece in g.pieces)]
    for group in (group for group in spare if not group.file):
        if any(other not in spare and are_near(other.stock, group.stock) for other in fits.groups):
            fits.pass_over(group, "as an earlier version")
            for piece in group.pieces:
                piece.shown = {"note": "passed over as an earlier version"}


def _show_model(group: Group) -> None:
    stock, piece = group.stock, group.file
    if piece:
        names = "several" if "stock" in piece.shown else stock.name
        kind = stock.kind if stock.kind.startswith("FL") else f"{stock.kind} results"
        covered = {} if "stock" in piece.shown else extent(stock.tables.get("numbers"))
        piece.shown = covered | {"table": kind, "stock": names}


def _owners(piece: Piece, name: str, groups: list[Group], fishery: Fishery) -> list[Group]:
    """The stock that a table belongs to: the one it names, or else the only one near it."""
    near = (
        [group for group in groups if group.folder == piece.folder]
        or [group for group in groups if group.folder[: len(piece.folder)] == piece.folder]
        or [group for group in groups if len(groups) == 1 and len(group.folder) <= 1]
    )
    if len(near) == 1 or (near and set(near) <= set(near[0].rivals)):
        return near
    text = plain_name(name)
    named = [
        (len(known), index)
        for index, group in enumerate(near)
        for known in map(plain_name, (group.label, group.stock.name))
        if known and known in text
    ]
    if named:
        return [near[max(named)[1]]]
    of_tables = [group for group in near if group.of_tables and group.folder == piece.folder]
    if len(of_tables) == 1 and piece.role != "records":
        return of_tables
    fishery.remarks.append(
        f"{piece.source} is not used: it is unclear which stock it belongs to. Put it in that "
        "stock's folder, or add the stock's name to its file name."
    )
    return []


def _add_record(piece: Piece, record: Record, groups: list[Group], fishery: Fishery) -> None:
    named = [g for g in groups if plain_name(g.stock.name) == plain_name(record.name)]
    if not named and len(piece.read()) > 1:
        if not any(group.stock.tables or group.of_tables for group in groups):
            fishery.remarks.append(
                f"{record.source}: {shown(record.name)} is not one of the stocks."
            )
        return  # a list of many stocks
    for group in named or _owners(piece, record.name or piece.label, groups, fishery):
        stock = group.stock
        codes = [_ICES_CODE.search(name.casefold()) for name in (record.name, stock.name)]
        if len({code[0] for code in codes if code}) > 1:
            raise InputError(f"{record.source} is for {shown(record.name)}, not {stock.name}.")
        stock.name = record.name or stock.name
        for key, value in record.values.items():
            if key != "fbar_ages" and group.listed.setdefault(key, value) != value:
                raise InputError(
                    f"{record.source} and another file give different values of {key}."
                )
        stock.stated |= record.values
        _show_record(piece, record, stock.name, fishery)


def _add_points(piece: Piece, record: Record, groups: list[Group], fishery: Fishery) -> None:
    """Reference points in an R file yield to a stock's own, and to those in a table."""
    inside = [group for group in groups if group.file is piece]
    for group in _owners(piece, "" if inside else piece.label, inside or groups, fishery):
        group.stock.stated = record.values | group.stock.stated
        if not inside:
            _show_record(piece, record, group.stock.name, fishery)


def _show_record(piece: Piece, record: Record, name: str, fishery: Fishery) -> None:
    if record.unknown and not piece.shown:
        unknown = ", ".join(map(shown, record.unknown[:10]))
        fishery.remarks.append(f"{record.source}: not recognised, and left out: {unknown}.")
    names = ", ".join(filter(None, (piece.shown.get("stock"), name)))
    piece.shown = {"stock": names[:200], "note": ", ".join(record.values)}


def _fleet_table(pieces: list[Piece], role: str, fishery: Fishery) -> Amounts | None:
    found = [piece for piece in pieces if piece.role == role]
    if len(found) > 1:
        raise InputError(
            f"{found[0].source} and {found[1].source} both hold {LABELS[role]}. Leave one out."
        )
    if not found:
        return None
    try:
        amounts: Amounts = found[0].read()
    except InputError as error:
        if not fishery.stocks:
            raise
        fishery.left_out.append(left_out(found[0], error, _OF_FLEETS[role]))
        return None
    fleets = {key[0] for year in amounts.by_year.values() for key in year}
    kind = "countries" if isinstance(amounts, Quotas) and amounts.by_country else "fleets"
    found[0].shown = {"years": span(tuple(amounts.by_year)), "note": f"{len(fleets)} {kind}"}
    fishery.remarks += amounts.remarks
    return amounts
