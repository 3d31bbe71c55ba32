"""The preset and a plain import against ICES's evaluation. `reproduce` has the whole grid."""

import pytest

import hcr_explorer as hcr
from engine.runs.sweep import sweep_cells
from engine.validation.north_sea_cod import our_cells
from engine.validation.north_sea_cod_published import rule_a

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
# A lattice across the edge of the safe cells.
CELLS = rule_a().query("ftarget in (0.25, 0.32, 0.38, 0.44) and btrigger in (11e4, 16e4, 21e4)")


def check(ours, tolerance):
    official, risk = CELLS["risk3"].to_numpy(), ours["risk3"].to_numpy()
    assert (official > 0.05).sum() == 3
    assert (risk[official > 0.05] > 0.05).all()
    assert (risk[official < 0.025] <= 0.05).all()
    assert ours["catch"].to_numpy() == pytest.approx(CELLS["catch"].to_numpy(), rel=tolerance)


def test_the_preset_agrees_with_the_official_grid():
    ours = our_cells("A", CELLS)
    check(ours, 0.05)
    assert ours["ssb"].to_numpy() == pytest.approx(CELLS["ssb"].to_numpy(), rel=0.05)


def test_an_import_that_sets_nothing_agrees_too(shared):
    judged = {"years": 21, "evaluation.last_years": 10, "rule.close_below_blim": False}
    folder = shared / "reference" / "wknsmse-cod"
    scenario = hcr.import_files(folder, judged | {"stock.first_tac": 53058})
    (stock,) = scenario.stock.values()
    assert stock.recruitment.years[0] == 1998
    assert stock.variation.process_error == pytest.approx(0.12019)
    youngest = stock.variation.start_covariance[0][0] * stock.variation.start_error**2
    assert youngest == pytest.approx(0.1941)
    cells = CELLS[["ftarget", "btrigger"]].add_prefix("rule.").to_dict("records")
    check(sweep_cells(scenario, cells), 0.1)


def test_the_2016_assessment_starts_at_its_target(shared):
    folder = shared / "data" / "stocks" / "cod-347d_taf2016"
    scenario = hcr.import_files(folder, {"stock.fmsy": 0.43})
    assert hcr.run(scenario, table="years").f[:2].tolist() == pytest.approx([0.43] * 2, rel=0.05)
