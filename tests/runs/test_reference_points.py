"""Reference points against per-recruit arithmetic, and against EqSim's own runs."""

import json

import numpy as np
import pytest

import hcr_explorer as hcr
from engine.basics.errors import InputError
from engine.scenarios.files import from_table
from hcr_explorer.cli import main
from tests.support import simulated_assessment as invented
from tests.support.eqsim import eqsim_scenario

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
WEIGHT, LANDED = np.array([0.05, 0.4, 1.2, 2.5, 4.0]), np.array([0, 0.5, 1, 1, 1])
STEADY = {"iterations": 1, "reference": {"f_error": 0}}


def steady(**changes):
    """A stock with constant recruitment, which is fished alike at every age."""
    stock = {
        "numbers": [1000] * 5,
        "m": 0.2,
        "maturity": 1,
        "stock_weight": WEIGHT.tolist(),
        "landed_share": LANDED.tolist(),
        "selectivity": 0.3,
        "fbar_ages": [1, 5],
        "blim": 1500,
        "btrigger": 3000,
        "recruitment": {"curve": "segmented", "alpha": 1000, "beta": 1e-6},
    }
    return from_table(STEADY | {"stock": {"fish": stock | changes}})


def test_without_chance_the_points_are_those_of_yield_per_recruit():
    f = np.linspace(0.01, 1, 5000)[:, None]
    alive = 1000 * np.exp(-(f + 0.2) * np.arange(5))
    alive[:, -1:] /= 1 - np.exp(-f - 0.2)
    landings = (alive * f / (f + 0.2) * (1 - np.exp(-f - 0.2))) @ (WEIGHT * LANDED)
    near_peak = f[landings >= 0.95 * landings.max(), 0]
    at_blim = f[np.argmax(alive @ WEIGHT < 1500), 0]
    found = hcr.reference_points(steady()).iloc[0]
    assert found[["fmsy", "flower", "fupper", "msy"]].tolist() == pytest.approx(
        [f[landings.argmax(), 0], near_peak[0], near_peak[-1], landings.max()], rel=0.01
    )
    # At Blim the rule halves F. A risk that jumps from 0 to 1 is placed to within a step.
    assert found[["flim", "fp05"]].tolist() == pytest.approx([at_blim, 2 * at_blim], rel=0.05)
    assert found["ftarget"] == found["fmsy"]


@pytest.mark.parametrize(
    ("changes", "missing", "words"),
    [
        ({"blim": 1e6}, ["fp05", "flim", "ftarget"], "over 5% even without fishing"),
        ({"blim": 1}, ["fp05", "flim"], "stays under 5% at every F up to 3"),
        ({"catch_weight": 1, "landed_share": 1}, ["fmsy", "flower", "fupper"], "no peak"),
    ],
)
def test_what_the_scan_does_not_show_is_left_empty(changes, missing, words):
    with pytest.warns(UserWarning, match=words):
        found = hcr.reference_points(steady(**changes)).iloc[0]
    assert [name for name in found.index[:9] if found[name] != found[name]] == missing


def test_a_short_or_flat_series_is_refused_and_the_import_says_so():
    short = invented.tables(lambda year, ssb: 1000, invented.waves(8))
    flat = invented.tables(lambda year, ssb: 1000, np.full(40, 0.3), sigma=0.02)
    flat = {name: values[15:] for name, values in flat.items()}
    for tables, words in ((short, "too short"), (flat, "too little contrast")):
        result = invented.imported(tables, fmsy=None)
        assert words in " ".join(result.warnings)
        with pytest.raises(InputError, match=words):
            hcr.reference_points(result.scenario)


def test_a_stock_starts_at_the_lower_of_fmsy_and_fp05_unless_one_is_agreed(tmp_path, capsys):
    tables = invented.tables(lambda year, ssb: 1000, invented.waves())
    scenario = invented.imported(tables, fmsy=None, blim=1900, btrigger=1900).scenario
    hcr.save(scenario, tmp_path / "stock.toml")
    words = ["reference-points", str(tmp_path / "stock.toml"), "--set", "iterations=200"]
    assert main([*words, "--format", "json"]) == 0
    (found,) = json.loads(capsys.readouterr().out)
    assert found["ftarget"] == found["fp05"] < 0.9 * found["fmsy"]
    assert scenario.stock["cod"].fmsy == pytest.approx(found["ftarget"], rel=0.06)
    assert invented.imported(tables, fmsy=0.9).scenario.stock["cod"].fmsy == 0.9
    assert main(["reference-points", "anchovy-2014"]) == 2


# All six stocks are in the benchmark. These have discards, SSB error and spawning in autumn.
@pytest.mark.parametrize("stock", ["ple.27.7d-2021", "her.27.3a47d-2018"])
def test_eqsim_is_reproduced(shared, stock):
    scenario, expected = eqsim_scenario(shared / "reference" / "eqsim" / stock)
    found = hcr.reference_points(scenario).iloc[0]
    assert {name: found[name] for name in expected} == pytest.approx(expected, rel=0.06)
