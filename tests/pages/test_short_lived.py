import pytest

from components.pages.short_lived.layout import PAGE
from engine.scenarios.files import preset, to_table
from engine.scenarios.keys import with_values
from tests.support.panels import Shown

TABS = [tab for tab in PAGE.tabs if tab != "sources"]


def view_of(settings, own=None):
    return PAGE.view({"settings": {"iterations": 20, "years": 6} | settings, "own": own})


@pytest.mark.parametrize("tab", TABS)
@pytest.mark.parametrize(
    "settings",
    [
        {"fishery": "anchovy-2008", "rule.plan": "e-printed", "view.low_level": 0},
        {"rule.closure_ssb": 1e9, "stock.recruitment.multiplier": 0},
        {"fishery": "own:sprat"},
    ],
)
def test_every_tab_answers_in_odd_cases(tab, settings):
    bare = {"stock.fleets": None, "stock.market": None, "stock.history": None}
    own = to_table(with_values(preset("anchovy-2014"), bare | {"rule.name": "no-fishing"}))
    view = view_of(settings | {"view.tab": tab}, own)
    shown = Shown(view)
    assert "gives" in shown.sentence
    assert all(figure["data"] for figure in shown.figures)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({}, "Compared with a TAC for July to June"),
        ({"rule.plan": "g4"}, "Compared with plan G3,"),
        ({"rule.plan": "g4-printed", "rule.harvest_rate": 0.2}, "with plan G4 as printed,"),
    ],
)
def test_the_sentence_compares_with_what_was_changed(settings, words):
    assert words in Shown(view_of(settings)).sentence


def test_a_chosen_plan_replaces_the_numbers_saved_with_a_fishery():
    own = to_table(with_values(preset("anchovy-2014"), {"rule.harvest_rate": 0.1}))
    assert view_of({"fishery": "own:a"}, own).scenario.rule.harvest_rate == 0.1
    assert view_of({"fishery": "own:a", "rule.plan": "g4"}, own).scenario.rule.harvest_rate is None
    moved = Shown(view_of({"fishery": "own:a", "rule.harvest_rate": 0.5}, own))
    assert "Compared with the starting rule" in moved.sentence
