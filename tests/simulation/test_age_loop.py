"""The age-structured loop against calculations written out here, one future at a time."""

import math

import numpy as np
import pytest
from scipy.optimize import brentq, minimize_scalar

from engine.scenarios.files import from_table, preset
from engine.scenarios.keys import with_values
from engine.simulation.loop import simulate
from engine.simulation.populations.kernels import baranov_effort, f_that_takes

M = np.array([0.4, 0.3, 0.2, 0.2, 0.2])
WEIGHT = np.array([0.1, 0.5, 1.2, 2.0, 3.1])
CATCH_WEIGHT = np.array([0.2, 0.6, 1.3, 2.0, 3.0])
MATURITY = np.array([0, 0.3, 0.8, 1, 1])
SELECTIVITY = np.array([0.02, 0.1, 0.3, 0.3, 0.3])
NUMBERS = np.array([9000.0, 6000, 3000, 1500, 1200])
CURVES = {
    "beverton-holt": lambda ssb: 12000 * ssb / (4000 + ssb),
    "ricker": lambda ssb: 12000 * ssb / 4000 * math.exp(1 - ssb / 4000),
    "segmented": lambda ssb: 12000 * min(1, ssb / 4000),
}


def cod(settings=None):
    stock = {
        "numbers": NUMBERS.tolist(),
        "m": M.tolist(),
        "maturity": MATURITY.tolist(),
        "stock_weight": WEIGHT.tolist(),
        "catch_weight": CATCH_WEIGHT.tolist(),
        "selectivity": SELECTIVITY.tolist(),
        "fbar_ages": [2, 4],
        "first_recruits_known": True,
        "blim": 3000,
        "btrigger": 14000,
        "fmsy": 0.35,
        "recruitment": {"alpha": 12000, "beta": 4000},
    }
    base = from_table({"iterations": 2, "years": 12, "stock": {"cod": stock}})
    return with_values(base, settings or {})


def managed(track, name):
    return getattr(track, name)[track.timeline.managed :, 0, 0]


def baranov(numbers, f):
    return (numbers * f / (f + M) * (1 - np.exp(-f - M))) @ CATCH_WEIGHT


def older(numbers, f, recruits):
    alive = numbers * np.exp(-f - M)
    return np.array([recruits, *alive[:-2], alive[-2] + alive[-1]])


def f_for(numbers, catch, equation):
    if equation == "baranov":
        most = -math.log(0.1) / SELECTIVITY.max()
        catch = min(catch, baranov(numbers, most * SELECTIVITY))
        return SELECTIVITY * brentq(lambda e: baranov(numbers, e * SELECTIVITY) - catch, 0, 20)
    share = 1 - np.exp(-SELECTIVITY)
    return -np.log(1 - share * catch / ((numbers * np.exp(-M / 2) * share) @ CATCH_WEIGHT))


@pytest.mark.parametrize("curve", CURVES)
@pytest.mark.parametrize("equation", ["baranov", "pope"])
def test_a_constant_catch_follows_the_catch_equation(equation, curve):
    track = simulate(
        cod(
            {
                "rule.name": "constant-catch",
                "rule.catch": 1500,
                "stock.catch_equation": equation,
                "stock.recruitment.curve": curve,
            }
        )
    )
    numbers = NUMBERS
    for year in range(12):
        ssb, f = numbers @ (MATURITY * WEIGHT), f_for(numbers, 1500, equation)
        assert managed(track, "ssb")[year] == pytest.approx(ssb, rel=1e-9)
        assert managed(track, "f")[year] == pytest.approx(f[1:4].mean(), rel=1e-9)
        assert managed(track, "catch")[year] == pytest.approx(1500, rel=1e-9)
        numbers = older(numbers, f, CURVES[curve](ssb))


