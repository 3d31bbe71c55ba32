"""What all kinds of fishery share: tabs, tracks, matrices and the Kobe plot."""

import json
import re

import numpy as np
import pytest

from components.fishery.page import FisheryPage, flattened
from components.fishery.rules import rules_for
from components.fishery.tracks import track
from components.page import View
from components.pages import page_for, pages
from engine.runs.results import run
from engine.scenarios.files import preset, preset_names, to_table
from engine.scenarios.keys import with_values
from engine.simulation.loop import simulate
from tests.support.panels import Shown, as_json

KINDS = [page for page in pages().values() if isinstance(page, FisheryPage) and page.presets]
SINGLE = pages()["/long-lived"]
SMALL = {"iterations": 100, "years": 30}


def halibut(**rule):
    return with_values(
        preset("halibut-sporadic"), SMALL | {f"rule.{k}": v for k, v in rule.items()}
    )


def test_every_kind_has_the_same_tabs_in_the_same_order():
    for page in KINDS:
        labels = list(dict.fromkeys(tab.label for tab in page.tabs.values()))
        assert labels[:4] + labels[-1:] == [
            "Overview",
            "Over time",
            "Kobe plot",
            "Matrices",
            "Sources",
        ]


@pytest.mark.parametrize("name", preset_names())
def test_a_users_copy_of_a_preset_opens_on_the_presets_page(name):
    assert name in page_for(preset(name)).presets


@pytest.mark.parametrize(
    ("values", "offered"),
    [
        ({}, set()),
        ({"rule.floor": "fixed"}, {"rule.floor_share"}),
        ({"tac.transfer": 0.1}, {"tac.transfer_stops"}),
        ({"tac.transfer_stops": "outside-safe-limits"}, set()),
        (
            {"tac.transfer": 0.1, "tac.transfer_stops": "outside-safe-limits"},
            {"tac.transfer_stops", "tac.bpa", "tac.fpa"},
        ),
    ],
)
def test_a_setting_is_offered_only_while_it_acts(values, offered):
    controls = as_json(SINGLE.controls(View(SINGLE, SMALL | values)))
    keys = {item.get("key") for item in flattened(controls)}
    assert keys & {"rule.floor_share", "tac.transfer_stops", "tac.bpa", "tac.fpa"} == offered


@pytest.mark.parametrize("page", KINDS, ids=lambda page: page.name)
def test_every_rule_that_suits_can_be_chosen_and_no_key_is_shown(page):
    # A small copy, so that finding each rule's best safe setting is quick.
    fishery = with_values(preset(list(page.presets)[-1]), {"iterations": 10, "years": 4})
    for rule in rules_for(fishery):
        view = View(page, {"fishery": "own:small", "rule.name": rule}, to_table(fishery))
        shown = Shown(view)
        assert view.scenario.rule.name == rule
        assert all(figure["data"] for figure in shown.figures)
        labels = [item["label"] for item in flattened(shown.controls)]
        words = " ".join([shown.sentence, *labels, *(card["label"] for card in shown.cards)])
        assert not re.search(r"[a-z]_[a-z]|[a-z]\.[a-z]|\bnan\b", words), rule


def test_the_first_study_opens_on_the_thesiss_trade_off():
    ices, escapement = (side.summary for side in SINGLE.sides(View(SINGLE)))
    assert ices["verdict"] == escapement["verdict"] == "within"
    assert escapement["catch"] > 1.1 * ices["catch"]
    assert escapement["icv"] > 2 * ices["icv"]


def test_a_track_agrees_with_a_run_at_every_step():
    found = track(View(SINGLE, SMALL), "rule.ftarget")
    steps = [step for step in found["steps"] if step["value"] <= 0.12]
    exact = [run(halibut(ftarget=step["value"])).summary.iloc[0] for step in steps]
    assert [step["verdict"] for step in steps] == [row["verdict"] for row in exact]
    assert {row["verdict"] for row in exact} >= {"within", "over"}
    safe = [
        (row["catch"], s["value"])
        for s, row in zip(steps, exact, strict=True)
        if row["verdict"] == "within"
    ]
    assert found["best"] == max(safe)[1]
    previews = [float(re.sub(r"[, t]", "", step["readings"][1][0]["text"])) for step in steps]
    assert previews[8:] == pytest.approx([row["catch"] for row in exact[8:]], rel=0.05)


def test_moving_a_slider_asks_again_only_for_its_own_rules_other_track():
    def requests(settings):
        items = flattened(SINGLE.controls(View(SINGLE, settings)))
        return {item["key"]: item["track"] for item in items if "track" in item}

    before, after = requests({}), requests({"rule.ftarget": 0.1, "view.tab": "kobe"})
    assert [key for key in before if before[key] != after[key]] == ["rule.btrigger"]
    assert len(before) == 4


def test_the_matrices_and_the_risk_table_hold_each_cells_own_run():
    shown = Shown(View(SINGLE, {"iterations": 80, "years": 25, "view.tab": "matrices"}))
    cells, boundary, _, theirs, *_ = shown.panels["matrix-catch"]["figure"]["data"]
    assert cells["customdata"][4][2] == {"settings": {"rule.ftarget": 0.1, "rule.btrigger": 63000}}
    assert theirs["customdata"][0][0] == {
        "settings": {"view.ftarget": 0.01, "view.btrigger": 45000}
    }
    exact = run(with_values(halibut(ftarget=0.1), {"iterations": 80, "years": 25})).summary.iloc[0]
    assert f"{exact['catch']:,.0f}" in cells["text"][4][2]
    assert shown.column("risk-table-0", "63")[::-1][4] == exact["risk"]
    safe = np.array([["Within" in text for text in row] for row in cells["hovertext"]])
    catches = np.array([[float(re.sub(r"\D", "", text)) for text in row] for row in cells["text"]])
    (star,) = np.argwhere([["★" in text for text in row] for row in cells["text"]])
    assert catches[tuple(star)] == catches[safe].max()
    # Every safe cell has four edges, less two for each safe neighbour.
    inner = (safe[1:] & safe[:-1]).sum() + (safe[:, 1:] & safe[:, :-1]).sum()
    assert boundary["x"].count(None) == 4 * safe.sum() - 2 * inner


def test_kobe_status_is_against_the_agreed_points_and_never_green_below_blim():
    scenario = halibut(ftarget=0.15)
    past = simulate(scenario)
    ssb, f = past.ssb[past.timeline.rows - 1, 0], past.f[past.timeline.rows - 1, 0]
    status = run(scenario).table("status").groupby("basis").last()
    assert 0.1 < (ssb < 45_000).mean() == status.below_blim["agreed"] == status.below_blim["model"]
    assert status.orange["agreed"] == ((ssb >= 63_000) & (f > 0.0505)).mean()
    assert status.green["agreed"] == 0
    # The model's Bmsy lies below Blim and its Fmsy far above this F.
    assert status.green["model"] == (ssb >= 45_000).mean()
    assert status.drop(columns=["stock", "year"]).sum(axis=1).to_numpy() == pytest.approx(1)


def test_fishing_at_the_agreed_fmsy_is_not_overfishing():
    status = run(halibut()).table("status")
    assert status.query("basis == 'agreed'").orange.max() == 0


def test_where_nothing_is_agreed_kobe_status_is_the_models():
    view = View(pages()["/mixed-species"], {"iterations": 30, "view.tab": "kobe"})
    status = run(view.scenario).table("status").set_index(["basis", "stock", "year"])
    assert status.loc["agreed"].equals(status.loc["model"])
    assert "model's Bmsy" in json.dumps(Shown(view).figures[0]["layout"]["xaxis"])
