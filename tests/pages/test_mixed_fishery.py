"""What the page answers, without a browser."""

import pytest

from components.links import open_link
from components.page import View
from components.pages.mixed_fishery.layout import PAGE
from engine.basics.errors import InputError
from engine.scenarios.files import preset, to_table
from tests.support.panels import Shown

ONE = {"fishery": "biscay-single-fleet"}
TABS = ["overview", "projections", "kobe", "fleets", "chokes", "steps", "scenarios", "matrices"]
MARKUP = "<a href='x'>cod</a>"


def answer(settings, own=None):
    return Shown(View(PAGE, settings, own))


def own_fishery():
    """No fleets, ranges, history or agreed points, awkward names and a rule of another page."""
    table = to_table(preset("biscay-single-fleet"))
    gone = {"label", "fmsy", "flower", "fupper", "blim", "btrigger", "recent_numbers", "recent_f"}
    stocks = [{k: v for k, v in s.items() if k not in gone} for s in table["stock"].values()]
    named = dict(zip([MARKUP, "meg.27.7b-k", "1"], stocks, strict=True))
    return table | {"stock": named, "fleets": {}, "rule": {"name": "constant-f", "ftarget": 0.15}}


@pytest.mark.parametrize("tab", TABS)
def test_an_own_fishery_fills_every_tab_and_stays_text(tab):
    small = {"fishery": "own:mine", "iterations": 5, "years": 4}
    shown = answer(small | {"view.tab": tab, "view.stock": MARKUP}, own_fishery())
    assert "<a " not in shown.drawn()
    assert tab != "overview" or "no fleets of its own" in shown.text


def test_sliders_set_a_stock_even_where_the_fishery_had_one_target_for_all():
    settings = {"fishery": "own:mine", "rule.name": "ices", "stock.1.ftarget": 0.05}
    realized = answer(settings, own_fishery()).column("mf-summary", "Realized F (per year)")
    assert realized[4] == pytest.approx(0.05, rel=0.01)
    scenario = View(PAGE, settings, own_fishery()).scenario
    assert [stock.ftarget for stock in scenario.stock.values()] == [0.15, 0.15, 0.05]


@pytest.mark.parametrize("tab", TABS[:6])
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
    figures = answer(ONE | {"iterations": 10} | settings | {"view.tab": tab}).figures
    assert figures
    assert all(figure["data"] for figure in figures)


def test_a_format_1_link_opens_on_catch_shares():
    old, new = (open_link(PAGE, f"seed=2&v={n}", {})[0].scenario for n in (1, 2))
    assert (old.fleet.shares, old.fleet.trace_share) == ("catch", 0)
    assert old.stock["HKE"].first_tac == 96188
    assert new.fleet == preset("biscay-multi-fleet").fleet


def test_the_calculator_waits_for_whole_and_consistent_stocks():
    steps = ONE | {"view.tab": "steps"}
    added = answer(steps | {"view.typed_stocks": 4, "view.typed.4.f": 0.3})
    assert "Stock 4: fill in SSB, Flower" in added.text
    assert "mf-advice" not in added.panels
    slip = answer(steps | {"view.typed.2.fupper": 0.1})
    assert "Megrim: the F range 0.122 to 0.1 must" in slip.text
    with pytest.raises(InputError, match=r"view\.typed\.1\.ssb"):
        answer(steps | {"view.typed.1.ssb": -1})


def test_the_calculator_warns_of_an_unprotected_stock():
    typed = {f"view.typed.{row}.f": f for row, f in enumerate((0.24, 0.24, 0.33), start=1)}
    outputs = answer(ONE | typed | {"view.tab": "steps", "view.typed.3.ssb": 10_000})
    # As FLBEIA advises.
    assert outputs.column("mf-advice", "Advised F (max)") == pytest.approx([0.28, 0.28, 0.385])
    assert "White anglerfish is below Blim" in outputs.text


def test_the_32_scenarios_fill_in_and_ignore_the_switches_that_they_cover():
    settings, partials = ONE | {"view.tab": "risks", "years": 4, "iterations": 10}, []
    shown = Shown(View(PAGE, settings), lambda done, total, partial: partials.append(partial))
    assert [len(p[0].figure["data"][0]["z"]) for p in partials if p] == list(range(4, 33, 4))
    assert len(shown.panels["mf-upper-bounds"]["table"]["settings"]) == 24
    switched = answer(settings | {"rule.name": "ices", "fleet.stop": "last-quota"})
    assert switched.panels["study-risks"] == shown.panels["study-risks"]
