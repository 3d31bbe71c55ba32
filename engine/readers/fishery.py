"""Sort recognised tables into stocks and fleets."""

import re
from collections import defaultdict
from dataclasses import dataclass, field, replace

import numpy as np

from engine.basics.errors import InputError
from engine.basics.limits import MAX_STOCKS
from engine.readers.assessment import ROLES, Assessment, AtAge, Summary
from engine.readers.cells import plain_name, shown
from engine.readers.files import File
from engine.readers.fleet_tables import Amounts
from engine.readers.limits import OverLimit
from engine.readers.recognising import LABELS, Piece, pieces_of
from engine.readers.records import Record
from engine.readers.tables import Reading

UNNAMED = "my-stock"
_ICES_CODE = re.compile(r"(?<![a-z])[a-z]{3}[.-](?:27|21|34)\.[a-z0-9.-]*[a-z0-9]", re.IGNORECASE)
_TABLE_ROLES = [role for role, about in ROLES.items() if about.used]


@dataclass
class Fishery:
    """What a set of files holds, and how each was understood."""

    stocks: dict[str, Assessment] = field(default_factory=dict)
    catch: Amounts | None = None
    effort: Amounts | None = None
    remarks: list[str] = field(default_factory=list)
    recognised: list[dict[str, str]] = field(default_factory=list)


@dataclass
class _Group:
    """A stock, and where its files lie."""

    stock: Assessment
    folder: tuple[str, ...]
    label: str = ""
    pieces: list[Piece] = field(default_factory=list)
    of_tables: bool = False  # rather than of an FLStock or a row of values


def read_fishery(files: list[File], reading: Reading) -> Fishery:
    pieces = pieces_of(files, reading)
    fishery = Fishery()
    loose = [piece for piece in pieces if piece.role in (*_TABLE_ROLES, "summary")]
    groups = _table_groups(loose)
    for piece in (piece for piece in pieces if piece.role == "flstock"):
        _add_flstocks(piece, groups, loose)
    records = [(p, record) for p in pieces if p.role == "records" for record in p.read()]
    assessed = {plain_name(group.stock.name) for group in groups} | ({""} if groups else set())
    additions = []
    for piece, record in records:
        if not record.defines_a_stock or plain_name(record.name) in assessed:
            additions.append((piece, record))
        else:
            name = record.name or UNNAMED
            groups.append(_Group(Assessment(name, stated=record.values), piece.folder))
            _show_record(piece, record, name, fishery)
    if not groups:
        groups = _groups_without_numbers(loose)
    if len(groups) > MAX_STOCKS:
        raise InputError(f"The files hold {len(groups):,} stocks, and the limit is {MAX_STOCKS}.")
    for piece in loose:
        if group := _owner(piece, piece.label, groups, fishery):
            group.pieces.append(piece)
    for piece, record in additions:
        _add_record(piece, record, groups, fishery)
    for group in sorted(groups, key=lambda group: group.stock.name):
        _read_group(group)
        name = "".join(filter(str.isprintable, group.stock.name))[:120]
        if name in fishery.stocks:
            raise InputError(f"Two of the stocks are named {shown(name)}. Import one of them.")
        fishery.stocks[name] = group.stock
    fishery.catch = _fleet_table(pieces, "fleet_catch", fishery)
    fishery.effort = _fleet_table(pieces, "fleet_effort", fishery)
    for piece in pieces:
        if "stock" in piece.shown or piece.role in ("other", "fleet_catch", "fleet_effort"):
            fishery.remarks += piece.notes
        row = dict.fromkeys(("file", "table", "stock", "years", "ages", "unit", "note"), "")
        used = piece.shown.keys() - {"note"} or piece.role == "index"
        row |= {
            "file": piece.source,
            "table": LABELS[piece.role],
            "note": "" if used else "not used",
        }
        fishery.recognised.append(row | piece.shown)
    return fishery


def _name_of(folder: tuple[str, ...], label: str) -> str:
    """An ICES stock code where there is one, so that fleet tables find the stock."""
    name = label or (folder[-1] if folder else UNNAMED)
    code = _ICES_CODE.search(name)
    return code[0] if code else name


