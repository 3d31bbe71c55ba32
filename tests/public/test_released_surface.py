"""A release may add to what 647af2a offered, and never take from it."""

import json
from unittest.mock import ANY

import pytest

import hcr_explorer as hcr
from tests.support import surface

RELEASED = json.loads((surface.FORMATS / "surface-647af2a.json").read_text("utf-8"))
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

# Presets that changed by choice, with the settings that a released link to them is given.
_FIRST_TAC = {"stock.HKE.first_tac": 96_188}
AS_RELEASED = {
    "biscay-single-fleet": _FIRST_TAC,
    "biscay-multi-fleet": _FIRST_TAC | {"fleet.shares": "catch", "fleet.trace_share": 0},
}
# Wrong results that were corrected: the scenario, the rows and the columns.
_AFTER_SPAWNING = (
    "catch icv realized_f median_ssb catch_sd realized_harvest_rate b_bmsy c_msy discounted_value"
)
CORRECTED = [
    # The whole spring's catch came before spawning, where three quarters of it should.
    ("anchovy-2014", [0], f"{_AFTER_SPAWNING} closures risk risk1 risk2 risk_low risk_high"),
    ("anchovy-scenario-1.toml", [0, 2], _AFTER_SPAWNING),
    # The total counted only the years in which every stock was closed.
    ("anchovy-scenario-1.toml", [2], "closures"),
]


def missing(released, now):
    return [
        (group, name)
        for group, names in released.items()
        for name in names
        if name not in now.get(group, ())
    ]


def test_the_librarys_names_remain():
    assert set(RELEASED["names"]) - set(surface.names()) == set()


@pytest.mark.parametrize("name", RELEASED["functions"])
def test_a_released_call_still_binds(name):
    released, now = RELEASED["functions"][name], surface.functions()[name]
    by_position = [argument for argument in released if "POSITIONAL" in argument["kind"]]
    assert now[: len(by_position)] == by_position
    assert [argument for argument in released if argument not in now] == []
    added = [argument for argument in now if argument not in released]
    assert all("default" in argument or "VAR" in argument["kind"] for argument in added)


def test_commands_and_flags_remain():
    assert set(RELEASED["commands"]) - set(surface.commands()) == set()


def test_scenario_keys_remain():
    assert missing(RELEASED["keys"], surface.keys(RELEASED["presets"], RELEASED["rules"])) == []


def test_routes_and_the_keys_of_links_advice_and_import_remain():
    now = surface.other_keys()
    assert RELEASED["other_keys"].keys() <= now.keys()
    assert missing(RELEASED["other_keys"], now) == []


def test_columns_remain():
    assert missing(RELEASED["columns"], surface.columns(RELEASED["presets"])) == []


@pytest.mark.parametrize("scenario", RELEASED["numbers"])
def test_presets_and_saved_scenarios_give_the_numbers_they_gave(scenario):
    source = surface.FORMATS / scenario if scenario.endswith(".toml") else scenario
    now = hcr.run(source, surface.FEW | AS_RELEASED.get(scenario, {}))
    now = now.astype(object).where(now.notna(), None).to_dict("list")
    for column, values in RELEASED["numbers"][scenario].items():
        close = [pytest.approx(v, rel=1e-6, abs=1e-9) if type(v) is float else v for v in values]
        for name, rows, columns in CORRECTED:
            for row in rows if name == scenario and column in columns.split() else ():
                close[row] = ANY
        assert now[column] == close, column
