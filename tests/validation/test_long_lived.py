import pandas as pd
import pytest

import hcr_explorer as hcr


@pytest.fixture(scope="module")
def cells():
    return hcr.reproduce("kelly", table="cells")


def test_the_thesis_tables_are_matched(cells):
    assert len(cells) == 171
    for (_, rule), group in cells.groupby(["recruitment", "rule"]):
        assert (group.risk2 - group.risk2_published).abs().mean() <= 0.04
        if rule == "escapement":
            assert (group.closures - group.closures_published).abs().mean() <= 0.035
    assert (cells.catch / cells.catch_published - 1).abs().median() <= 0.12
    assert (cells.icv / cells.icv_published - 1).abs().median() <= 0.20


def test_the_published_figures_are_those_of_the_thesis(cells, shared):
    thesis = pd.read_csv(shared / "reference/kelly-tables.csv").dropna(subset="btrigger_over_blim")
    thesis["btrigger"] = (thesis.btrigger_over_blim * 45_000).round()
    both = cells.round({"btrigger": 0}).merge(
        thesis, on=["recruitment", "rule", "ftarget", "btrigger"]
    )
    assert len(both) == len(thesis)
    for ours, theirs in (
        (both.risk2_published * 100, both.risk_pct),
        (both.closures_published * 100, both.moratoria_pct),
        (both.catch_published, both.catch_t),
        (both.icv_published, both.icv_y),
    ):
        assert ours.tolist() == pytest.approx(theirs.tolist(), nan_ok=True)
