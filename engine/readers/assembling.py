"""Put one stock together from its model's file and the separate tables that belong to it."""

import re
from dataclasses import replace

import numpy as np

from engine.basics.errors import InputError
from engine.readers.assessment import ROLES, Assessment, AtAge, Summary
from engine.readers.columns import Question
from engine.readers.fits import Group
from engine.readers.grids import EmptyTable
from engine.readers.limits import OverLimit
from engine.readers.merging import merge_tables
from engine.readers.recognising import LABELS, Piece
from engine.readers.versions import AGREES, mend_roles, summary_gap

PassedOver = list[tuple[str, str]]  # what, and why
_TABLE_ROLES = [role for role, about in ROLES.items() if about.used]
STOCK_ROLES = (*_TABLE_ROLES, "summary", "uncertainty")
_LARGEST_SD = 3
# Tables that a stock can lack, but not without a change in its results.
_STAND_INS = {
    "catch_weight": "Stock weights stand in for catch weights.",
    "f_before_spawning": "Unless it is set, no F comes before spawning.",
    "m_before_spawning": "Unless it is set, no M comes before spawning.",
}


def left_out(piece: Piece, error: InputError, loss: str) -> str:
    """What the user must accept to go on without a table. A doubt is put to them instead."""
    if isinstance(error, OverLimit | Question) or re.search("(decimal|encoding)=", str(error)):
        raise error
    piece.shown = {"note": str(error)}
    return f"{piece.source} is left out. {loss} {error}"


def assemble(group: Group) -> PassedOver:
    """Returns what was passed over. A fault becomes the stock's problem, and blocks no other."""
    stock, passed_over = group.stock, PassedOver()
    if stock.problem:
        return passed_over
    of_role: dict[str, list[Piece]] = {}
    for piece in sorted(group.pieces, key=lambda piece: (piece.rank, piece.is_spare)):
        of_role.setdefault(piece.role, []).append(piece)
    try:
        _add_summary(stock, of_role.pop("summary", []), of_role.keys() != set())
        _add_uncertainty(stock, of_role.pop("uncertainty", []))
        passed_over += _add_tables(stock, of_role)
    except (OverLimit, Question):
        raise
    except InputError as error:
        stock.problem = str(error)
    return passed_over


def _add_summary(stock: Assessment, pieces: list[Piece], has_tables: bool) -> None:
    """The best one, with Fbar and the interval of SSB from any other that agrees with it."""
    for piece in sorted(pieces, key=lambda piece: (piece.rank, len(piece.label))):
        try:
            other, remarks = piece.read()
        except InputError as error:
            if not has_tables and not stock.tables and not stock.summary:
                raise
            stock.remarks += [f"Not used: {error}"] * (not stock.summary)
            continue
        best = stock.summary
        if not best or ("ssb" not in best.series and "ssb" in other.series):
            stock.summary = _filled_from(other, best)
            stock.remarks += remarks
        elif (filled := _filled_from(best, other)).series.keys() > best.series.keys():
            stock.summary = filled
        else:
            continue
        piece.shown = extent(other) | {"stock": stock.name}
    if summary := stock.summary:
        if summary.fbar_ages:
            stock.stated.setdefault("fbar_ages", summary.fbar_ages)
        spreads = [sd for sd in summary.series.get("log_ssb_sd", ()) if 0 < sd < _LARGEST_SD]
        if spreads:
            stock.uncertainty = replace(stock.uncertainty, log_ssb_sd=float(spreads[-1]))


def _filled_from(best: Summary, other: Summary | None) -> Summary:
    if not other:
        return best
    ours, theirs = (summary.over("ssb", best.years) for summary in (best, other))
    if (np.abs(ours - theirs) > 0.01 * ours).any():
        return best
    extra = {n: other.over(n, best.years) for n in ("fbar", "log_ssb_sd") if n in other.series}
    ages = best.fbar_ages if "fbar" in best.series else other.fbar_ages
    return replace(best, series=extra | best.series, fbar_ages=ages)


def _add_uncertainty(stock: Assessment, pieces: list[Piece]) -> None:
    for piece in pieces:
        try:
            given, known = piece.read(), stock.uncertainty
        except InputError as error:
            stock.remarks.append(f"Not used: {error}")
            continue
        if given.process_error:
            stock.uncertainty = replace(known, process_error=given.process_error)
        else:
            stock.uncertainty = replace(
                known, ages=given.ages, covariance=given.covariance, year=given.year
            )
        piece.shown = {"stock": stock.name, "ages": span(given.ages or (*given.process_error,))}


