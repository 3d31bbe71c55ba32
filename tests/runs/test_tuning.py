import json

import numpy as np
import pytest

import hcr_explorer as hcr
from engine.basics.errors import InputError
from engine.runs.tuning import goal_for, tune
from engine.runs.tuning.goal import Limit, Range
from engine.runs.tuning.margins import SEARCHING, excess
from engine.runs.tuning.surrogate import first_points, next_points, ranked
from hcr_explorer.cli import main

BOTH = {"rule.ftarget": (0.01, 0.3), "rule.btrigger": (45_000, 112_500)}
F_ONLY = {"rule.ftarget": (0.01, 0.3)}
SHORT = {"years": 40, "iterations": 200}


@pytest.fixture(scope="module")
def tuned():
    return hcr.tune("halibut-sporadic", BOTH, {"risk3": 0.05, "icv": 0.2})


def test_tuning_reaches_98_percent_of_the_best_of_a_20_by_7_grid(tuned):
    grid = {key: np.linspace(*BOTH[key], steps) for key, steps in zip(BOTH, (20, 7), strict=True)}
    cells = hcr.sweep("halibut-sporadic", grid)
    assert tuned["catch"][0] >= 0.98 * cells.query("risk3 <= 0.05 and icv <= 0.2")["catch"].max()


def test_the_limit_holds_on_new_seeds(tuned):
    checks = hcr.sweep("halibut-sporadic", {"seed": [2, 3, 4]}, tuned.attrs["best"])
    assert checks["risk3"].max() <= 0.05
    assert checks["icv"].max() <= 0.2


def test_the_row_is_the_one_that_sweep_gives_for_that_setting(tuned):
    cell = {key: [value] for key, value in tuned.attrs["best"].items()}
    assert tuned.to_dict() == hcr.sweep("halibut-sporadic", cell).to_dict()


def test_a_setting_that_fails_on_fresh_draws_is_stepped_back_from():
    # Five futures can easily miss a risk that thousands show.
    few = {"years": 40, "iterations": 5, "seed": 3}
    checks = hcr.tune("halibut-sporadic", F_ONLY, {"risk3": 0.05}, few, table="confirmation")
    assert len(checks) > 1
    assert checks["held"].tolist() == [False] * (len(checks) - 1) + [True]
    assert checks["rule.ftarget"].is_monotonic_decreasing
    assert len({3, *checks["seed"]}) == len(checks) + 1
    anew = hcr.run("halibut-sporadic", few | checks.attrs["best"] | {"iterations": 2000, "seed": 9})
    assert anew["risk3"][0] <= 0.05


def test_with_no_luck_the_best_constant_f_is_fmsy():
    settings = {"rule.name": "constant-f", "years": 200, "iterations": 1, "stock.blim": 1}
    found = hcr.tune("halibut-deterministic", {"rule.ftarget": (0.01, 1)}, settings=settings)
    msy = hcr.run("halibut-deterministic", settings, table="stocks")["msy"][0]
    assert found["catch"][0] == pytest.approx(msy, rel=0.002)


def test_among_equally_good_settings_the_higher_catch_wins():
    settings = {"years": 30, "iterations": 1}
    found = hcr.tune("halibut-deterministic", F_ONLY, None, settings, minimise="closures")
    assert found["rule.ftarget"][0] > 0.1


def test_a_limit_must_hold_for_every_stock():
    settings = {"rule.name": "constant-f", "observation.pooled": False, "iterations": 100}
    found = hcr.tune("species-mid-mid", {"rule.ftarget": (0.01, 0.6)}, {"risk1": 0.2}, settings)
    assert found["stock"].tolist() == ["slow", "medium", "fast", "total"]
    assert found["risk1"].max() <= 0.2
    assert found["risk1"][0] > 0.1, "the slow stock is what holds the others back"


def test_a_total_cannot_hide_one_stock_and_an_amount_is_judged_in_total():
    exact = {"risk_low": 0, "risk_high": 0}
    rows = [
        {"stock": "a", "icv": 0.5, "catch": 10} | exact,
        {"stock": "b", "icv": 0.1, "catch": 90} | exact,
        {"stock": "total", "icv": 0.1, "catch": 100} | exact,
    ]
    assert excess(Limit("icv", 0.2), rows, 1, SEARCHING, 1) == (pytest.approx(0.3), rows[0])
    assert excess(Limit("catch", 60, at_least=True), rows, 1, SEARCHING, 1) == (-40, rows[2])


