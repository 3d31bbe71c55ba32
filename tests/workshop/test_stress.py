"""Stress tests, tuning under them, and the words for a verdict that depends on them."""

from pathlib import Path

import pandas as pd
import pytest

import hcr_explorer as hcr
from engine.rules import rules
from engine.rules.observed import Points
from engine.runs.verdict import TAIL_RISK, caveat, standing
from engine.runs.worlds import stressed
from engine.scenarios.files import from_toml, preset, preset_names, to_toml
from engine.scenarios.keys import with_values
from engine.simulation.loop import simulate
from engine.workshop.stress import Stresses, caveat_for, worlds_of
from hcr_explorer.cli import main


def halibut(values=None):
    return hcr.load("halibut-sporadic", {"iterations": 50, "years": 30} | (values or {}))


def first_tac(scenario):
    track = simulate(scenario)
    return track.tac[track.timeline.managed]


@pytest.mark.parametrize("name", preset_names())
def test_a_stress_never_moves_what_a_rule_takes_from_the_model(name):
    scenario = preset(name)
    scenario = with_values(scenario, {f"stock.{stock}.blim": None for stock in scenario.stock})
    worlds = worlds_of(scenario, Stresses())
    assert {"recruitment", "assessment", "overshoot"} <= {world.name for world in worlds}
    agreed = vars(Points.of(scenario.stock.values()))
    for world in worlds:
        for point, values in vars(Points.of(world.scenario.stock.values())).items():
            assert values.tolist() == agreed[point].tolist(), (world.name, point)
    assert from_toml(to_toml(worlds[0].scenario)) == worlds[0].scenario


def test_constant_catch_starts_from_the_msy_that_was_assumed():
    scenario = halibut({"rule.name": "constant-catch", "years": 1})
    found = hcr.stress(scenario).set_index("stress")["catch"]
    assert list(found[["assumed", "recruitment", "mortality"]]) == pytest.approx([6455] * 3, abs=1)


@pytest.mark.parametrize("rule", [name for name, rule in rules().items() if rule.label])
def test_no_rule_knows_of_poorer_recruitment_before_it_has_data(rule):
    lengths = [250 * (1 - 0.9**age) for age in preset("halibut-sporadic").stock["halibut"].ages]
    values = {"rule.name": rule, "years": 1, "iterations": 3, "stock.length": lengths}
    values |= dict.fromkeys(["stock.blim", "stock.btrigger", "stock.fmsy"])
    values |= {"stock.first_recruits_known": True, "observation.forecast": "short-term"}
    scenario = halibut(values | {"observation.forecast_recruits": "alpha"})
    poorer = stressed(scenario, {"stock.recruitment.multiplier": 0.5, "stock.recruitment.alpha": 9})
    assert first_tac(poorer) == pytest.approx(first_tac(scenario))


def test_each_stress_is_the_run_that_a_user_would_set_up():
    base = halibut({"observation.bias": 0.1})
    found = hcr.stress(base, strengths={"overshoot": 0.5}).set_index("stress")
    by_hand = {
        "assumed": {},
        "recruitment": {"stock.recruitment.multiplier": 0.75},
        "mortality": {"stock.m": 0.12},
        "assessment": {"observation.bias": 0.32},
        "overshoot": {"implementation.bias": 0.5},
    }
    assert list(found.index) == list(by_hand)
    for stress, values in by_hand.items():
        expected = hcr.run(base, values).iloc[0]
        for metric in ("risk2", "catch"):
            assert found.loc[stress, metric] == pytest.approx(expected[metric])
    assert found["catch"].nunique() == len(by_hand)


def test_each_stated_curve_is_a_test_of_its_own():
    ricker = {"curve": "ricker", "alpha": 300, "beta": 60_000}
    scenario = halibut({"stock.recruitment.alternatives": [ricker | {"share": 0.3}]})
    found = hcr.stress(scenario).set_index("stress")
    by_hand = hcr.run(halibut({f"stock.recruitment.{key}": v for key, v in ricker.items()}))
    assert found.loc["ricker", "catch"] == pytest.approx(by_hand["catch"][0])
    assert found.loc["ricker", "stress_label"] == "Only the Ricker curve"
    assert "ricker" not in set(hcr.stress(scenario, strengths={"other_curves": 0})["stress"])


