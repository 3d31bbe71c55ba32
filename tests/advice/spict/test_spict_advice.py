"""SPiCT from series to advice and on to the simulator, on a stock whose truth is known."""

import json
from dataclasses import asdict

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from engine.advice.advise import Request
from engine.advice.spict import SpictSettings, advise_spict, checks, fitting, spict_scenario
from engine.advice.spict.data import prepare
from engine.advice.spict.likelihood import Model
from engine.advice.spict.priors import priors_from, starting_states, starting_values
from engine.advice.spict.refits import Peel, Trial
from engine.advice.spict.rule import forecast_plan, ramp
from engine.basics.errors import InputError
from engine.basics.parameters import validated
from tests.support.advice_tables import files
from tests.support.spict_stock import K, R, simulate

CATCH, INDEX, BIOMASS = simulate(
    np.interp(range(20), [0, 8, 11, 14, 19], [0.1, 0.5, 0.5, 0.15, 0.2])
)


def advise(catch=CATCH, index=INDEX, progress=None, **settings):
    chosen = validated(SpictSettings, {"index_timing": "0.5", "fix_n": "2"} | settings)
    return advise_spict(catch, {"survey": index}, chosen, progress)


@pytest.fixture(scope="module")
def sheet():
    return advise()


@pytest.fixture(autouse=True)
def _without_residuals(monkeypatch):
    """They take half of a fit's time, and the module's own `sheet` has them."""
    monkeypatch.setattr("engine.advice.spict.procedure.one_step_residuals", lambda *_: [])


def test_residuals_of_a_true_model_are_standard_normal(sheet):
    catch, survey = sheet.details["residuals"]
    assert (catch["time"][0], survey["time"][0]) == (2001, 2001.5)
    values = catch["residual"] + survey["residual"]
    assert (np.mean(values), np.std(values)) == pytest.approx((0, 1), abs=0.3)


def test_the_fit_recovers_the_truth(sheet):
    truth = {"k": K, "r": R, "m": R * K / 4, "q": 0.002, "sdi": 0.1, "b": BIOMASS, "f": 0.2}
    for name, value in truth.items():
        estimate = sheet.values["estimates"][name]
        assert abs(np.log(estimate["value"] / value)) < 3 * estimate["log_sd"], name
        assert estimate["log_sd"] < 0.5, name
    assert not {"r", "f", "b", "m"} & sheet.values.keys()
    assert sheet.values["msy"] == pytest.approx(R * K / 4, rel=0.1)
    assert json.loads(json.dumps(asdict(sheet), allow_nan=False)) == asdict(sheet)


def test_the_advice_is_a_percentile_of_the_catch_at_fmsy(sheet):
    values = sheet.values
    assert (values["advice_year"], values["ramp"]) == (2020, 1)
    assert values["target_f"] == pytest.approx(values["fmsy"])
    mean_biomass = values["bmsy"] * (values["start_b_bmsy"] + values["end_b_bmsy"]) / 2
    assert values["catch_at_target"] == pytest.approx(values["fmsy"] * mean_biomass, rel=0.01)
    sd = values["estimates"]["catch_at_target"]["log_sd"]
    assert values["advice"] == pytest.approx(values["catch_at_target"] * np.exp(-0.3853205 * sd))
    assert values["advice_15th"] == pytest.approx(
        values["catch_at_target"] * np.exp(-1.0364334 * sd)
    )


def test_the_cautious_variant_takes_percentiles_of_biomass_and_f():
    values = advise(cautious="true", btrigger_share="2").values
    b_sd, f_sd = (values["estimates"][f"start_{name}"]["log_sd"] for name in ("b_bmsy", "f_fmsy"))
    share = values["start_b_bmsy"] * np.exp(-0.3853205 * b_sd) / 2
    assert values["target_f"] == pytest.approx(values["fmsy"] * share * np.exp(-0.3853205 * f_sd))


@pytest.mark.parametrize(
    ("b_bmsy", "ices", "rays"),
    [(0.299, 0, 0), (0.3, 0.6, 0), (0.4, 0.8, 0.4), (0.5, 1, 1), (1.7, 1, 1)],
)
def test_the_ramp(b_bmsy, ices, rays):
    assert ramp(b_bmsy, SpictSettings()) == pytest.approx(ices)
    assert ramp(b_bmsy, SpictSettings(ramp_foot_share="1/3", blim_share=0)) == pytest.approx(rays)


def test_a_stock_below_blim_gets_zero_advice():
    catch, index, biomass = simulate(np.linspace(0.1, 0.9, 16))
    assert biomass < 0.3 * K / 2
    sheet = advise(catch, index, prior_r="0.6,0.2")
    assert (sheet.values["advice"], sheet.problem) == (0, "")
    assert any("Below Blim" in row["note"] for row in sheet.rows)


