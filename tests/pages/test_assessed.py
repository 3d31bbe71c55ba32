"""The panels of a stock that comes from an assessment."""

import app  # noqa: F401  The pages need Dash's configuration.
from components.assessed import reference_points
from components.page import View
from components.pages import pages
from tests.support.panels import as_json, by_id


def view_of(**settings):
    page = next(page for page in pages().values() if "north-sea-cod" in page.presets)
    return View(page, {"fishery": "north-sea-cod", "iterations": 100} | settings)


def test_a_click_on_a_year_moves_the_period_and_the_table_says_so():
    panels = by_id(as_json(reference_points.recruitment_tab(view_of(), [])))
    earlier = panels["basis-period"]["figure"]["data"][1]
    moved = view_of(**earlier["customdata"][earlier["x"].index(1988)]["settings"])
    table = by_id(as_json(reference_points.recruitment_tab(moved, [])))["basis-assumed"]["table"]
    assert table["columns"][1]["values"][0] == "Like that of 1988 to 2018"
    (controls,) = reference_points.uncertainty_controls(moved)
    assert controls["items"][0]["value"] == "1988,2018"


def test_the_points_of_cod_are_near_the_agreed_ones():
    panels = by_id(as_json(reference_points.points_study(view_of(), lambda *_: None)))
    names, _, values = (column["values"] for column in panels["points-table"]["table"]["columns"])
    found = dict(zip(names, values, strict=True))
    assert abs(found["Fmsy"] - 0.31) < 0.06
    assert found["Flower"] < found["Fmsy"] < found["Fp.05"] < found["Flim"]
    assert {"points-yield", "points-risk"} <= panels.keys()
