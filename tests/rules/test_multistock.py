"""The multi-stock rule against FLBEIA 1.16, and where it deliberately differs."""

import numpy as np
import pandas as pd
import pytest

import hcr_explorer as hcr
from engine.rules.multistock import Bound, Multistock
from engine.rules.observed import Points
from engine.runs.results import run
from engine.runs.sweep import sweep
from engine.scenarios.files import preset
from engine.scenarios.keys import with_values
from engine.simulation.loop import simulate

BISCAY = preset("biscay-single-fleet")
HEALTHY, MON_COLLAPSED = (300_000, 90_000, 50_000), (300_000, 90_000, 10_000)
RECENT = (0.24, 0.24, 0.33)
# FLBEIA's stand-in for an F of zero.
FLOOR = 1.3e-6


def steps(status_quo, ssb=HEALTHY, **settings):
    f, ssb = (np.array(values, dtype=float).reshape(3, -1) for values in (status_quo, ssb))
    return Multistock(**settings).steps(f, ssb, Points.of(BISCAY.stock.values()))


def test_all_33_flbeia_cases(shared):
    cases = pd.read_csv(shared / "reference/flbeia/multistock_hcr_cases.csv")
    groups = cases.groupby(["case", "approach"])
    assert len(groups) == 33
    unlike_the_paper = set()
    for (case, option), rows in groups:
        if case.endswith("fsq_zero"):
            continue  # FLBEIA never reopens; see the test of ours below
        as_flbeia, as_paper = (
            steps(rows["Fsq"], rows["ssb"], option=option, always_lift=lift).advised[:, 0]
            for lift in (True, False)
        )
        assert as_flbeia == pytest.approx(rows["Fadv"].to_numpy(), abs=FLOOR), (case, option)
        if not np.allclose(as_paper, as_flbeia):
            unlike_the_paper.add((case, option))
    assert unlike_the_paper == {("mon_below_blim", "mean"), ("all_below_btrigger", "mean")}


@pytest.mark.parametrize(
    ("option", "status_quo", "ssb", "flbeia", "bounds"),
    [
        ("max", (0.24333, 0.24233, 0.33033), HEALTHY, (0.28, 0.278849, 0.380111), (0, 0, 0)),
        ("mean", (0.36, 0.2, 0.29), HEALTHY, (0.323795, 0.179886, 0.260835), (0, 0, 0)),
        ("min", (0.36, 0.2, 0.29), HEALTHY, (0.28, 0.155556, 0.225556), (0, 0, 0)),
        ("max", (0.12, 0.25, 0.4), HEALTHY, (0.117, 0.24375, 0.39), (2, 2, 1)),
        ("min", (0.5, 0.14, 0.5), HEALTHY, (0.39, 0.1092, 0.39), (2, 2, 1)),
        ("min", RECENT, (300_000, 90_000, 18_000), (0.18, 0.18, 0.2475), (3, 4, 4)),
        ("max", RECENT, MON_COLLAPSED, (0.28, 0.28, 0.385), (0, 0, 0)),
        ("min", RECENT, MON_COLLAPSED, (0, 0, 0), (7, 7, 7)),
    ],
)
def test_advice_and_the_bound_that_set_it(option, status_quo, ssb, flbeia, bounds):
    found = steps(status_quo, ssb, option=option)
    assert found.advised[:, 0] == pytest.approx(flbeia, abs=FLOOR)
    assert tuple(found.bound[:, 0]) == bounds


def test_only_min_lifts_to_flower_unless_asked():
    multiplier = (0.28 / 0.24 + 0.191 / 0.24 + 0) / 3
    as_paper = steps(RECENT, MON_COLLAPSED, option="mean")
    assert as_paper.advised[:, 0] == pytest.approx(multiplier * np.array(RECENT))
    as_flbeia = steps(RECENT, MON_COLLAPSED, option="mean", always_lift=True)
    assert as_flbeia.advised[:, 0] == pytest.approx((0.18, 0.18, 0.2475))


@pytest.mark.parametrize("option", ["max", "mean", "min"])
def test_the_safeguard_holds_a_depleted_stock_to_its_own_target(option):
    own = 0.28 * 18_000 / 22_278
    found = steps(RECENT, (300_000, 90_000, 18_000), option=option, safeguard=True)
    assert found.advised[:, 0] == pytest.approx(own / 0.33 * np.array(RECENT))
    assert found.bound[2, 0] == Bound.OWN_SAFEGUARD
    assert not steps(RECENT, MON_COLLAPSED, option=option, safeguard=True).advised.any()
    healthy = steps(RECENT, option=option, safeguard=True)
    assert (healthy.advised == steps(RECENT, option=option).advised).all()