def test_an_import_is_stressed_by_its_other_period_and_curves():
    files = Path(__file__).parents[2] / "examples" / "age-structured"
    scenario = hcr.load(hcr.import_files(files), {"iterations": 20, "years": 8})
    worlds = {world.name: world.scenario for world in worlds_of(scenario, Stresses())}
    assert {"period", "ricker", "beverton-holt", "segmented"} < worlds.keys()
    (assumed,), (ricker,), (period,) = (
        each.stock.values() for each in (scenario, worlds["ricker"], worlds["period"])
    )
    assert ricker.recruitment.curve == "ricker"
    assert period.recruitment.years != assumed.recruitment.years
    assert period.recruitment.alpha != assumed.recruitment.alpha
    # The first advice rests on the past alone, which is the same in each.
    for name in ("period", "ricker"):
        first = [first_tac(each).mean() for each in (scenario, worlds[name])]
        assert first[0] == pytest.approx(first[1], rel=0.01)
    chosen = worlds_of(scenario, Stresses(), ["other_curves"])
    assert {world.name for world in chosen} == {"ricker", "beverton-holt", "segmented"}


def test_an_alternative_of_ones_own():
    noisy = {"observation.spread": 0.6, "stock.m": 0.13}
    found = hcr.stress(halibut(), alternatives={"Noisy": noisy}).set_index("stress")
    assert found.loc["Noisy", "catch"] == pytest.approx(hcr.run(halibut(noisy))["catch"][0])


@pytest.mark.parametrize(
    ("alternatives", "message"),
    [
        ({"Kinder": {"rule.ftarget": 0.01}}, "Kinder: rule.ftarget: a stress test changes the"),
        ({"Kinder": {"stock.blim": 1}}, "leaves the rule, its reference points"),
        ({"Kinder": {"evaluation.risk_limit": 1}}, "the way it is judged"),
        ({"Typo": {"stock.mm": 1}}, "Typo: Unknown key 'stock.mm'"),
        ({"mortality": {"stock.m": 1}}, "the name 'mortality' is taken"),
        ({"Empty": {}}, "at least 1 item"),
    ],
)
def test_an_alternative_that_is_none_is_refused(alternatives, message):
    with pytest.raises(hcr.InputError, match=message):
        hcr.stress(halibut(), alternatives=alternatives)


STEADY = {"iterations": 1, "years": 30, "observation.spread": 0, "stock.recruitment.sigma": 0}
STEADY |= {"rule.name": "constant-f"}
VARY = {"rule.ftarget": (0.01, 0.3)}


def test_a_tuning_keeps_its_limits_in_every_world_chosen():
    scenario, floor = hcr.load("halibut-deterministic", STEADY), {"b_bmsy": 1.2}
    alone = hcr.tune(scenario, VARY, {"risk1": 1}, at_least=floor)
    own = {"Leaky": {"implementation.bias": 0.5}}
    robust = hcr.tune(
        scenario, VARY, {"risk1": 1}, at_least=floor, under="overshoot", alternatives=own
    )
    assert list(robust.columns) == list(alone.columns)
    assert robust["catch"][0] == pytest.approx(hcr.run(scenario, robust.attrs["best"])["catch"][0])
    leaky = [
        hcr.run(scenario, t.attrs["best"] | own["Leaky"])["b_bmsy"][0] for t in (alone, robust)
    ]
    assert leaky[0] < 1.2 <= leaky[1] < 1.22
    assert "“Quota overshoot (20%)” and “Leaky”" in robust.attrs["notes"][-1]


def test_the_command_names_the_stress_that_blocks(tmp_path, capsys):
    hcr.save(hcr.load("halibut-deterministic", STEADY), tmp_path / "steady.toml")
    command = ["tune", str(tmp_path / "steady.toml"), "--vary", "rule.ftarget=0.01:0.3"]
    assert main([*command, "--alternative", "Plague", "stock.m=0.6"]) == 1
    assert capsys.readouterr().err.count("100% under “Plague”") == 2
    assert main([*command, "--under", "other_period"]) == 2
    assert "no stress test 'other_period'" in capsys.readouterr().err
    assert main([*command, "--under", "all", "--table", "stress", "--format", "csv"]) == 0
    assert capsys.readouterr().out.count("within") == 4


