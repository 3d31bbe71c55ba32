"""Fleets: effort, chokes, discards and catchability, against independent calculations."""

import numpy as np
import pytest
from scipy.optimize import fsolve

from engine.basics.errors import InputError
from engine.runs.results import run
from engine.scenarios.files import from_toml, preset, to_toml
from engine.scenarios.keys import with_values
from engine.simulation.loop import simulate

ONE = with_values(preset("biscay-single-fleet"), {"iterations": 1})
MANY = preset("biscay-multi-fleet")
STOCKS = list(ONE.stock)
STOPS = ["first-quota", "last-quota"]
FIRST_TACS = np.array([115_335, 14_133, 23_768])


def fleet(quota_share, **catchability):
    return {"quota_share": quota_share, "metiers": {"all": {"catchability": catchability}}}


def managed(track, name):
    return getattr(track, name)[track.timeline.managed :]


@pytest.mark.parametrize("stop", STOPS)
def test_competing_fleets_agree_with_a_general_root_finder(stop):
    old_hake = np.linspace(0, 0.4, 16)
    trawl = {
        "quota_share": {"HKE": 0.3, "MEG": 1, "MON": 0.6},
        "metiers": {
            "deep": {"effort_share": 0.25, "catchability": {"HKE": 1.2, "MON": 2}},
            "shelf": {"effort_share": 0.75, "catchability": {"HKE": 0.2, "MEG": 1.1}},
        },
    }
    nets = fleet({"HKE": 0.7, "MON": 0.4}, HKE=old_hake.tolist(), MON=0.5)
    scenario = with_values(
        ONE, {"years": 1, "fleet.stop": stop, "fleets": {"trawl": trawl, "nets": nets}}
    )
    stocks = list(ONE.stock.values())
    hke, meg, mon = (stock.at_age("selectivity") for stock in stocks)
    q = [[0.45 * hke, 0.825 * meg, 0.5 * mon], [old_hake, 0 * meg, 0.5 * mon]]
    quota = np.array([[0.3, 1, 0.6], [0.7, np.nan, 0.4]]) * FIRST_TACS

    def catches(effort):
        caught = np.zeros((2, 3))
        for s, stock in enumerate(stocks):
            f = np.array([effort[0] * q[0][s], effort[1] * q[1][s]])
            z = f.sum(0) + stock.at_age("m")
            biomass = stock.at_age("numbers") * stock.at_age("catch_weight")
            caught[:, s] = f @ (biomass * (1 - np.exp(-z)) / z)
        return caught

    binding = np.nanmax if stop == "first-quota" else np.nanmin
    effort = fsolve(lambda e: binding(catches(e) / quota, axis=1) - 1, [1, 1], xtol=1e-12)
    table, listed = run(scenario).fleets, ~np.isnan(quota)
    assert table["effort"].unique() == pytest.approx(effort, rel=1e-8)
    assert table["catch"].tolist() == pytest.approx(catches(effort)[listed], rel=1e-8)
    over = np.maximum(0, catches(effort) - quota)
    assert table["discards"].tolist() == pytest.approx(over[listed], abs=1e-3)
    assert run(scenario).summary["discards"][:3].tolist() == pytest.approx(
        np.nansum(over, 0), abs=1e-3
    )
    uptake = catches(effort) / quota
    assert table["choke"].tolist() == (uptake == np.nanmax(uptake, 1)[:, None])[listed].tolist()
    assert table["limiting"].tolist() == np.isclose(uptake, 1)[listed].tolist()
    allowed = effort[:, None] / uptake
    assert table["effort_allowed"].tolist() == pytest.approx(allowed[listed], rel=1e-8)


@pytest.mark.parametrize("equation", ["baranov", "pope"])
@pytest.mark.parametrize("stop", STOPS)
def test_splitting_a_fleet_changes_nothing(stop, equation):
    settings = {f"stock.{name}.catch_equation": equation for name in STOCKS}
    whole = with_values(ONE, settings | {"fleet.stop": stop, "rule.name": "ices"})
    by_age = {name: (0.7 * s.at_age("selectivity")).tolist() for name, s in ONE.stock.items()}
    parts = {
        "scaled": fleet(dict.fromkeys(STOCKS, 0.3), **dict.fromkeys(STOCKS, 0.3)),
        "by age": fleet(dict.fromkeys(STOCKS, 0.7), **by_age),
    }
    split = with_values(whole, {"fleets": parts})
    np.testing.assert_allclose(simulate(split).catch, simulate(whole).catch, rtol=1e-8)


