import numpy as np
import pytest

from engine.basics.errors import InputError
from engine.rules.harvest_rate import PLANS, HarvestRate
from engine.runs.results import run
from engine.scenarios.files import preset
from engine.scenarios.keys import with_values
from engine.simulation.loop import simulate


def tac(ssb, loss=0.0, **settings):
    return HarvestRate(**settings).curve(21_000, 0.5).advice(ssb, loss).tac


# Sánchez et al. (2019), S19 to S21, and ICES's forms: 0.40 SSB - 2,600 and 0.45 SSB - 3,800.
@pytest.mark.parametrize(
    ("plan", "points"),
    [
        ("e-printed", {0: 0, 24_000: 0, 24_001: 7000, 33_000: 7000, 33_001: 9900.3, 2e5: 60_000}),
        ("e", {24_000: 0, 24_001: 7000, 33_001: 9900.3, 109_999: 32_999.7, 110_001: 33_000}),
        ("g4-printed", {24_000: 0, 24_001: 10_800.45, 55_555: 24_999.75, 55_557: 25_000}),
        ("g3-printed", {24_000: 0, 24_001: 9600.4, 82_499: 32_999.6, 82_501: 33_000}),
        ("g4", {23_999: 0, 24_000: 0, 24_001: 7000.45, 63_999: 24_999.55, 64_001: 25_000}),
        ("g3", {24_000: 0, 24_001: 7000.4, 88_999: 32_999.6, 89_000: 33_000, 89_001: 33_000}),
    ],
)
def test_plans_at_and_around_their_breakpoints(plan, points):
    assert tac(list(points), plan=plan) == pytest.approx(list(points.values()), abs=1e-6)


def test_real_advice_under_g3():
    assert round(float(tac(86_229, plan="g3"))) == 31_892


def test_branches_name_the_case():
    advice = PLANS["e"].advice([20_000, 30_000, 50_000, 200_000])
    words = ["closed", "minimum TAC", "harvest rate", "maximum TAC"]
    assert all(w in HarvestRate.branches[b] for w, b in zip(words, advice.branch, strict=True))


@pytest.mark.parametrize("plan", PLANS)
@pytest.mark.parametrize("rate", [0, 0.05, 0.2, 0.7, 1])
def test_any_harvest_rate_keeps_the_curve_coherent(plan, rate):
    ssb = np.arange(0.0, 300_000, 250)
    tacs, limits = tac(ssb, plan=plan, harvest_rate=rate), PLANS[plan]
    assert (np.diff(tacs) >= 0).all()
    assert not tacs[ssb <= 21_000].any()
    assert limits.minimum_tac <= tacs[ssb > 24_000].min() <= tacs.max() <= limits.maximum_tac
    if plan in ("g3", "g4"):
        assert tac(24_000.001, plan=plan, harvest_rate=rate) == pytest.approx(7000)


@pytest.mark.parametrize("plan", PLANS)
def test_solved_tac_is_the_largest_that_the_ssb_it_leaves_allows(plan):
    ssb, loss, trials = np.arange(20_001.0, 130_000, 997), 0.55, np.arange(0.0, 45_000, 5)
    allowed = tac(ssb[:, None] - loss * trials, plan=plan) >= trials
    largest = np.where(allowed, trials, 0).max(axis=1)
    solved = tac(ssb, loss, plan=plan)
    # In the gap under a jump the search ends on the threshold itself, and the rule a step lower.
    on_curve = np.isclose(tac(ssb - loss * solved, plan=plan), solved)
    assert solved[on_curve] == pytest.approx(largest[on_curve], abs=5)
    assert on_curve.mean() > 0.9
    assert set(solved[~on_curve]) <= {0, 7000}
    assert (solved <= largest + 5).all()


def test_closed_where_the_minimum_tac_would_take_ssb_to_the_threshold():
    assert list(tac([27_499, 27_501], 0.5, plan="g3").round()) == [0, 7000]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"rule.closure_ssb": 40_000}, "closure_ssb 40,000 is above band_ssb 33,000"),
        ({"rule.maximum_tac": 5000}, "minimum_tac 7,000 is above maximum_tac 5,000"),
        ({"rule.plan": "custom", "rule.band_ssb": 100}, "closure_ssb 21,000 is above band_ssb 100"),
        ({"rule.harvest_rate": -0.1}, "rule.harvest_rate"),
        ({"rule.name": "ices"}, "needs a forecast of the catch at a given F"),
    ],
)
def test_wrong_settings_are_refused_by_name(changes, words):
    with pytest.raises(InputError, match=words):
        run(with_values(preset("anchovy-2008"), changes))


def test_runs_on_a_stock_without_seasons():
    changes = {"rule.name": "harvest-rate", "rule.harvest_rate": 0.2, "iterations": 20, "years": 30}
    track = simulate(with_values(preset("halibut-sporadic"), changes))
    read = track.ssb[-22:-2]  # the preset's rule reads the SSB of two years before
    assert track.tac[-20:] == pytest.approx(np.where(read > 45_000, 0.2 * read, 0))
    assert 0 < (track.tac[-20:] == 0).mean() < 1
