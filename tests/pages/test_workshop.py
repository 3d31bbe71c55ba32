"""Every tab on every kind of fishery, without a browser."""

import json

import pytest
from plotly.io.json import to_json_plotly

import hcr_explorer as hcr
from callbacks.pages.workshop import jobs
from callbacks.pages.workshop.desk import desk_of
from callbacks.pages.workshop.tabs import discussion_of, show_tab
from components.page import View
from components.pages.workshop.layout import PAGE, TABS
from components.pages.workshop.one_future import Story
from engine.workshop.candidates import Candidate
from engine.workshop.formats import Workshop, to_link

KINDS = {
    "halibut-erratic": {"rule.name": "escapement"},
    "biscay-single-fleet": {"rule.name": "ices"},
    "species-high-low": {"rule.k": 2},
    "anchovy-2008": {"rule.name": "no-fishing"},
}


def view_of(scenarios, **options):
    link = to_link(Workshop(tuple(Candidate(*pair) for pair in scenarios.items())))
    return View(
        PAGE, {f"view.{key}": value for key, value in ({"shortlist": link} | options).items()}
    )


def small(name, values=None):
    return hcr.load(name, {"iterations": 20, "years": 12} | (values or {}))


def through_browser(value):
    return json.loads(to_json_plotly(value))


@pytest.mark.parametrize("name", KINDS)
def test_every_tab_answers_for_every_kind_of_fishery(name):
    scenarios = {"Now": small(name), "Other": small(name, KINDS[name])}
    answers = {}
    for tab in TABS:
        answer = through_browser(show_tab(view_of(scenarios, tab=tab, second="none")))
        assert not [key for key, value in answer.items() if value is None and "-pin" not in key]
        answers |= answer
    names, _, catches, *_ = answers["ws-table.table"]["columns"]
    assert names["values"] == list(scenarios)
    assert catches["values"] == [
        hcr.simulate(s).summary["catch"].iloc[-1] for s in scenarios.values()
    ]

    discussion = discussion_of(view_of(scenarios, second="none"))
    cells = through_browser(jobs.simulate_grid(answers["ws-grid.request"], None))["found"]
    assert (
        len(jobs.show_frontier(discussion, cells)["ws-frontier.figure"]["table"]["settings"]) == 25
    )
    results = through_browser(jobs.run_stress_test(answers["ws-stress.request"], None))["found"]
    stressed = jobs.show_stress_test(discussion, results)["ws-stress-catch.table"]
    assert stressed["columns"][1]["values"] == pytest.approx(catches["values"])


def test_the_story_of_a_year_follows_the_rule():
    scenario = small("halibut-deterministic", {"rule.ftarget": 0.3, "rule.btrigger": 100_000})
    story = Story(discussion_of(view_of({"Hard": scenario}, step=9)))
    seen, branch, tac, outcome = (card["readings"] for card in story.cards())
    two_years_before = hcr.run(scenario, table="years")["ssb"][6]
    assert seen[0]["text"] == f"{two_years_before:,.0f} t"
    assert branch[0]["text"] == "Below Btrigger: F is reduced"
    assert branch[0]["note"] == f"F = {0.3 * two_years_before / 100_000:.3g}"
    assert outcome[0]["text"] == tac[0]["text"]
    assert story.stock_figure()["data"][0]["x"] == list(range(1, 10)), "the future stays hidden"


def test_an_unsafe_candidate_is_never_the_compromise_without_saying_so():
    def compromise(scenarios, **options):
        groups = [{"name": "Boats", "weights": {"catch": 1}}]
        view = view_of(scenarios, tab="priorities", groups=groups, period="short", **options)
        return show_tab(view)["ws-compromise.children"]

    hard = small("halibut-deterministic", {"rule.ftarget": 0.9})
    both = {"Hard": hard, "Soft": small("halibut-deterministic")}
    assert compromise(both).startswith("“Soft”")
    assert compromise(both, safe_only=False).endswith(
        "“Hard” first. But it is over the risk limit."
    )
    assert "over the risk limit" in compromise({"Hard": hard})


def test_a_link_cannot_ask_for_more_than_the_server_allows():
    answer = show_tab(view_of({"Big": small("halibut-sporadic", {"iterations": 10_001})}))
    assert "this server runs at most" in answer["ws-cautions.children"][0].children


def test_a_fishery_from_a_file_never_replaces_one_of_the_same_name():
    mine, theirs = small("halibut-sporadic"), small("halibut-erratic")
    unreadable = {"name": "Later", "scenario": {"format": 99}}
    desk = desk_of(View(PAGE), [unreadable], None)
    desk.take_in([], {"Cod": mine})
    for _ in range(2):
        desk.take_in([Candidate("A", theirs, fishery="own:Cod")], {"Cod": theirs})
    assert desk.fisheries == {"Cod": mine, "Cod (2)": theirs}
    assert [entry.get("fishery") for entry in desk.entries] == ["own:Cod (2)", None]
    assert desk.entries[-1] == unreadable
