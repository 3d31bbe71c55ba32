"""A release may add to what 647af2a offered, and never take from it."""

import json

import pytest

from tests.support import surface

RELEASED = json.loads((surface.FORMATS / "surface-647af2a.json").read_text("utf-8"))
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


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
    now = surface.numbers([scenario])[scenario]
    for column, values in RELEASED["numbers"][scenario].items():
        close = [pytest.approx(v, rel=1e-6, abs=1e-9) if type(v) is float else v for v in values]
        assert now[column] == close, column
