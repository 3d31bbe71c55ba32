"""Every format and every way of saving gives the stock that the clean tables give."""

import bz2
import gzip
import lzma

import numpy as np
import pytest

from engine.errors import InputError
from engine.readers.limits import MAX_R_OBJECTS, MAX_UNPACKED_BYTES


def stock_of(sample, files, **settings):
    (stock,) = sample.imported(files, fbar_ages="2,3", **settings).scenario.stock.values()
    return stock


def each(sample, change, **options):
    return {
        f"{name}.csv": sample.text_of(change(sample.rows_of(values)), **options)
        for name, values in sample.TABLES.items()
    }


def turned(rows):
    return [list(row) for row in zip(*rows, strict=True)]


def long_form(rows):
    cells = [[r[0], age, v] for r in rows[1:] for age, v in zip(rows[0][1:], r[1:], strict=True)]
    return [["year", "age", "data"], *cells]


FORMS = {
    "years across": lambda s: each(s, turned),
    "X2002": lambda s: each(
        s, lambda r: turned([["age", *r[0][1:]], *([f"X{y}", *v] for y, *v in r[1:])])
    ),
    "newest first": lambda s: each(s, lambda rows: [rows[0], *rows[:0:-1]]),
    "columns reversed": lambda s: each(s, lambda rows: [row[::-1] for row in rows]),
    "unnamed years": lambda s: each(s, lambda rows: [["", 1, 2, 3, "4+"], *rows[1:]]),
    "R's write.table": lambda s: each(s, lambda rows: [rows[0][1:], *rows[1:]], separator=" "),
    "R's row numbers": lambda s: each(s, lambda r: [[i or "", *row] for i, row in enumerate(r)]),
    "title and gaps": lambda s: each(s, lambda r: [["Cod, area 7"], [], *r[:3], [""] * 5, *r[3:]]),
    "long": lambda s: each(s, long_form),
    "german": lambda s: {
        f" {name.upper()}": text.replace(",", ";").replace(".", ",").encode("utf-16")
        for name, text in s.taf().items()
    },
    "prefixed names": lambda s: {f"2009_{name}": text for name, text in s.taf().items()},
    "one row for all years": lambda s: s.taf(maturity="1,2,3,4\n0,0.5,1,1\n"),
    "one year for all years": lambda s: s.taf(natmort="Year,1,2,3,4\n2008,0.4,0.3,0.2,0.2\n"),
    "by age alone": lambda s: s.taf(maturity="age,maturity\n1,0\n2,0.5\n3,1\n4,1\n"),
    "other ages": lambda s: s.taf(
        maturity=s.rows_of(np.tile([0.5, 1], (8, 1)), ages=[2, 3]),
        natmort=s.rows_of(np.tile([0.9, 0.4, 0.3, 0.2, 0.2, 0.2], (8, 1)), ages=range(6)),
    ),
    "other years": lambda s: s.taf(
        natmort=s.rows_of(np.tile([0.4, 0.3, 0.2, 0.2], (20, 1)), years=range(1995, 2015)),
        fatage=[*s.rows_of(s.TABLES["fatage"]), [2009, "NA", "NA", "", ""]],
    ),
    "TAF folders in a zip": lambda s: {
        "cod.zip": s.zipped(
            {("output/" if "atage" in name else "data/") + name: t for name, t in s.taf().items()}
            | {"report/natage.csv": s.text_of(s.rows_of(s.TABLES["natage"].round(-2)))}
        )
    },
    "workbook": lambda s: {
        "cod.xlsx": s.workbook({name: s.rows_of(values) for name, values in s.TABLES.items()})
    },
    "a workbook for each table": lambda s: {
        f"{name}.xlsx": s.workbook({"Data": s.rows_of(v)}) for name, v in s.TABLES.items()
    },
    "lowestoft": lambda s: s.lowestoft(),
    "lowestoft by its codes": lambda s: {
        f"COD{i}.DAT": text for i, text in enumerate(s.lowestoft().values())
    },
    "lowestoft by its index": lambda s: (
        {
            f"file{i}.dat": text.replace(f"1 {i + 3}\n", "1 1\n", 1)
            for i, text in enumerate(s.lowestoft().values())
        }
        | {
            "cod.idx": "Cod\n1\nla.dat\ncn.dat\n"
            + "".join(f"C:\\vpa\\FILE{i}.DAT\n" for i in range(6))
        }
    ),
    "lowestoft with a stale index": lambda s: (
        s.lowestoft() | {"index.txt": "Cod\n1\n" + "".join(f"gone{i}.dat\n" for i in range(8))}
    ),
    "lowestoft with commas": lambda s: {n: t.replace(" ", ",") for n, t in s.lowestoft().items()},
    "lowestoft with decimal commas": lambda s: {
        name: text.replace(".", ",").replace(" ", "\t") for name, text in s.lowestoft().items()
    },
    "lowestoft by year, and wrapped": lambda s: (
        s.lowestoft()
        | {
            "fprop.txt": "\n1 7\n2001 2008\n1 4\n5\n" + "0.25\n" * 8,
            "natmor.txt": "M\n1 5 ! sex, code\n2001 2008\n1 4\n1\n" + "0.4 0.3 0.2\n0.2\n" * 8,
        }
    ),
    "rds": lambda s: {"cod.rds": gzip.compress(s.rds(s.flstock()))},
    "RData": lambda s: {
        "all.RData": lzma.compress(
            b"RDX2\n" + s.rds(s.r_pairs({"x": s.r_vector([1.0]), "stk": s.flstock()}))
        )
    },
    "FLStock in a list": lambda s: {"a.rds": bz2.compress(s.rds(s.r_vector([s.flstock()])))},
    "FLStock iterations": lambda s: {"a.rds": s.rds(s.flstock(iterations=(0.5, 1.0, 3.0)))},
    "FLStock beside its tables": lambda s: s.taf() | {"a.rds": s.rds(s.flstock("other name"))},
}


