import math

import pandas as pd
import pytest

import hcr_explorer as hcr
from engine.basics.errors import InputError
from engine.measures.metrics import METRICS
from engine.scenarios.files import preset, preset_names
from engine.scenarios.keys import with_values
from engine.workshop.candidates import MAX_CANDIDATES, Candidate, joined
from engine.workshop.comparison import compare, scores
from engine.workshop.frontier import explorable, on_frontier, usual_range
from engine.workshop.priorities import Group, rank


def halibut(name, **values):
    values = {key.replace("__", "."): value for key, value in values.items()}
    return Candidate(name, hcr.load("halibut-sporadic", {"iterations": 50, "years": 30} | values))


def test_candidates_pinned_with_other_draws_are_compared_on_the_same_ones():
    comparison = compare([halibut("a"), halibut("b", seed=7, iterations=80)])
    first, second = (
        comparison.table("judged", "halibut").drop(columns="candidate").to_dict("records")
    )
    assert first == second
    assert first["catch"] == hcr.run(halibut("a", iterations=80).scenario)["catch"][0]
    assert comparison.aligned
    assert comparison.unequal_assumptions == []


def test_only_differences_that_no_manager_chooses_make_a_comparison_unfair():
    other = halibut("b", rule__name="escapement", tac__maximum=9, stock__m=0.2, title="x")
    assert compare([halibut("a"), other]).unequal_assumptions == ["stock.halibut.m"]


def test_periods_are_those_that_every_candidate_reaches():
    periods = compare([halibut("a"), halibut("b", years=8)]).periods
    assert periods == {"judged": (21, 30), "short": (1, 5), "medium": (6, 10)}


def test_scores_run_from_best_to_worst_but_do_not_magnify_a_trifle():
    assert scores([100, 150, 200], METRICS["catch"]) == [0, 0.5, 1]
    assert scores([0.1, 0.3], METRICS["icv"]) == [1, 0]
    assert scores([1000, 990], METRICS["catch"]) == pytest.approx([1, 0.9])
    assert scores([0, 0.001], METRICS["risk3"]) == pytest.approx([1, 0.98])
    assert scores([0, 0], METRICS["catch"]) == [1, 1]


def test_the_compromise_need_not_be_anyones_favourite():
    table = pd.DataFrame({"catch": [1, 0.7, 0], "risk": [0, 0.6, 1]}, ["hard", "middle", "soft"])
    groups = [
        Group(name="Boats", weights={"catch": 9, "risk": 1}),
        Group(name="Birds", weights={"risk": 2}),
        Group(name="Absent", weights={"discards": 5}),
    ]
    ranking = rank(table, groups)
    assert ranking.scores["Boats"].tolist() == pytest.approx([0.9, 0.69, 0.1])
    assert ranking.ranks.to_dict("list") == {"Boats": [1, 2, 3], "Birds": [3, 2, 1]}
    assert ranking.regrets.loc["middle"].tolist() == pytest.approx([0.21, 0.4])
    assert ranking.compromise == "middle"
    assert rank(table, groups, left_out=["middle"]).compromise == "soft"
    assert rank(table, groups[2:]) is None


def test_the_frontier_holds_only_safe_points_that_no_safe_point_beats():
    gains = [(1, 5), (2, 4), (2, 3), (9, 9), (3, 1), (math.nan, 9), (1, 5)]
    allowed = [True, True, True, False, True, True, True]
    assert on_frontier(gains, allowed).tolist() == [True, True, False, False, True, False, True]


@pytest.mark.parametrize("name", preset_names())
def test_every_preset_has_settings_to_explore_over_valid_ranges(name):
    scenario = preset(name)
    keys = explorable(scenario)
    assert not keys[0].startswith("tac.")
    for key in keys:
        low, high = usual_range(scenario, key)
        assert low < high
        for end in (low, high):
            with_values(scenario, {key: end})


def test_one_stock_explores_an_index_rules_trigger_but_no_multiple_for_all_stocks():
    stock = preset("halibut-sporadic")
    assert "rule.trigger_multiple" in explorable(with_values(stock, {"rule.name": "rb"}))
    assert "rule.ftarget_multiple" not in explorable(stock)


def test_joining_shortlists_loses_nothing_and_repeats_nothing():
    theirs = [halibut("A", rule__ftarget=0.1), halibut("B")]
    mine = [halibut("A", rule__ftarget=0.2), halibut("B"), halibut("A (2)")]
    both = joined(theirs, mine)
    named = {candidate.name: candidate.scenario.rule.ftarget for candidate in both}
    assert named == {"A": 0.1, "B": None, "A (3)": 0.2, "A (2)": None}
    assert joined(theirs, both) == both
    many = [Candidate(str(number), mine[0].scenario) for number in range(MAX_CANDIDATES)]
    with pytest.raises(InputError, match="Remove some first"):
        joined(theirs, many)
