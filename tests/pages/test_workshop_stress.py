"""Doubt about the model, as the workshop and its report show it."""

import hcr_explorer as hcr
from callbacks.pages.workshop import jobs
from callbacks.pages.workshop.tabs import discussion_of, show_tab
from components.pages.workshop import best_rule
from engine.runs.verdict import TAIL_RISK
from tests.pages.test_workshop import through_browser, view_of

STEADY = {"iterations": 1, "years": 30, "observation.spread": 0, "stock.recruitment.sigma": 0}
GENTLE = hcr.load(
    "halibut-deterministic", STEADY | {"rule.name": "constant-f", "rule.ftarget": 0.1}
)
NONE_OF_OURS = {"recruitment": 0, "mortality": 0, "assessment": 0, "overshoot": 0}


def pressed(view, label):
    items = through_browser(show_tab(view))["ws-stress-controls.items"][-1]["items"]
    return view.with_settings(next(i["changes"] for i in items if i["label"].startswith(label)))


def test_a_test_of_ones_own_reaches_the_verdict_and_the_tuning():
    own = {"own_setting": "implementation.bias", "own_value": 1.0}
    view = view_of({"Gentle": GENTLE}, tab="stress", second="none", **NONE_OF_OURS, **own)
    view = pressed(view, "Add this test")
    assert pressed(view, "Remove").settings["view.alternatives"] is None

    compared = through_browser(show_tab(view.with_settings({"view.tab": "compare"})))
    text = jobs.stress_the_verdicts(compared["ws-caveat-job.request"], None)
    assert text.startswith("“Gentle” is within the risk limit of 5% only under the base case: it")

    discussion = discussion_of(view.with_settings({"view.under_stress": True}))
    outcome = best_rule.run_tuning(through_browser(best_rule.request_for(discussion)))
    assert outcome["best"]["rule.ftarget"] < 0.1
    assert [row["verdict"] for row in outcome["stressed"]] == ["within"]
    assert best_rule.outcome_table(discussion, outcome)["columns"][0]["values"][1].endswith("100%")


def test_the_report_says_when_a_verdict_holds_only_under_the_base_case(tmp_path):
    path, leaky = tmp_path / "report.html", {"Leaky": {"implementation.bias": 1}}
    hcr.report({"Gentle": GENTLE}, path, strengths=NONE_OF_OURS, alternatives=leaky)
    assert f"only under the base case: it fails under “Leaky”. {TAIL_RISK}" in path.read_text(
        "utf-8"
    )