def _table_groups(pieces: list[Piece]) -> list[_Group]:
    """One stock for each folder with numbers at age, or several where names tell them apart."""
    labels: dict[tuple[str, ...], dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
    for piece in pieces:
        labels[piece.folder][piece.label].add(piece.role)
    groups = []
    for folder, roles in labels.items():
        complete = [label for label, found in roles.items() if {"numbers", "f"} <= found]
        if len(complete) > 1 and all(complete):
            groups += [_Group(Assessment(_name_of(folder, x)), folder, x) for x in complete]
        elif any("numbers" in found for found in roles.values()):
            label = complete[0] if complete and any(map(str.isalpha, complete[0])) else ""
            groups.append(_Group(Assessment(_name_of(folder, label)), folder))
    return [replace(group, of_tables=True) for group in groups]


def _groups_without_numbers(pieces: list[Piece]) -> list[_Group]:
    folders = dict.fromkeys(piece.folder for piece in pieces)
    return [_Group(Assessment(_name_of(folder, "")), folder) for folder in folders]


def _add_flstocks(piece: Piece, groups: list[_Group], loose: list[Piece]) -> None:
    """An FLStock beside tables of the same numbers is the same stock, and fills their gaps."""
    beside = [group for group in groups if group.folder == piece.folder]
    try:
        stocks: list[Assessment] = piece.read()
    except InputError as error:
        if not beside or isinstance(error, OverLimit):
            raise
        stocks, piece.shown = [], {"note": str(error)}
    piece.shown = piece.shown or {"note": "holds no FLStock"}
    for stock in stocks:
        stock.name = stock.name or _name_of(piece.folder, piece.label)
        groups.append(_Group(stock, piece.folder, piece.label))
        piece.shown = _extent(stock.tables.get("numbers"))
        piece.shown["stock"] = ", ".join(stock.name for stock in stocks[:20])
    tables = [group for group in beside if group.of_tables and not group.stock.tables]
    for group in tables:
        numbers = next(
            table.read()
            for table in sorted(loose, key=lambda table: table.rank)
            if (table.role, table.folder) == ("numbers", group.folder)
            and group.label in ("", table.label)
        )
        twin = next((stock for stock in stocks if _same_stock(stock, group, numbers)), None)
        if twin:
            group.stock = twin
            del groups[max(i for i, other in enumerate(groups) if other.stock is twin)]


def _same_stock(stock: Assessment, group: _Group, numbers: AtAge) -> bool:
    """By name, or by the numbers at age. An FLStock without any is the input of those tables."""
    own = stock.tables.get("numbers")
    named = plain_name(stock.name) == plain_name(group.stock.name)
    return named or own is None or _alike(own, numbers)


def _alike(one: AtAge, other: AtAge) -> bool:
    if one.values.shape != other.values.shape:
        return False
    return np.allclose(one.values, other.values, rtol=1e-3, atol=1e-9, equal_nan=True)


def _owner(piece: Piece, name: str, groups: list[_Group], fishery: Fishery) -> _Group | None:
    """The stock that a table belongs to: the one it names, or else the only one near it."""
    near = (
        [group for group in groups if group.folder == piece.folder]
        or [group for group in groups if group.folder[: len(piece.folder)] == piece.folder]
        or [group for group in groups if len(groups) == 1 and len(group.folder) <= 1]
    )
    if len(near) == 1:
        return near[0]
    text = plain_name(name)
    named = [
        (len(known), index)
        for index, group in enumerate(near)
        for known in map(plain_name, (group.label, group.stock.name))
        if known and known in text
    ]
    if named:
        return near[max(named)[1]]
    of_tables = [group for group in near if group.of_tables and group.folder == piece.folder]
    if len(of_tables) == 1 and piece.role != "records":
        return of_tables[0]
    fishery.remarks.append(
        f"{piece.source} is not used: it is unclear which stock it belongs to. Put it in that "
        "stock's folder, or add the stock's name to its file name."
    )
    return None


def _add_record(piece: Piece, record: Record, groups: list[_Group], fishery: Fishery) -> None:
    known = {plain_name(group.stock.name): group for group in groups}
    group = known.get(plain_name(record.name))
    if not group and len(piece.read()) > 1:
        return  # a list of many stocks
    group = group or _owner(piece, record.name or piece.label, groups, fishery)
    if not group:
        return
    codes = [_ICES_CODE.search(name.casefold()) for name in (record.name, group.stock.name)]
    if len({code[0] for code in codes if code}) > 1:
        raise InputError(f"{record.source} is for {shown(record.name)}, not {group.stock.name}.")
    group.stock.name = record.name or group.stock.name
    for key, value in record.values.items():
        if key != "fbar_ages" and group.stock.stated.get(key, value) != value:
            raise InputError(f"{record.source} and another file give different values of {key}.")
    group.stock.stated |= record.values
    _show_record(piece, record, group.stock.name, fishery)


def _show_record(piece: Piece, record: Record, name: str, fishery: Fishery) -> None:
    if record.unknown and not piece.shown:
        unknown = ", ".join(map(shown, record.unknown[:10]))
        fishery.remarks.append(f"{record.source}: not recognised, and left out: {unknown}.")
    names = ", ".join(filter(None, (piece.shown.get("stock"), name)))
    piece.shown = {"stock": names[:200], "note": ", ".join(record.values)}


def _read_group(group: _Group) -> None:
    stock = group.stock
    for role in (*_TABLE_ROLES, "summary"):
        pieces = sorted((p for p in group.pieces if p.role == role), key=lambda p: p.rank)
        if not pieces:
            continue
        best = pieces[0]
        try:
            content = best.read()
        except InputError as error:
            # A table that was only guessed to be the summary may be something else.
            guessed = role == "summary" and best.rank and stock.tables
            if not guessed and not (role in ROLES and ROLES[role].optional):
                raise
            stock.remarks.append(f"Not used: {error}")
            continue
        if role == "summary":
            stock.summary, remarks = content
            stock.remarks += remarks
            best.shown = _extent(stock.summary)
        else:
            for rival in (piece for piece in pieces[1:] if piece.rank == best.rank):
                if not np.array_equal(rival.read().values, content.values, equal_nan=True):
                    raise InputError(
                        f"{best.source} and {rival.source} both look like {LABELS[role]}, and "
                        "they differ. Leave one out, or give each stock a folder of its own."
                    )
            _check_twin(stock.tables.get(role), content, stock)
            stock.tables[role] = content
            stock.remarks += content.remarks
            best.shown = _extent(content)
        best.shown["stock"] = stock.name


def _check_twin(in_flstock: AtAge | None, table: AtAge, stock: Assessment) -> None:
    if in_flstock and not _alike(in_flstock, table):
        stock.remarks.append(f"{table.source} differs from {in_flstock.source}, and replaces it.")


def _span(labels: tuple[int, ...]) -> str:
    return f"{min(labels)}–{max(labels)}" if any(labels) else "all"


def _extent(table: AtAge | Summary | None) -> dict[str, str]:
    if isinstance(table, AtAge):
        return {"years": _span(table.years), "ages": _span(table.ages), "unit": table.unit}
    return {"years": _span(table.years), "note": ", ".join(table.series)} if table else {}


def _fleet_table(pieces: list[Piece], role: str, fishery: Fishery) -> Amounts | None:
    found = [piece for piece in pieces if piece.role == role]
    if len(found) > 1:
        raise InputError(
            f"{found[0].source} and {found[1].source} both hold {LABELS[role]}. Leave one out."
        )
    if not found:
        return None
    amounts: Amounts = found[0].read()
    fleets = {key[0] for year in amounts.by_year.values() for key in year}
    found[0].shown = {"years": _span(tuple(amounts.by_year)), "note": f"{len(fleets)} fleets"}
    fishery.remarks += amounts.remarks
    return amounts
