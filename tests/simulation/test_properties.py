"""What must hold for any stock, any rule and any way of dividing the work."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.runs.results import compute, run
from engine.runs.sweep import sweep
from engine.scenarios.files import from_table, preset, preset_names
from engine.scenarios.keys import with_values
from engine.simulation.loop import simulate

SERIES = ("ssb", "recruitment", "catch", "f", "tac")
seeded = settings(derandomize=True, database=None, deadline=None, max_examples=60)


@st.composite
def scenarios(draw):
    def number(low, high):
        return draw(st.floats(low, high, allow_subnormal=False))

    def choice(*options):
        return draw(st.sampled_from(options))

    ages, first_age = draw(st.integers(2, 12)), draw(st.integers(0, 3))
    stock = {
        "first_age": first_age,
        "numbers": [number(0, 1e6) for _ in range(ages)],
        "m": number(0.01, 2),
        "maturity": [0] + [1] * (ages - 1),
        "stock_weight": [number(0.001, 20) for _ in range(ages)],
        "selectivity": [number(0, 2) for _ in range(ages - 1)] + [number(0.01, 2)],
        "fbar_ages": [first_age, first_age + ages - 1],
        "catch_equation": choice("baranov", "pope"),
        "f_before_spawning": choice(0, 0.4),
        "recruitment": {
            "curve": choice("beverton-holt", "ricker", "segmented"),
            "regime": choice("steady", "erratic"),
            "alpha": number(1, 1e6),
            "beta": number(1, 1e6),
            "sigma": number(0, 1.5),
            "autocorrelation": number(0, 0.9),
        },
    }
    rule = choice(
        {"name": choice("ices", "escapement"), "ftarget": number(0, 5), "btrigger": number(0, 1e6)},
        {"name": "constant-f", "ftarget": number(0, 5)},
        {"name": "constant-catch", "catch": number(0, 1e9)},
    )
    observation = {
        "lag": draw(st.integers(0, 4)),
        "forecast": choice("short-term", "perfect", "none"),
        "spread": number(0, 1),
        "bias": number(-0.5, 2),
    }
    return from_table(
        {
            "iterations": 23,
            "years": 8,
            "lead_in": choice(0, 3),
            "seed": draw(st.integers(0, 1000)),
            "rule": rule,
            "tac": choice({}, {"max_increase": 0.1, "max_decrease": 0.1, "interval": 2}),
            "observation": observation,
            "implementation": {"spread": choice(0, 0.5)},
            "stock": {"any": stock},
        }
    )


@seeded
@given(scenarios())
def test_nothing_is_negative_or_undefined(scenario):
    track = simulate(scenario)
    assert all(getattr(track, name).min() >= 0 for name in SERIES)
    summary = pd.DataFrame(compute(scenario)["summary"])
    assert np.isfinite(summary[["risk1", "risk2", "risk3", "catch", "icv", "realized_f"]]).all(
        axis=None
    )


@seeded
@given(scenarios())
def test_catch_never_exceeds_the_stock(scenario):
    # With every age mature on 1 January, SSB is the whole stock.
    whole = {"stock.maturity": 1, "stock.f_before_spawning": 0}
    track = simulate(with_values(scenario, whole))
    rows = slice(track.timeline.simulated, None)
    assert (track.catch[rows] <= 0.9 * track.ssb[rows] * (1 + 1e-12)).all()


def assert_same(one, other, futures=None):
    for name in SERIES:
        rows = len(getattr(other, name))
        assert np.array_equal(getattr(one, name)[:rows, :, :futures], getattr(other, name)), name


@seeded
@given(scenarios(), st.integers(1, 22))
def test_chunks_and_threads_change_nothing(scenario, chunk):
    assert_same(simulate(scenario, chunk=chunk), simulate(scenario))


@pytest.mark.parametrize("name", preset_names())
def test_an_iteration_is_the_same_in_any_run(name, monkeypatch):
    noisy = {"iterations": 540, "years": 8, "observation.spread": 0.2, "implementation.spread": 0.1}
    scenario = with_values(preset(name), noisy)
    whole = simulate(scenario)
    monkeypatch.setenv("HCR_THREADS", "3")
    assert_same(whole, simulate(scenario, chunk=77))
    assert_same(whole, simulate(with_values(scenario, {"iterations": 7, "years": 5})), futures=7)


@pytest.mark.parametrize("threads", ["1", "3"])
def test_a_sweep_gives_what_single_runs_give(threads, monkeypatch, tmp_path):
    monkeypatch.setenv("HCR_THREADS", threads)
    monkeypatch.setenv("HCR_CACHE_DIR", str(tmp_path))
    noisy = {"iterations": 101, "years": 30, "observation.spread": 0.2, "tac.max_increase": 0.3}
    scenario = with_values(preset("halibut-erratic"), noisy)
    grid = {
        "rule.ftarget": [0.05, 0.2, 0.4],
        "rule.name": ["ices", "escapement"],
        "rule.btrigger": [0, 90_000],
    }
    table = sweep(scenario, grid)
    assert list(table.columns[:4]) == [*grid, "stock"]
    assert len(table) == 12
    for row in table.to_dict("records"):
        cell = {key: row.pop(key) for key in grid}
        assert row == run(with_values(scenario, cell)).summary.iloc[0].to_dict()


def test_moving_a_slider_leaves_the_luck_alone():
    flat = {"stock.recruitment.curve": "segmented", "stock.recruitment.beta": 1, "iterations": 30}
    light, heavy = (
        simulate(with_values(preset("halibut-sporadic"), {**flat, "rule.ftarget": f}))
        for f in (0.01, 0.3)
    )
    assert np.array_equal(light.recruitment, heavy.recruitment)
    assert (heavy.ssb[-1] < light.ssb[-1]).all()