def test_an_assumed_intermediate_catch_moves_the_forecast_but_not_the_fit(sheet):
    level = advise(advice_year="2021").values
    heavy = advise(intermediate_catch=2 * level["catch_2020"]).values
    assert heavy["advice_year"] == 2021
    assert heavy["objective"] == level["objective"] == sheet.values["objective"]
    assert heavy["catch_2020"] == pytest.approx(2 * level["catch_2020"], rel=0.1)
    lost = (level["start_b_bmsy"] - heavy["start_b_bmsy"]) * level["bmsy"]
    assert lost == pytest.approx(level["catch_2020"], rel=0.4)
    assert heavy["advice"] < level["advice"]


def test_the_default_year_warns_that_icess_is_later(sheet):
    assert any("ICES would advise for 2021" in text for text in sheet.warnings)
    data, _ = inputs(INDEX.to_frame("index"))
    assert forecast_plan(data, SpictSettings(year_basis="ices"))[0] == 2021


def grown(biomass, values, f):
    """Schaefer's curve over a year, in closed form."""
    r, k, sdb = (values["estimates"][name]["value"] for name in ("r", "k", "sdb"))
    net = r - f - sdb**2 / 2
    return net * k / r / (1 + (net * k / r / biomass - 1) * np.exp(-net))


def test_a_closed_intermediate_year_lets_the_stock_grow(sheet):
    closed, before = advise(intermediate_catch="0").values, sheet.values
    assert (closed["advice_year"], closed["catch_2020"]) == (2021, 0)
    expected = grown(before["start_b_bmsy"] * before["bmsy"], before, f=0)
    assert closed["start_b_bmsy"] * closed["bmsy"] == pytest.approx(expected, rel=0.005)
    assert closed["start_f_fmsy"] == pytest.approx(before["start_f_fmsy"], rel=1e-4)


def test_a_second_year_follows_from_the_first_years_advice(sheet):
    two, one = advise(interval=2).values, sheet.values
    assert (two["advice"], two["advice_years"]) == (one["advice"], [2020, 2021])
    f = one["fmsy"] * one["advice"] / one["catch_at_target"]
    start = grown(one["start_b_bmsy"] * one["bmsy"], one, f)
    assert two["second_start_b_bmsy"] * one["bmsy"] == pytest.approx(start, rel=0.01)
    median = one["fmsy"] * (start + grown(start, one, one["fmsy"])) / 2
    sd = two["estimates"]["second_catch_at_target"]["log_sd"]
    assert two["second_advice"] == pytest.approx(median * np.exp(-0.3853205 * sd), rel=0.02)


def inputs(index, catch=None, **settings):
    """What would be fitted, and the warnings about it."""
    catch = CATCH.to_frame("catch") if catch is None else catch
    texts = (table.rename_axis("year").to_csv() for table in (index, catch))
    request = Request("spict", *files(*texts, None), settings)
    read = request.spict_inputs()
    data, warnings = prepare(read.catch, read.indices, read.settings, read.cvs)
    return data, " ".join(warnings + request.data.warnings)


def test_a_column_of_cvs_is_scaled_to_a_mean_of_one_over_the_years_fitted():
    index = pd.DataFrame({"index": INDEX, "cv": [9.0] * 4 + [0.1, 0.3] * 8})
    data, _ = inputs(index, index_sd_factor="cv", first_year=2004)
    assert data.index.sd_factor == pytest.approx([0.5, 1.5] * 8)
    assert "'cv' is not used" in inputs(index)[1]
    assert "average 4" in inputs(index, index_sd_factor="2000-2019:4", prior_sdi="0.1,0.2")[1]
    with pytest.raises(InputError, match="no CV above zero in 2000-2003"):
        inputs(index.replace(9.0, np.nan), index_sd_factor="cv")


def test_stacked_surveys_are_fitted_as_the_same_surveys_side_by_side():
    wide = pd.DataFrame({"spring": INDEX, "autumn": 3 * INDEX[::-1].to_numpy()})
    long = wide.melt(var_name="gear", value_name="index", ignore_index=False)
    stacked, _ = inputs(long, index_timing="0.25,0.75")
    apart, _ = inputs(wide, index_column="spring,autumn", index_timing="0.25,0.75")
    assert stacked.index_names == ("spring", "autumn")
    for ours, theirs in zip(vars(stacked.index).values(), vars(apart.index).values(), strict=True):
        assert ours.tolist() == theirs.tolist()


