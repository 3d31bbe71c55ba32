from math import exp, log
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq

from engine.basics.errors import InputError
from engine.runs.results import run
from engine.scenarios.files import from_toml, preset, to_toml
from engine.scenarios.keys import with_values
from engine.simulation.loop import closed_loop, simulate
from engine.stocks.seasons import catching
from engine.validation.anchovy import reproduce

PRESETS = ["anchovy-2008", "anchovy-2014"]
CALENDARS = ["jan-dec", "jul-jun"]
CERTAIN = {
    "iterations": 1,
    "observation.spread": 0,
    "stock.recruitment.sigma": 0,
    "stock.start_recruits_spread": 0,
    "stock.start_adults_spread": 0,
}


def managed(name, changes):
    """Series [year, future] of the managed years."""
    track = simulate(with_values(preset(name), changes))
    names = ("ssb", "tac", "catch", "f", "recruitment")
    series = {name: getattr(track, name) for name in names} | track.optional
    found = {name: values[track.timeline.managed :, 0] for name, values in series.items()}
    return found | {"signal": track.decisions["signal"][:, 0]}


def g3(ssb):
    return 0 if ssb <= 24_000 else min(0.4 * ssb - 2600, 33_000)


def test_two_stage_model_follows_equations_s1_and_s2():
    g, t, h1, h2, h3, b0 = 0.68, 0.375, 0.25, 0.4375, 0.71, 31_993
    ssb, recruits, tac = {0: b0}, {}, {0: 0}
    for y in range(1, 11):
        recruits[y] = 1.552 * ssb[y - 1] * exp(-1.343e-5 * ssb[y - 1])
        # The first period of year j, and the second of j - 1, belong to earlier July TACs.
        ssb[y] = b0 * exp(-g * y) + sum(
            recruits[j] * exp(-g * (t + y - j))
            - 0.252 * tac.get(j - 2, 0) * exp(-g * (t + 1 - h2 + y - j))
            - 0.4 * tac[j - 1] * exp(-g * (t + 1 - h3 + y - j))
            - 0.348 * tac[j - 1] * exp(-g * (t - h1 + y - j))
            for j in range(1, y + 1)
        )
        tac[y] = 0 if ssb[y] <= 24_000 else 7000 if ssb[y] <= 33_000 else 0.3 * ssb[y]
    ours = managed("anchovy-2008", CERTAIN)
    for name, wanted in {"ssb": ssb, "recruitment": recruits, "tac": tac, "catch": tac}.items():
        # The preset rounds the Ricker parameters to ten digits.
        assert ours[name][:, 0] == pytest.approx([wanted[y] for y in range(1, 11)], rel=1e-8)

    # S1: age 1 at the survey. It has its share of the catch, as selectivity is flat.
    seasons, young, old = preset("anchovy-2008").stock["anchovy"].seasons(), 30_000, 20_000
    july = seasons.first_half(np.array([[young], [old]]), catching(10_000))[0].fish[:, 0]
    caught = 3480 * young / (young + old)
    at_survey = young * exp(-g * t) - caught * exp(-g * (t - h1))
    caught = 2520 * young / (young + old)
    assert july[0] == pytest.approx(at_survey * exp(-g * (0.5 - t)) - caught * exp(-g * (0.5 - h2)))


def test_a_season_takes_at_most_95_percent():
    ours = managed("anchovy-2008", CERTAIN | {"rule.name": "constant-catch", "rule.catch": 1e7})
    at_autumn_pulse = ours["ssb"][0] * exp(-0.68 * (0.71 - 0.375))
    assert ours["second_half_catch"][0] == pytest.approx(0.95 * at_autumn_pulse)
    assert ours["f"][0] == pytest.approx(-3 * log(0.05))


M = np.array([0.4, 0.4, 0.6, 0.6])  # per half-year
WEIGHT, GROWTH = np.array([10, 16, 28, 28]), np.array([0, 0.54, 0.24, 0.24])


def pope(numbers, tonnes, selectivity, time):
    """One half-year: the numbers just after the catch, and at its end."""
    middle = numbers * np.exp(-M / 2)
    at_age = middle * selectivity
    caught = at_age * tonnes / (at_age @ (WEIGHT * np.exp(GROWTH * (time - 0.375))))
    return middle - caught, numbers * np.exp(-M) - caught * np.exp(-M / 2)