def test_a_limit_on_an_amount_holds_in_every_world_too():
    scenario = hcr.load("halibut-deterministic", STEADY)
    asked = {"minimise": "realized_f", "at_least": {"catch": 3000}, "under": ["recruitment"]}
    assert 3000 <= hcr.tune(scenario, VARY, table="stress", **asked)["catch"].iloc[0] < 3060
    with pytest.raises(hcr.InputError, match="no choice of management"):
        hcr.tune(scenario, {"observation.bias": (0, 1)}, under="all")


def results(*verdicts, name="A"):
    tests = {"assumed": "As assumed", "ricker": "Ricker curve", "overshoot": "Overshoot"}
    columns = {"stress": list(tests), "stress_label": list(tests.values()), "verdict": verdicts}
    columns["risk"] = [{"within": 0.01, "too-close": 0.05, "over": 0.2}[each] for each in verdicts]
    return pd.DataFrame(columns | {"candidate": name, "stock": "cod", "risk_limit": 0.05})


@pytest.mark.parametrize(
    ("verdicts", "words"),
    [
        (("within", "within", "within"), "stays within the risk limit of 5% in every stress test"),
        (("within", "over", "too-close"), "only under the base case: it fails under “Ricker"),
        (("within", "within", "over"), "only under the base case and 1 of 2 stress tests: it"),
        (("too-close", "within", "over"), "is too close to call under its own assumptions"),
        (("over", "over", "over"), "even with no stress"),
    ],
)
def test_the_verdict_says_where_it_holds(verdicts, words):
    assert words in standing("It", results(*verdicts))


def test_the_caveat_is_brief_and_only_for_a_rule_within_the_limit():
    assert caveat(results("too-close", "within", "over"), str) == TAIL_RISK
    assert caveat(results("within", "over", "too-close"), str) == (
        "A is within the risk limit of 5% only under the base case: it reaches 20% under "
        f"“Ricker curve”. {TAIL_RISK}"
    )


def test_the_verdict_on_many_names_those_that_depend_on_the_base_case():
    many = [results("within", "within", "within", name=name) for name in "AB"]
    many += [results("within", "over", "within", name="C"), results(*["over"] * 3, name="D")]
    many += [results("within", "over", "too-close", name="E")]
    assert caveat(pd.concat(many), str).startswith(
        "The verdict holds in every stress test for A and B; in only some stress tests for C; "
        "only under the base case for E."
    )


def test_a_page_qualifies_a_verdict_that_a_stress_overturns():
    scenario = hcr.load("halibut-deterministic", STEADY)
    edge = with_values(scenario, hcr.tune(scenario, VARY, maximise="realized_f").attrs["best"])
    text = caveat_for(edge)
    assert "only under the base case" in text
    assert caveat_for(with_values(edge, {"rule.ftarget": 0.3})) == TAIL_RISK


def test_the_forecast_of_one_biomass_keeps_the_growth_that_was_assumed():
    values = {"rule.name": "ices", "observation.pooled": False, "lead_in": 0, "years": 1}
    values |= {"observation.forecast": "short-term", "observation.lag": 2, "iterations": 3}
    scenario = hcr.load("species-mid-mid", values | {"stock.slow.time": "continuous"})
    (slower,) = worlds_of(scenario, Stresses(), ["recruitment"])
    assert first_tac(slower.scenario) == pytest.approx(first_tac(scenario))


def test_another_curve_is_the_fitted_one_even_where_a_curve_was_set_by_hand():
    def curves(values):
        worlds = worlds_of(hcr.load("north-sea-cod", values), Stresses(), ["other_curves"])
        found = {world.name: next(iter(world.scenario.stock.values())) for world in worlds}
        return {n: (s.recruitment.curve, s.recruitment.alpha) for n, s in found.items()}

    by_hand = curves({"stock.recruitment.curve": "ricker", "stock.recruitment.alpha": 1e5})
    assert by_hand == curves({}) | {"segmented": ("segmented", 193_090)}
    assert [curve for curve, _ in by_hand.values()] == list(by_hand)