@pytest.mark.parametrize("bias", [0, 0.3])
@pytest.mark.parametrize("ssb_year", ["tac-year", "advice-year", "data-year"])
def test_the_ices_rule_with_a_short_term_forecast(ssb_year, bias):
    settings = {
        "observation.forecast_recruits": "alpha",
        "observation.ssb_year": ssb_year,
        "observation.bias": bias,
    }
    track = simulate(cod(settings))
    states = [(NUMBERS, SELECTIVITY)] * 2
    numbers = NUMBERS
    for year in range(12):
        seen, seen_f = states[-2][0] * (1 + bias), states[-2][1] / (1 + bias)
        interim = older(seen, seen_f, 12000 * (1 + bias))
        coming = older(interim, seen_f, 12000 * (1 + bias))
        read = {"data-year": seen, "advice-year": interim, "tac-year": coming}[ssb_year]
        fbar = 0.35 * min(1, read @ (MATURITY * WEIGHT) / 14000)
        tac = baranov(coming, fbar * SELECTIVITY / SELECTIVITY[1:4].mean())
        assert managed(track, "tac")[year] == pytest.approx(tac, rel=1e-8)
        states.append((numbers, f_for(numbers, tac, "baranov")))
        numbers = older(*states[-1], CURVES["beverton-holt"](numbers @ (MATURITY * WEIGHT)))


def test_escapement_fishes_the_surplus_that_was_seen_two_years_before():
    settings = {"rule.name": "escapement", "rule.ftarget": 0.4, "rule.btrigger": 90_000}
    track = simulate(with_values(preset("halibut-sporadic"), {**settings, "iterations": 20}))
    first = track.timeline.managed
    surplus = np.maximum(0, track.ssb[first - 2 : -2] - 90_000)
    assert track.tac[first:] == pytest.approx(0.4 / 0.5 * (1 - math.exp(-0.5)) * surplus)
    assert (surplus == 0).any()


def test_without_a_forecast_the_tac_is_the_yield_of_the_old_stock():
    track = simulate(cod({"rule.name": "constant-f", "observation.forecast": "none"}))
    tac = baranov(NUMBERS, 0.35 * SELECTIVITY / SELECTIVITY[1:4].mean())
    assert managed(track, "tac")[:3] == pytest.approx([tac] * 3)
    assert managed(track, "tac")[3] != pytest.approx(tac)


def test_deaths_before_spawning_lower_ssb():
    timing = {"stock.f_before_spawning": 0.5, "stock.m_before_spawning": 0.25}
    track = simulate(cod({"rule.name": "constant-catch", "rule.catch": 2000, **timing}))
    spawners = NUMBERS * np.exp(-0.5 * f_for(NUMBERS, 2000, "baranov") - 0.25 * M)
    ssb = spawners @ (MATURITY * WEIGHT)
    assert managed(track, "ssb")[0] == pytest.approx(ssb)
    assert managed(track, "recruitment")[1] == pytest.approx(CURVES["beverton-holt"](ssb))


@pytest.mark.parametrize("first_age", [0, 1, 3])
def test_recruits_come_from_the_spawners_of_their_year_of_birth(first_age):
    ages = {"stock.first_age": first_age, "stock.fbar_ages": [first_age + 1, first_age + 3]}
    track = simulate(cod(ages))
    born = CURVES["beverton-holt"](managed(track, "ssb")[6 - first_age])
    assert managed(track, "recruitment")[6] == pytest.approx(born)


def test_grams_give_the_same_run_as_kilograms():
    grams = {"stock.stock_weight": WEIGHT * 1000, "stock.catch_weight": CATCH_WEIGHT * 1000}
    assert simulate(cod({**grams, "stock.weight_unit": "g"})).tac == pytest.approx(
        simulate(cod()).tac
    )


@pytest.mark.parametrize("equation", ["baranov", "pope"])
def test_an_impossible_tac_takes_nine_tenths_of_the_most_fished_ages(equation):
    settings = {"rule.name": "constant-catch", "rule.catch": 1e9, "stock.catch_equation": equation}
    track = simulate(cod({**settings, "stock.fbar_ages": [3, 5]}))
    assert managed(track, "f") == pytest.approx([-math.log(0.1)] * 12)


def test_msy_is_the_peak_of_the_long_run_catch():
    def long_run(effort):
        numbers = NUMBERS
        for _ in range(400):
            ssb = numbers @ (MATURITY * WEIGHT)
            numbers = older(numbers, effort * SELECTIVITY, CURVES["beverton-holt"](ssb))
        return baranov(numbers, effort * SELECTIVITY), ssb

    best = minimize_scalar(lambda effort: -long_run(effort)[0], bounds=(0.1, 3), method="bounded").x
    found = cod().stock["cod"].equilibrium()
    assert found.fmsy == pytest.approx(best * SELECTIVITY[1:4].mean(), rel=1e-4)
    assert (found.msy, found.bmsy) == pytest.approx(long_run(best), rel=1e-4)
    assert found.unfished_ssb == pytest.approx(long_run(0)[1])


