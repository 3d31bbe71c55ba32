"""The feedback rule and the mixed-species loop, against the paper's equations worked out here."""

import numpy as np
import pandas as pd
import pytest

from engine.basics.errors import InputError
from engine.runs.results import Result, compute
from engine.runs.sweep import sweep
from engine.scenarios.files import preset
from engine.scenarios.keys import with_values
from engine.simulation.loop import simulate
from engine.validation import study


def mix(history="high-low", **changes):
    values = {key.replace("__", "."): value for key, value in changes.items()}
    return with_values(preset(f"species-{history}"), {"iterations": 40} | values)


def result_of(scenario):
    return Result(scenario, compute(scenario))


def quota(rule, index, catch, years_managed):
    """Equations 1 to 3, for one future. The series end in the last year with data."""
    recent = index[-rule.trend_years :]
    slope = np.polyfit(range(len(recent)), recent, 1)[0]
    gamma = max(0, 1 + rule.k * slope / recent.mean()) if recent.any() else 0
    window = (index[: len(index) - years_managed] if rule.fixed_window else index)[-rule.window :]
    shares = np.array([rule.low_threshold, rule.high_threshold])
    by_range = window.min() + shares * np.ptp(window)
    low, high = by_range if rule.levels == "range" else np.percentile(window, 100 * shares)
    delta = rule.delta_high if index[-1] > high else rule.delta_middle
    return (rule.delta_low if index[-1] < low else delta) * gamma * catch[-1]


@pytest.mark.parametrize("pooled", [True, False])
@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"rule__k": 8, "observation__lag": 1},
        {"rule__fixed_window": True, "rule__trend_years": 4},
        {"rule__levels": "range", "rule__window": 8, "rule__trend_years": 5},
        {"rule__window": 11, "rule__low_threshold": 0.3, "rule__high_threshold": 0.7},
        {"rule__low_threshold": 0, "rule__high_threshold": 1, "implementation__spread": 0.3},
    ],
)
def test_every_quota_follows_the_equations(changes, pooled):
    scenario = mix(
        iterations=3,
        observation__spread=0,
        observation__pooled=pooled,
        rule__delta_high=1.1,
        stock__fast__catchability=1.5,
        **changes,
    )
    track = simulate(scenario)
    index = (track.ssb[:-1] + track.ssb[1:]) / 2 * np.array([[1], [1], [1.5]])
    catch, tac = track.catch, track.tac
    if pooled:
        index, catch, tac = (series.sum(1, keepdims=True) for series in (index, catch, tac))
    first = track.timeline.managed
    for row in range(first, track.timeline.rows):
        known = slice(row - scenario.observation.lag + 1)
        for stock, future in np.ndindex(tac.shape[1:]):
            seen = (index[known, stock, future], catch[known, stock, future])
            assert tac[row, stock, future] == pytest.approx(
                quota(scenario.rule, *seen, row - first), abs=1e-6
            )


def test_a_pooled_quota_falls_on_species_by_catchability():
    track = simulate(mix("low-high", stock__slow__catchability=2, stock__fast__catchability=0.5))
    alive = (track.ssb[-1] > 0).all(0)
    f = track.f[track.timeline.simulated :, :, alive]
    assert f[0, :, 0] == pytest.approx([0.05, 0.025, 0.0125])
    assert f[:, 0] == pytest.approx(2 * f[:, 1])
    assert f[:, 2] == pytest.approx(0.5 * f[:, 1])


def test_the_index_carries_its_measurement_error():
    scenario = mix(iterations=5)
    track = simulate(scenario)
    rows = slice(track.timeline.managed - 2, track.timeline.rows - 2)
    errors = np.log(track.decisions["signal"][:, 0] / track.index[rows].sum(1))
    assert errors.std() == pytest.approx(0.2, abs=0.03)


def test_measures_follow_their_definitions():
    scenario = mix(iterations=300, observation__pooled=False, rule__delta_low=0.95)
    track, found = simulate(scenario), result_of(scenario).summary.set_index("stock")
    ssb, catch, tac = (series[-30:] for series in (track.ssb, track.catch, track.tac))
    failed = (tac >= ssb).any(0)
    assert 0.2 < failed[0].mean() < 0.9
    assert found["failure"].tolist() == pytest.approx([*failed.mean(1), failed.any(0).mean()])
    assert found.at["slow", "b_bmsy"] == pytest.approx(ssb[-10:, 0].mean() / 25_000)
    assert found.at["total", "c_msy"] == pytest.approx(catch.sum(1).mean() / 7_500)
    overfished = tac[:, 1] > 0.25 * ssb[:, 1]
    assert found.at["medium", "p_overfishing"] == pytest.approx(
        (overfished & (ssb[:, 1] > 0)).mean()
    )
    for name, series in (("cv_biomass", ssb.sum(1)), ("cv_catch", catch.sum(1))):
        assert found.at["total", name] == pytest.approx(
            (series.std(0, ddof=1) / series.mean(0)).mean()
        )


