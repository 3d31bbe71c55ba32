"""The floors, stability clauses and statistic of ICES's North Sea evaluation (WKNSMSE, 2019)."""

from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.basics.errors import InputError
from engine.measures.summary import summarise
from engine.measures.window import Window
from engine.rules.ices import Ices
from engine.rules.tac_limits import TacLimits
from engine.rules.transfers import allowance, carried, outside_safe_limits
from engine.scenarios.files import preset
from engine.scenarios.keys import with_values
from engine.simulation.loop import simulate


def halibut(values, name="halibut-sporadic"):
    return with_values(preset(name), {"iterations": 5, "years": 12, **values})


def tacs(track):
    return track.tac[track.timeline.managed :, 0]


@pytest.mark.parametrize(
    ("rule", "shares", "branches"),
    [
        ({"close_below_blim": False}, [0.1, 0.4, 0.5, 0.8, 1], [1, 1, 1, 1, 0]),
        ({"floor": "fixed"}, [0.25, 0.25, 0.5, 0.8, 1], [3, 3, 1, 1, 0]),
        ({"floor": "at-least"}, [0.25, 0.4, 0.5, 0.8, 1], [3, 1, 1, 1, 0]),
        ({"floor": "fixed", "floor_share": 0.5}, [0.5, 0.5, 0.5, 0.8, 1], [3, 3, 1, 1, 0]),
    ],
    ids=["A", "B", "C", "a higher floor"],
)
def test_f_below_blim(rule, shares, branches):
    ssb = np.array([20.0, 80, 100, 160, 300])
    observed = SimpleNamespace(ssb=lambda: ssb, points=SimpleNamespace(blim=100), catch_at=abs)
    observed.catch_spread = 0
    advice = Ices(ftarget=0.4, btrigger=200, **rule).advise(observed)
    assert advice.f == pytest.approx(0.4 * np.array(shares))
    assert advice.branch.tolist() == branches
    assert advice.protecting.tolist() == [True, True, True, True, False]


def test_banking_and_borrowing_alternate_and_settle_a_year_later():
    rule = {"rule.name": "constant-catch", "rule.catch": 1000, "tac.transfer": 0.1}
    track = simulate(halibut(rule | {"stock.first_tac": 700}))
    assert tacs(track)[:5, 0] == pytest.approx([700, 900, 1200, 800, 1200])
    assert track.catch[track.timeline.managed :][:5, 0, 0] == pytest.approx(tacs(track)[:5, 0])


def test_limits_and_new_transfers_apply_only_above_btrigger():
    plan = {"tac.max_increase": 0.25, "tac.max_decrease": 0.2, "tac.transfer": 0.1}
    plan |= {"tac.reopening_share": 0, "rule.floor": "at-least", "rule.ftarget": 0.25}
    track = simulate(halibut(plan | {"years": 60, "rule.btrigger": 50_000}))
    noted = {name: values[:, 0] for name, values in track.decisions.items()}
    as_set, above = tacs(track) - noted["transferred"], noted["signal"] >= 50_000
    assert 0.1 < above.mean() < 0.9
    assert noted["limited"].any()
    banded = np.clip(noted["advice"][1:], 0.8 * as_set[:-1], 1.25 * as_set[:-1])
    assert as_set[1:] == pytest.approx(np.where(above[1:], banded, noted["advice"][1:]))
    borrowed = np.resize([-0.1, 0.1], 60)[:, None] * as_set * above
    assert tacs(track)[1:] == pytest.approx(as_set[1:] + borrowed[1:] - borrowed[:-1])


def test_a_closure_puts_a_debt_off_but_does_not_cancel_it():
    plan = {"rule.name": "escapement", "rule.ftarget": 0.4, "tac.transfer": 0.3, "years": 60}
    track = simulate(halibut(plan, "halibut-erratic"))
    transferred = track.decisions["transferred"][:, 0]
    as_set, owed = tacs(track) - transferred, transferred.cumsum(0)
    waiting = (as_set[1:] == 0) & (owed[:-1] > 1)
    assert waiting.any()
    assert owed[1:][waiting] == pytest.approx(owed[:-1][waiting])
    assert (np.abs(owed) <= 0.3 * as_set + 1e-6)[tacs(track) > 0].all()