def spring(numbers, tac):
    after_catch, july = pope(numbers, 0.6 * tac, [0, 0.48, 1, 1], 0.25)
    # By mid-May, three quarters of the half-year's catch has been taken.
    spawners = 0.75 * after_catch + 0.25 * numbers * np.exp(-M / 2)
    return (spawners * np.exp(-M / 4)) @ WEIGHT, july


@pytest.mark.parametrize("calendar", CALENDARS)
def test_age_model_follows_popes_equations_under_each_calendar(calendar):
    numbers, tac, rows = np.array([0.0, 4006, 972, 513]), 14_192, []
    for _ in range(20):
        if calendar == "jan-dec":
            tac = brentq(lambda t, n=numbers: t - g3(spring(n, t)[0]), 0, 40_000, xtol=1e-9)
        ssb, numbers = spring(numbers, tac)
        tac = g3(ssb)
        numbers[0] = 1.423 * ssb * exp(-1.22e-5 * ssb) / (16 * exp(-0.54 * 0.375 - 0.4))
        rows.append((ssb, tac, tac, numbers[0], ssb))
        end = pope(numbers, 0.4 * tac, [0.05, 1, 1, 1], 0.75)[1]
        numbers = np.array([0, end[0], end[1], end[2] + end[3]])
    ours = managed("anchovy-2014", CERTAIN | {"calendar": calendar})
    found = np.hstack([ours[name] for name in ("ssb", "tac", "catch", "recruitment", "signal")])
    assert found == pytest.approx(np.array(rows), rel=1e-8)


# ICES's catch options for Bay of Biscay anchovy: the catch, and the SSB that it leaves in mid-May.
CATCH_OPTIONS = {
    2019: {0: 148_743, 10_000: 144_668, 20_000: 140_557, 30_000: 136_404, 33_000: 135_155}
    | {40_000: 132_230, 50_000: 128_030},
    2020: {0: 99_254, 10_000: 95_221, 17_230: 92_379, 20_000: 91_142, 30_000: 87_016}
    | {31_892: 86_229, 40_000: 82_839, 50_000: 78_608},
}


@pytest.mark.parametrize(("year", "advice"), [(2019, 33_000), (2020, 31_892)])
def test_ices_catch_options_and_its_advice_under_g3(year, advice):
    stock, options = preset("anchovy-2014").stock["anchovy"], CATCH_OPTIONS[year]
    numbers = np.array(stock.numbers)
    numbers *= options[0] / spring(np.append(0, numbers), 0)[0]
    start = CERTAIN | {"stock.numbers": numbers, "years": 1}
    for catch, ssb in options.items():
        ours = managed("anchovy-2014", start | {"rule.name": "constant-catch", "rule.catch": catch})
        assert ours["ssb"].item() == pytest.approx(ssb, rel=0.005)
    assert managed("anchovy-2014", start)["tac"].item() == pytest.approx(advice, rel=0.005)


def test_two_stage_forecast_is_the_ssb_that_the_tac_leaves():
    ours = managed("anchovy-2008", CERTAIN | {"calendar": "jan-dec", "rule.plan": "g3"})
    assert ours["tac"][:, 0] == pytest.approx([g3(ssb) for ssb in ours["ssb"][:, 0]])


def test_past_recruits_and_catches_give_the_assessed_ssb():
    """It shows that the growth rates are per year: per half-year, SSB is 32% too high."""
    stock = preset("anchovy-2014").stock["anchovy"]
    seasons, history = stock.seasons(), stock.history
    fish, ratios = np.array([[1193.0], [500], [100]]), []
    for ssb, catch, recruits in zip(history.ssb, history.catch, history.recruitment, strict=True):
        half, modelled = seasons.first_half(fish, catching(catch))
        fish = seasons.second_half(half.fish, catching(catch), np.array([recruits])).fish
        ratios.append(modelled[0] / ssb)
    assert np.mean(ratios[3:]) == pytest.approx(1, abs=0.1)
    assert fish[:, 0] == pytest.approx(stock.numbers, rel=0.05)


