"""Reading scales with the input, and input past the limits is refused cheaply."""

import gzip
import io
import zipfile
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from benchmarks.measuring import Figure, best_seconds, peak_megabytes
from engine.basics.errors import InputError
from engine.basics.exports import to_csv
from engine.conditioning.importing import import_files
from engine.conditioning.templates import TEMPLATES
from engine.readers.files import File, unpacked
from engine.readers.limits import MAX_UNPACKED_BYTES, MAX_UPLOAD_BYTES

# Ten times the input may cost this many times as much.
_LINEAR = 13


def _stocks(count: int) -> list[File]:
    tables = TEMPLATES["age-structured"].tables()
    return [
        File(f"stock-{number}/{name}.csv", to_csv(table).encode())
        for number in range(count)
        for name, table in tables.items()
        if name != "refpts"
    ] + [File(f"stock-{number}/refpts.csv", b"Fmsy\n0.2\n") for number in range(count)]


def _fleet_rows(count: int) -> list[File]:
    rows = (
        f"fleet-{row % 60},metier-{row % 7},{2023 - row // 420},stock-0,{row % 97}.5\n"
        for row in range(count)
    )
    table = "Fleet,Metier,Year,Stock,Catch\n" + "".join(rows)
    return [*_stocks(1), File("catch.csv", table.encode())]


def _years(count: int) -> list[File]:
    def table(name: str, value: float) -> File:
        cells = [[value * (1 + (year * age) % 7 / 9) for age in range(20)] for year in range(count)]
        rows: list[list[Any]] = [
            ["Year", *range(1, 21)],
            *([1600 + i, *row] for i, row in enumerate(cells)),
        ]
        return File(f"{name}.csv", "\n".join(",".join(map(str, row)) for row in rows).encode())

    values = {"natage": 1000, "fatage": 0.2, "wstock": 1, "maturity": 0.5, "natmort": 0.1}
    points = File("refpts.csv", b"Fmsy\n0.2\n")
    return [points, *(table(name, value) for name, value in values.items())]


def _tenfold(make: Callable[[int], list[File]], usual: int) -> float:
    small, large = (partial(import_files, make(size), {}) for size in (usual, 10 * usual))
    # Equally long timings meet the same share of a busy machine's interruptions.
    ten_small = best_seconds(lambda: [small() for _ in range(10)], repeats=2)
    return 10 * best_seconds(large, repeats=2) / ten_small


def oversized(kind: str) -> File:
    if kind == "cells":
        return File("natage.csv", b"1,2\n" * (MAX_UPLOAD_BYTES // 4))
    if kind == "gzip":
        return File("Report.sso.gz", gzip.compress(bytes(MAX_UNPACKED_BYTES // 10), 1) * 20)
    if kind == "report":
        top = b"#V3.30\nDERIVED_QUANTITIES\nNUMBERS_AT_AGE\nArea Morph Yr Seas Era 0 1\n"
        return File("Report.sso", top + b"1 1 2000 1 TIME 5 4\n" * (MAX_UPLOAD_BYTES // 21))
    if kind == "rdat":
        top = b"structure(list(Freport.agemin = 1, styr = c("
        return File("a.rdat", top + b"1," * (MAX_UPLOAD_BYTES // 2 - 99) + b"1)")
    content = io.BytesIO()
    with (
        zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive,
        archive.open("natage.csv", "w") as member,
    ):
        for _ in range(20):
            member.write(bytes(MAX_UNPACKED_BYTES // 10))
    return File("stock.zip", content.getvalue())


def refuse(file: File) -> None:
    with suppress(InputError):
        import_files(unpacked([file]), {})
        raise AssertionError(f"{file.name} was not refused")


def measure() -> list[Figure]:
    figures = [
        Figure(f"Import of ten times the {name}", _tenfold(make, usual), "times", at_most=_LINEAR)
        for name, make, usual in (
            ("years (45 to 450)", _years, 45),
            ("stocks (3 to 30)", _stocks, 3),
            ("fleet rows (12,000 to 120,000)", _fleet_rows, 12_000),
        )
    ]
    usual = best_seconds(partial(import_files, _fleet_rows(12_000), {}), repeats=2)
    for kind, name in (
        ("cells", "a table of 25 million cells"),
        ("zip", "a zip of 200 MB"),
        ("gzip", "a gzip of 200 MB"),
        ("report", "a Stock Synthesis report of 2 million rows"),
        ("rdat", "ASAP results of 25 million values"),
    ):
        seconds = best_seconds(partial(refuse, oversized(kind)), repeats=1)
        code = f"from benchmarks.readers import oversized, refuse; refuse(oversized('{kind}'))"
        figures += [
            Figure(f"Refusing {name}", seconds / usual, "times a usual fleet import", at_most=10),
            Figure(f"Refusing {name}: peak memory", peak_megabytes(code), "MB", at_most=400),
        ]
    return figures
