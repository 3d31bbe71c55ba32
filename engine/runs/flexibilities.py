"""What each flexibility of the landing obligation recovers, and what it costs in risk."""

from typing import Any

import numpy as np
import pandas as pd

from engine.basics.arrays import ratio
from engine.runs.next_year import advice_year, without_flexibilities
from engine.runs.results import Result, run
from engine.runs.sweep import Progress
from engine.scenarios.keys import value_of, with_values
from engine.scenarios.scenario import Scenario

# Each with its key, and the limit of Regulation (EU) 1380/2013 for a scenario that sets none.
AMOUNTS = {
    "De minimis discards": ("fleet.de_minimis", 0.05),
    "Transfer between years": ("tac.transfer", 0.1),
    "Transfer between species": ("fleet.species_transfer", 0.09),
}
_MOST_EXEMPTIONS = 3


def flexibilities(scenario: Scenario, progress: Progress | None = None) -> pd.DataFrame:
    """A row for the full landing obligation, and one for each way to ease it, on the same luck.

    `recovered` is the unused quota that comes into use next year, when all rows still have the
    same stocks and TACs. The columns from `landed` on are for the years judged.
    """
    strict = run(without_flexibilities(scenario))
    cases = {"Full landing obligation": strict.scenario} | {
        label: with_values(strict.scenario, settings)
        for label, settings in _offered(scenario, strict).items()
    }
    if scenario not in cases.values():
        cases["Your settings"] = scenario
    rows = []
    for label, case in cases.items():
        rows.append({"flexibility": label} | _next_year(case) | _judged(run(case), strict))
        if progress:
            progress(len(rows), len(cases))
    table = pd.DataFrame(rows)
    lost = table["unused_quota"][0]
    table.insert(3, "recovered", lost - table["unused_quota"])
    table.insert(4, "recovered_share", ratio(table["recovered"], lost, otherwise=np.nan))
    table.insert(6, "landed_change", table["landed"] - table["landed"][0])
    return table


def _offered(scenario: Scenario, strict: Result) -> dict[str, dict[str, Any]]:
    """The settings of each flexibility, by its label."""
    amounts = {key: value_of(scenario, key) or usual for key, usual in AMOUNTS.values()}
    obliged = strict.fleets[strict.fleets["role"] == "obliged"]
    mixed = obliged[obliged.duplicated("fleet", keep=False)]
    chokes = mixed.groupby("stock")["choke"].sum().astype(float).nlargest(_MOST_EXEMPTIONS)
    return {
        **{f"{name}, {100 * amounts[k]:g}%": {k: amounts[k]} for name, (k, _) in AMOUNTS.items()},
        "All three together": amounts,
        **{
            f"{_label(scenario, name)} exempt": {"fleet.exempt_stocks": [name]}
            for name in chokes.index[chokes > 0]
        },
        "No landing obligation": {"fleet.stop": "last-quota"},
        "Effort limits, no quotas": {"fleet.stop": "effort"},
    }


def _label(scenario: Scenario, name: str) -> str:
    """The stock's full name, unless another has it too."""
    labels = [stock.label for stock in scenario.stock.values()]
    label = scenario.stock[name].label
    return label if label and labels.count(label) == 1 else name


def _next_year(scenario: Scenario) -> dict[str, Any]:
    # Means add up over fleets, where medians would not.
    year = with_values(advice_year(scenario), {"evaluation.statistic": "mean"})
    return {"year": year.first_year, "unused_quota": run(year).fleets["unused"].sum()}


def _judged(result: Result, strict: Result) -> dict[str, Any]:
    count = len(result.scenario.stock)
    stocks, total = result.summary.iloc[:count], result.summary.iloc[-1]
    worst = stocks.iloc[int(stocks["risk"].argmax())]
    ssb = ratio(stocks["b_bmsy"], strict.summary["b_bmsy"][:count], otherwise=1.0) - 1
    return {
        "landed": total.get("landings", total["catch"] - total["discards"]),
        "discards": total["discards"],
        "risk": worst["risk"],
        "risk_stock": worst["stock"] if worst["risk"] else "",
        "verdict": total["verdict"],
        "ssb_change": ssb.min(),
        "ssb_stock": stocks["stock"][ssb.argmin()] if ssb.min() else "",
    }