@pytest.mark.parametrize("stop", STOPS)
def test_quotas_bound_the_catch_whatever_the_luck(stop):
    settings = {"iterations": 30, "fleet.stop": stop, "fleet.catchability": "by-year-and-stock"}
    track = simulate(with_values(MANY, settings | {"fleet.trace_share": 0}))
    landings = managed(track, "catch") - track.extra["discards"]
    assert (landings <= managed(track, "tac") * (1 + 1e-8)).all()
    assert track.extra["discards"].any() == (stop == "last-quota")


def test_the_effort_ceiling_binds():
    result = run(with_values(ONE, {"fleets.all.max_effort": 0.5}))
    half = [0.5 * stock.recent_fbar for stock in ONE.stock.values()]
    assert result.summary["realized_f"][:3].tolist() == pytest.approx(half)
    assert (result.fleets["at_ceiling"] == 1).all()
    assert not result.fleets[["choke", "limiting"]].to_numpy().any()


def test_uptake_and_the_overall_indicator():
    settings = {"rule.name": "ices", "fleet.stop": "last-quota", "evaluation.last_years": 1}
    result = run(with_values(ONE, settings))
    last = result.years[result.years["year"] == 2040]
    tac, catch, summary = last["tac"].to_numpy(), last["catch"].to_numpy(), result.summary
    assert summary["uptake"].tolist() == pytest.approx(catch / tac)
    assert last["uptake"].tolist() == pytest.approx(catch / tac)
    assert last["discards"].tolist() == pytest.approx(catch - tac, abs=1e-3)
    gaps = ((tac - catch)[:3] / FIRST_TACS) ** 2
    assert summary["uptake_indicator"].tolist() == pytest.approx([*gaps, gaps.sum()])
    # Hake is at its Fmsy, and drags the other two above their ranges.
    assert summary["in_f_range"].tolist() == [1, 0, 0, 0]
    assert run(ONE).summary["at_fupper"].tolist() == [0, 0, 1, 1]


@pytest.mark.parametrize(
    ("varies", "over_years", "over_stocks"),
    [
        ("constant", False, False),
        ("by-stock", False, True),
        ("by-year", True, False),
        ("by-year-and-stock", True, True),
    ],
)
def test_catchability_varies_as_its_name_says(varies, over_years, over_stocks):
    settings = {"iterations": 4000, "years": 2, "fleet.catchability": varies}
    track = simulate(with_values(ONE, settings))
    recent = np.array([[stock.recent_fbar] for stock in ONE.stock.values()])
    luck = managed(track, "f") / recent / track.extra["effort"]
    assert np.allclose(luck[0], luck[1]) != over_years
    assert np.allclose(luck[:, 0], luck[:, 1]) != over_stocks
    assert np.median(luck) == pytest.approx(1, abs=0.015)
    assert luck.std() / luck.mean() == pytest.approx(0.25 * (varies != "constant"), abs=0.01)


def test_anglerfish_follows_three_curves():
    calm = {f"stock.MON.recruitment.{key}": 0 for key in ("sigma", "alpha_spread", "beta_spread")}
    track = simulate(with_values(MANY, calm | {"years": 1, "iterations": 4000}))
    _, counts = np.unique(track.recruitment[-1, 2].round(), return_counts=True)
    assert sorted(counts / 4000) == pytest.approx([0.09, 0.35, 0.56], abs=0.025)


def test_results_do_not_depend_on_chunks_or_run_length():
    settings = {"years": 8, "fleet.stop": "last-quota", "fleet.catchability": "by-year-and-stock"}
    scenario = with_values(MANY, settings | {"iterations": 131, "rule.option": "mean"})
    whole, parts = simulate(scenario), simulate(scenario, chunk=65)
    short = simulate(with_values(scenario, {"iterations": 3}))
    for name in ("ssb", "tac", "catch", "f"):
        assert (getattr(whole, name) == getattr(parts, name)).all()
        assert (getattr(whole, name)[..., :3] == getattr(short, name)).all()
    assert all((whole.extra[name] == parts.extra[name]).all() for name in whole.extra)


EXTINCT = {"stock.MON.numbers": [0] * 8, "stock.MON.recruitment.multiplier": 0}
NO_QUOTA = {"a": fleet({}, HKE=1), "b": fleet(dict.fromkeys(STOCKS, 1), MEG=1, MON=1)}


