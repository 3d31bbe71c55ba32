"""The surplus-production stock, against its equations worked out here."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from engine.basics.errors import InputError
from engine.runs.results import Result, compute
from engine.scenarios.files import from_table, from_toml, preset, to_toml
from engine.scenarios.keys import with_values
from engine.simulation.loop import simulate


def one_stock(rule, years=30, iterations=1, observation=None, **stock):
    stock = {"model": "production", "r": 0.4, "k": 1000, "process_error": 0} | stock
    return from_table(
        {
            "years": years,
            "iterations": iterations,
            "rule": rule,
            "observation": observation or {},
            "evaluation": {"last_years": 5, "statistic": "mean"},
            "stock": {"fish": stock},
        }
    )


def managed(scenario, name):
    track = simulate(scenario)
    return getattr(track, name)[track.timeline.managed :, 0]


def summary(scenario):
    return Result(scenario, compute(scenario)).summary.set_index("stock")


def surplus(biomass, r, k, shape):
    if shape == 1:
        return -r * biomass * np.log(biomass / k)
    return r / (shape - 1) * biomass * (1 - (biomass / k) ** (shape - 1))


def test_reference_points_are_those_of_table_2():
    stocks = preset("species-mid-mid").stock
    found = [(e.msy, e.bmsy, e.fmsy) for e in (s.equilibrium() for s in stocks.values())]
    expected = [(2500, 25000, 0.1), (2500, 10000, 0.25), (2500, 5000, 0.5)]
    assert np.array(found) == pytest.approx(np.array(expected))


@pytest.mark.parametrize("shape", [0.5, 1, 1 + 1e-9, 2, 3.5])
def test_msy_is_the_top_of_the_growth_curve(shape):
    biomass = np.linspace(1, 1000, 200_000)
    growth = surplus(biomass, 0.4, 1000, round(shape, 6))
    found = one_stock({"name": "no-fishing"}, shape=shape).stock["fish"].equilibrium()
    assert found.msy == pytest.approx(growth.max(), rel=1e-6)
    assert found.bmsy == pytest.approx(biomass[growth.argmax()], rel=1e-4)


@pytest.mark.parametrize("shape", [0.7, 1, 2, 3])
def test_yearly_steps_follow_the_equation(shape):
    scenario = one_stock({"name": "constant-catch", "catch": 60}, shape=shape, start_share=0.8)
    expected = [800.0]
    for _ in range(29):
        expected.append(expected[-1] + surplus(expected[-1], 0.4, 1000, shape) - 60)
    expected = np.array(expected)
    assert managed(scenario, "ssb")[:, 0] == pytest.approx(expected)
    assert managed(scenario, "f")[:, 0] == pytest.approx(60 / expected)
    assert managed(scenario, "index")[:-1, 0] == pytest.approx((expected[1:] + expected[:-1]) / 2)


@pytest.mark.parametrize(
    ("name", "start", "f"),
    [("high-low", 0.75, 0.233), ("mid-mid", 0.5, 0.133), ("low-high", 0.3, 0.025)],
)
def test_histories_follow_equation_4(name, start, f):
    calm = {f"stock.{stock}.process_error": 0 for stock in ("slow", "medium", "fast")}
    track = simulate(with_values(preset(f"species-{name}"), calm | {"iterations": 1}))
    r, k = np.array([0.2, 0.5, 1]), np.array([50_000, 20_000, 10_000])
    biomass = start * k
    for _ in range(20):
        biomass = biomass + surplus(biomass, r, k, 2) - f * biomass
    assert track.ssb[track.timeline.managed - 1, :, 0] == pytest.approx(biomass)


@pytest.mark.parametrize(
    ("time", "r", "shape"),
    [("yearly", 0.4, 2), ("yearly", 0.4, 0.7), ("continuous", 0.4, 1), ("continuous", 3.2, 2)],
)
@pytest.mark.parametrize("rule", ["ices", "constant-f"])
def test_fishing_at_fmsy_settles_at_bmsy_and_msy(time, r, shape, rule):
    row = summary(one_stock({"name": rule}, 80, time=time, r=r, shape=shape, start_share=0.6))
    found = row.loc["fish", ["b_bmsy", "c_msy", "realized_f", "failure"]].tolist()
    assert found == pytest.approx([1, 1, r / shape, 0], abs=1e-4)


def test_continuous_time_follows_the_differential_equation():
    scenario = one_stock(
        {"name": "constant-catch", "catch": 500}, 3, time="continuous", r=2.4, start_share=0.7
    )
    ssb, f = managed(scenario, "ssb")[:, 0], managed(scenario, "f")[:, 0]
    year = solve_ivp(
        lambda _, y: [surplus(y[0], 2.4, 1000, 2) - f[0] * y[0], f[0] * y[0]],
        (0, 1),
        [700, 0],
        rtol=1e-9,
    )
    assert managed(scenario, "catch")[:, 0] == pytest.approx(500, rel=1e-8)
    # Sixteen steps a year are not quite the limit.
    assert [ssb[1], 500] == pytest.approx(year.y[:, -1], rel=0.005)


def test_a_fast_stock_can_yield_more_than_its_biomass():
    scenario = one_stock({"name": "constant-catch", "catch": 700}, time="continuous", r=3.2)
    assert managed(scenario, "ssb")[0, 0] < 700
    assert summary(scenario).loc["fish", ["catch", "failure"]].tolist() == pytest.approx([700, 0])


def test_continuous_noise_gives_the_known_mean_biomass():
    # The stochastic logistic equation has the mean K (1 - sigma^2 / 2r).
    scenario = one_stock(
        {"name": "no-fishing"}, 25, 1000, time="continuous", r=1, process_error=0.4
    )
    assert managed(scenario, "ssb")[10:].mean() == pytest.approx(920, rel=0.01)


def test_yearly_noise_has_mean_one_and_the_stated_spread():
    scenario = one_stock({"name": "no-fishing"}, 2, 20_000, start_share=1, process_error=0.3)
    luck = managed(scenario, "ssb")[1] / 1000
    assert (luck.mean(), np.log(luck).std()) == pytest.approx((1, 0.3), abs=0.007)


def test_stochastic_reference_points_follow_pedersen_and_berg():
    stock = one_stock(
        {"name": "no-fishing"}, r=0.9, shape=3, process_error=0.2, msy_basis="stochastic"
    ).stock["fish"]
    f, b, variance = 0.3, 1000 / 3**0.5, 0.04
    found = stock.equilibrium()
    assert found.fmsy == pytest.approx(f - variance * 2 * (1 - f) / (2 - f) ** 2)
    assert found.bmsy == pytest.approx(b * (1 - variance * (1 + f / 2) / (f * (2 - f) ** 2)))
    assert found.msy == pytest.approx(f * b * (1 - variance * 1.5 / (1 - (1 - f) ** 2)))


UNCERTAIN = {
    "uncertain": ["fmsy", "bmsy", "shape"],
    "covariance": [[0.09, -0.06, 0], [-0.06, 0.16, 0], [0, 0, 0.25]],
    "time": "continuous",
}


def test_drawn_parameters_have_the_stated_medians_and_covariance():
    points = simulate(one_stock({"name": "no-fishing"}, 1, 20_000, **UNCERTAIN)).optional
    logs = np.log([points["model_fmsy"][-1, 0], points["bmsy"][-1, 0]])
    assert np.exp(logs.mean(1)) == pytest.approx([0.2, 500], rel=0.01)
    assert np.cov(logs) == pytest.approx(np.array([[0.09, -0.06], [-0.06, 0.16]]), abs=0.005)


def test_doubt_about_size_alone_is_no_risk():
    size = {"uncertain": ["bmsy", "biomass"], "covariance": [[1, 1], [1, 1]]}
    row = summary(one_stock({"name": "no-fishing"}, 5, 500, **size)).loc["fish"]
    assert row["risk3"] == 0
    assert row["b_bmsy"] == pytest.approx(
        summary(one_stock({"name": "no-fishing"}, 5)).loc["fish", "b_bmsy"]
    )


@pytest.mark.parametrize("time", ["yearly", "continuous"])
def test_the_forecast_is_right_when_nothing_changes_but_the_stock(time):
    # A stock that has been fished at 0.1 and is still growing.
    scenario = one_stock(
        {"name": "constant-f", "ftarget": 0.1}, time=time, start_share=0.2, lead_in_f=0.1
    )
    scenario = with_values(scenario, {"lead_in": 3})
    assert managed(scenario, "f")[:, 0] == pytest.approx(0.1)
    stale = with_values(scenario, {"observation.forecast": "none"})
    assert managed(stale, "f")[0, 0] < 0.09


def test_escapement_takes_a_share_of_the_lagged_surplus():
    rule = {"name": "escapement", "ftarget": 0.3, "btrigger": 400}
    scenario = one_stock(rule, observation={"ssb_year": "data-year"}, start_share=0.9)
    ssb, tac = managed(scenario, "ssb"), managed(scenario, "tac")
    assert tac[2:] == pytest.approx(0.3 * (ssb[:-2] - 400))


def test_asking_for_the_whole_stock_ends_it():
    scenario = one_stock({"name": "constant-catch", "catch": 300}, 6)
    assert managed(scenario, "ssb")[:, 0].tolist() == pytest.approx([500, 300, 0, 0, 0, 0])
    assert managed(scenario, "catch")[:, 0].tolist() == [300, 0, 0, 0, 0, 0]
    assert summary(scenario).loc["fish", "failure"] == 1


def test_overshooting_to_zero_is_named_as_an_artefact():
    scenario = one_stock({"name": "no-fishing"}, 50, 200, r=1.6, process_error=0.3)
    assert "yearly time step" in " ".join(Result(scenario, compute(scenario)).warnings)
    smooth = with_values(scenario, {"stock.time": "continuous"})
    assert summary(smooth).loc["fish", "failure"] == 0


@pytest.mark.parametrize("stock", [{}, UNCERTAIN])
def test_chunks_and_files_change_nothing(stock):
    scenario = one_stock({"name": "ices"}, 6, 60, process_error=0.2, **stock)
    whole, parts = simulate(scenario), simulate(from_toml(to_toml(scenario)), chunk=7)
    assert np.array_equal(whole.ssb, parts.ssb)
    assert np.array_equal(whole.catch, parts.catch)


@pytest.mark.parametrize(
    ("stock", "cause"),
    [
        ({"r": 2.5}, "stock.fish.r: must be below 2 .* continuous"),
        ({"k": 0}, "stock.fish.k"),
        ({"r": 0.02, "process_error": 0.5, "msy_basis": "stochastic"}, "no stochastic MSY"),
        ({"uncertain": ["fmsy"]}, "needs 1 rows"),
        ({"uncertain": ["fmsy", "bmsy"], "covariance": [[1, 2], [2, 1]]}, "semi-definite"),
    ],
)
def test_bad_stocks_are_named(stock, cause):
    with pytest.raises(InputError, match=cause):
        one_stock({"name": "ices"}, **stock)