def test_a_catch_below_its_quota_by_chance_is_no_failure():
    scenario = mix("low-high", implementation__spread=0.3, implementation__bias=-0.2)
    assert result_of(scenario).summary["failure"].iloc[0] == 0


@pytest.mark.parametrize("pooled", [True, False])
@pytest.mark.parametrize(
    "changes",
    [
        {"stock__slow__start_share": 0},
        {f"stock__{name}__lead_in_f": 2 for name in ("slow", "medium", "fast")},
        {"rule__k": 20, "observation__spread": 1},
    ],
    ids=["an extinct species", "a zero index", "a negative gamma"],
)
def test_hard_cases_give_finite_results(changes, pooled):
    result = result_of(mix(observation__pooled=pooled, **changes))
    for table in (result.summary, result.periods, result.years, result.kobe):
        assert np.isfinite(table.select_dtypes("number")).all(axis=None)
    assert result.years["tac_p05"].min() == 0
    assert result.summary["failure"].iloc[0] == 1 or "rule__k" in changes


def test_it_runs_on_an_age_structured_stock_that_was_never_fished():
    scenario = with_values(
        preset("halibut-deterministic"), {"rule.name": "feedback", "iterations": 1, "years": 20}
    )
    track = simulate(scenario)
    first, msy = track.timeline.managed, scenario.stock["halibut"].equilibrium().msy
    index, catch, tac = (series[:, 0, 0] for series in (track.index, track.catch, track.tac))
    for row in range(first, track.timeline.rows):
        last = [msy] if row < first + 2 else catch[: row - 1]
        assert tac[row] == pytest.approx(quota(scenario.rule, index[: row - 1], last, row - first))


def test_an_age_structured_stock_fails_when_its_quota_cannot_be_caught():
    base = {"rule.name": "feedback", "iterations": 1, "years": 40}
    deltas = [f"rule.delta_{level}" for level in ("high", "middle", "low")]
    for delta, failure in ((0.5, 0), (2, 1)):
        scenario = with_values(preset("halibut-deterministic"), base | dict.fromkeys(deltas, delta))
        assert result_of(scenario).summary["failure"].tolist() == [failure]


@pytest.mark.parametrize("pooled", [True, False])
def test_chunks_and_stacking_change_nothing(pooled):
    scenario = mix(observation__pooled=pooled, rule__trend_years=9, implementation__spread=0.1)
    assert np.array_equal(simulate(scenario).catch, simulate(scenario, chunk=13).catch)
    assert np.array_equal(
        simulate(scenario).catch[..., :1], simulate(with_values(scenario, {"iterations": 1})).catch
    )
    cells = sweep(scenario, {"rule.k": [0.5, 2], "rule.delta_low": [0.7, 0.9]})
    alone = result_of(with_values(scenario, {"rule.k": 2, "rule.delta_low": 0.9})).summary
    measures = ["catch", "failure", "cv_catch", "b_bmsy"]
    assert cells[measures].tail(4).to_numpy() == pytest.approx(
        alone[measures].to_numpy(), rel=1e-12
    )


def test_removing_a_species_leaves_the_luck_of_the_others():
    scenario = mix(observation__pooled=False)
    fewer = with_values(scenario, {"stock.slow": None})
    assert np.array_equal(simulate(scenario).ssb[:, 1:], simulate(fewer).ssb)


def test_a_healthy_total_that_hides_a_species_is_warned_of():
    # Table 3: after steady fishing the total is at 1.16 Bmsy and the slow species at 0.87.
    (warning,) = result_of(mix("mid-mid", iterations=500, rule__delta_low=0.9)).warnings
    assert warning.startswith("The total looks healthy")
    assert "'slow'" in warning
    assert "'fast'" not in warning
    assert (
        "of futures the total looks healthy while 'slow'"
        in result_of(mix("mid-mid", iterations=500, rule__delta_low=0.75)).warnings[0]
    )
    assert result_of(mix("low-high", iterations=500)).warnings == []


def test_crossed_thresholds_are_refused():
    with pytest.raises(InputError, match=r"low_threshold 0\.8 is above high_threshold"):
        mix(rule__low_threshold=0.8)


def test_table_3_is_matched_with_delta_low_at_0_9_and_not_as_printed():
    reproduction = study("harlyan").reproduce()
    table = reproduction.details["table3"]
    errors = (table["delta_low_0.9"] - table["published"]).abs()
    assert len(errors.dropna()) == 90
    assert errors.mean() <= 0.025
    assert errors.max() <= 0.13
    missed = [finding.finding for finding in reproduction.findings if not finding.holds]
    assert len(missed) == 2
    assert all("0.8 as printed" in text and "error" in text for text in missed)
    assert preset("species-high-low").rule.delta_low == 0.8


def test_our_copy_of_table_3_is_the_reference(shared):
    keys = ["history", "pooled", "stock", "measure"]
    reference = pd.read_csv(shared / "reference" / "harlyan-table3.csv")
    reference = reference.melt(keys[:-1], var_name="measure").dropna().set_index(keys)["value"]
    ours = study("mixed-species").published().set_index(keys)["published"]
    assert ours.to_dict() == pytest.approx(reference.to_dict())
