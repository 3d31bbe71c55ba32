import json
from pathlib import Path

import pandas as pd
import pytest

import app  # noqa: F401  Links need Dash's configuration.
from components.controls import control
from components.fishery.matrices import axis_values
from components.links import link_to, open_link
from components.page import View
from components.pages.long_lived.layout import PAGE
from engine.scenarios.files import preset, to_table
from engine.scenarios.keys import with_values

FORMATS = Path(__file__).parents[1] / "formats"


def comparison(view):
    return PAGE.contenders(view)[1].scenario


def grid_of(view):
    keys = ("rule.ftarget", "rule.btrigger")
    return {key: axis_values(view, key, PAGE.slider(view, key), 5) for key in keys}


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


def test_a_format_1_link_keeps_the_shared_and_untuned_sliders_that_it_showed():
    view, _ = open_link(PAGE, "rule.ftarget=0.075&v=1", {})
    # As the released dashboard showed them.
    assert [round(side.summary["catch"]) for side in PAGE.sides(view)] == [4544, 2537]
    old, new = (open_link(PAGE, f"rule.name=escapement&v={n}", {})[0] for n in (1, 2))
    assert old.scenario == with_values(preset("halibut-sporadic"), {"rule.name": "escapement"})
    assert new.scenario.rule.ftarget > 0.2


@pytest.mark.parametrize("version", [1, 2])
def test_a_pinned_rule_of_either_format_reopens_as_it_was(version):
    pinned = open_link(PAGE, f"rule.name=escapement&v={version}", {})[0].scenario
    link = link_to(PAGE, {"rule.name": "escapement"}, pinned, None)
    assert open_link(PAGE, link.partition("#")[2], {})[0].scenario == pinned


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
        ("rule.ftarget=-1&seed=4&v=2", {"seed": 4}, "rule.ftarget"),
        ("rule.ftarget=NaN&seed=4&v=2", {"seed": 4}, "finite"),
        ("rule.ftarget=1e999&seed=4&v=2", {"seed": 4}, "finite"),
        ("rule.ftargt=0.1&seed=4&v=2", {"seed": 4}, "Did you mean 'rule.ftarget'"),
        ("view.compare=nothing&seed=4&v=2", {"seed": 4}, "unknown rule 'nothing'"),
        ("view.compare=rfb&seed=4&v=2", {"seed": 4}, "rfb"),
        ("years=500&iterations=100000&v=2", {"years": 500}, "too large"),
        ("iterations=20000&seed=4&v=2", {"seed": 4}, "at most 10,000 futures"),
        ("fishery=pyproject.toml&seed=4&v=2", {}, "no fishery"),
        ("fishery=own:Cod&seed=4&v=2", {}, "not saved in this browser"),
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


def test_the_second_rule_has_its_own_sliders_and_shares_the_assumptions():
    view = View(PAGE, {"rule.name": "escapement", "rule.ftarget": 0.3, "observation.bias": 0.2})
    other = comparison(view)
    assert (other.rule.name, other.rule.ftarget, other.observation.bias) == ("ices", None, 0.2)
    assert comparison(view.with_settings({"view.separate": False})).rule.ftarget == 0.3
    assert other.rule.close_below_blim is False


def test_sliders_and_grid_are_scaled_to_an_own_stock():
    changes = {"stock.blim": 300, "stock.btrigger": 420, "stock.fmsy": 0.5}
    table = json.loads(json.dumps(to_table(with_values(preset("halibut-sporadic"), changes))))
    view = View(PAGE, {"fishery": "own:Small", "view.tuned": False}, table)
    slider = control(view, "rule.btrigger")
    assert slider["value"] == 420
    assert 750 <= slider["max"] <= 1500
    assert slider["step"] <= 10
    assert grid_of(view)["rule.btrigger"] == [300, 420, 504, 630, 840]
    assert {0.5, 1.5} <= set(grid_of(view)["rule.ftarget"])


def test_the_presets_grid_is_the_thesiss(shared):
    cells = pd.read_csv(shared / "reference" / "kelly-tables.csv").dropna(
        subset="btrigger_over_blim"
    )
    grid = grid_of(View(PAGE))
    assert grid["rule.ftarget"] == sorted(set(cells["ftarget"]))
    multiples = sorted(set(cells["btrigger_over_blim"]))
    assert grid["rule.btrigger"] == pytest.approx([45_000 * k for k in multiples])
