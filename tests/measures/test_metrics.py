"""Metrics of small made-up tracks whose answers can be counted."""

import numpy as np
import pytest
from scipy.stats import binomtest

from engine.measures.metrics import METRICS
from engine.measures.summary import judge, summarise
from engine.measures.window import Window
from engine.runs.results import run
from engine.scenarios.files import preset
from engine.scenarios.keys import with_values
from engine.simulation.loop import simulate
from engine.simulation.track import Track

LOW, HIGH = 44_999, 45_000


def summary(settings=None, **series):
    """`series` are [future, year]."""
    futures, years = np.shape(next(iter(series.values())))
    size = {"iterations": futures, "years": years, "evaluation.risk": "risk3"}
    scenario = with_values(preset("halibut-sporadic"), size | (settings or {}))
    track = Track.empty(scenario, futures, set())
    for name, values in series.items():
        getattr(track, name)[track.timeline.managed :, 0] = np.transpose(values)
    return judge(scenario, summarise(Window.judged(scenario, track))[0], None)[0]


def test_the_three_risks():
    row = summary(ssb=[[LOW, LOW, HIGH], [HIGH, LOW, HIGH], [HIGH, HIGH, LOW], [HIGH, HIGH, HIGH]])
    assert (row["risk1"], row["risk2"], row["risk3"]) == pytest.approx((4 / 12, 3 / 4, 2 / 4))


def test_only_the_years_judged_count():
    row = summary({"evaluation.last_years": 1}, ssb=[[LOW, HIGH]], catch=[[100, 150]])
    assert (row["risk2"], row["catch"], row["icv"]) == (0, 150, 0.5)


def test_icv_leaves_out_years_that_follow_no_catch():
    catches = [[100, 150, 0, 0, 80, 60]]
    row = summary(catch=catches, tac=catches)
    assert row["icv"] == pytest.approx((0.5 + 1 + 0.25) / 3)
    assert row["closures"] == pytest.approx(2 / 6)


def test_a_future_that_never_opens_does_not_count_as_stable():
    assert summary(catch=[[0, 0], [0, 0], [100, 130]])["icv"] == pytest.approx(0.3)
    assert summary(catch=[[0, 0]])["icv"] == 0


@pytest.mark.parametrize(("statistic", "expected"), [("median", 25), ("mean", 115)])
def test_catch_is_averaged_over_years_and_then_futures(statistic, expected):
    catches = [[0, 20], [10, 30], [30, 30], [300, 500]]
    assert summary({"evaluation.statistic": statistic}, catch=catches)["catch"] == expected


@pytest.mark.parametrize(
    ("bad", "verdict"),
    [(0, "within"), (30, "within"), (45, "too-close"), (55, "too-close"), (70, "over")],
)
def test_the_verdict_rests_on_wilsons_interval(bad, verdict):
    row = summary({"evaluation.risk": "risk2"}, ssb=[[LOW]] * bad + [[HIGH]] * (1000 - bad))
    interval = binomtest(bad, 1000).proportion_ci(method="wilson")
    assert (row["risk_low"], row["risk_high"]) == pytest.approx(tuple(interval), abs=1e-12)
    assert row["verdict"] == verdict


def test_a_safe_rule_is_not_called_unsafe_through_the_luck_of_its_worst_year():
    random = np.random.default_rng(3)
    rows = [summary(ssb=np.where(random.random((200, 10)) < 0.04, LOW, HIGH)) for _ in range(100)]
    assert np.mean([row["risk3"] > 0.05 for row in rows]) > 0.75
    assert np.mean([row["verdict"] == "over" for row in rows]) <= 0.03


def test_the_interval_of_risk1_covers_the_truth_when_years_are_correlated():
    random, covered = np.random.default_rng(4), 0
    for _ in range(200):
        below = (random.random((300, 1)) < 0.2) & (random.random((300, 10)) < 0.5)
        row = summary({"evaluation.risk": "risk1"}, ssb=np.where(below, LOW, HIGH))
        covered += row["risk_low"] <= 0.1 <= row["risk_high"]
    assert 180 <= covered < 200


def test_a_run_without_noise_has_an_exact_risk():
    row = run(with_values(preset("halibut-deterministic"), {"iterations": 1})).summary.iloc[0]
    assert (row.risk_low, row.risk_high, row.verdict) == (0, 0, "within")


def test_the_erratic_limit_is_twice_the_unfished_risk():
    scenario = with_values(preset("halibut-erratic"), {"iterations": 300})
    unfished = run(with_values(scenario, {"rule.name": "no-fishing"})).summary.risk2[0]
    assert 0.1 < unfished < 0.3
    assert run(scenario).summary.risk_limit[0] == pytest.approx(2 * unfished)


def test_yearly_percentiles_and_kobe_shares():
    scenario = with_values(preset("halibut-erratic"), {"iterations": 101, "rule.ftarget": 0.4})
    result, track = run(scenario), simulate(scenario)
    last, points = result.years.iloc[-1], result.stocks.iloc[0]
    found = last[["ssb_p05", "ssb_p25", "ssb", "ssb_p75", "ssb_p95"]].tolist()
    assert found == pytest.approx(np.percentile(track.ssb[-1], [5, 25, 50, 75, 95]))
    red = (track.ssb[-1] < points.bmsy) & (track.f[-1] > points.model_fmsy)
    assert last.kobe_red == pytest.approx(red.mean())
    assert result.years.filter(like="kobe").sum(axis=1).to_numpy() == pytest.approx(1)


def test_every_metric_explains_itself():
    assert all(metric.label and metric.meaning.endswith(".") for metric in METRICS.values())


def test_a_start_below_blim_is_named_only_while_it_is_judged():
    # The stock starts at 142,000 t.
    low = {"iterations": 5, "years": 12, "stock.blim": 150_000, "stock.btrigger": 200_000}
    scenario = with_values(preset("halibut-deterministic"), low)
    assert run(scenario).warnings == []
    (text,) = run(with_values(scenario, {"evaluation.last_years": None})).warnings
    assert "starts below Blim in 100% of futures" in text
