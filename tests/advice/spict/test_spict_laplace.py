"""The banded Laplace approximation against a dense one written straight from the equations."""

import numpy as np
import pandas as pd
import pytest

from engine.advice.spict import SpictSettings
from engine.advice.spict.assessment import Assessment
from engine.advice.spict.data import prepare
from engine.advice.spict.laplace import find_mode
from engine.advice.spict.likelihood import Model
from engine.advice.spict.priors import priors_from, starting_states
from engine.advice.spict.quantities import growth_rate, log_quantities, reference_points
from engine.advice.spict.residuals import Residuals, normal_score

CATCH = pd.Series([20.0, 26, 31, 24, 22], range(2000, 2005))
INDICES = {
    "spring": pd.Series([9.0, 8.1, 6.3, 6.6], [2000, 2001, 2003, 2004]),
    "autumn": pd.Series([3.1, 2.2, 2.4], [2001, 2002, 2004]),
}
SETTINGS = SpictSettings(
    index_timing="0.25,0.75",
    catch_sd_factor="2001:3",
    index_sd_factor="autumn:2002:2",
    prior_r="0.5,0.4",
    prior_beta="off",
    prior_bkfrac="0.7,0.3",
    prior_f_fmsy="1.2,0.5,2002.5",
)
# m, K, n, sdb, sdf, sdc, two q and two sdi.
THETA = np.log([24, 160, 1.6, 0.15, 0.3, 0.1, 0.08, 0.03, 0.15, 0.25])
FREE = np.arange(len(THETA))


def normal(value, mean, sd):
    return 0.5 * ((value - mean) / sd) ** 2 + np.log(sd * np.sqrt(2 * np.pi))


def joint(states):
    """Minus the log density, for each row of states."""
    m, k, n, sdb, sdf, sdc, q1, q2, sd1, sd2 = np.exp(THETA)
    x, f, h = states[..., ::2], states[..., 1::2], 1 / 16
    gamma = n ** (n / (n - 1)) / (n - 1)
    drift = gamma * m / k * (1 - (np.exp(x) / k) ** (n - 1)) - np.exp(f) - sdb**2 / 2
    total = normal(x[..., 1:], (x + h * drift)[..., :-1], sdb * h**0.5).sum(-1)
    total += normal(f[..., 1:], f[..., :-1], sdf * h**0.5).sum(-1)
    for year, catch in CATCH.items():
        first = 16 * (year - 2000)
        predicted = h * np.exp(x + f)[..., first : first + 16].sum(-1)
        total += normal(np.log(catch), np.log(predicted), sdc * (3 if year == 2001 else 1))
    for year, value in INDICES["spring"].items():
        total += normal(np.log(value / q1), x[..., 16 * (year - 2000) + 4], sd1)
    for year, value in INDICES["autumn"].items():
        sd = sd2 * (2 if year == 2002 else 1)
        total += normal(np.log(value / q2), x[..., 16 * (year - 2000) + 12], sd)
    fd = m / (k * n ** (1 / (1 - n)))
    fs = fd - sdb**2 * (n - 1) * (1 - fd) / (2 - fd) ** 2
    total += normal(f[..., 40] - np.log(fs), np.log(1.2), 0.5)
    total += normal(x[..., 0] - np.log(k), np.log(0.7), 0.3) + normal(f[..., 0], -0.2234, 10)
    total += normal(np.log(n * fd), np.log(0.5), 0.4) + normal(np.log(n), np.log(2), 2)
    total += normal(np.log(sd1 / sdb), 0, 2) + normal(np.log(sd2 / sdb), 0, 2)
    return total + normal(np.log(sdc / sdf), 0, 10) + 3.22393


def slope(states):
    return joint(states + 1e-20j * np.eye(len(states))).imag / 1e-20


@pytest.fixture(scope="module")
def mode():
    data, _ = prepare(CATCH, INDICES, SETTINGS)
    model = Model(data, priors_from(SETTINGS, data), 81)
    return find_mode(model, THETA, starting_states(THETA, model.points))


@pytest.fixture(scope="module")
def curvature(mode):
    steps = 1e-5 * np.eye(len(mode.states))
    return (
        np.array([slope(mode.states + step) - slope(mode.states - step) for step in steps]) / 2e-5
    )


def test_the_objective_is_laplaces_approximation(mode, curvature):
    assert abs(slope(mode.states)).max() < 1e-5
    volume = np.linalg.slogdet(curvature / (2 * np.pi))[1] / 2
    assert mode.objective == pytest.approx(joint(mode.states) + volume, abs=1e-5)


def test_variances_of_states_and_catch_follow_from_the_dense_curvature(mode, curvature):
    known = Assessment(mode, FREE, np.zeros((len(FREE), len(FREE))))
    covariance = np.linalg.inv(curvature)
    assert known.state_variance == pytest.approx(covariance.diagonal(), rel=1e-5)
    nudged = mode.states + 1e-20j * np.eye(len(mode.states))
    weights = np.log(np.exp(nudged[:, 64:96:2] + nudged[:, 65:96:2]).sum(1)).imag / 1e-20
    assert known.catch(2002).sd ** 2 == pytest.approx(weights @ covariance @ weights, rel=1e-5)


def test_the_gradient_matches_finite_differences(mode):
    steps = 1e-4 * np.eye(len(THETA))
    above, below = (
        [find_mode(mode.model, THETA + step, mode.states) for step in side]
        for side in (steps, -steps)
    )
    pairs = list(zip(above, below, strict=True))
    slopes = mode.state_slopes(FREE)
    differences = np.array([a.states - b.states for a, b in pairs]) / 2e-4
    np.testing.assert_allclose(slopes.T, differences, rtol=0, atol=1e-4)
    expected = [(a.objective - b.objective) / 2e-4 for a, b in pairs]
    assert mode.gradient(FREE, slopes) == pytest.approx(expected, abs=1e-4)


def test_reference_points_match_the_r_package_for_albacore():
    """m, K, n and sdb as in the spict handbook; the results are spict 1.3.9's."""
    theta = np.log([22.5827815, 201.4753823, 0.6875264, 0.0128136, 1, 1, 1, 1])
    assert reference_points(theta, False) == pytest.approx(
        [60.744088, 0.3717692, 22.5827815], rel=1e-6
    )
    assert reference_points(theta, True) == pytest.approx(
        [60.736438, 0.3717814, 22.580676], rel=1e-6
    )


def test_a_shape_of_one_is_foxs_curve():
    theta = np.log([10, 100, 1, 0.1, 1, 1, 1, 1])
    assert reference_points(theta, False)[0] == pytest.approx(100 / np.e, rel=1e-6)
    growth = growth_rate(log_quantities(theta), np.log([20.0]))
    assert growth == pytest.approx(np.e * 10 / 100 * np.log(100 / 20), rel=1e-6)


@pytest.mark.parametrize("z", [-2.5, -0.01, 0.0, 1.3])
def test_a_residual_is_the_z_of_a_normal_prediction(z):
    assert normal_score(normal(0.3 * z, 0, 0.3), z / 0.3) == pytest.approx(z)


def test_residual_tests_detect_what_they_are_named_for():
    noise = np.random.default_rng(2).normal(size=40)

    def failures(values):
        p_values = Residuals("", np.arange(40), values).p_values()
        return [test for test in ("bias", "autocorrelation", "normality") if p_values[test] < 0.05]

    assert failures(noise) == []
    assert failures(noise + 1) == ["bias"]
    assert failures(np.sort(noise)) == ["autocorrelation"]
    assert failures(np.append(noise[1:], 9)) == ["normality"]
