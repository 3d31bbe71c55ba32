import io
import json
import re
import socket
import subprocess
import sys
from pathlib import Path
from typing import ClassVar

import openpyxl
import pandas as pd
import pytest
from pydantic import ValidationError

import hcr_explorer as hcr
from engine import rules
from engine.basics.exports import to_csv, to_excel
from engine.scenarios.files import from_toml
from hcr_explorer.cli import main

ROOT = Path(__file__).parents[2]
SMALL = ["--set", "iterations=30", "--set", "years=12"]
PROMISED_PRESETS = """halibut-sporadic halibut-erratic halibut-deterministic biscay-single-fleet
    biscay-multi-fleet species-high-low species-mid-mid species-low-high
    anchovy-2008 anchovy-2014"""


@pytest.fixture
def command(capsys):
    def output_of(*words):
        assert main([str(word) for word in words]) == 0
        return capsys.readouterr().out

    return output_of


def read_csv(text):
    return pd.read_csv(io.StringIO(text), float_precision="round_trip")


def test_list_names_the_presets(command):
    listed = read_csv(command("list", "--format", "csv")).name
    assert set(PROMISED_PRESETS.split()) <= set(listed)


@pytest.mark.parametrize("name", PROMISED_PRESETS.split())
def test_a_shown_preset_opens_again_and_runs(command, tmp_path, name):
    (tmp_path / "saved.toml").write_text(command("show", name), encoding="utf-8")
    assert hcr.load(tmp_path / "saved.toml") == hcr.load(name)
    rows = json.loads(command("run", tmp_path / "saved.toml", *SMALL, "--format", "json"))
    promised = {"stock", "risk1", "risk2", "risk3", "catch", "icv", "realized_f", "closures"}
    assert all(row[column] is not None for row in rows for column in promised)
    assert (rows[-1]["stock"] == "total") == (len(rows) > 1)


def test_csv_json_and_the_library_agree_to_the_last_digit(command):
    words = ["run", "halibut-erratic", *SMALL, "--table", "years", "--format"]
    expected = hcr.run("halibut-erratic", {"iterations": 30, "years": 12}, table="years")
    assert list(expected.columns[:6]) == ["stock", "year", "ssb", "tac", "catch", "f"]
    for table in (read_csv(command(*words, "csv")), json.loads(command(*words, "json"))):
        pd.testing.assert_frame_equal(pd.DataFrame(table), expected, check_exact=True)


def test_sweep_leads_with_its_keys(command):
    grid = ["--grid", "rule.ftarget=0,0.1", "--grid", "stock.m=0.1,0.2"]
    table = read_csv(command("sweep", "halibut-sporadic", *grid, *SMALL, "--format", "csv"))
    assert table.iloc[:, :2].to_numpy().tolist() == [[0, 0.1], [0, 0.2], [0.1, 0.1], [0.1, 0.2]]
    assert table.closures.tolist() == [1, 1, 0, 0]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("run halibut-sporadic --set rule.ftraget=0.1", "Did you mean 'rule.ftarget'?"),
        ("run halibut-sporadic --set ftarget=0.1", "ftarget'?"),
        ("run halibut-sporadic --set rule.ftarget=-1", "rule.ftarget: must be greater"),
        ("run halibut-sporadic --set rule.btrigger=nan", "rule.btrigger: must be a finite"),
        ("run halibut-sporadic --set stock.m=inf", "stock.halibut.m"),
        ("run halibut-sporadic --set iterations=100000 --set years=500", "limit is 10,000,000"),
        ("run halibut-sporadic --set rule.name=icess", "Did you mean 'ices'?"),
        ("run halibut-sporadic --set calendar=jul-jun", "needs a model with seasons"),
        ("run halibut-sporadic --set iterations", "KEY=VALUE"),
        ("run halibut-sporadic --table yeras --set iterations=2", "Did you mean 'years'?"),
        ("run halibut-sporadik", "Did you mean 'halibut-sporadic'?"),
        ("run .", "Cannot read"),
        ("run", "SCENARIO"),
        ("sweep halibut-sporadic --grid rule.ftarget=0.1,-2", "rule.ftarget: must be greater"),
        ("sweep halibut-sporadic --grid rule.ftarget=0.1,abc", "rule.ftarget: must be a valid"),
        ("sweep halibut-sporadic --grid rule.ftarget=0.1,", "empty value"),
        ("sweep halibut-sporadic --grid seed=1 --grid seed=2", "twice"),
        ("reproduce kely", "Unknown study"),
        ("serve --workers 0", "--workers must be from 1"),
        ("serve --port 99999", "Cannot listen"),
    ],
)
def test_bad_input_gets_one_message(capsys, words, message):
    assert main(words.split()) == 2
    output = capsys.readouterr()
    assert output.out == ""
    assert message in output.err
    assert output.err.count("\n") == 1


def test_a_busy_port_is_named(capsys):
    with socket.create_server(("127.0.0.1", 0)) as busy:
        assert main(["serve", "--port", str(port := busy.getsockname()[1])]) == 2
    assert f"127.0.0.1:{port}" in capsys.readouterr().err


