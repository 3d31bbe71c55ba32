"""The Bay of Biscay anchovy plans: the effect of the calendar, and the rules themselves."""

import numpy as np
import pandas as pd

from engine.rules.harvest_rate import PLANS
from engine.runs.results import run
from engine.runs.sweep import Progress, sweep
from engine.scenarios.files import preset
from engine.scenarios.keys import value_of, with_values
from engine.scenarios.scenario import Scenario
from engine.simulation.loop import simulate
from engine.validation.base import Finding, Reproduction

NAME = "anchovy"
ALIASES = ("sanchez", "anchovy-2008", "anchovy-2014")
TITLE = "Bay of Biscay anchovy: the timing of the advice"
SOURCE = "Sánchez et al. (2019), Marine Ecology Progress Series 617-618: 245-263"

# January to December against July to June, from the article's abstract: "about" these changes.
_PUBLISHED = {"catch": ("Catch", 0.15), "risk1": ("Risk", -0.25), "closures": ("Closures", -0.25)}
# A change agrees with "about" a figure if it is within a third of it.
_ABOUT = 1 / 3
_GRID: dict[str, list[str] | list[float]] = {
    "calendar": ["jul-jun", "jan-dec"],
    "rule.plan": ["g3", "g4"],
    "rule.harvest_rate": [0.3, 0.35, 0.4, 0.45, 0.5],
}
# A plan, an SSB and its TAC in tonnes, and where that pair comes from.
_TACS = (
    ("g3", 86_229, 31_892, "ICES advice under G3"),
    ("e-printed", 33_000, 7_000, "Rule E as printed (S19)"),
    ("g4-printed", 55_556, 25_000, "G4 as printed (S20)"),
    ("g3-printed", 82_500, 33_000, "G3 as printed (S21)"),
)
# The other reading of the abstract: the old plan under its calendar, and the new under its own.
_OLD_AND_NEW = {"jul-jun": "e", "jan-dec": "g3"}
# ICES's catch options for 2020: the SSB in mid-May that each catch leaves.
_OPTIONS = {0: 99_254, 10_000: 95_221, 30_000: 87_016, 50_000: 78_608}
_ADVICE, _OPTION_WITHIN = 31_892, 0.015
_NOTES = [
    "The calendar effect compares means over G3 and G4 as ICES applies them, at harvest rates of "
    "0.3 to 0.5, on anchovy-2014 and the same draws. A size agrees if it is within a third of the "
    "published one.",
    "The published figures are from the article's abstract. The supplement has no table of "
    "results and does not say which rules they average, nor give the weights at age, the "
    "stock-recruit parameters or the assessment's draws. Ours are fitted or assumed, and none was "
    "tuned to these figures.",
    "The abstract may instead compare the old plan, Rule E from July to June, with the new one, G3 "
    "from January to December. That pairing was found after seeing the results, so it is shown and "
    "not scored.",
    "For ICES's catch options, the numbers at age of anchovy-2014 are scaled to ICES's SSB with no "
    f"catch. The others agree if they are within {_OPTION_WITHIN:.1%}.",
]


def reproduce(progress: Progress | None = None) -> Reproduction:
    cells = sweep(preset("anchovy-2014"), _GRID, progress)
    by_calendar = cells.groupby("calendar")[list(_PUBLISHED)].mean()
    changes = by_calendar.loc["jan-dec"] / by_calendar.loc["jul-jun"] - 1
    findings = []
    for name, (label, published) in _PUBLISHED.items():
        ours = float(changes[name])
        what = f"{label}, January-December against July-June"
        findings += [
            Finding(f"{what}: direction", _way(published), _way(ours), ours * published > 0),
            Finding(
                f"{what}: relative change", published, ours, abs(ours / published - 1) <= _ABOUT
            ),
        ]
    findings += [*_found_afterwards(), *_catch_options()]
    for plan, ssb, published, source in _TACS:
        tac = float(np.asarray(PLANS[plan].advice(ssb).tac))
        what = f"TAC (t) at an SSB of {ssb:,} t, {source}"
        findings.append(Finding(what, published, tac, round(tac) == published))
    return Reproduction(findings, list(_NOTES), {"calendars": _side_by_side(cells)})


def _found_afterwards() -> list[Finding]:
    old, new = (
        run(with_values(preset("anchovy-2014"), {"calendar": calendar, "rule.plan": plan})).summary
        for calendar, plan in _OLD_AND_NEW.items()
    )
    return [
        Finding(
            f"{label}, new plan against old (found after the fact): relative change",
            published,
            float(new[name][0] / old[name][0] - 1),
        )
        for name, (label, published) in _PUBLISHED.items()
    ]


def _catch_options() -> list[Finding]:
    doubts = ("observation.spread", "stock.start_recruits_spread", "stock.start_adults_spread")
    certain = with_values(
        preset("anchovy-2014"), dict.fromkeys(doubts, 0) | {"iterations": 1, "years": 1}
    )

    def after(catch: float, start: Scenario) -> float:
        rule = {"rule.name": "constant-catch", "rule.catch": catch}
        return float(simulate(with_values(start, rule)).ssb[-1, 0, 0])

    def finding(what: str, published: float, ours: float) -> Finding:
        return Finding(what, published, round(ours), abs(ours / published - 1) <= _OPTION_WITHIN)

    numbers = np.array(value_of(certain, "stock.numbers")) * _OPTIONS[0] / after(0, certain)
    start = with_values(certain, {"stock.numbers": numbers})
    return [
        *(
            finding(f"SSB (t) in May 2020 after a catch of {catch:,} t", ssb, after(catch, start))
            for catch, ssb in _OPTIONS.items()
            if catch
        ),
        finding("Advice (t) for 2020 under G3", _ADVICE, float(simulate(start).tac[-1, 0, 0])),
    ]


def _way(change: float) -> str:
    return "higher" if change > 0 else "lower"


def _side_by_side(cells: pd.DataFrame) -> pd.DataFrame:
    keys = ["rule.plan", "rule.harvest_rate"]
    july, january = (
        cells[cells["calendar"] == calendar].set_index(keys) for calendar in _GRID["calendar"]
    )
    columns = {}
    for name in _PUBLISHED:
        columns[f"{name}_jul_jun"], columns[f"{name}_jan_dec"] = july[name], january[name]
        columns[f"{name}_change"] = january[name] / july[name] - 1
    return pd.DataFrame(columns).reset_index()