def test_the_compiled_exponential_holds_from_tiny_to_huge_mortality():
    f = np.geomspace(1e-9, 12, 200)
    for m in (0.0, 0.2, 3.0):
        caught = f / (f + m) * -np.expm1(-f - m)
        found = baranov_effort(np.ones((1, 200)), np.ones(1), np.array([m]), caught, 50.0)
        assert found == pytest.approx(f, rel=1e-8)


@pytest.mark.parametrize(("regime", "levels"), [("sporadic", [0.5, 5.5]), ("erratic", [0.1, 9.1])])
def test_one_year_in_ten_has_a_spike(regime, levels):
    flat = {"stock.recruitment.curve": "segmented", "stock.recruitment.beta": 1e-6}
    track = simulate(cod({**flat, "stock.recruitment.regime": regime, "iterations": 4000}))
    luck = track.recruitment[track.timeline.managed + 1 :] / 12000
    assert np.unique(luck) == pytest.approx(levels)
    assert (luck > 1).mean() == pytest.approx(0.1, abs=0.005)


def test_recruitment_noise_has_its_spread_and_autocorrelation():
    noise = {"curve": "segmented", "beta": 1e-6, "sigma": 0.5, "autocorrelation": 0.6}
    settings = {f"stock.recruitment.{key}": value for key, value in noise.items()}
    track = simulate(cod({**settings, "iterations": 8000}))
    logs = np.log(track.recruitment[track.timeline.managed + 1 :, 0] / 12000)
    assert logs.mean() == pytest.approx(0, abs=0.015)
    assert logs.std(axis=1) == pytest.approx(0.5, abs=0.02)
    assert np.corrcoef(logs[1:].ravel(), logs[:-1].ravel())[0, 1] == pytest.approx(0.6, abs=0.02)


def test_observation_error_has_its_spread_bias_and_autocorrelation():
    error = {"spread": 0.2, "bias": 0.1, "autocorrelation": 0.5, "forecast": "perfect"}
    settings = {f"observation.{key}": value for key, value in error.items()}
    track = simulate(cod({**settings, "rule.btrigger": 1e6, "iterations": 8000, "stock.blim": 0}))
    rows = slice(track.timeline.managed, None)
    logs = np.log(track.advised_f[rows, 0] / 0.35 * 1e6 / track.ssb[rows, 0])
    assert logs.mean() == pytest.approx(math.log(1.1), abs=0.006)
    assert logs.std(axis=1) == pytest.approx(0.2, abs=0.008)
    for year in range(1, 12):
        assert np.corrcoef(logs[year], logs[year - 1])[0, 1] == pytest.approx(0.5, abs=0.04)


def test_implementation_error_keeps_its_mean():
    settings = {"implementation.spread": 0.3, "implementation.bias": 0.2, "iterations": 4000}
    track = simulate(cod({**settings, "rule.name": "constant-catch", "rule.catch": 100}))
    catches = track.catch[track.timeline.managed :]
    assert catches.mean() == pytest.approx(120, rel=0.01)
    assert np.log(catches).std() == pytest.approx(0.3, rel=0.02)


def test_an_agreed_first_tac_and_an_advice_interval():
    tac = managed(simulate(cod({"stock.first_tac": 777, "tac.interval": 3})), "tac")
    assert tac[0] == 777
    assert [len(set(tac[start : start + 3])) for start in (1, 4, 7)] == [1, 1, 1]
    assert len(set(tac)) == 5


def test_the_compiled_logarithm_holds_from_tiny_shares_to_nearly_all():
    shares = [0.0, *np.geomspace(1e-30, 0.5, 200), *(1 - np.geomspace(1e-15, 0.5, 200))]
    found = [f_that_takes(share) for share in shares]
    assert found == pytest.approx([-math.log1p(-share) for share in shares], rel=1e-15, abs=0)
