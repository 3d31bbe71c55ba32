import io
import zipfile

import numpy as np
import pytest
from openpyxl import Workbook

from engine.basics.errors import InputError
from engine.basics.text import decode_text
from engine.readers.files import File, unpacked
from engine.readers.limits import MAX_FILES, MAX_TABLE_CELLS, MAX_UNPACKED_BYTES
from engine.readers.tables import Reading, read_table

CLEAN = "Year,Catch,Index\n2001,1234.5,0.25\n2002,NA,1.125\n2003,987,2\n"
GERMAN = "Year;Catch;Index\n2001;1.234,5;0,25\n2002;;1,125\n2003;987;2\n"


def workbook(rows):
    book = Workbook()
    for row in rows:
        book.active.append(row)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


SAVED = {
    "clean": CLEAN,
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "cp1252": f"Pêche à la ligne\n{CLEAN}".encode("cp1252"),
    "cp1251": f"Треска, вылов\n\n{CLEAN}".encode("cp1251"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "semicolons": CLEAN.replace(",", ";"),
    "decimal commas": GERMAN,
    "spaces": "Cod in the North Sea; catch, index\n" + CLEAN.replace(",", "   "),
    "spaces and decimal commas": CLEAN.replace(",", " ").replace(".", ","),
    "thousands": CLEAN.replace("1234.5", '"1,234.5"'),
    "thin spaces": GERMAN.replace("1.234", "1\u202f234"),
    "padding": CLEAN.replace(",", " , ").upper(),
    "trailing separators": CLEAN.replace("\n", ",,\n,,,,\n"),
    "title": f"Report,,\nExported,2024-01-05\n\n{CLEAN}",
    "comments": f'# a 12" mesh\n{CLEAN}Source: logbooks\n',
    "groups and units": "When,Amount,\n" + CLEAN.replace("Index\n", "Index\n,t,kg/h\n"),
    "total": f"{CLEAN}Total,2221.5,3.375\n",
    "sep line": f"sep=;\n{GERMAN}",
    "r row names": '"Year" "Catch" "Index"\n"1" 2001 1234.5 .25\n"2" 2002 NA 1.125\n"3" 2003 987 2',
    "jottings": CLEAN.replace("\n", ",\n").replace("987,2,", "987,2,check"),
    "excel": workbook(
        [
            [None, "A title"],
            [],
            [None, "Year", "Catch", "Index"],
            [None, 2001, 1234.5, 0.25],
            [None, 2002.0, None, 1.125],
            [None, "2003", "987", 2],
        ]
    ),
}


def table_of(content, **reading):
    content = content if isinstance(content, bytes) else content.encode()
    return read_table(content, "data.csv", Reading(**reading))


@pytest.mark.parametrize("form", SAVED)
def test_every_way_of_saving_gives_the_same_numbers(form):
    table = table_of(SAVED[form])
    assert table.years(table.column("year")) == [2001, 2002, 2003]
    np.testing.assert_array_equal(table.numbers(table.column("catch")), [1234.5, np.nan, 987])
    np.testing.assert_array_equal(table.numbers(table.column("index")), [0.25, 1.125, 2])


@pytest.mark.parametrize(
    ("text", "header"),
    [
        ("Title\nYear,1,2,3+\n2001,5,6,7\n2002,1,2,3", ("Year", "1", "2", "3+")),
        (",1,2,3\n2001,5,6,7\n2002,1,2,3", ("", "1", "2", "3")),
        ("1 2 3\n2001 5 6 7\n2002 1 2 3", ("", "1", "2", "3")),
        ("age,X2002,X2001\n1,5,6\n2+,1,2", ("age", "X2002", "X2001")),
        ("2002,2001,length\n5,6,10\n1,2,20", ("2002", "2001", "length")),
        ("length,2001,2002\ncm,-,-\n10,5,6\n20,1,2", ("length", "2001", "2002")),
        (",index\n2001,5\n2002,6", ("", "index")),
        ("2001,1,2\n2002,3,4", ("", "", "")),
        ("fleet,a,b\ntrawl,1,2\nnets,3,4", ("fleet", "a", "b")),
    ],
)
def test_headers_of_numbers_are_told_from_data(text, header):
    table = table_of(text)
    assert (table.header, len(table.rows)) == (header, 2)


@pytest.mark.parametrize(
    ("cell", "point", "comma"), [("1,234", 1234, 1.234), ("1.234", 1.234, 1234)]
)
def test_a_number_with_two_readings_needs_the_setting(cell, point, comma):
    text = f"year;catch\n2001;987\n2002;{cell}\n"
    with pytest.raises(InputError, match=r"data.csv, row 3, column 'catch'.*decimal=comma"):
        table_of(text).numbers(1)
    assert table_of(text, decimal="point").numbers(1)[1] == point
    assert table_of(text, decimal="comma").numbers(1)[1] == comma


@pytest.mark.parametrize("cell", ["about 5", "inf", "#DIV/0!", "1_000", "1e999", "1.2.3"])
def test_a_bad_number_is_named_with_its_place(cell):
    with pytest.raises(InputError, match=r"data.csv, row 2, column 'Catch'"):
        table_of(CLEAN.replace("1234.5", cell)).numbers(1)


def test_unquoted_decimal_commas_between_commas_are_refused():
    with pytest.raises(InputError, match="row 2: it has 3 cells"):
        table_of("year,catch\n2001,12,5\n2002,13,5\n")


def test_names_in_an_unknown_code_page_need_the_setting():
    content = "fleet,catch\nТраулеры,5\n".encode("cp1251")
    with pytest.raises(InputError, match=r"row 2.*encoding"):
        table_of(content).texts(0)
    assert table_of(content, encoding="cp1251").texts(0) == ["Траулеры"]
    with pytest.raises(InputError, match="line 2"):
        decode_text(content, "a.toml")


def test_too_many_cells_are_refused():
    with pytest.raises(InputError, match="limit of 2,000,000 cells"):
        table_of("1,2,3,4\n" * (MAX_TABLE_CELLS // 4 + 1))


def zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, member in members.items():
            archive.writestr(name, member)
    return File("stock.zip", content.getvalue())


def test_an_archive_gives_its_data_files_only():
    members = {
        "out/natage.CSV": "1",
        "__MACOSX/out/._natage.csv": "",
        "plot.png": "",
        "~$a.xlsx": "",
    }
    assert unpacked([zipped(members)]) == [File("stock/out/natage.CSV", b"1")]


def test_archives_past_the_limits_are_refused():
    with pytest.raises(InputError, match="limit of 100 MB"):
        unpacked([zipped({"a.csv": bytes(MAX_UNPACKED_BYTES + 1)})])
    with pytest.raises(InputError, match="more files than"):
        unpacked([zipped({f"{i}.csv": "" for i in range(MAX_FILES + 1)})])
