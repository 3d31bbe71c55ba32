"""The mixed-species page's answers, without a browser."""

from pathlib import Path

import pytest

from components.links import open_link
from components.page import View
from components.pages.mixed_species.layout import PAGE
from components.pages.mixed_species.scenarios import histories, table_rows
from engine.basics.errors import InputError
from engine.scenarios.files import from_table, from_toml, preset, to_table
from engine.scenarios.keys import with_values
from tests.support.panels import Shown

FEW = {"iterations": 30}
FORMATS = Path(__file__).parents[1] / "formats"


def with_rows(rows, **settings):
    return View(PAGE, {"view.species": rows, **FEW, **settings})


def own(scenario):
    return View(PAGE, {"fishery": "own:mine", **FEW}, to_table(scenario))


def edited(place, **cells):
    rows = table_rows(View(PAGE))
    rows[place] |= cells
    return rows


def test_rows_rename_remove_and_add_species():
    rows = [*edited(0, name="snapper", r=0.15)[:2], {"name": "scad", "r": 1.2, "k": 900}]
    stocks = with_rows(rows, fishery="species-high-low", **{"view.shape": 3}).scenario.stock
    assert list(stocks) == ["snapper", "medium", "scad"]
    assert [(stock.r, stock.k) for stock in stocks.values()] == [
        (0.15, 50_000),
        (0.5, 20_000),
        (1.2, 900),
    ]
    assert {(stock.lead_in_f, stock.start_share, stock.shape) for stock in stocks.values()} == {
        (0.233, 0.75, 3)
    }


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({"r": -1}, r"row 2 \(medium\), Growth rate r: must be greater than 0"),
        ({"r": 3}, r"row 2 \(medium\), Growth rate r: must be below 2"),
        ({"k": "lots"}, r"row 2 \(medium\), Carrying capacity K: must be a valid number"),
        ({"catchability": None}, r"row 2 \(medium\), Catchability"),
        ({"name": " "}, "row 2, Name: give a name"),
        ({"name": "slow"}, "row 2, Name: 'slow' is already"),
        ({"name": "Total"}, "row 2, Name: 'Total' stands for the sum"),
    ],
)
def test_a_bad_cell_is_named(cells, message):
    with pytest.raises(InputError, match=message):
        with_rows(edited(1, **cells)).check()


def test_saved_links_and_files_still_open():
    query = (FORMATS / "species-link-1.txt").read_text().strip().partition("?")[2]
    view, message = open_link(PAGE, query, {})
    stocks = view.scenario.stock
    assert not message
    assert {name: stock.r for name, stock in stocks.items()} == {"snapper": 0.15, "scad": 1.2}
    assert (stocks["snapper"].process_error, view.scenario.rule.k) == (0.1, 1.5)
    assert view.scenario.years_judged == 30
    saved = from_toml((FORMATS / "species-scenario-1.toml").read_bytes())
    assert saved.stock["ray"].uncertain == ("bmsy",)
    assert saved.rule.delta_low == 0.9


def test_an_empty_table_is_refused():
    with pytest.raises(InputError, match="at least one species"):
        with_rows([]).check()


def test_the_histories_of_a_preset_are_the_presets():
    found = histories(preset("species-mid-mid"))
    assert list(found) == ["Steady", "Heavy", "Light"]
    assert found["Heavy"].stock == preset("species-high-low").stock


FITTED = {
    "model": "production",
    "r": 1.1,
    "k": 5000,
    "time": "continuous",
    "history": {"ssb": [3000, 2800, 2600], "catch": [1200, 1300, 1300]},
    "uncertain": ["bmsy"],
    "covariance": [[0.1]],
}
HALIBUT = with_values(preset("halibut-sporadic"), {"years": 12})
VIEWS = {
    "an age-structured stock": own(HALIBUT),
    "a fitted stock": own(from_table({"years": 5, "stock": {"ray": FITTED}})),
    "ages and biomass": own(with_values(HALIBUT, {"stock": {**HALIBUT.stock, "ray": FITTED}})),
    "many species": with_rows([{"name": f"<i>{n}.x", "r": n / 10, "k": 100} for n in range(1, 9)]),
    "all extinct": View(PAGE, {"view.start_share": 0, **FEW}),
}


@pytest.mark.parametrize("name", VIEWS)
def test_every_kind_of_fishery_is_answered_in_full(name):
    tabs = [tab for tab in PAGE.tabs if tab != "matrices" or name == "a fitted stock"]
    shown = {tab: Shown(VIEWS[name].with_settings({"view.tab": tab})) for tab in tabs}
    for each in shown.values():
        assert all(figure["data"] for figure in each.figures)
        assert "<i>1" not in each.drawn()
        assert "nan" not in each.sentence
    rows = shown["species"].panels["ms-species"]["rows"]
    assert [row["name"] for row in rows] == list(VIEWS[name].scenario.stock)