def test_recruits_and_adults_are_observed_with_separate_errors():
    def error(changes):
        settings = CERTAIN | {"observation.spread": 0.25, "iterations": 4000, "years": 1}
        rule = {"rule.plan": "custom", "rule.closure_ssb": 0, "rule.harvest_rate": 1e-9}
        ours = managed("anchovy-2014", settings | rule | changes)
        return np.log(ours["tac"] / ours["ssb"]).std()

    assert error({"stock.numbers": [4000, 0, 0]}) == pytest.approx(0.25, rel=0.04)
    assert error({"stock.numbers": [0, 900, 500]}) == pytest.approx(0.25, rel=0.04)
    assert error({"calendar": "jul-jun"}) == pytest.approx(0.25, rel=0.04)
    # Two equal parts with independent errors.
    assert error({"stock.numbers": [3000, 2000, 0]}) == pytest.approx(0.25 / 2**0.5, rel=0.04)


def test_starting_numbers_are_uncertain():
    changes = {"stock.numbers": [4000, 0, 0], "rule.name": "no-fishing", "years": 1}
    assert np.log(managed("anchovy-2014", changes)["ssb"]).std() == pytest.approx(0.18, rel=0.08)


@pytest.mark.parametrize("name", PRESETS)
def test_poor_regimes_scale_the_curve_in_the_right_years(name):
    def against_curve(changes):
        scenario = with_values(preset(name), CERTAIN | changes)
        stock, track = scenario.stock["anchovy"], simulate(scenario)
        first, curve = track.timeline.managed, stock.recruitment
        parents = track.ssb[first - stock.recruit_age :, 0, 0][:5] / curve.beta
        return track.recruitment[first:, 0, 0][:5] / (curve.alpha * parents * np.exp(1 - parents))

    assert against_curve({"stock.recruitment.multiplier": 0.5}) == pytest.approx([0.5] * 5)
    assert against_curve({"stock.recruitment.low_years": 3}) == pytest.approx([0.25] * 3 + [1] * 2)


@pytest.mark.parametrize("name", PRESETS)
def test_msy_is_the_highest_catch_that_lasts(name):
    points = with_values(preset(name), CERTAIN).stock["anchovy"].equilibrium()

    def end(catch):
        rule = {"rule.name": "constant-catch", "rule.catch": catch, "years": 300, "lead_in": 20}
        return {key: values[-1, 0] for key, values in managed(name, CERTAIN | rule).items()}

    assert end(0)["ssb"] == pytest.approx(points.unfished_ssb)
    lasting = end(0.999 * points.msy)
    assert (lasting["ssb"], lasting["f"]) == pytest.approx((points.bmsy, points.fmsy), rel=0.06)
    assert end(1.01 * points.msy)["ssb"] < 1


@pytest.mark.parametrize("calendar", CALENDARS)
@pytest.mark.parametrize("name", PRESETS)
def test_a_future_is_the_same_however_it_is_run(name, calendar):
    scenario = with_values(preset(name), {"calendar": calendar, "iterations": 23, "years": 6})
    whole = simulate(scenario)
    longer = simulate(with_values(scenario, {"years": 8, "iterations": 30}))
    rate = 0.3 if name == "anchovy-2008" else 0.4
    stacked = closed_loop(scenario, range(23), {"harvest_rate": [0.9, rate]})
    for series in ("ssb", "tac", "catch", "f", "recruitment"):
        wanted = getattr(whole, series)
        assert np.array_equal(getattr(simulate(scenario, chunk=11), series), wanted)
        assert np.array_equal(getattr(longer, series)[:-2, :, :23], wanted)
        assert np.array_equal(getattr(stacked, series)[..., 23:], wanted)
    assert from_toml(to_toml(scenario)) == scenario


@pytest.mark.parametrize("calendar", CALENDARS)
@pytest.mark.parametrize("name", PRESETS)
@pytest.mark.parametrize(
    "changes",
    [
        {"rule.name": "no-fishing"},
        {"stock.recruitment.multiplier": 0, "years": 60},
        {"rule.name": "constant-catch", "rule.catch": 1e7, "years": 120},
        {"iterations": 1, "years": 1},
    ],
)
@pytest.mark.filterwarnings("error")
def test_closure_and_collapse_give_finite_results(name, calendar, changes):
    result = run(with_values(preset(name), {"iterations": 20, "calendar": calendar} | changes))
    fleets = result.fleets
    # Where a tonne never earns its cost there is no break-even quota to give.
    assert list(fleets.pop("break_even_quota").isna()) == list(fleets["p_no_break_even"] == 1)
    for table in (result.summary, result.years, fleets, result.table("value")):
        assert np.isfinite(table.select_dtypes("number")).all(axis=None)
    assert (result.years.select_dtypes("number") >= 0).all(axis=None)


