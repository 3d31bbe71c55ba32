"""The Bay of Biscay anchovy plans: the effect of the calendar, and the rules themselves."""

import numpy as np
import pandas as pd

from engine.rules.harvest_rate import PLANS
from engine.runs.sweep import Progress, sweep
from engine.scenarios.files import preset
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
_NOTES = [
    "The calendar effect compares means over G3 and G4 as ICES applies them, at harvest rates of "
    "0.3 to 0.5, on anchovy-2014 and the same draws. A size agrees if it is within a third of the "
    "published one.",
    "The published figures are from the article's abstract. The supplement has no table of "
    "results and does not say which rules they average, nor give the weights at age, the "
    "stock-recruit parameters or the assessment's draws. Ours are fitted or assumed, and none was "
    "tuned to these figures.",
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
    for plan, ssb, published, source in _TACS:
        tac = float(np.asarray(PLANS[plan].advice(ssb).tac))
        what = f"TAC (t) at an SSB of {ssb:,} t, {source}"
        findings.append(Finding(what, published, tac, round(tac) == published))
    return Reproduction(findings, list(_NOTES), {"calendars": _side_by_side(cells)})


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