def test_too_large_a_grid_is_refused_before_it_is_built():
    with pytest.raises(hcr.InputError, match="1,000,000,000 cells"):
        hcr.sweep(
            "halibut-sporadic", dict.fromkeys(["seed", "years", "iterations"], range(1, 1001))
        )


@pytest.mark.parametrize("words", ["--help", "list", "show biscay-multi-fleet"])
def test_commands_that_do_not_simulate_load_neither_dash_nor_numba(words):
    started = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "hcr_explorer", *words.split()],
        cwd=ROOT,
        capture_output=True,
        text=True,
        check=True,
    )
    loaded = {line.split("|")[-1].strip() for line in started.stderr.splitlines()}
    assert "engine.basics.errors" in loaded
    assert not loaded & {"dash", "numba", "plotly"}


def test_every_public_name_loads():
    assert all(getattr(hcr, name) is not None for name in hcr.__all__)


def test_a_users_rule_runs_and_is_never_served_stale(monkeypatch):
    monkeypatch.setattr(rules, "_RULES", rules.rules())
    level = [100.0]

    @hcr.register_rule
    class Mine(hcr.Rule):
        needs: ClassVar = frozenset({"ssb"})
        name: str = "mine"
        times: float = hcr.parameter(1.0, "Times", "Scales the TAC.")

        def advise(self, observed):
            return hcr.Advice(self.times * level[0] + 0 * observed.ssb())

    settings = {"rule.name": "mine", "iterations": 5}
    for level[0] in (100.0, 200.0):
        assert hcr.run("halibut-sporadic", settings).catch[0] == pytest.approx(level[0])
        swept = hcr.sweep("halibut-sporadic", {"rule.times": [1, 2]}, settings)
        assert swept.catch.tolist() == pytest.approx([level[0], 2 * level[0]])
    for level[0] in (-1.0, float("nan")):
        with pytest.raises(hcr.InputError, match="'mine' gave a negative or undefined TAC"):
            hcr.run("halibut-sporadic", settings)


def test_names_stay_text_in_exports():
    table = pd.DataFrame({"=head": ["=1+1", "@x", "-5%", "Økland"], "value": [-1.5, 2, None, 4]})
    assert to_csv(table) == "'=head,value\n'=1+1,-1.5\n'@x,2.0\n-5%,\nØkland,4.0\n"
    sheet = openpyxl.load_workbook(io.BytesIO(to_excel({"a/b": table}))).active
    assert [(cell.value, cell.data_type) for cell in sheet[2]] == [("=1+1", "s"), (-1.5, "n")]


ENDLESS = "9" * 5000
MISSHAPEN = {
    "seed = 1": {
        f"seed = {ENDLESS}": "thousands of digits",
        f"seed = 0x{ENDLESS}": "seed: must be less than",
        "a." * 100_000 + "a = 1": "more parts than any setting",
        "seed = [" + "[]," * 1_500_000 + "]": "seed has over 10,000 items",
    },
    "format = 1": {f"format = 0x{ENDLESS}": "format must be a whole number"},
    'label = "Long-lived stock"': {
        "recent_numbers = [" + "1," * 2_400_000 + "]": "recent_numbers has over 10,000 items"
    },
}


@pytest.mark.parametrize(
    ("line", "changed", "words"),
    [
        pytest.param(line, changed, words, id=words)
        for line, changes in MISSHAPEN.items()
        for changed, words in changes.items()
    ],
)
def test_an_endless_number_list_or_key_gets_one_short_message(
    line, changed, words, tmp_path, capsys
):
    (file := tmp_path / "odd.toml").write_text(hcr.show("halibut-sporadic").replace(line, changed))
    assert main(["show", str(file)]) == 2
    (message,) = capsys.readouterr().err.splitlines()
    assert words in message
    assert len(message) < 200 + len(str(file))


def test_commas_and_dots_in_text_are_no_lists_or_keys():
    texts = ['title = "' + "a." * 100 + '"', "# [" + "," * 20_000, "name = 'b.c'"]
    scenario = re.sub(r"(?m)^(title|name = \"halibut).*", "", hcr.show("halibut-sporadic"))
    assert from_toml("\n".join([*texts, scenario])).title == "a." * 100


def test_validation_stops_at_the_first_fault_of_a_list():
    with pytest.raises(ValidationError) as refusal:
        type(hcr.load("halibut-sporadic").stock["halibut"])(recent_numbers=[[-1] * 99] * 99)
    assert sum("recent_numbers" in fault["loc"] for fault in refusal.value.errors()) == 1


@pytest.mark.parametrize("key", ["seed", "rule.ftarget"])
def test_the_library_refuses_an_endless_number(key):
    endless = 10**5000
    for call, value in ((hcr.load, endless), (hcr.sweep, [endless]), (hcr.tune, (0, endless))):
        with pytest.raises(hcr.InputError):
            call("halibut-sporadic", {key: value})