def test_infeasibility_names_the_blocking_limit_and_the_risk_with_no_fishing(capsys):
    command = "tune halibut-erratic --vary rule.ftarget=0.01:0.3 --limit risk3=0.001 icv=150%"
    assert main([*command.split(), "--set", "iterations=200"]) == 1
    output = capsys.readouterr()
    closed = hcr.run("halibut-erratic", {"iterations": 200, "rule.name": "no-fishing"})
    assert output.out == ""
    assert "blocks is risk in the worst year (risk3) at most 0.1%" in output.err
    assert "icv" not in output.err
    assert (
        f"With no fishing, risk in the worst year (risk3) is {100 * closed['risk3'][0]:.3g}%"
        in output.err
    )


def test_limits_that_only_clash_together_are_both_named():
    with pytest.raises(hcr.Infeasible, match=r"block each other.*risk3.*at least 5,000 t"):
        hcr.tune("halibut-sporadic", F_ONLY, {"risk3": 0.05}, SHORT, at_least={"catch": 5000})


def test_the_command_prints_a_row_and_can_minimise(capsys):
    command = "tune halibut-sporadic --vary rule.ftarget=0.01:0.3 --minimise icv --format json"
    more = "--at-least catch=3000 --limit risk3=5% --set years=40 --set iterations=200"
    assert main(f"{command} {more}".split()) == 0
    (row,) = json.loads(capsys.readouterr().out)
    assert list(row)[:2] == ["rule.ftarget", "stock"]
    assert 3000 <= row["catch"] < 3400


def test_a_scheduler_gives_the_same_result(monkeypatch):
    distributed = pytest.importorskip("distributed")
    scenario = hcr.load("halibut-deterministic", {"years": 30, "iterations": 1})
    goal = goal_for(scenario, F_ONLY, {"icv": 0.01})
    monkeypatch.setattr("engine.runs.sweep._cache_keys", lambda groups: {})
    options = {"processes": False, "n_workers": 1, "dashboard_address": None}
    with distributed.LocalCluster(**options, protocol="inproc://") as cluster:
        remote = tune(scenario, goal, scheduler=cluster.scheduler_address)
    assert remote.tried.equals(tune(scenario, goal).tried)


@pytest.mark.parametrize(
    ("vary", "limits", "message"),
    [
        ({"rule.ftarget": "0.3:0.1"}, {}, "must be below the high end"),
        ({"rule.ftarget": "0.1"}, {}, "LOW:HIGH"),
        ({"rule.ftarget": "-1:0.1"}, {}, "rule.ftarget"),
        ({"rule.ftarget": "0:nan"}, {}, "rule.ftarget"),
        ({"rule.ftargt": "0:1"}, {}, "Did you mean 'rule.ftarget'"),
        ({"seed": "1:9"}, {}, "cannot be varied"),
        ({"rule.name": "1:9"}, {}, "cannot be varied"),
        (F_ONLY, {"risk3": "5"}, "write 0.05 or 5%"),
        (F_ONLY, {"icv": "20"}, "write 0.05 or 5%"),
        (F_ONLY, {"risk3": "low"}, "must be a number"),
        (F_ONLY, {"rsk3": "0.05"}, "Did you mean 'risk3'"),
        (F_ONLY, {"uptake": "0.5"}, "does not apply"),
    ],
)
def test_a_bad_request_names_its_cause(vary, limits, message):
    with pytest.raises(InputError, match=message):
        hcr.tune("halibut-sporadic", vary, limits)


@pytest.mark.parametrize("axes", [1, 2, 3, 4])
def test_the_search_finds_the_known_optimum_on_the_edge_of_a_ball(axes):
    points = first_points(axes)

    def standing():
        return points.sum(1), np.linalg.norm(points, axis=1, keepdims=True) - 0.7

    for spacing in (0.1, 0.06, 0.04, 0.025, 0.015, 0.01):
        points = np.vstack([points, next_points(points, *standing(), 4 * axes, spacing)])
    best = points[ranked(*standing())[0]]
    assert np.linalg.norm(best) <= 0.7
    assert best.sum() >= 0.98 * 0.7 * axes**0.5


def test_values_are_round_and_stay_in_range():
    span = Range("rule.btrigger", 45_001, 112_503)
    assert [span.at(share) for share in (0, 0.0001, 0.5, 1)] == [45_001, 45_001, 78_800, 112_503]
    assert Range("rule.window", 5, 40, whole=True).at(0.3) == 16
