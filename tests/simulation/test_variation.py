"""Each kind of uncertainty in an age-structured stock, against a calculation by hand."""

import numpy as np
import pytest

from engine.runs.results import run
from engine.runs.sweep import sweep
from engine.scenarios.files import from_table, preset
from engine.scenarios.keys import with_values
from engine.simulation.loop import simulate

NUMBERS, WEIGHT = np.array([1000, 600, 400]), np.array([1, 2, 4])
STOCK = {
    "numbers": NUMBERS.tolist(),
    "first_recruits_known": True,
    "m": 0.2,
    "maturity": [0, 1, 1],
    "stock_weight": WEIGHT.tolist(),
    "selectivity": [0.15, 0.3, 0.3],
    "fbar_ages": [2, 3],
    "lead_in_f": 0.3,
    "recruitment": {"curve": "segmented", "alpha": 1000, "beta": 1},
}


def scenario_of(variation, **stock):
    stocks = {"fish": STOCK | stock | {"variation": variation}}
    return from_table({"years": 1, "lead_in": 2, "iterations": 4000, "stock": stocks})


def first_years(variation, **stock):
    track = simulate(scenario_of(variation, **stock))
    rows = slice(track.timeline.simulated, None)
    series = {"ssb": track.ssb, "catch": track.catch, "f": track.f} | track.optional
    return {name: values[rows, 0] for name, values in series.items()}


def caught(f, m):
    return NUMBERS * np.divide(f, np.add(f, m)) * (1 - np.exp(-np.add(f, m)))


def test_a_year_of_biology_and_another_of_selectivity_are_drawn_whole():
    m, weights = [[0.1] * 3, [0.3] * 3], [(0.5 * WEIGHT).tolist(), (1.5 * WEIGHT).tolist()]
    f, landed = [[0.1, 0.2, 0.4], [0.2, 0.4, 0.2]], [[0, 0.5, 1], [0.4, 0.9, 1]]
    recent = {"m": m, "catch_weight": weights, "selectivity": f, "landed_share": landed}
    found = first_years({"recent": recent}, landed_share=[0.2, 0.7, 1])
    expected = [
        (tonnes.sum(), tonnes @ landed[j])
        for i in (0, 1)
        for j in (0, 1)
        for tonnes in [caught(f[j], m[i]) * weights[i]]
    ]
    pairs = np.column_stack([found["catch"][0], found["landings"][0]])
    outcomes, counts = np.unique(pairs.round(6), axis=0, return_counts=True)
    assert outcomes == pytest.approx(np.array(sorted(expected)))
    assert counts == pytest.approx([1000] * 4, rel=0.1)
    assert found["f"][:2] == pytest.approx(0.3)


def test_a_tac_is_taken_whatever_was_drawn():
    track = simulate(with_values(preset("north-sea-cod"), {"iterations": 50, "years": 4}))
    assert track.catch[-4:] == pytest.approx(track.tac[-4:], rel=1e-8)


def test_chance_in_survival_has_its_sd_and_is_one_for_the_plus_group():
    ssb = first_years({"process_error": 0.2}, maturity=[0, 0, 1])["ssb"][1]
    logs = np.log(ssb / (4 * 1000 * np.exp(-0.5)))
    assert (logs.mean(), logs.std()) == pytest.approx((0, 0.2), abs=0.01)


def test_starting_numbers_have_their_covariance():
    variation = {"start_error": 0.1, "start_covariance": [[9, 0, 0], [0, 1, -1], [0, -1, 4]]}
    second, third = (
        np.log(first_years(variation, maturity=maturity)["ssb"][0])
        for maturity in ([0, 1, 0], [0, 0, 1])
    )
    assert np.cov(second, third) == pytest.approx(np.array([[1, -1], [-1, 4]]) / 100, rel=0.1)


def test_results_do_not_depend_on_chunks_threads_or_neighbours_in_a_sweep():
    keys = {"iterations": 700, "years": 6, "stock.recruitment.curves": "ricker,segmented"}
    scenario = with_values(preset("north-sea-cod"), keys)
    whole, parts = simulate(scenario, threaded=False), simulate(scenario, chunk=130)
    assert np.array_equal(whole.ssb, parts.ssb)
    assert np.array_equal(whole.optional["landings"], parts.optional["landings"])
    cell = sweep(scenario, {"rule.ftarget": [0.1, 0.2, 0.31, 0.4, 0.5, 0.6]}).iloc[2]
    alone = run(scenario).summary.iloc[0]
    assert (cell["catch"], cell["risk3"]) == (alone["catch"], alone["risk3"])


def test_fleets_meet_the_uncertainty_and_say_what_they_cannot():
    cod = preset("north-sea-cod")
    metier = {"effort_share": 1, "catchability": {"cod": cod.stock["cod"].selectivity}}
    fleets = {"trawlers": {"quota_share": {"cod": 1}, "metiers": {"trawl": metier}}}
    quiet = {"iterations": 200, "years": 3, "stock.recruitment.sigma": 0, "observation.spread": 0}
    result = run(with_values(cod, quiet | {"fleets": fleets}))
    assert result.years.ssb_p95[2] > 1.3 * result.years.ssb_p05[2]
    assert "natural mortality and selectivity of North Sea cod cannot vary" in " ".join(
        result.warnings
    )


@pytest.mark.parametrize("lag", [1, 2])
def test_the_first_assessment_reads_the_same_in_every_future(lag):
    seen = {"lag": lag, "spread": 0.3, "autocorrelation": 0.5, "ssb_year": "advice-year"}
    stock = STOCK | {"variation": {"start_error": 0.3}, "first_tac": 0}
    table = {"years": 2, "iterations": 20, "observation": seen | {"start_is_assessed": True}}
    track = simulate(from_table(table | {"stock": {"fish": stock}}))
    assert track.ssb[track.timeline.managed].std() > 400
    # With a lag of two the starting year is seen by the first advice, and ages 2 and 3 spawn.
    assert track.decisions["signal"][1] == pytest.approx(600 * 2 + 400 * 4)


def test_fish_discarded_for_their_size_earn_nothing():
    def worth(**stock):
        scenario = with_values(scenario_of({}, price=2, **stock), {"iterations": 2})
        return run(scenario).summary["discounted_value"][0]

    assert worth(landed_share=0.25) == pytest.approx(0.25 * worth())
