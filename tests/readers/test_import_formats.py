"""Every format and every way of saving gives the stock that the clean tables give."""

import bz2
import gzip
import lzma

import numpy as np
import pytest

from engine.basics.errors import InputError
from engine.readers.limits import MAX_R_OBJECTS, MAX_UNPACKED_BYTES
from tests.support import invented_assessment as sample


def stock_of(files, **settings):
    (stock,) = sample.imported(
        files, **{"fbar_ages": "2,3", "fmsy": 0.25} | settings
    ).scenario.stock.values()
    return stock


def each(change, **options):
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
    "years across": lambda: each(turned),
    "X2002": lambda: each(
        lambda r: turned([["age", *r[0][1:]], *([f"X{y}", *v] for y, *v in r[1:])])
    ),
    "newest first": lambda: each(lambda rows: [rows[0], *rows[:0:-1]]),
    "columns reversed": lambda: each(lambda rows: [row[::-1] for row in rows]),
    "unnamed years": lambda: each(lambda rows: [["", 1, 2, 3, "4+"], *rows[1:]]),
    "R's write.table": lambda: each(lambda rows: [rows[0][1:], *rows[1:]], separator=" "),
    "R's row numbers": lambda: each(lambda r: [[i or "", *row] for i, row in enumerate(r)]),
    "title and gaps": lambda: each(lambda r: [["Cod, area 7"], [], *r[:3], [""] * 5, *r[3:]]),
    "long": lambda: each(long_form),
    "german": lambda: {
        f" {name.upper()}": text.replace(",", ";").replace(".", ",").encode("utf-16")
        for name, text in sample.taf().items()
    },
    "prefixed names": lambda: {f"2009_{name}": text for name, text in sample.taf().items()},
    "one row for all years": lambda: sample.taf(maturity="1,2,3,4\n0,0.5,1,1\n"),
    "one year for all years": lambda: sample.taf(natmort="Year,1,2,3,4\n2008,0.4,0.3,0.2,0.2\n"),
    "by age alone": lambda: sample.taf(maturity="age,maturity\n1,0\n2,0.5\n3,1\n4,1\n"),
    "other ages": lambda: sample.taf(
        maturity=sample.rows_of(np.tile([0.5, 1], (8, 1)), ages=[2, 3]),
        natmort=sample.rows_of(np.tile([0.9, 0.4, 0.3, 0.2, 0.2, 0.2], (8, 1)), ages=range(6)),
    ),
    "other years": lambda: sample.taf(
        natmort=sample.rows_of(np.tile([0.4, 0.3, 0.2, 0.2], (20, 1)), years=range(1995, 2015)),
        fatage=[*sample.rows_of(sample.TABLES["fatage"]), [2009, "NA", "NA", "", ""]],
    ),
    "TAF folders in a zip": lambda: {
        "cod.zip": sample.zipped(
            {
                ("output/" if "atage" in name else "data/") + name: t
                for name, t in sample.taf().items()
            }
            | {
                "report/natage.csv": sample.text_of(
                    sample.rows_of(sample.TABLES["natage"].round(-2))
                )
            }
        )
    },
    "workbook": lambda: {
        "cod.xlsx": sample.workbook(
            {name: sample.rows_of(values) for name, values in sample.TABLES.items()}
        )
    },
    "a workbook for each table": lambda: {
        f"{name}.xlsx": sample.workbook({"Data": sample.rows_of(v)})
        for name, v in sample.TABLES.items()
    },
    "lowestoft": lambda: sample.lowestoft(),
    "lowestoft by its codes": lambda: {
        f"COD{i}.DAT": text for i, text in enumerate(sample.lowestoft().values())
    },
    "lowestoft by its index": lambda: (
        {
            f"file{i}.dat": text.replace(f"1 {i + 3}\n", "1 1\n", 1)
            for i, text in enumerate(sample.lowestoft().values())
        }
        | {
            "cod.idx": "Cod\n1\nla.dat\ncn.dat\n"
            + "".join(f"C:\\vpa\\FILE{i}.DAT\n" for i in range(6))
        }
    ),
    "lowestoft with a stale index": lambda: (
        sample.lowestoft() | {"index.txt": "Cod\n1\n" + "".join(f"gone{i}.dat\n" for i in range(8))}
    ),
    "lowestoft with commas": lambda: {
        n: t.replace(" ", ",") for n, t in sample.lowestoft().items()
    },
    "lowestoft with decimal commas": lambda: {
        name: text.replace(".", ",").replace(" ", "\t") for name, text in sample.lowestoft().items()
    },
    "lowestoft by year, and wrapped": lambda: (
        sample.lowestoft()
        | {
            "fprop.txt": "\n1 7\n2001 2008\n1 4\n5\n" + "0.25\n" * 8,
            "natmor.txt": "M\n1 5 ! sex, code\n2001 2008\n1 4\n1\n" + "0.4 0.3 0.2\n0.2\n" * 8,
        }
    ),
    "rds": lambda: {"cod.rds": gzip.compress(sample.rds(sample.flstock()))},
    "RData": lambda: {
        "all.RData": lzma.compress(
            b"RDX2\n"
            + sample.rds(sample.r_pairs({"x": sample.r_vector([1.0]), "stk": sample.flstock()}))
        )
    },
    "FLStock in a list": lambda: {
        "a.rds": bz2.compress(sample.rds(sample.r_vector([sample.flstock()])))
    },
    "FLStock iterations": lambda: {"a.rds": sample.rds(sample.flstock(iterations=(0.5, 1.0, 3.0)))},
    "FLStock beside its tables": lambda: (
        sample.taf() | {"a.rds": sample.rds(sample.flstock("other name"))}
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_the_same_stock_in_any_form(form):
    assert stock_of(FORMS[form]()) == stock_of(sample.taf())


def test_an_flstock_states_its_units_and_fbar_ages():
    grams = {name: sample.TABLES[name] * 1000 for name in ("wstock", "wcatch")}
    saved = sample.flstock(
        units={"stock.wt": "g", "stock.n": "1"}, natage=sample.TABLES["natage"] * 1000, **grams
    )
    stock = sample.imported({"a.rds": sample.rds(saved)}, fmsy=0.2).scenario.stock["cod"]
    assert stock.fbar_ages == (2, 3)
    assert stock.history.ssb == pytest.approx(stock_of(sample.taf()).history.ssb)


def test_another_stock_s_flstock_is_not_mixed_into_the_tables_beside_it():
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
def test_reference_points_across_or_down(text):
    (stock,) = sample.imported(sample.taf(refpts=text)).scenario.stock.values()
    assert (stock.blim, stock.btrigger, stock.fmsy) == (300, 420, 0.25)


def test_other_tables_in_the_folder_change_nothing():
    rows = sample.rows_of(sample.TABLES["fatage"])
    files = sample.taf(
        fatage=[[*rows[0], "Fbar(2-3)"], *([*row, 0.3] for row in rows[1:])],
        options="Basis,Catch,F,SSB\nFmsy,4,0.25,800\nBlim,700,0.9,300\n",
        correlations="r,p\n0.4,0.01\n",
    )
    files["summary.txt"] = b"\x01\x02 not a table"
    assert stock_of(files) == stock_of(sample.taf())


def test_rows_beyond_a_lowestoft_heading_are_reported():
    files = sample.lowestoft()
    files["n.txt"] += "900 700 500 300\n"
    assert (
        "n.txt has 4 more values than its heading" in sample.imported(files, fmsy=0.2).warnings[0]
    )


def changed_cell(table, row, column, value):
    rows = sample.rows_of(sample.TABLES[table])
    rows[row][column] = value
    return sample.taf(**{table: rows})


REFUSED = {
    r"natage.csv, row 3, column '2': 'x' is not a number": lambda: changed_cell(
        "natage", 2, 2, "x"
    ),
    r"natage.csv, row 2, column '1': '-5' is negative": lambda: changed_cell("natage", 1, 1, -5),
    r"fatage.csv, year 2004, age 3: F at age is missing": lambda: changed_cell(
        "fatage", 4, 3, "NA"
    ),
    r"natage.csv: year 2001 appears twice": lambda: changed_cell("natage", 2, 0, 2001),
    r"maturity.csv, year 2001, age 2.*not percentages": lambda: changed_cell("maturity", 1, 2, 50),
    r"natage.csv, column 2: the heading 'l' is not an age": lambda: changed_cell(
        "natage", 0, 1, "l"
    ),
    r"natage.csv, column 5: the heading '4 up'": lambda: changed_cell("natage", 0, 4, "4 up"),
    r"natage.csv names a unit that is not read": lambda: sample.taf(
        natage="Numbers*10**-4\n" + sample.taf()["natage.csv"]
    ),
    r"'q1' and 'q2' look like seasons": lambda: {
        f"q{season}_{name}": text for season in (1, 2) for name, text in sample.taf().items()
    },
    r"natage.csv is empty": lambda: sample.taf(natage=""),
    r"refpts.csv.*decimal=comma": lambda: sample.taf(refpts="Bpa,22,278\nBlim,16,032\n"),
    r"no numbers at age and no F at age": lambda: dict(list(sample.lowestoft().items())[:6]),
    r"n.txt has 7 rows of values, but its heading says 8": lambda: (
        sample.lowestoft() | {"n.txt": sample.lowestoft()["n.txt"].rsplit("\n", 2)[0]}
    ),
    r"layout code is 4": lambda: (
        sample.lowestoft() | {"natmor.txt": "M\n1 5\n2001 2008\n1 4\n4\n0\n"}
    ),
    r"natage.csv has 201 ages, and the limit is 200": lambda: sample.taf(
        natage=sample.rows_of(np.ones((8, 201)), ages=range(201))
    ),
    r"natage.csv has 501 years, and the limit is 500": lambda: sample.taf(
        natage=sample.rows_of(np.ones((501, 4)), years=range(1600, 2101))
    ),
    r"more than the limit of 100 stocks": lambda: {"mix.csv": "stock,r,K\n" + "a,1,2\n" * 101},
    r"No stock was found .notes.txt": lambda: {"notes.txt": "Dear colleague"},
    r"Save it as .xlsx": lambda: {"natage.xls": b"\xd0\xcf\x11\xe0" + bytes(100)},
    r"harvest is in 'hr'": lambda: {"a.rds": sample.rds(sample.flstock(units={"harvest": "hr"}))},
    r"a.rds holds no FLStock": lambda: {"a.rds": sample.rds(sample.r_vector([1.0]))},
    r"a.rds unpacks to more than": lambda: {
        "a.rds": gzip.compress(bytes(MAX_UNPACKED_BYTES // 10), 1) * 11
    },
    r"b.csv takes the files over the limit of 2,000,000 cells": lambda: {
        f"{name}.csv": "," * 1_100_000 for name in "ab"
    },
    r"limit of 500,000 R objects": lambda: {
        "a.rds": sample.rds(sample.ints(21, 2 * MAX_R_OBJECTS))
    },
}


@pytest.mark.parametrize("message", REFUSED)
def test_a_bad_file_is_named_with_its_fault(message):
    with pytest.raises(InputError, match=message):
        sample.imported(REFUSED[message]())
