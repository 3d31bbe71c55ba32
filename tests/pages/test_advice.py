"""What the advice page shows for a view, without a browser."""

from pathlib import Path

import pytest

from callbacks.pages.advice.calculator import show
from components.links import open_link
from components.page import View
from components.pages.advice import files
from components.pages.advice.calculator import Inputs
from components.pages.advice.layout import PAGE
from components.pages.advice.sheet import cards
from engine.advice.settings import METHOD_KEYS, RuleSettings
from engine.advice.sheet import Sheet
from engine.basics.errors import InputError
from engine.readers.files import File


def keys_of(items):
    return [key for item in items for key in [item.get("key"), *keys_of(item.get("items", []))]]


def test_a_saved_link_still_gives_its_advice():
    link = (Path(__file__).parents[1] / "formats" / "advice-link-1.txt").read_text().strip()
    view, message = open_link(PAGE, link.partition("?")[2], {})
    assert message == ""
    assert Inputs(view).sheet().values["advice"] == pytest.approx(1000 * 17 / 12 * 0.5)


@pytest.mark.parametrize("example", ["flatfish", "roundfish", "small-pelagic"])
def test_each_example_suits_its_method(example):
    inputs = Inputs(View(PAGE, {"view.data": example}))
    assert (inputs.sheet().warnings, inputs.recommendation.method) == ([], inputs.method)
    assert show(inputs.view)["advice-index.figure"]["data"]


def test_every_setting_has_a_control():
    assert set().union(*METHOD_KEYS.values()) == set(RuleSettings.model_fields)
    for method, keys in METHOD_KEYS.items():
        offered = keys_of(PAGE.controls(View(PAGE, {"view.method": method})))
        assert {f"view.set_{key}" for key in keys} <= set(offered)


def test_clashing_settings_hide_the_result_and_say_why():
    shown = show(View(PAGE, {"view.set_itrigger": 5, "view.set_iloss": 2}))
    assert shown["advice-empirical.hidden"]
    assert "Give only one" in shown["advice-problem.children"].children


def test_spicts_parameters_are_not_shown_as_components_of_a_rule():
    values = {"advice": 5, "advice_year": 2026, "r": 0.4, "f": 0.3, "b": 90, "b_bmsy": 1.2}
    labels = [card["label"] for card in cards(Sheet("spict", values))]
    assert labels == ["Advice for 2026", "B / Bmsy"]


def test_packed_files_are_bounded(monkeypatch):
    [(name, text)] = files.pack([File("index.csv", b"1" * 2000)])
    with pytest.raises(InputError, match="damaged"):
        files.unpack((name, text[:-8]))
    monkeypatch.setattr(files, "MAX_FILE_BYTES", 1000)
    with pytest.raises(InputError, match="damaged"):
        files.unpack((name, text))
    with pytest.raises(InputError, match="over this page's limit"):
        files.pack([File("index.csv", b"1" * 2000)])
