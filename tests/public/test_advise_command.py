"""The `advise` command and the library's functions."""

import io
import json
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import hcr_explorer
from hcr_explorer.cli import main

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "examples" / "advice"
PELAGIC = ["advise", "one-over-two", "--index", str(EXAMPLES / "small-pelagic.csv")]
# The example's last three index values, and its last advice.
PELAGIC_ADVICE = 6900 * 26800 / ((81120 + 33520) / 2)


def test_the_command_loads_neither_numba_nor_dash():
    script = (
        "import sys; from hcr_explorer.cli import main; main(sys.argv[1:]); "
        "sys.exit(str({'numba', 'dash', 'plotly'} & set(sys.modules) or ''))"
    )
    command = [sys.executable, "-c", script, *PELAGIC, "--format", "json"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert done.stderr.strip() == ""
    assert json.loads(done.stdout)["advice"] == pytest.approx(PELAGIC_ADVICE)


def test_the_table_is_rounded_and_csv_is_not(capsys):
    main(PELAGIC)
    assert "3226 t" in capsys.readouterr().out
    main([*PELAGIC, "--format", "csv", "--set", "k=0.1"])
    printed = capsys.readouterr()
    assert pd.read_csv(io.StringIO(printed.out))["advice"][0] == pytest.approx(PELAGIC_ADVICE)
    assert printed.err.startswith("Warning: k = 0.1 is outside")


def test_bad_input_exits_with_one_message(capsys):
    assert main(["advise", "rb", "--index", "no-such-file.csv"]) == 2
    printed = capsys.readouterr()
    assert (printed.out, printed.err.count("\n")) == ("", 1)


def test_choose(capsys):
    main(["advise", "choose", *PELAGIC[2:], "--set", "k=0.9", "--format", "json"])
    assert json.loads(capsys.readouterr().out)["method"] == "one-over-two"


def test_the_library_takes_paths_tables_and_series():
    table = pd.read_csv(EXAMPLES / "small-pelagic.csv")
    index = pd.Series(table["index"].to_numpy(), table["year"].to_numpy())
    for arguments, settings in (
        ([EXAMPLES / "small-pelagic.csv"], {}),
        ([table[table["year"] > 2015]], {}),
        ([index, table.set_index("year")[["advice"]]], {}),
        ([index], {"previous_advice": 6900, "index_years": range(2020, 2027)}),
    ):
        advice = hcr_explorer.advise("one-over-two", *arguments, **settings)["advice"]
        assert advice.tolist() == pytest.approx([PELAGIC_ADVICE])
    with pytest.warns(UserWarning, match="outside the range"):
        steps = hcr_explorer.advice_sheet("one-over-two", table, k=0.1)
    assert "3226 t" in steps["shown"].tolist()
