"""How far a verdict can be trusted, in the words of every page and of the report."""

from collections.abc import Callable, Iterable

import pandas as pd

from engine.basics.errors import listed
from engine.runs.tuning.wording import amount
from engine.runs.worlds import AS_ASSUMED
from engine.scenarios.scenario import TOTAL

TAIL_RISK = "With no refitted assessment, a simulation can understate the risk two- or threefold."


def limit_text(limits: Iterable[float]) -> str:
    texts = {amount("risk1", limit) for limit in limits}
    return f"the risk limit of {texts.pop()}" if len(texts) == 1 else "the risk limit"


def standing(subject: str, results: pd.DataFrame, briefly: bool = False) -> str:
    """One sentence on where a rule keeps the limit, from its rows of a stress test."""
    rows = results[results["stock"] != TOTAL]
    several = rows["stock"].nunique() > 1
    labels = dict(zip(rows["stress"], rows["stress_label"], strict=True))

    def under(verdict: str) -> dict[str, str]:
        hit = rows[rows["verdict"] == verdict].groupby("stress", sort=False)["stock"]
        return {str(stress): f" for {listed(stocks)}" * several for stress, stocks in hit}

    def named(found: dict[str, str]) -> str:
        return listed(_in_prose(name, labels[name]) + who for name, who in found.items())

    over, limit = under("over"), limit_text(rows["risk_limit"])
    close = {stress: who for stress, who in under("too-close").items() if stress not in over}
    if AS_ASSUMED in over:
        return f"{subject} is over {limit} even with no stress{over[AS_ASSUMED]}."
    parts = [f"fails under {named(over)}"] if over else []
    parts += [f"is too close to call under {named(close)}"] if close else []
    doubts, tests = ", and ".join(parts), len(labels) - 1
    if AS_ASSUMED in close:
        return f"{subject} {doubts}."
    if not tests:
        return f"{subject} is within {limit} under the base case. No other was tested."
    if not doubts:
        return f"{subject} stays within {limit} in every stress test."
    if briefly and len(over) + len(close) > 1:
        worst = rows.loc[(rows["risk"] - rows["risk_limit"]).idxmax()]
        doubts = f"reaches {amount('risk1', worst['risk'])} under “{worst['stress_label']}”"
    passed = tests - len(over) - len(close)
    also = f" and {passed} of {tests} stress tests" if passed else ""
    return f"{subject} is within {limit} only under the base case{also}: it {doubts}."


def caveat(results: pd.DataFrame, subject: Callable[[str], str]) -> str:
    """What qualifies each verdict of "within the limit". `subject` words a candidate's name."""
    safe = {
        subject(str(name)): rows
        for name, rows in results.groupby("candidate", sort=False)
        if (rows.loc[rows["stress"] == AS_ASSUMED, "verdict"] == "within").all()
    }
    if len(safe) < 2:
        return " ".join([*(standing(*each, briefly=True) for each in safe.items()), TAIL_RISK])
    groups: dict[str, list[str]] = {}
    for name, rows in safe.items():
        held = (rows["verdict"] == "within").groupby(rows["stress"]).all().drop(AS_ASSUMED)
        where = "in every stress test" if held.all() else "in only some stress tests"
        groups.setdefault(where if held.any() else "only under the base case", []).append(name)
    parts = [f"{where} for {listed(names)}" for where, names in groups.items()]
    return f"The verdict holds {'; '.join(parts)}. {TAIL_RISK}"


def _in_prose(stress: str, label: str) -> str:
    return "its own assumptions" if stress == AS_ASSUMED else f"“{label}”"
