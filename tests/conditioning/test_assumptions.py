"""What an import assumes about recruitment, variation and error."""

import numpy as np
import pytest

import hcr_explorer as hcr
from engine.basics.errors import InputError
from engine.conditioning.recruitment_fit import present_regime
from engine.scenarios.files import from_toml, to_toml
from engine.stocks.blim import blim_candidates
from engine.stocks.curve_fitting import drawn_curves, draws_curves, recruitment_alternatives
from tests.support import simulated_assessment as invented

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
FEW = {"iterations": 300}


@pytest.fixture(scope="module")
def tables():
    """Recruitment drops from 3,000 to 1,000 in 2001, whatever the SSB."""
    return invented.tables(
        lambda year, ssb: 3000 if year < 2001 else 1000, invented.waves(), 1, 0.15
    )


@pytest.fixture(scope="module")
def shifted(tables):
    return invented.imported(tables)


def test_a_lasting_change_is_found_and_said(shifted):
    recruitment = shifted.scenario.stock["cod"].recruitment
    assert recruitment.years == (2001, 2020)
    assert "Recruitment changed in 2001" in " ".join(shifted.warnings)
    assert hcr.run(shifted.scenario, FEW, table="years").recruitment.median() == pytest.approx(
        1000, rel=0.15
    )


def test_a_fall_that_ssb_explains_is_no_change():
    f = np.repeat([0.2, 1.1], 25)
    tables = invented.tables(lambda year, ssb: 1000 * min(1, ssb / 1200), f, sigma=0.2)
    assert tables["natage"][-10:, 0].mean() < 0.3 * tables["natage"][:25, 0].mean()
    assert invented.imported(tables).scenario.stock["cod"].recruitment.years == (1972, 2020)


def test_chance_alone_is_seldom_taken_for_a_change():
    random = np.random.default_rng(1)
    series = (random.lognormal(0, 0.5, (2, 40)) for _ in range(200))
    assert np.mean([present_regime(ssb, born) > 0 for ssb, born in series]) < 0.06


def test_moving_the_period_of_a_saved_scenario_is_importing_with_it(tables, shifted):
    saved = from_toml(to_toml(shifted.scenario))
    assert saved == shifted.scenario
    label, keys = recruitment_alternatives(saved.stock["cod"])["period"]
    moved = hcr.load(saved, {f"stock.{key}": value for key, value in keys.items()})
    anew = invented.imported(
        tables, recruitment_years="1972,2020", curves=saved.stock["cod"].recruitment.curves
    )
    assert "1972 to 2020" in label
    assert moved.stock["cod"].recruitment == anew.scenario.stock["cod"].recruitment
    with pytest.raises(InputError, match="only 2 years from 2019 to 2020"):
        hcr.load(saved, {"stock.recruitment.years": "2019,2020"})


def test_resampled_plateaus_scatter_as_a_mean_does(shifted):
    flat = {"stock.recruitment.curves": "segmented-blim", "stock.recruitment.fixed_break": 1}
    recruitment = hcr.load(shifted.scenario, flat).stock["cod"].recruitment
    logs = np.log(recruitment.observed.recruits[-20:])
    drawn = np.log(drawn_curves(recruitment, 1, "cod").alpha)
    assert drawn.mean() == pytest.approx(logs.mean(), abs=0.01)
    assert drawn.std() == pytest.approx(logs.std() / np.sqrt(20), rel=0.08)


def test_values_set_by_hand_reach_every_future(shifted):
    before = shifted.scenario.stock["cod"].recruitment
    keys = {"alpha": 2 * before.alpha, "sigma": before.sigma / 2, "autocorrelation": 0.5}
    changed = hcr.load(shifted.scenario, {f"stock.recruitment.{k}": v for k, v in keys.items()})
    old, new = (drawn_curves(r, 1, "cod") for r in (before, changed.stock["cod"].recruitment))
    assert (new.alpha, new.sigma) == (pytest.approx(2 * old.alpha), pytest.approx(old.sigma / 2))
    assert set(new.autocorrelation) == {0.5}
    ricker = hcr.load(shifted.scenario, {"stock.recruitment.curve": "ricker"})
    assert not draws_curves(ricker.stock["cod"].recruitment)


def test_the_first_years_are_fished_at_the_target(shifted):
    keys = FEW | {"rule.ftarget": 0.4, "rule.btrigger": 0, "rule.close_below_blim": False}
    assert hcr.run(shifted.scenario, keys, table="years").f[:2].tolist() == pytest.approx(
        [0.4, 0.4], rel=0.07
    )
    long_term = keys | {
        "observation.start_is_assessed": False,
        "observation.forecast_recruits": "geometric-mean",
    }
    assert hcr.run(shifted.scenario, long_term, table="years").f[:2].max() > 0.45


def test_a_stock_far_beyond_its_period_is_warned_of(shifted):
    def warnings(keys):
        return " ".join(hcr.simulate(shifted.scenario, FEW | keys).warnings)

    assert "extrapolated" in warnings({"rule.ftarget": 0.02, "stock.recruitment.multiplier": 3})
    assert "extrapolated" not in warnings({})


def test_biology_and_discards_come_from_the_chosen_years(tables):
    growth = np.linspace(1, 1.49, 50)[:, None]
    landed = np.tile([0.1, 0.6, 1, 1], (50, 1))
    landed[-1, 1] = 0.8
    files = tables | {"wstock": tables["wstock"] * growth, "landfrac": landed}
    stock = invented.imported(files, biology_years="1971,1973").scenario.stock["cod"]
    assert stock.stock_weight == pytest.approx(1.01 * invented.WEIGHT)
    assert stock.by_year("stock_weight", 3)[:, -1] == pytest.approx([3, 3.03, 3.06])
    assert stock.landed_share == pytest.approx([0.1, 0.64, 1, 1])
    with pytest.raises(InputError, match="within the assessed years 1971 to 2020"):
        invented.imported(files, selectivity_years="2015,2025")


def test_a_nearly_closed_year_shows_no_selectivity(tables):
    f = tables["fatage"].copy()
    f[-2] = [0.001, 0.001, 1e-6, 1e-6]
    stock = invented.imported(tables | {"fatage": f}).scenario.stock["cod"]
    assert stock.at_age("selectivity") / stock.recent_fbar == pytest.approx(invented.SELECTIVITY)


def test_blim_by_type_of_stock():
    f = np.interp(np.arange(50), [0, 20, 30, 49], [0.1, 0.8, 0.2, 0.1])
    tables = invented.tables(lambda year, ssb: 1000 * min(1, ssb / 1800), f, 1, sigma=0.05)
    stock = invented.imported(tables).scenario.stock["cod"]
    ssb = tables["natage"] @ (invented.WEIGHT * invented.MATURITY)
    found = {kind: one.tonnes for kind, one in blim_candidates(stock).items()}
    assert found["breakpoint"] == pytest.approx(1800, rel=0.05)
    assert (found["lowest"], found["narrow"]) == pytest.approx((ssb.min(), ssb.min() / 1.4))
    assert found["spasmodic"] == pytest.approx(
        ssb[:-1][tables["natage"][1:, 0].argsort()[-5:]].min()
    )
    chosen = invented.imported(tables, blim=None, blim_type="lowest").scenario.stock["cod"]
    assert chosen.blim == pytest.approx(ssb.min(), rel=1e-3)
    assert invented.imported(tables, blim_type="lowest").scenario.stock["cod"].blim == 500
