"""What the tabs about fleets tell a manager."""

import pytest

from components.page import View
from components.pages.mixed_fishery.layout import PAGE
from tests.support.panels import Shown

SMALL = {"iterations": 3, "years": 3}
ONE = SMALL | {"fishery": "biscay-single-fleet", "rule.name": "ices"}
MARKUP = "<a href='x'>cod</a>"


def shown(tab, settings):
    return Shown(View(PAGE, settings | {"view.tab": tab}))


def test_uptake_differs_between_fleets_and_the_page_says_what_is_approximate():
    uptake = shown("fleets", SMALL)
    radar = uptake.panels["mf-all-uptake"]["figure"]["data"][0]["r"]
    assert max(radar) - min(radar) > 0.2
    assert "UK hake" in uptake.text
    assert "two species" in uptake.text
    assert "Too little to choke" in uptake.column("mf-fleet-table", "Status")


def test_trace_bycatch_is_drawn_hollow_and_never_ringed():
    figure = shown("chokes", SMALL).panels["mf-choke"]["figure"]
    _, *marks, rings = figure["data"]
    hollow = [y for mark in marks if mark["marker"]["symbol"].endswith("open") for y in mark["y"]]
    assert len(hollow) == 4
    assert not set(hollow) & set(rings["y"])


def test_next_year_shows_catch_on_zero_advice():
    answer = shown("next", ONE | {"stock.MEG.ftarget": 0})
    assert "(100%) is left in the sea" in answer.text
    assert "of Megrim, whose advice is zero" in answer.text
    assert answer.column("mf-next-year-table", "Stop at the first quota") == [0, 0, 0]


def test_the_users_own_flexibilities_get_a_row():
    answer = shown("flexibilities", ONE | {"fleet.exempt_stocks": "MEG,MON"})
    rows = answer.panels["mf-flexibilities"]["figure"]["layout"]["yaxis"]["ticktext"]
    assert (rows[0], rows[-1]) == ("Full landing obligation", "Your settings")
    assert "Megrim, White anglerfish" in answer.text


@pytest.mark.parametrize("tab", ["fleets", "chokes", "next", "flexibilities"])
@pytest.mark.parametrize(
    "settings",
    [
        {"rule.name": "no-fishing"},
        {"fleets.all.stop": "effort", "stock.MON.label": MARKUP, "fleets.all.label": MARKUP},
        {"fleet.stop": "last-quota", "stock.MON.ftarget": 0, "stock.MON.first_tac": 0},
    ],
)
def test_extreme_settings_still_draw(tab, settings):
    answer = shown(tab, ONE | settings)
    assert all(figure["data"] for figure in answer.figures)
    assert "<a " not in answer.drawn()
    assert "nan" not in answer.text.lower()
