"""The loop against deterministic runs of FLBEIA 1.16 on the same inputs."""

import numpy as np
import pandas as pd
import pytest

from engine.keys import with_values
from engine.loop import simulate
from engine.scenario_files import preset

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
    scenario = preset("biscay-single-fleet")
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
