"""The loop against deterministic runs of FLBEIA 1.16 on the same inputs."""

import numpy as np
import pandas as pd
import pytest

from engine.scenarios.files import preset
from engine.scenarios.keys import with_values
from engine.simulation.loop import simulate

RULES = ["ices", "msmax", "msmean", "msmin"]
EQUATIONS = ["baranov", "pope"]
RUNS = [
    *(
        f"three_{e}_{rule}_eff{stop}"
        for e in EQUATIONS
        for rule in RULES
        for stop in ("min", "max")
    ),
    *(f"single_{e}_ices_effmin{end}" for e in EQUATIONS for end in ("", "_depleted")),
]


def scenario_of(run):
    stocks, equation, rule, stop, *depleted = run.split("_")
    # FLBEIA was run from this first TAC.
    scenario = with_values(preset("biscay-single-fleet"), {"stock.HKE.first_tac": 96_188})
    if stocks == "single":
        only = {"MON": scenario.stock["MON"]}
        scenario = scenario.model_copy(update={"stock": only, "fleets": {}})
    values = {f"stock.{name}.catch_equation": equation for name in scenario.stock}
    values["fleet.stop"] = "first-quota" if stop == "effmin" else "last-quota"
    values |= {"rule.name": "ices"} if rule == "ices" else {"rule.option": rule[2:]}
    if depleted:
        for key in ("numbers", "recent_numbers", "first_tac"):
            values[f"stock.{key}"] = 0.2 * np.array(getattr(scenario.stock["MON"], key))
    return with_values(scenario, values)


@pytest.mark.parametrize("run", RUNS)
def test_every_year_matches(run, shared):
    scenario = scenario_of(run)
    track = simulate(scenario)
    expected = pd.read_csv(shared / "reference/flbeia/runs" / f"{run}.csv")
    for name in ("ssb", "tac", "catch"):
        theirs = expected.pivot(index="year", columns="stock", values=name)[list(scenario.stock)]
        ours = getattr(track, name)[track.timeline.managed :, :, 0]
        np.testing.assert_allclose(ours, theirs, rtol=1e-3, atol=1e-6, err_msg=name)


# SSB, TAC and catch in tonnes, from the same FLBEIA runs.
SAMPLES = {
    ("three_baranov_ices_effmin", "HKE"): {
        2020: (255472, 132336, 85458),
        2022: (282050, 143328, 92919),
        2040: (283322, 141040, 91409),
    },
    ("three_baranov_ices_effmax", "MON"): {
        2020: (46765, 21294, 32769),
        2022: (35661, 16319, 25263),
        2040: (23884, 14573, 22527),
    },
    ("three_baranov_msmax_effmin", "MEG"): {
        2020: (89226, 21972, 21972),
        2022: (87235, 19970, 19956),
        2040: (88121, 20076, 20076),
    },
    ("three_baranov_msmean_effmax", "HKE"): {
        2020: (211363, 85592, 85601),
        2022: (231677, 93957, 93962),
        2040: (231815, 92889, 92890),
    },
    ("three_baranov_msmin_effmin", "MON"): {
        2020: (64947, 27591, 27591),
        2022: (69796, 29301, 29285),
        2040: (60056, 26178, 26178),
    },
    ("three_pope_ices_effmax", "MEG"): {
        2020: (77906, 13892, 22305),
        2022: (74810, 12586, 20137),
        2040: (73270, 12443, 20008),
    },
    ("three_pope_msmin_effmin", "MON"): {
        2020: (64590, 27387, 27387),
        2022: (69219, 28732, 28727),
        2040: (60188, 26004, 25933),
    },
    ("single_pope_ices_effmin", "MON"): {
        2020: (65447, 26649, 26649),
        2022: (71284, 28135, 28135),
        2040: (66477, 26175, 26175),
    },
    ("single_baranov_ices_effmin_depleted", "MON"): {
        2020: (16895, 0, 0),
        2022: (24306, 23014, 23014),
        2040: (67919, 26464, 26464),
    },
}


@pytest.mark.parametrize(("run", "stock"), SAMPLES)
def test_sampled_years_match(run, stock):
    scenario = scenario_of(run)
    track, place = simulate(scenario), list(scenario.stock).index(stock)
    for year, expected in SAMPLES[run, stock].items():
        row = track.timeline.managed + year - 2018
        ours = [series[row, place, 0] for series in (track.ssb, track.tac, track.catch)]
        assert ours == pytest.approx(expected, rel=2e-4)


@pytest.mark.parametrize("run", ["three_baranov_ices_effmax", "three_pope_msmin_effmax"])
def test_effort_and_discards_match(run, shared):
    track = simulate(scenario_of(run))
    expected = pd.read_csv(shared / "reference/flbeia/runs" / f"{run}.csv")
    by_year = expected.pivot(index="year", columns="stock")
    np.testing.assert_allclose(track.extra["effort"][:, 0, 0], by_year["effort"]["MON"], rtol=1e-3)
    # FLBEIA's own search for effort leaves a tonne or two.
    np.testing.assert_allclose(track.extra["discards"][..., 0], by_year["overquota"], atol=3)
