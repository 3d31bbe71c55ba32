"""One invented assessment, small enough to work out by hand, and writers for each format."""

import io
import struct
import zipfile

import numpy as np
from openpyxl import Workbook

from engine.conditioning.importing import import_files, read_files
from engine.readers.files import File, unpacked

YEARS, AGES = list(range(2001, 2009)), [1, 2, 3, 4]
RECRUITS = np.array([1000, 1500, 800, 1200, 2000, 900, 1100, 1600])
TABLES = {
    "natage": np.outer(RECRUITS, [1, 0.5, 0.25, 0.125]),
    "fatage": np.outer([1, 1.2, 1.4, 1.6, 1.3, 1.1, 1.0, 0.9], [0.05, 0.2, 0.4, 0.5]).round(6),
    "wstock": np.outer([1, 1, 1, 1, 1, 0.9, 1, 1.1], [0.1, 0.5, 1.2, 2.5]).round(6),
    "wcatch": np.tile([0.2, 0.7, 1.5, 2.8], (8, 1)),
    "maturity": np.tile([0, 0.5, 1, 1], (8, 1)),
    "natmort": np.tile([0.4, 0.3, 0.2, 0.2], (8, 1)),
    "propf": np.full((8, 4), 0.25),
    "propm": np.full((8, 4), 0.5),
}
LOWESTOFT = {
    "wcatch": ("weca.txt", 3),
    "wstock": ("west.txt", 4),
    "natmort": ("natmor.txt", 5),
    "maturity": ("matprop.txt", 6),
    "propf": ("fprop.txt", 7),
    "propm": ("mprop.txt", 8),
    "fatage": ("f.txt", 11),
    "natage": ("n.txt", 12),
}
SLOTS = ("stock.n", "harvest", "stock.wt", "catch.wt", "mat", "m", "harvest.spwn", "m.spwn")


def rows_of(values, years=YEARS, ages=AGES):
    body = [[year, *row] for year, row in zip(years, np.asarray(values).tolist(), strict=True)]
    return [["Year", *ages], *body]


def text_of(rows, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def taf(**changed):
    """CSV text by file name. A keyword replaces a table with rows or text, or drops it."""
    tables = {name: rows_of(values) for name, values in TABLES.items()} | changed
    return {
        f"{name}.csv": rows if isinstance(rows, str) else text_of(rows)
        for name, rows in tables.items()
        if rows is not None
    }


def lowestoft():
    """Layout 3 for the spawning shares, 2 for other constant tables, and 1 for the rest."""
    files = {}
    for table, (name, code) in LOWESTOFT.items():
        values = TABLES[table]
        layout = 3 if np.ptp(values) == 0 else 1 if np.ptp(values, axis=0).any() else 2
        body = {1: values, 2: values[:1], 3: values[:1, :1]}[layout].tolist()
        files[name] = text_of([["Title"], [1, code], [2001, 2008], [1, 4], [layout], *body], " ")
    return files


def workbook(sheets):
    book = Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def zipped(files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, member in files.items():
            archive.writestr(name, member)
    return content.getvalue()


def ints(*values):
    return struct.pack(f">{len(values)}i", *values)


def r_text(text):
    return ints(0x40009, len(text)) + text.encode()


def r_pairs(items):
    cells = (ints(0x402, 1) + r_text(name) + value for name, value in items.items())
    return b"".join(cells) + ints(254)


def r_vector(values, **attributes):
    """R's XDR form of strings, whole numbers, reals or a list."""
    first = values[0]
    if isinstance(first, str):
        kind, body = 16, b"".join(map(r_text, values))
    elif isinstance(first, bytes):
        kind, body = 19, b"".join(values)
    else:
        kind = 13 if isinstance(first, int) else 14
        body = np.asarray(values, ">i4" if kind == 13 else ">f8").tobytes()
    head = ints(kind | 0x200 * bool(attributes), len(values))
    return head + body + (r_pairs(attributes) if attributes else b"")


def flstock(name="cod", units=(), iterations=(1.0,), **changed):
    slots = {}
    for slot, values in zip(SLOTS, (TABLES | changed).values(), strict=True):
        scales = iterations if slot == "stock.n" else [1.0]
        slots[slot] = r_vector(
            np.concatenate([values.ravel() * scale for scale in scales]),
            dim=r_vector([4, 8, 1, 1, 1, len(scales)]),
            dimnames=r_vector([r_vector([str(n) for n in labels]) for labels in (AGES, YEARS)]),
            units=r_vector([dict(units).get(slot, "NA")]),
        )
    slots["range"] = r_vector([2.0, 3.0], names=r_vector(["minfbar", "maxfbar"]))
    return ints(25 | 0x300) + r_pairs(slots | {"name": r_vector([name])})


def rds(value):
    return b"X\n" + ints(2, 0x40300, 0x20300) + value


def _in_a_folder(files):
    return unpacked(
        File(f"cod/{name}", content.encode() if isinstance(content, str) else content)
        for name, content in files.items()
    )


def read(files):
    return read_files(_in_a_folder(files), {})


def imported(files, **settings):
    """Import files from a folder `cod`. Keywords are the stock's keys."""
    general = ("decimal", "encoding", "stocks", "prefer")
    keys = {k if k in general or "." in k else f"stock.{k}": v for k, v in settings.items()}
    return import_files(_in_a_folder(files), keys)