@pytest.mark.parametrize("stop", STOPS)
@pytest.mark.parametrize("rule", ["ices", "multistock"])
@pytest.mark.parametrize(
    "settings",
    [
        {"rule.ftarget": 0},
        {"stock.MEG.ftarget": 0, "stock.MEG.first_tac": 0},
        {"fleets": NO_QUOTA},
        {"fleets.all.max_effort": 0},
        {"stock.MON.first_tac": 1e9, "stock.HKE.ftarget": 5},
        EXTINCT,
    ],
)
def test_extremes_give_finite_results(settings, rule, stop):
    result = run(with_values(ONE, settings | {"rule.name": rule, "fleet.stop": stop, "years": 8}))
    for table in (result.summary, result.years, result.fleets):
        # Uptake is blank where fish are caught with no quota.
        assert np.isfinite(table.drop(columns="uptake").select_dtypes("number")).all(axis=None)


def test_a_zero_quota_chokes_only_under_the_landing_obligation():
    closed = with_values(ONE, {"stock.MEG.first_tac": 0, "years": 1})
    assert run(closed).fleets[["catch", "choke"]].to_numpy().tolist() == [[0, 0], [0, 1], [0, 0]]
    megrim = run(with_values(closed, {"fleet.stop": "last-quota"})).fleets.iloc[1]
    assert megrim["discards"] == megrim["catch"] > 14_000


def test_catch_on_a_zero_tac_is_never_read_as_unused_quota():
    settings = {"stock.MEG.ftarget": 0, "stock.MEG.first_tac": 0, "rule.name": "ices", "years": 3}
    result = run(with_values(ONE, settings | {"fleet.stop": "last-quota"}))
    for table in (result.summary, result.years, result.fleets):
        assert table["uptake"].isna().tolist() == (table["stock"] == "MEG").tolist()
    assert result.summary["closures"].tolist() == [0, 1, 0, 1]
    assert "Megrim is still caught when its TAC is zero" in result.warnings[0]


@pytest.mark.parametrize("statistic", ["mean", "median"])
def test_futures_with_no_tac_count_in_the_uptake(statistic):
    settings = {"iterations": 40, "years": 3, "rule.name": "ices", "fleet.stop": "last-quota"}
    low = {"observation.spread": 1, "evaluation.last_years": 1}
    scenario = with_values(MANY, settings | low | {"evaluation.statistic": statistic})
    track, result = simulate(scenario), run(scenario)
    catch, tac = track.catch[-1, 2], track.tac[-1, 2]
    assert 0 < (tac == 0).mean() < 1
    assert result.summary["uptake"][2] == pytest.approx(catch.sum() / tac.sum())
    assert result.of_stock("years", "MON")["uptake"][-1] == pytest.approx(catch.sum() / tac.sum())


def test_the_presets_fleets_differ_and_no_trace_bycatch_limits_one():
    table = run(with_values(MANY, {"iterations": 20})).fleets
    assert np.ptp(table["fleet_uptake"]) > 0.2
    trace = table["catch"] < 0.01 * table.groupby("fleet")["catch"].transform("sum")
    assert trace.tolist() == (table["role"] == "trace").tolist()
    assert (table.loc[trace, "catch"] > 0).sum() == 4
    assert not table.loc[trace, ["choke", "limiting"]].to_numpy().any()


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"stock.HKE.flower": 0.3}, "stock.HKE: the F range must contain Fmsy"),
        ({"stock.MON.fupper": 0.2}, "stock.MON: the F range must contain Fmsy"),
        ({"fleets.all.quota_share.MEG": 0.9}, "quota shares of 'MEG' sum to 0.9"),
        ({"fleets.all.metiers.all.effort_share": 0.5}, "fleets.all: the effort shares"),
        ({"fleets.all.quota_share": {"COD": 1}}, "fleets.all: unknown stock 'COD'"),
        ({"fleets.all.metiers.all.catchability": {"COD": 1}}, "fleets.all: unknown stock 'COD'"),
        ({"fleets.all.metiers.all.catchability.MEG": "1,2"}, "'MEG' has 2 values"),
        ({"fleet.exempt_stocks": "MEG,COD"}, "fleet.exempt_stocks: unknown stock 'COD'"),
        ({"fleets.all.exempt_stocks": "COD"}, "fleets.all: unknown stock 'COD'"),
        ({"fleets.all.stop": "one-quota"}, "fleet.stop_stock: name the stock"),
    ],
)
def test_bad_settings_are_refused_by_name(settings, message):
    with pytest.raises(InputError, match=message):
        with_values(ONE, settings)


def test_fleet_settings_without_fleets_draw_a_warning():
    scenario = with_values(ONE, {"fleets": {}, "fleet.stop": "last-quota"})
    assert "no fleets" in run(scenario).warnings[0]


def test_fleets_survive_a_scenario_file():
    assert from_toml(to_toml(MANY)) == MANY