def _add_tables(stock: Assessment, of_role: dict[str, list[Piece]]) -> PassedOver:
    """Tables beside a fit are mostly its inputs. They amend an FLStock, unless that spoils it."""
    own = stock.tables
    if stock.is_fitted and (stock.kind != "FLStock" or stock.merged):
        return _passed_over(stock, [piece for pieces in of_role.values() for piece in pieces])
    spare = [r for r in _STAND_INS if r != "catch_weight" or "stock_weight" in {*of_role, *own}]
    candidates = {r: _readable(stock, pieces, r in spare) for r, pieces in of_role.items()}
    chosen = {role: pieces[0] for role, pieces in candidates.items() if pieces}

    def gap(pieces: dict[str, Piece]) -> float:
        return summary_gap(own | {role: p.read() for role, p in pieces.items()}, stock.summary)

    if stock.is_fitted and gap({}) <= AGREES < gap(chosen):
        passed = _passed_over(stock, [piece for role, piece in chosen.items() if role in own])
        chosen = {role: piece for role, piece in chosen.items() if role not in own}
    else:
        passed = []
    for role, best in chosen.items():
        rivals = [p for p in candidates[role][1:] if not _alike(p.read(), best.read(), 0)]
        agreeing = [p for p in (best, *rivals) if rivals and gap(chosen | {role: p}) <= AGREES]
        left = agreeing if best.rank >= 0 and agreeing else [best, *rivals]
        tied = [p for p in left if (p.rank, p.is_spare) == (left[0].rank, left[0].is_spare)]
        if len(tied) > 1 and not ROLES[role].optional:
            doubt = f"{tied[0].source} and {tied[1].source} both look like {LABELS[role]}, and they"
            raise Question(f"{doubt} differ.", "prefer", [piece.source for piece in tied])
        chosen[role] = left[0]
        for piece in (piece for piece in (best, *rivals) if piece is not left[0]):
            piece.shown = {"note": f"passed over for {left[0].source}"}
            passed.append((piece.source, f"for {left[0].source}"))
    for role, piece in chosen.items():
        table = piece.read()
        if role in own and not _alike(own[role], table, 1e-3):
            stock.remarks.append(
                f"{table.source} differs from {own[role].source}, and replaces it."
            )
        own[role] = table
        stock.remarks += table.remarks
        piece.shown = extent(table) | {"stock": stock.name}
    merge_tables(stock)
    mend_roles(stock)
    return passed


def _readable(stock: Assessment, pieces: list[Piece], has_stand_in: bool) -> list[Piece]:
    """A fault in the best table counts, unless the stock can do without it."""
    sound: list[Piece] = []
    for piece in pieces:
        try:
            piece.read()
            sound.append(piece)
        except InputError as error:
            piece.shown = {"note": str(error)}
            blank = isinstance(error, EmptyTable) and piece.role not in ("numbers", "f")
            if sound or blank or ROLES[piece.role].optional or piece.role in stock.tables:
                stock.remarks += [f"Not used: {error}"] * (not sound)
            elif has_stand_in and len(pieces) == 1:
                stock.left_out.append(left_out(piece, error, _STAND_INS[piece.role]))
            else:
                raise
    return sound


def _passed_over(stock: Assessment, pieces: list[Piece]) -> PassedOver:
    for piece in pieces:
        piece.shown = {"note": f"passed over for {stock.source}"}
    return [(piece.source, f"for the fit in {stock.source}") for piece in pieces]


def _alike(one: AtAge, other: AtAge, tolerance: float) -> bool:
    if one.values.shape != other.values.shape:
        return False
    return np.allclose(one.values, other.values, rtol=tolerance, atol=1e-9, equal_nan=True)


def span(labels: tuple[int, ...]) -> str:
    return f"{min(labels)}–{max(labels)}" if any(labels) else "all"


def extent(table: AtAge | Summary | None) -> dict[str, str]:
    if isinstance(table, AtAge):
        return {"years": span(table.years), "ages": span(table.ages), "unit": table.unit}
    if not table:
        return {}
    names = {"ssb": "SSB", "fbar": "F", "log_ssb_sd": "the error of SSB"}
    return {"years": span(table.years), "note": ", ".join(names.get(n, n) for n in table.series)}