@pytest.mark.parametrize("form", FORMS)
def test_the_same_stock_in_any_form(sample, form):
    assert stock_of(sample, FORMS[form](sample)) == stock_of(sample, sample.taf())


def test_an_flstock_states_its_units_and_fbar_ages(sample):
    grams = {name: sample.TABLES[name] * 1000 for name in ("wstock", "wcatch")}
    saved = sample.flstock(
        units={"stock.wt": "g", "stock.n": "1"}, natage=sample.TABLES["natage"] * 1000, **grams
    )
    stock = sample.imported({"a.rds": sample.rds(saved)}).scenario.stock["cod"]
    assert stock.fbar_ages == (2, 3)
    assert stock.history.ssb == pytest.approx(stock_of(sample, sample.taf()).history.ssb)


def test_another_stock_s_flstock_is_not_mixed_into_the_tables_beside_it(sample):
    other = sample.flstock("haddock", natage=sample.TABLES["natage"] * 2)
    stocks = sample.imported(sample.taf() | {"a.rds": sample.rds(other)}).scenario.stock
    assert [stock.history.recruitment[0] for stock in stocks.values()] == [1000, 2000]


@pytest.mark.parametrize(
    "text",
    [
        "Blim,MSY Btrigger,Fmsy\n300,420,0.25\n",
        "Reference point,Value,Basis\nBlim (t),300,Bloss\nBpa,420,\nFmsy,0.25,EqSim\nFlim,NA,\n",
        "Agreed in 2009\n\nblim;300\nbtrigger;420\nfmsy;0,25\n",
        "300,Blim\n420,Btrigger\n0.25,Fmsy\n",
        "stock,Blim,Btrigger,Fmsy\nhaddock,1,2,0.5\nCOD,300,420,0.25\n",
    ],
)
def test_reference_points_across_or_down(sample, text):
    stock = stock_of(sample, sample.taf(refpts=text))
    assert (stock.blim, stock.btrigger, stock.fmsy) == (300, 420, 0.25)


def test_other_tables_in_the_folder_change_nothing(sample):
    rows = sample.rows_of(sample.TABLES["fatage"])
    files = sample.taf(
        fatage=[[*rows[0], "Fbar(2-3)"], *([*row, 0.3] for row in rows[1:])],
        options="Basis,Catch,F,SSB\nFmsy,4,0.25,800\nBlim,700,0.9,300\n",
        correlations="r,p\n0.4,0.01\n",
    )
    files["summary.txt"] = b"\x01\x02 not a table"
    assert stock_of(sample, files) == stock_of(sample, sample.taf())


