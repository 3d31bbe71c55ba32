"""Whatever is done to a file, it is either read or refused with the project's own error."""

import gzip
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.basics.errors import InputError
from engine.basics.exports import to_csv
from engine.conditioning.templates import TEMPLATES
from engine.readers.tables import read_tables
from tests.support import invented_assessment as sample
from tests.support import invented_fits as fits

WORDS = [b"", b",", b";", b"\t", b" ", b"\n", b'"', b"NA", b"-1", b"0", b"1e308", b"1e-320", b"9"]
WORDS += [b"1,234", b"2005", b"6+", b"Year", b"age", b"Blim", b"#", b"\xff", b"\0", b"\x7f\xff"]
LENGTHS = st.sampled_from([*range(10), 300, 10**6])  # the longest cuts the file short
EDITS = st.lists(
    st.tuples(st.floats(0, 1), LENGTHS, st.sampled_from(WORDS)), min_size=1, max_size=3
)
SEEDED = settings(max_examples=25, derandomize=True, deadline=None, database=None)


def edited(content, edits):
    content = content.encode() if isinstance(content, str) else content
    for share, length, word in edits:
        at = int(share * len(content))
        content = content[:at] + word + content[at + length :]
    return content


def examples(kind):
    return {f"{name}.csv": to_csv(table) for name, table in TEMPLATES[kind].tables().items()}


FORMATS = {
    "taf": lambda: sample.taf(refpts="Blim,300\nFmsy,0.2\nfbar_ages,2-3\n"),
    "lowestoft": lambda: sample.lowestoft(),
    "flstock": lambda: {"a.rds": sample.rds(sample.flstock())},
    "packed flstock": lambda: {"a.rds": gzip.compress(sample.rds(sample.flstock()), mtime=0)},
    "sam": lambda: {"a.RData": fits.workspace(fit=fits.sam())},
    "wham": lambda: {"a.rds": sample.rds(fits.wham(2))},
    "asap": lambda: {"a.rdat": fits.asap()},
    "frasyr": lambda: {"vpa.csv": fits.frasyr()},
    "stock synthesis": lambda: {"Report.sso": fits.stock_synthesis()[0]},
    "gzip": lambda: {"Report.sso.gz": gzip.compress(fits.stock_synthesis()[0].encode(), mtime=0)},
    "old workbook": lambda: {
        "a.xls": Path(__file__).with_name("invented_assessment.xls").read_bytes()
    },
    "zip": lambda: {"a.zip": sample.zipped(sample.taf())},
    "workbook": lambda: (
        sample.taf(natage=None)
        | {"natage.xlsx": sample.workbook({"N": sample.rows_of(sample.TABLES["natage"])})}
    ),
    "fleets": lambda: {
        "catch.csv": "Fleet,Metier,Year,Stock,Catch\nA,x,2008,cod,5\nB,y,2008,cod,7\n",
        "effort.csv": "Fleet,Metier,Year,Effort\nA,x,2008,5\nB,y,2008,7\n",
        "a.rds": sample.rds(sample.flstock()),
    },
    "life history": lambda: examples("life-history"),
    "species": lambda: examples("species-mix"),
    "summary": lambda: {
        "summary.csv": "Year,SSB,Rec,Catch,units\n"
        + "".join(f"{2000 + i},{50 + 7 * i},{90 - i * i},9,tonnes\n" for i in range(6))
    },
}


@pytest.mark.filterwarnings("ignore:::rdata.parser._parser")
@pytest.mark.parametrize("name", FORMATS)
def test_a_damaged_import_gives_a_scenario_or_an_input_error(name):
    files = FORMATS[name]()
    known = {} if name in ("life history", "species", "summary") else {"fmsy": 0.2}
    assert sample.imported(files, **known).scenario.stock

    @SEEDED
    @given(st.sampled_from(sorted(files)), EDITS)
    def check(target, edits):
        with suppress(InputError):
            damaged = files | {target: edited(files[target], edits)}
            assert sample.imported(damaged, **known).scenario.stock

    check()


@settings(SEEDED, max_examples=300)
@given(st.lists(st.sampled_from(WORDS), max_size=30).map(b"".join) | st.binary(max_size=40))
def test_any_bytes_give_a_table_or_an_input_error(content):
    with suppress(InputError):
        for table in read_tables(content, "a.csv"):
            assert {len(row) for row in table.rows} == {len(table.header)}
            for column in range(len(table.header)):
                assert len(table.numbers(column)) == len(table.years(column)) == len(table.rows)