@pytest.mark.parametrize(
    ("name", "changes", "words"),
    [
        ("anchovy-2008", {"stock.catch_shares": "0.5,0.5,0.5"}, "catch_shares: they sum to 1.5"),
        ("anchovy-2008", {"stock.catch_times": "0.4,0.45,0.7"}, "catch_times: .* survey_time"),
        ("anchovy-2008", {"stock.history": None}, "history: the two-stage model starts"),
        ("anchovy-2014", {"stock.weight": "16,28"}, "weight: it has 2 values"),
        ("anchovy-2014", {"stock.first_selectivity": "0"}, "first_selectivity: it is zero"),
        ("anchovy-2014", {"stock.market.floor": 20}, "floor 20 is above ceiling 15"),
        ("anchovy-2014", {"stock.market": None}, "need a market or a price"),
        ("anchovy-2014", {"stock.fleets.french-seiners.catch_share": "0.5,0"}, "January to June"),
    ],
)
def test_wrong_stocks_are_refused_by_name(name, changes, words):
    with pytest.raises(InputError, match=words):
        with_values(preset(name), changes)


def test_a_stock_starts_below_blim_only_if_it_does_so_before_any_catch():
    def warned(changes):
        settings = CERTAIN | {"evaluation.risk": "risk3", "years": 2, "rule.name": "constant-catch"}
        result = run(
            with_values(preset("anchovy-2014"), settings | {"rule.catch": 40_000} | changes)
        )
        assert result.years["p_below_blim"][0] == 1
        return any("starts below Blim" in text for text in result.warnings)

    unfished = spring(np.array([0.0, 4006, 972, 513]), 0)[0]
    assert not warned({"stock.blim": 0.99 * unfished})
    assert warned({"stock.blim": 1.01 * unfished})


def test_a_data_lag_is_obeyed_and_explained():
    changes = CERTAIN | {"observation.lag": 1}
    ours = managed("anchovy-2014", changes)
    assert ours["signal"][1:] == pytest.approx(ours["ssb"][:-1])
    assert "observation.lag" in run(with_values(preset("anchovy-2014"), changes)).warnings[0]


def test_reproduce_sets_the_calendar_effect_beside_the_published_one():
    found = reproduce()
    sizes = [finding for finding in found.findings if "relative change" in finding.finding]
    assert [finding.published for finding in sizes] == [0.15, -0.25, -0.25] * 2
    assert all(
        "after the fact" in finding.finding and finding.holds is None for finding in sizes[3:]
    )
    assert all(finding.holds for finding in found.findings if finding not in sizes)
    cells = found.details["calendars"]
    change = cells["catch_jan_dec"].sum() / cells["catch_jul_jun"].sum() - 1
    assert sizes[0].ours == pytest.approx(change)


@pytest.mark.parametrize(("name", "last"), [("anchovy-2008", 2007), ("anchovy-2014", 2013)])
def test_presets_follow_on_from_the_assessment(shared, name, last):
    table = pd.read_csv(shared / "data/stocks/ane.27.8/sag_assessments_2014-2017.csv")
    assessed = table[(table["AssessmentYear"] == 2014) & (table["Year"] <= last)]
    past = run(with_values(preset(name), CERTAIN)).past
    for ours, theirs in {"year": "Year", "ssb": "SSB", "catch": "catches"}.items():
        assert list(past[ours]) == list(assessed[theirs])
    assert list(past["harvest_rate"]) == pytest.approx(list(assessed["catches"] / assessed["SSB"]))


def test_a_saved_scenario_with_both_models_runs_each_as_if_alone():
    both = from_toml((Path(__file__).parents[1] / "formats/anchovy-scenario-1.toml").read_bytes())
    together = run(both)
    assert [stock.model for stock in both.stock.values()] == ["half-yearly", "two-stage"]
    for name, stock in both.stock.items():
        alone = run(both.model_copy(update={"stock": {name: stock}}))
        for table in ("summary", "years", "past", "value", "fleets")[: 4 + bool(stock.fleets)]:
            ours = together.table(table).query("stock == @name").reset_index(drop=True)
            pd.testing.assert_frame_equal(ours, alone.table(table))