@pytest.mark.parametrize(("option", "others"), [("max", 0.28), ("mean", 0.2355), ("min", 0.191)])
def test_an_unfished_stock_reopens_at_its_own_target(option, others):
    one = steps((0.24, 0.24, 0), option=option)
    assert one.advised[:, 0] == pytest.approx((others, others, 0.28))
    assert steps((0, 0, 0), option=option).advised[:, 0] == pytest.approx((0.28, 0.191, 0.28))
    assert steps((0, 0, 0), MON_COLLAPSED, option=option).advised[2, 0] == 0


@pytest.mark.parametrize("status_quo", [(0, 0, 0), (0.24, 0.24, 0)])
@pytest.mark.parametrize("settings", [{"option": "min"}, {"option": "max", "safeguard": True}])
def test_a_closure_lasts_as_long_as_its_cause(settings, status_quo):
    assert not steps(status_quo, MON_COLLAPSED, **settings).advised.any()


def test_futures_do_not_leak_into_each_other():
    random = np.random.default_rng(1)
    f, ssb = random.uniform(0, 0.6, (3, 50)), random.uniform(5_000, 90_000, (3, 50))
    for option in ("max", "mean", "min"):
        alone = [steps(f[:, i], ssb[:, i], option=option).advised for i in range(50)]
        assert (steps(f, ssb, option=option).advised == np.hstack(alone)).all()


def depleted(**settings):
    stock = BISCAY.stock["MON"]
    keys = ("numbers", "recent_numbers", "first_tac")
    scaled = {f"stock.MON.{key}": 0.05 * np.array(getattr(stock, key)) for key in keys}
    return with_values(BISCAY, scaled | {f"rule.{key}": value for key, value in settings.items()})


def test_a_long_closure_ends():
    track = simulate(depleted(option="min"))
    tac = track.tac[track.timeline.managed :, :, 0]
    assert not tac[1:6].any()
    assert (track.f[-1, :, 0] > (0.17, 0.12, 0.18)).all()


def test_a_warning_names_a_stock_left_unprotected():
    (text,) = run(depleted(option="max")).warnings
    assert text.startswith("White anglerfish falls below Blim")
    assert run(depleted(option="max", safeguard=True)).warnings == []
    assert run(BISCAY).warnings == []


def test_a_warning_names_a_stock_with_no_range():
    result = run(with_values(BISCAY, {"stock.MEG.flower": None, "stock.MEG.fupper": None}))
    assert "no F range (flower, fupper) for MEG" in result.warnings[0]
    assert result.summary["advised_f"][1] == pytest.approx(0.191)


def test_settings_swept_side_by_side_equal_single_runs():
    scenario = with_values(preset("biscay-multi-fleet"), {"iterations": 8, "years": 6})
    cells = sweep(scenario, {"rule.ftarget": [0.1, 0.15, 0.2, 0.25, 0.3]})
    single = run(with_values(scenario, {"rule.ftarget": 0.2})).summary
    swept = cells[cells["rule.ftarget"] == 0.2].reset_index(drop=True)
    pd.testing.assert_frame_equal(swept[single.columns], single)


@pytest.mark.parametrize("rule", ["multistock", "ices", "escapement"])
def test_the_multiples_scale_every_stock_s_own_target_and_trigger(rule):
    scenario = hcr.load("biscay-multi-fleet", {"rule.name": rule, "iterations": 20, "years": 6})
    by_hand = {}
    for name, stock in scenario.stock.items():
        by_hand[f"stock.{name}.ftarget"] = stock.fmsy / 2
        by_hand[f"stock.{name}.btrigger"] = stock.btrigger * 4
    grid = {"rule.ftarget_multiple": [0.5, 1], "rule.btrigger_multiple": [4]}
    halved, whole = hcr.sweep(scenario, grid)["catch"].to_numpy().reshape(2, -1)
    assert halved == pytest.approx(hcr.run(scenario, by_hand)["catch"].to_numpy(), rel=1e-9)
    assert halved[-1] < whole[-1]
