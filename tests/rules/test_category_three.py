"""Life-history stocks, and the category 3 rules in the closed loop."""

import numpy as np
import pandas as pd
import pytest

import hcr_explorer
from engine.basics.errors import InputError
from engine.conditioning.life_history import LifeHistory, life_history_scenario, life_history_stock
from engine.runs.results import run
from engine.runs.sweep import sweep
from engine.scenarios.keys import with_values
from engine.simulation.loop import simulate
from engine.stocks.growth import first_capture_length, growth_of
from engine.validation.advice import reproduce

RULES = ("rfb", "rb", "chr", "chr-short-lived", "one-over-two")


def scenario(life=None, **changes):
    built = life_history_scenario(LifeHistory(**{"linf": 60, "k": 0.15} | (life or {})))
    return with_values(built, {"iterations": 3, "years": 12} | changes)


@pytest.mark.parametrize(("k", "past"), [(0.05, "rising"), (0.3, "steady"), (1.2, "easing")])
def test_the_stock_starts_as_described(k, past):
    life = {"k": k, "depletion": 0.4, "past_fishing": past, "recruitment_sigma": 0, "lc": 25}
    built = scenario(life | {"recent_catch": 250})
    stock, track = built.stock["my-stock"], simulate(built)
    start, unfished = track.timeline.managed, stock.equilibrium().unfished_ssb
    assert track.ssb[start, 0, 0] / unfished == pytest.approx(0.4, rel=1e-5)
    assert track.catch[start - 1, 0, 0] == pytest.approx(250)
    assert stock.blim == pytest.approx(0.2 * unfished, rel=1e-5)
    growth = growth_of(stock)
    assert (growth.linf, growth.k, first_capture_length(stock)) == pytest.approx((60, k, 25), 1e-4)


def test_steepness_is_the_recruitment_left_at_a_fifth_of_unfished_ssb():
    stock = life_history_stock(LifeHistory(linf=60, k=0.2, steepness=0.6))
    unfished, beta = stock.equilibrium().unfished_ssb, stock.recruitment.beta
    assert 0.2 * (unfished + beta) / (0.2 * unfished + beta) == pytest.approx(0.6)


def test_fishing_at_m_gives_beverton_and_holts_mean_length():
    stock = life_history_stock(LifeHistory(linf=60, k=0.1, lc=24))
    f = 0.15 * stock.at_age("selectivity") / stock.recent_fbar
    z = f + 0.15
    alive = np.exp(z - np.cumsum(z))
    alive[-1] /= 1 - np.exp(-z[-1])
    caught = alive * f / z * (1 - np.exp(-z))
    assert caught @ stock.length / caught.sum() == pytest.approx(0.75 * 24 + 0.25 * 60, rel=0.005)


@pytest.mark.parametrize(
    ("values", "cause"),
    [({"lc": 70}, "lc: 70 cm"), ({"lc": 56, "l50": 20, "depletion": 0.1}, "depletion: fishing")],
)
def test_impossible_life_histories_are_refused(values, cause):
    with pytest.raises(InputError, match=cause):
        hcr_explorer.from_life_history(linf=60, k=0.2, **values)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("rule", RULES)
def test_the_loop_gives_the_calculators_advice_on_the_same_series(rule):
    exact = {"observation.spread": 0, "observation.length_spread": 0, "years": 20}
    track = simulate(scenario({"depletion": 0.35}, **exact, **{"rule.name": rule}))
    start, interval = track.timeline.managed, 2 if rule in ("rfb", "rb") else 1
    index, catch, tac = (series[:, 0, 1] for series in (track.index, track.catch, track.tac))
    years = 2000 + np.arange(len(index))
    reference = 0.75 * 30 + 0.25 * 60
    settings, limited = {}, set()
    if rule == "chr":
        long_fish = track.optional["mean_length"][: start - 1, 0, 1] >= reference
        settings["harvest_rate_years"] = years[: start - 1][long_fish]
    elif rule == "chr-short-lived":
        logs = np.log(index[: start - 1])
        settings["itrigger"] = np.exp(logs.mean() - 1.645 * logs.std(ddof=1))
        settings["harvest_rate_years"] = years[: start - 1]
    for row in range(start, track.timeline.rows, interval):
        known = pd.DataFrame({"year": years, "index": index, "catch": catch})[: row - 1]
        if row > start or rule != "one-over-two":
            settings["previous_advice"] = tac[row - 1] if row > start else catch[row - 1]
        if rule == "rfb":
            mean = track.optional["mean_length"][row - 2, 0, 1]
            settings |= {"mean_length": mean, "lc": 30, "linf": 60, "k": 0.15}
        found = hcr_explorer.advise(rule, known, **settings).iloc[0]
        assert tac[row : row + interval] == pytest.approx(found["advice"], rel=1e-6)
        # The first application fixes the trigger.
        settings["itrigger"] = found["itrigger"]
        limited.add((found["b"] < 1, found["clause_applied"]))
    assert len(limited) > 1


@pytest.mark.parametrize("rule", RULES)
def test_multipliers_side_by_side_equal_those_run_alone(rule):
    built = scenario(**{"rule.name": rule, "iterations": 20})
    together = sweep(built, {"rule.multiplier": [0, 0.4, 0.7, 1.0]})
    alone = run(with_values(built, {"rule.multiplier": 0.7})).summary
    assert together["catch"][2] == pytest.approx(alone["catch"][0])
    assert together["catch"][0] == 0 < together["catch"][1] < together["catch"][3]


def tacs(life=None, **changes):
    track = simulate(scenario(life, **{"tac.max_increase": 100, "tac.max_decrease": 1} | changes))
    return track.tac[track.timeline.managed :, 0, 0]


def test_the_buffer_cuts_the_first_advice_only():
    # With this lag, the second advice reads an index from before the first was fished.
    plain, cut = (tacs({"k": 0.6}, **{"rule.buffer": b, "observation.lag": 2}) for b in (0, 0.2))
    assert cut[:2] / plain[:2] == pytest.approx([0.8, 0.8])


@pytest.mark.parametrize("ratio", [{"rule.m_over_k": 2}, {"rule.k_over_m": 0.5}])
def test_m_over_k_moves_the_reference_length(ratio):
    # Lc is 30 and Linf 60, so L(F=M) goes from (3 Lc + Linf) / 4 to (4 Lc + Linf) / 5.
    assert tacs(**ratio)[0] / tacs()[0] == pytest.approx(37.5 / 36, rel=1e-4)


def test_the_loop_warns_of_a_growth_rate_outside_the_rules_range():
    assert run(scenario()).warnings == []
    [warning] = run(scenario({"k": 0.6}, **{"rule.name": "rfb"})).warnings
    assert "k = 0.6 is outside the range of rfb" in warning
    assert tacs(**{"rule.k": 0.25})[0] / tacs()[0] == pytest.approx(0.9 / 0.95)


def test_a_length_rule_is_refused_on_a_stock_without_lengths():
    with pytest.raises(InputError, match="mean length"):
        with_values(hcr_explorer.load("halibut-sporadic"), {"rule.name": "rfb"})


def test_published_advice_and_the_risk_of_generic_multipliers():
    findings = reproduce().findings
    assert len(findings) == 17
    assert [finding.finding for finding in findings if not finding.holds] == []