def test_catch_years_are_cut_apart_from_the_index():
    catch = CATCH.where(CATCH.index != 2001, -1).to_frame("catch")
    data, _ = inputs(INDEX.to_frame("index"), catch, catch_years="2005-2019")
    assert (data.catch.time[0], data.index.time[0]) == (2005, 2000)


def test_a_prior_on_one_index_adds_its_density_alone():
    data, _ = inputs(pd.DataFrame({"a": INDEX, "b": INDEX}), index_column="a,b")
    theta, _ = starting_values(SpictSettings(), data)
    theta[-2:] = np.log([0.1, 0.4])

    def density(**priors):
        model = Model(data, priors_from(SpictSettings(**priors), data))
        return model.density(theta, starting_states(theta, model.points)).value

    for prior, sdi in (("0.3,0.5,off", 0.1), ("off,0.3,0.5", 0.4)):
        added = -norm.logpdf(np.log(sdi), np.log(0.3), 0.5)
        assert density(prior_sdi=prior) - density() == pytest.approx(added)


def test_idle_settings_are_named():
    idle = SpictSettings(fix_n=2, prior_n="2,1", peels=3, prior_r="0.4,1").idle()
    assert list(idle) == ["prior_n", "peels"]


def test_order_units_and_decimal_years_change_nothing(sheet):
    index = pd.Series(INDEX.to_numpy() * 1e6, INDEX.index + 0.5)
    values = advise(CATCH[::-1], index[::-1], index_timing="").values
    assert values["advice"] == pytest.approx(sheet.values["advice"], rel=1e-4)


def test_checks_that_were_not_run_never_count_as_passed(sheet):
    assert sheet.values["checks"]["retrospective"]["passed"] is None
    assert sheet.values["accepted"] is not True
    assert any("checks=all" in text for text in sheet.warnings)


def test_peels_that_fail_are_counted_and_left_out(monkeypatch):
    fits = []

    def second_fit_fails(*arguments):
        fits.append(arguments)
        return None if len(fits) in (2, 3) else fitting.fit(*arguments)

    monkeypatch.setattr("engine.advice.spict.refits.fit", second_fit_fails)
    steps = []
    sheet = advise(checks="all", peels=2, trials=1, progress=lambda *step: steps.append(step))
    found = sheet.values["checks"]["retrospective"]
    assert found["failed_peels"] == 1
    assert "1 of 2 peels converged (1 left out)" in found["evidence"]
    assert steps == sorted(steps)
    assert steps[-1] == (5, 5)
    assert sheet.values["checks"]["starting_values"]["passed"]

    shorter = advise(last_year=2018)
    assert found["objectives"] == [pytest.approx(shorter.values["objective"], abs=1e-6), None]
    peel, full = (pd.DataFrame(s.details["status"]).set_index("time") for s in (shorter, sheet))
    bias = peel.loc[2018.5, "b_bmsy"] / full.loc[2018.5, "b_bmsy"] - 1
    assert found["mohns_rho"]["b_bmsy"] == pytest.approx(bias, abs=0.002)


@pytest.mark.parametrize(
    ("rho", "inside", "short_lived", "passed"),
    [(0.19, 1, False, True), (0.21, 1, False, False), (-0.16, 1, False, False),
     (0.29, 1, True, True), (0.0, 0, False, False)],
)  # fmt: skip
def test_the_limits_on_the_retrospective(rho, inside, short_lived, passed):
    peel = Peel(1, 0.0, np.empty(0), np.array([0, rho]), np.array([1, inside]))
    assert checks.retrospective([peel] * 3, short_lived).passed is passed
    for few in ([None], [peel], [peel, None, None, None, None], [peel, peel, None, None, None]):
        assert checks.retrospective(few, short_lived).passed is False


def test_a_trial_that_finds_a_better_fit_fails_the_check_and_says_so():
    check = checks.starting_values(10.0, [Trial(10.0, 0.0), Trial(8.0, 1.0), None])
    assert check.passed is False
    assert "1 reached others and 1 did not converge" in check.evidence
    assert "a better fit" in check.evidence
    assert checks.starting_values(10.0, [Trial(10.0, 0.0), None, None]).passed is False


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"fix_k": "10"}, "did not converge"),
        ({"fix_sdb": "0.8", "prior_r": "0.05,0.01"}, "stochastic reference points are negative"),
        ({"intermediate_catch": "1e7"}, "forecast to 2021 did not converge"),
    ],
)
def test_an_unusable_fit_says_why_and_gives_no_numbers(settings, cause, monkeypatch):
    monkeypatch.setattr(fitting, "RESTARTS", 0)
    sheet = advise(**settings)
    assert cause in sheet.problem
    assert [sheet.values[name] for name in ("advice", "msy", "b_bmsy")] == [None] * 3
    assert sheet.values["accepted"] is False
    with pytest.raises(InputError, match=cause):
        spict_scenario(sheet)


