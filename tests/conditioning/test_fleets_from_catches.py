import pandas as pd
import pytest

from engine.basics.errors import InputError
from engine.conditioning.fleets_from_catches import fleets_from_catches, small_fleets
from engine.scenarios.files import preset

CATCHES = {
    ("trawl", "deep", "cod"): 600,
    ("trawl", "shelf", "cod"): 195,
    ("trawl", "shelf", "sole"): 5,
    ("nets", "fine", "cod"): 200,
    ("nets", "fine", "sole"): 94.5,
    ("nets", "idle", "sole"): 0,
    ("pots", "crab", "cod"): 5,
    ("pots", "crab", "sole"): 0.5,
}
STOCKS = ["cod", "sole"]


def share_of_f(fleet, stock):
    return sum(m.effort_share * m.catchability.get(stock, (0,))[0] for m in fleet.metiers.values())


@pytest.mark.parametrize(
    ("effort", "deep"),
    [
        (None, 0.75),
        ({("trawl", "deep"): 1, ("trawl", "shelf"): 9}, 0.1),
        ({("trawl", "deep"): 7}, 0.75),
    ],
)
def test_catch_shares_become_shares_of_quota_and_of_f(effort, deep):
    fleets = fleets_from_catches(CATCHES, STOCKS, effort)
    assert fleets["trawl"].metiers["deep"].effort_share == pytest.approx(deep)
    assert fleets["trawl"].quota_share == pytest.approx({"cod": 0.795, "sole": 0.05})
    for fleet in fleets.values():
        for stock in STOCKS:
            assert share_of_f(fleet, stock) == pytest.approx(fleet.quota_share.get(stock, 0))


def test_small_fleets_are_merged_stock_by_stock():
    assert small_fleets(CATCHES) == {"pots"}
    fleets = fleets_from_catches(CATCHES, STOCKS)
    assert set(fleets) == {"trawl", "nets", "OTHER_cod", "OTHER_sole"}
    assert fleets["OTHER_sole"].quota_share == {"sole": 0.005}
    assert "pots" in fleets_from_catches(CATCHES, STOCKS, small_share=0)


@pytest.mark.parametrize(
    ("catches", "stocks", "message"),
    [
        (CATCHES, ["cod"], "'trawl' catches an unknown stock 'sole'"),
        (CATCHES, [*STOCKS, "ling"], "No fleet catches the stock 'ling'"),
        (CATCHES | {("nets", "fine", "cod"): -1}, STOCKS, "nets, fine, cod must be zero or more"),
    ],
)
def test_bad_catches_are_refused_by_name(catches, stocks, message):
    with pytest.raises(InputError, match=message):
        fleets_from_catches(catches, stocks)


def test_the_biscay_fleets_together_cause_recent_f():
    scenario = preset("biscay-multi-fleet")
    for stock in scenario.stock:
        total = sum(share_of_f(fleet, stock) for fleet in scenario.fleets.values())
        assert total == pytest.approx(1, abs=1e-5)


def test_the_biscay_fleets_have_their_shares_of_the_2017_catch(shared):
    table = pd.read_csv(shared / "reference/biscay-catch-by-metier-2017.csv")
    catch = (
        table.groupby("fleet")
        .sum(numeric_only=True)
        .rename(index=lambda name: name.split("_3a")[0])
    )
    shares = catch / catch.sum()
    for name, fleet in preset("biscay-multi-fleet").fleets.items():
        rows = ["GNS_IR", "OTB_BE", "OTHER"] if name.startswith("OTHER") else [name]
        for stock, share in fleet.shares("catch").items():
            expected = pytest.approx(shares.loc[rows, f"{stock}_t"].sum(), rel=2e-5)
            assert (share, share_of_f(fleet, stock)) == (expected, expected)