def test_rows_beyond_a_lowestoft_heading_are_reported(sample):
    files = sample.lowestoft()
    files["n.txt"] += "900 700 500 300\n"
    assert "n.txt has 4 more values than its heading" in sample.imported(files).warnings[0]


def changed_cell(sample, table, row, column, value):
    rows = sample.rows_of(sample.TABLES[table])
    rows[row][column] = value
    return sample.taf(**{table: rows})


REFUSED = {
    r"natage.csv, row 3, column '2': 'x' is not a number": lambda s: changed_cell(
        s, "natage", 2, 2, "x"
    ),
    r"natage.csv, row 2, column '1': '-5' is negative": lambda s: changed_cell(
        s, "natage", 1, 1, -5
    ),
    r"fatage.csv, year 2004, age 3: F at age is missing": lambda s: changed_cell(
        s, "fatage", 4, 3, "NA"
    ),
    r"natage.csv: year 2001 appears twice": lambda s: changed_cell(s, "natage", 2, 0, 2001),
    r"maturity.csv, year 2001, age 2.*not percentages": lambda s: changed_cell(
        s, "maturity", 1, 2, 50
    ),
    r"natage.csv, column 2: the heading 'l' is not an age": lambda s: changed_cell(
        s, "natage", 0, 1, "l"
    ),
    r"natage.csv, column 5: the heading '4 up'": lambda s: changed_cell(s, "natage", 0, 4, "4 up"),
    r"natage.csv is empty": lambda s: s.taf(natage=""),
    r"refpts.csv, 'Blim': 'high' is not": lambda s: s.taf(refpts="Fmsy,0.2\nBlim,high\nBpa,4\n"),
    r"refpts.csv.*decimal=comma": lambda s: s.taf(refpts="Bpa,22,278\nBlim,16,032\n"),
    r"no numbers at age and no F at age": lambda s: dict(list(s.lowestoft().items())[:6]),
    r"n.txt has 7 rows of values, but its heading says 8": lambda s: (
        s.lowestoft() | {"n.txt": s.lowestoft()["n.txt"].rsplit("\n", 2)[0]}
    ),
    r"layout code is 4": lambda s: s.lowestoft() | {"mprop.txt": "M\n1 8\n2001 2008\n1 4\n4\n0\n"},
    r"natage.csv has 201 ages, and the limit is 200": lambda s: s.taf(
        natage=s.rows_of(np.ones((8, 201)), ages=range(201))
    ),
    r"natage.csv has 501 years, and the limit is 500": lambda s: s.taf(
        natage=s.rows_of(np.ones((501, 4)), years=range(1600, 2101))
    ),
    r"more than the limit of 100 stocks": lambda s: {"mix.csv": "stock,r,K\n" + "a,1,2\n" * 101},
    r"both look like stock weights": lambda s: s.taf(sw=s.rows_of(s.TABLES["wcatch"])),
    r"No stock was found .notes.txt": lambda s: {"notes.txt": "Dear colleague"},
    r"Save it as .xlsx": lambda s: {"natage.xls": b"\xd0\xcf\x11\xe0" + bytes(100)},
    r"4 seasons": lambda s: {"a.rds": s.rds(s.flstock(seasons=4))},
    r"harvest is in 'hr'": lambda s: {"a.rds": s.rds(s.flstock(units={"harvest": "hr"}))},
    r"a.rds: holds no FLStock": lambda s: {"a.rds": s.rds(s.r_vector([1.0]))},
    r"a.rds unpacks to more than": lambda s: {
        "a.rds": gzip.compress(bytes(MAX_UNPACKED_BYTES // 10), 1) * 11
    },
    r"b.csv takes the files over the limit of 2,000,000 cells": lambda s: {
        f"{name}.csv": "," * 1_100_000 for name in "ab"
    },
    r"limit of 500,000 R objects": lambda s: {"a.rds": s.rds(s.ints(21, 2 * MAX_R_OBJECTS))},
}


@pytest.mark.parametrize("message", REFUSED)
def test_a_bad_file_is_named_with_its_fault(sample, message):
    with pytest.raises(InputError, match=message):
        sample.imported(REFUSED[message](sample))
