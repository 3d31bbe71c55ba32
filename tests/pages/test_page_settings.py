import json
from pathlib import Path

import pandas as pd
import pytest

from components.controls import control
from components.links import open_link
from components.page import View
from components.pages.long_lived.layout import PAGE, comparison, grid_of
from engine.scenarios.files import preset, to_table
from engine.scenarios.keys import with_values

FORMATS = Path(__file__).parents[1] / "formats"


def opened(query, fisheries=None):
    view, message = open_link(PAGE, query, fisheries or {})
    return dict(view.settings), message


def test_a_format_1_link_still_opens():
    query = (FORMATS / "link-1.txt").read_text().strip().partition("?")[2]
    view, message = open_link(PAGE, query, {})
    assert message == ""
    assert view.scenario.name == "halibut-erratic"
    assert (view.scenario.rule.name, view.scenario.rule.ftarget) == ("escapement", 0.2)
    assert (comparison(view).rule.name, comparison(view).rule.ftarget) == ("ices", 0.025)


def test_a_cut_off_link_never_yields_a_cut_off_value():
    whole = "rule.ftarget=0.125&rule.btrigger=90000&v=1"
    for length in range(1, len(whole)):
        settings, message = opened(whole[:length])
        assert "cut off" in message
        assert settings.items() <= {"rule.ftarget": 0.125, "rule.btrigger": 90000}.items()


@pytest.mark.parametrize(
    ("query", "kept", "words"),
    [
        ("rule.ftarget=0.1&v=3", {}, "format 3"),
        ("rule.ftarget=-1&seed=4&v=1", {"seed": 4}, "rule.ftarget"),
        ("rule.ftarget=NaN&seed=4&v=1", {"seed": 4}, "finite"),
        ("rule.ftarget=1e999&seed=4&v=1", {"seed": 4}, "finite"),
        ("rule.ftargt=0.1&seed=4&v=1", {"seed": 4}, "Did you mean 'rule.ftarget'"),
        ("view.compare=nothing&seed=4&v=1", {"seed": 4}, "unknown rule 'nothing'"),
        ("view.compare=rfb&seed=4&v=1", {"seed": 4}, "rfb"),
        ("years=500&iterations=100000&v=1", {"years": 500}, "too large"),
        ("iterations=20000&seed=4&v=1", {"seed": 4}, "at most 10,000 futures"),
        ("fishery=pyproject.toml&seed=4&v=1", {}, "no fishery"),
        ("fishery=own:Cod&seed=4&v=1", {}, "not saved in this browser"),
    ],
)
def test_a_bad_link_gets_one_message_and_keeps_what_is_good(query, kept, words):
    settings, message = opened(query)
    assert settings == kept
    assert words in message


def test_a_setting_of_another_rule_waits_for_that_rule():
    view = View(PAGE, {"rule.name": "no-fishing", "rule.ftarget": 0.3})
    assert view.scenario.rule.name == "no-fishing"
    assert view.with_settings({"rule.name": "ices"}).scenario.rule.ftarget == 0.3


def test_the_second_rule_shares_the_sliders_and_keeps_the_fisherys_own_switches():
    view = View(PAGE, {"rule.name": "escapement", "rule.ftarget": 0.3, "observation.bias": 0.2})
    other = comparison(view)
    assert (other.rule.name, other.rule.ftarget, other.observation.bias) == ("ices", 0.3, 0.2)
    assert other.rule.close_below_blim is False


def test_sliders_and_grid_are_scaled_to_an_own_stock():
    changes = {"stock.blim": 300, "stock.btrigger": 420, "stock.fmsy": 0.5}
    table = json.loads(json.dumps(to_table(with_values(preset("halibut-sporadic"), changes))))
    view = View(PAGE, {"fishery": "own:Small"}, table)
    slider = control(view, "rule.btrigger")
    assert slider["value"] == 420
    assert 750 <= slider["max"] <= 1500
    assert slider["step"] <= 10
    assert grid_of(view)["rule.btrigger"] == [300, 330, 420, 600, 750]
    assert max(grid_of(view)["rule.ftarget"]) == 2


def test_the_presets_grid_is_the_thesiss(shared):
    cells = pd.read_csv(shared / "reference" / "kelly-tables.csv").dropna(
        subset="btrigger_over_blim"
    )
    grid = grid_of(View(PAGE))
    assert grid["rule.ftarget"] == sorted(set(cells["ftarget"]))
    multiples = sorted(set(cells["btrigger_over_blim"]))
    assert grid["rule.btrigger"] == pytest.approx([45_000 * k for k in multiples])
