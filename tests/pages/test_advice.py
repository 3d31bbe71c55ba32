"""What the advice page shows for a view, without a browser."""

import json
import re
from pathlib import Path

import pytest
from plotly.io.json import to_json_plotly

from callbacks.pages.advice.calculator import show
from components.links import open_link
from components.page import View
from components.pages.advice import files
from components.pages.advice.calculator import Inputs
from components.pages.advice.layout import PAGE
from components.pages.advice.sheet import cards
from components.pages.advice.wording import in_page_words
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


def test_spict_starts_on_icess_year_but_a_released_link_keeps_its_own(monkeypatch):
    monkeypatch.setattr("engine.advice.spict.procedure.one_step_residuals", lambda *_: [])
    query = "view.data=long-series&view.spict_checks=quick&v="
    released, today = (Inputs(open_link(PAGE, query + v, {})[0]).sheet() for v in "12")
    assert (released.values["advice_year"], today.values["advice_year"]) == (2026, 2027)
    assert released.values["advice"] == pytest.approx(5741.4384, rel=1e-5)
    assert not any("ICES would advise" in text for text in released.warnings + today.warnings)


@pytest.mark.parametrize("method", ["rb", "spict"])
def test_a_doubtful_column_is_asked_about_beside_its_table(method):
    catch = File("catch.csv", b"year,landings,bycatch\n2023,900,30\n2024,1000,40\n2025,1100,50")
    settings = {"view.data": "own", "view.method": method, "view.file_catch": files.pack([catch])}
    settings["view.file_index"] = files.pack(files.EXAMPLES["flatfish"].read("index"))
    shown = show(View(PAGE, settings))
    text, beside = shown["advice-problem.children"].children
    [picker] = beside.children[0].items
    assert picker["key"] == "view.set_catch_column"
    assert picker["choices"][-1] == ["landings,bycatch", "landings + bycatch"]
    assert "1100" in json.dumps(json.loads(to_json_plotly(beside)))
    assert not re.search(r"\w_\w", text.children)
    assert shown["advice-fit.request"] is None


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        (
            "Set previous_advice, or give a file (--catch).",
            "Set “Previous advice”, or give a file.",
        ),
        ("Or set reference_catch=mean-catch.", "Or set “Reference catch” to Mean catch."),
        ("linf is needed, such as fix_n=2.", "“L∞” is needed, such as “Fix n” set to 2."),
        ("fractile: the checks fail.", "“Catch fractile”: the checks fail."),
        ("advice_year.csv has no 'index_column'.", "advice_year.csv has no 'index_column'."),
    ],
)
def test_messages_name_controls_and_leave_users_text_alone(text, shown):
    assert in_page_words(text) == shown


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