def test_safe_limits():
    observed = SimpleNamespace(
        ssb=lambda: np.array([160, 140, 140, 140]),
        ssb_next=lambda tac: np.array([140, 160, 160, 140]),
        catch_at=lambda f: 100 * f,
    )
    tac, limits = np.array([50, 39, 50, 30]), TacLimits(bpa=150, fpa=0.39)
    assert outside_safe_limits(observed, tac, limits).tolist() == [False, False, True, True]


def test_transfers_stop_outside_safe_limits_in_the_loop():
    plan = {"tac.transfer": 0.1, "tac.transfer_stops": "outside-safe-limits"}
    assert not simulate(halibut(plan | {"tac.bpa": 1e9})).decisions["transferred"].any()
    assert simulate(halibut(plan | {"tac.bpa": 0})).decisions["transferred"].all()
    with pytest.raises(InputError, match="safe limits needs"):
        simulate(halibut(plan | {"observation.pooled": True}, "species-mid-mid"))


YEARS = st.lists(st.tuples(st.just(0.0) | st.floats(1, 1e5), st.floats(0, 1)), max_size=12)


@settings(max_examples=60, deadline=None)
@given(YEARS, st.floats(0, 1))
def test_quota_is_conserved_and_every_debt_is_repaid(years, share):
    balance = granted = caught = lapsed = 0.0
    for quota, appetite in years:
        used = appetite * allowance(quota, balance, share)
        assert used >= 0
        lapsed += max(0.0, quota + balance - used - share * quota)
        debt, balance = -balance, carried(quota, balance, used, share)
        granted, caught = granted + quota, caught + used
        assert caught + lapsed + balance == pytest.approx(granted, abs=1e-6)
        assert -max(share * quota, debt - quota) - 1e-6 <= balance <= share * quota
    # Years with no new borrowing clear what is owed, however small their quota.
    for _ in range(4):
        used = allowance(30_000, balance, 0)
        balance, granted, caught = (
            carried(30_000, balance, used, 0),
            granted + 30_000,
            caught + used,
        )
    assert balance == pytest.approx(0, abs=1e-6)
    assert caught + lapsed == pytest.approx(granted)


@pytest.mark.parametrize(
    ("values", "first"),
    [
        ({}, 9000),
        ({"rule.name": "no-fishing"}, 0),
        ({"tac.maximum": 4000}, 4000),
        ({"tac.minimum": 10_000}, 10_000),
    ],
)
def test_an_agreed_first_tac_gives_way_to_no_fishing_and_to_the_bounds(values, first):
    assert tacs(simulate(halibut(values | {"stock.first_tac": 9000})))[0].tolist() == [first] * 5


def test_the_bounds_hold_where_only_some_first_tacs_are_agreed():
    values = {"stock.MEG.first_tac": None, "stock.HKE.first_tac": 90_000, "tac.maximum": 50_000}
    track = simulate(halibut(values | {"years": 2}, "biscay-single-fleet"))
    assert track.tac[track.timeline.managed].max() == 50_000


def test_the_pooled_median_takes_all_years_and_futures_together():
    scenario = halibut({"evaluation.statistic": "pooled-median", "evaluation.last_years": 6})
    track = simulate(scenario)
    window = Window.judged(scenario, track)
    (row,) = summarise(window)[0]
    catch = track.catch[-6:]
    assert row["catch"] == pytest.approx(np.median(catch))
    assert row["realized_f"] == pytest.approx(np.median(track.f[-6:]))
    large = window.average(window.catch, window.catch > row["catch"])
    assert large.item() == pytest.approx(np.median(catch[catch > row["catch"]]))