def test_an_optimiser_that_stops_early_has_not_converged(monkeypatch):
    monkeypatch.setattr(fitting, "MAX_ITERATIONS", 1)
    monkeypatch.setattr(fitting, "_NEWTON_STEPS", 0)
    values = advise().values
    assert (values["converged"], values["advice"]) == (False, None)


def test_progress_can_cancel_a_fit():
    def cancel(done, total):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        advise(progress=cancel)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"catch": pd.concat([CATCH, CATCH[-1:]])}, "catch has more than one value in 2019"),
        ({"index": INDEX.where(INDEX.index != 2003, -1)}, "'survey' has a negative value in 2003"),
        ({"catch": CATCH[:4]}, "too few years: 4"),
        ({"index": INDEX.set_axis(INDEX.index - 50)}, "no years in common"),
        ({"index": INDEX * 0 + 1}, "same value in every year"),
        ({"index": INDEX.set_axis(INDEX.index + 0.5)}, "already has decimal years"),
        ({"index_timing": "0.2,0.5"}, "index_timing: has 2 values, but there is one index"),
        ({"index_timing": "6"}, "index_timing.*less than 1"),
        ({"prior_r": "0.4"}, "prior_r: give the median and the SD"),
        ({"prior_b_bmsy": "1,0.2,1950"}, "1950 is outside 2000 to 2020"),
        ({"catch_sd_factor": "2001"}, "must give years and a factor"),
        ({"catch_sd_factor": "1990-1995:2"}, "covers none of the years"),
        ({"index_sd_factor": "survy:2001:2"}, "Did you mean 'survey'"),
        ({"advice_year": "2019"}, "advice_year: must lie between 2020"),
        ({"advice_year": "2020", "intermediate_catch": "5"}, "0 year.* between"),
        ({"fractile": "35"}, "fractile: must be less than or equal to 0.5"),
    ],
)
def test_bad_input_is_refused_by_name(change, cause):
    with pytest.raises(InputError, match=cause):
        advise(**change)


def test_zeros_and_disagreeing_last_years_are_reported():
    sheet = advise(CATCH[:-1], INDEX.where(INDEX.index != 2004, 0))
    warnings = " ".join(sheet.warnings)
    assert "'survey' is zero in 2004" in warnings
    assert "the catch ends in 2018 and the index 'survey' in 2019" in warnings
    assert (sheet.values["advice_year"], sheet.values["last_time"]) == (2020, 2019.5)


def test_the_simulator_gets_the_same_stock_and_its_uncertainty():
    from engine.runs.results import run
    from engine.scenarios.files import from_toml, to_toml
    from engine.scenarios.keys import with_values

    sheet = advise(fix_n="", prior_n="2,0.3", prior_sdb="0.1,0.2")
    values, scenario = sheet.values, from_toml(to_toml(spict_scenario(sheet, "ling")))
    stock = scenario.stock["ling"]
    sds = dict(zip(stock.uncertain, np.sqrt(np.diag(stock.covariance)), strict=True))
    for drawn, name in (("bmsy", "bmsy_deterministic"), ("fmsy", "fmsy_deterministic")):
        assert sds[drawn] == pytest.approx(values["estimates"][name]["log_sd"])
    assert sds["biomass"] == pytest.approx(values["estimates"]["b"]["log_sd"], rel=0.05)

    short = {"iterations": 2000, "years": 3, "observation.forecast": "perfect"}
    result = run(with_values(scenario, short))
    points = result.stocks.iloc[0]
    assert list(points[["bmsy", "fmsy", "msy"]]) == pytest.approx(
        [values[k] for k in ("bmsy", "fmsy", "msy")]
    )
    assert list(points[["blim", "btrigger"]] / values["bmsy"]) == pytest.approx([0.3, 0.5])
    first = result.years.iloc[0]
    assert first["year"] == 2020
    assert first["ssb"] == pytest.approx(values["start_b_bmsy"] * values["bmsy"], rel=0.03)
    assert np.log(first["ssb_p95"] / first["ssb_p05"]) == pytest.approx(
        3.29 * sds["biomass"], rel=0.1
    )
    assert first["tac"] == pytest.approx(values["advice"], rel=0.03)
    median = run(with_values(scenario, short | {"rule.fractile": 0.5})).years["tac"].iloc[0]
    sd = values["estimates"]["catch_at_target"]["log_sd"]
    assert first["tac"] / median == pytest.approx(np.exp(-0.3853205 * sd), rel=1e-3)
