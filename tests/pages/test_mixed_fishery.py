"""What the page answers, without a browser."""

import json

import pytest
from plotly.io.json import to_json_plotly

from callbacks.pages.mixed_fishery import ask_for_cases, show_cases, show_tab, simulate_cases
from components.page import View
from components.pages.mixed_fishery.layout import PAGE
from engine.basics.errors import InputError
from engine.scenarios.files import preset, to_table

ONE = {"fishery": "biscay-single-fleet"}
TABS = ["overview", "fleets", "steps", "scenarios"]
MARKUP = "<a href='x'>cod</a>"


def answer(settings, own=None):
    view = View(PAGE, settings, own)
    return json.loads(to_json_plotly(show_tab(view) | {"controls": PAGE.controls(view)}))


def column(table, label):
    return next(found["values"] for found in table["columns"] if found["label"] == label)


def own_fishery():
    """No fleets, ranges, history or agreed points, awkward names and a rule of another page."""
    table = to_table(preset("biscay-single-fleet"))
    gone = {"label", "fmsy", "flower", "fupper", "blim", "btrigger", "recent_numbers", "recent_f"}
    stocks = [{k: v for k, v in s.items() if k not in gone} for s in table["stock"].values()]
    named = dict(zip([MARKUP, "meg.27.7b-k", "1"], stocks, strict=True))
    return table | {"stock": named, "fleets": {}, "rule": {"name": "constant-f", "ftarget": 0.15}}


@pytest.mark.parametrize("tab", TABS)
def test_an_own_fishery_fills_every_tab_and_stays_text(tab):
    outputs = answer({"fishery": "own:mine", "view.tab": tab, "view.stock": MARKUP}, own_fishery())
    for name, figure in outputs.items():
        if name.endswith(".figure") and figure:
            drawn = [trace | {"meta": None} for trace in figure["data"]]
            assert "<a " not in json.dumps([drawn, figure["layout"]]), name
    assert "no fleets of its own" in outputs["mf-notes.notes"][-1][1]


def test_sliders_set_a_stock_even_where_the_fishery_had_one_target_for_all():
    settings = {"fishery": "own:mine", "rule.name": "ices", "stock.1.ftarget": 0.05}
    table = answer(settings, own_fishery())["mf-summary.table"]
    assert column(table, "Realized F (per year)")[4] == pytest.approx(0.05, rel=0.01)
    scenario = View(PAGE, settings, own_fishery()).scenario
    assert [stock.ftarget for stock in scenario.stock.values()] == [0.15, 0.15, 0.05]


@pytest.mark.parametrize("tab", TABS[:3])
@pytest.mark.parametrize(
    "settings",
    [
        {"rule.ftarget": 0, "view.all_rules": True},
        {"years": 1, "rule.name": "ices"},
        {"fleets.all.max_effort": 0.1, "fleet.stop": "last-quota"},
        {"stock.MON.btrigger": 0, "stock.MON.blim": 0, "stock.MON.recruitment.multiplier": 0},
    ],
)
def test_extreme_settings_still_draw(tab, settings):
    outputs = answer(ONE | settings | {"view.tab": tab})
    figures = [figure for name, figure in outputs.items() if name.endswith(".figure")]
    assert figures
    assert all(figure["data"] for figure in figures)


def test_a_rule_of_another_page_is_refused():
    with pytest.raises(InputError, match="multistock and ices"):
        answer(ONE | {"rule.name": "escapement"})


def test_the_calculator_waits_for_whole_and_consistent_stocks():
    steps = ONE | {"view.tab": "steps"}
    added = answer(steps | {"view.typed_stocks": 4, "view.typed.4.f": 0.3})
    assert "Stock 4: fill in SSB, Flower" in json.dumps(added["mf-step-warnings.children"])
    assert added["mf-advice.table"] is None
    slip = answer(steps | {"view.typed.2.fupper": 0.1})
    assert "Megrim: the F range 0.122 to 0.1 must" in json.dumps(slip["mf-step-warnings.children"])
    with pytest.raises(InputError, match=r"view\.typed\.1\.ssb"):
        answer(steps | {"view.typed.1.ssb": -1})


def test_the_calculator_warns_of_an_unprotected_stock():
    typed = {f"view.typed.{row}.f": f for row, f in enumerate((0.24, 0.24, 0.33), start=1)}
    outputs = answer(ONE | typed | {"view.tab": "steps", "view.typed.3.ssb": 10_000})
    # As FLBEIA advises.
    assert column(outputs["mf-advice.table"], "Advised F (max)") == pytest.approx(
        [0.28, 0.28, 0.385]
    )
    assert "White anglerfish is below Blim" in json.dumps(outputs["mf-step-warnings.children"])


def test_the_32_scenarios_fill_in_and_ignore_the_switches_that_they_cover():
    settings = ONE | {"view.tab": "scenarios", "years": 4}
    request, stock = ask_for_cases({"settings": settings})
    switched = settings | {"rule.name": "ices", "fleet.stop": "last-quota", "view.stock": "HKE"}
    assert ask_for_cases({"settings": switched}) == (request, 0)
    rows = []

    def progress(done, total, partial):
        if partial:
            rows.append(len(show_cases(None, partial, stock)[2]["data"][0]["z"]))

    *_, table, upper_bounds = show_cases(simulate_cases(request, progress), None, stock)
    assert rows == list(range(4, 33, 4))
    assert (len(table["settings"]), len(upper_bounds["settings"])) == (32, 24)
