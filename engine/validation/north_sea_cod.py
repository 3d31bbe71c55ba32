"""North Sea cod: our shortcut beside ICES's evaluation, which refitted the assessment each year."""

from collections.abc import Callable
from itertools import product
from typing import Any

import pandas as pd

from engine.runs.sweep import Progress, sweep_cells
from engine.scenarios.files import preset
from engine.scenarios.keys import with_values
from engine.validation.base import Finding, Reproduction
from engine.validation.north_sea_cod_published import OPTIMA, rule_a

NAME = "north-sea-cod"
ALIASES = ("cod", "wknsmse")
TITLE = "North Sea cod: which rules are safe"
SOURCE = "ICES (2019), WKNSMSE, doi:10.17895/ices.pub.5090"

_STABLE = {
    "tac.max_increase": 0.25,
    "tac.max_decrease": 0.2,
    "tac.reopening_share": 0,
    "tac.transfer": 0.1,
}
_E = _STABLE | {"tac.transfer_stops": "outside-safe-limits", "tac.bpa": 150_000, "tac.fpa": 0.39}
# The settings of each of ICES's rules.
RULES: dict[str, dict[str, Any]] = {
    "A": {},
    "B": {"rule.floor": "fixed"},
    "C": {"rule.floor": "at-least"},
    "A+D": _STABLE,
    "B+E": _E | {"rule.floor": "fixed"},
    "C+E": _E | {"rule.floor": "at-least"},
}
_LIMIT = 0.05
_MOST_MISSED, _MOST_FALSE_ALARMS, _CLOSE = 6, 0.15, 0.05
_NEAR_F, _NEAR_BTRIGGER = 0.03, 20_000
_KEYS = ["ftarget", "btrigger"]
_NOTES = [
    "Both sides judge 2029-2038 on 1,000 futures. Catch, SSB and the yearly change in catch (ICV) "
    "are medians over all years and futures together. A cell is safe if its risk3 is at most 5%, "
    "and the optimum is the safe cell with the most catch.",
    "Rules B and C put a floor under F below Blim. D and E limit changes in the TAC, and bank and "
    "borrow 10%. For these five we search within 0.04 and 30,000 t of the official optimum.",
    "ICES refitted the assessment in every simulated year. We give it one error, whose persistence "
    "was chosen to suit this stock's ICV, so ICV is no independent check. On other stocks such a "
    "shortcut can understate tail risk two- or threefold.",
    "Banking and borrowing makes low and high years alternate, and a pooled median falls in the "
    "gap between them: under C+E our median catch is 6% low, but our mean only 1.5%. Our forecast "
    "knows this year's F, where ICES's has to estimate it, which damps the swings. With last "
    "year's F instead our ICV is 0.27, and the official 0.32 lies between the two.",
    "Under B+E our SSB is about 16% high. An assessment that wrongly reads below Blim cuts the TAC "
    "deeply, and the limit then slows its return. Half the assessment error leaves 6%.",
    "Catch changes little along the edge of the safe cells, so the place of the optimum moves with "
    "the random seed on both sides.",
]


def reproduce(progress: Progress | None = None) -> Reproduction:
    def part(place: int) -> Callable[[int, int], None] | None:
        return progress and (lambda n, of: progress(100 * place + 100 * n // of, 100 * len(RULES)))

    official = rule_a()
    runs = {
        rule: our_cells(rule, official if rule == "A" else _around(*OPTIMA[rule][:2]), part(place))
        for place, rule in enumerate(RULES)
    }
    grid = official.merge(runs["A"], on=_KEYS, suffixes=("_official", "_ours"))
    findings = _grid_findings(grid)
    for rule, cells in runs.items():
        findings += _optimum_findings(rule, cells)
    return Reproduction(findings, list(_NOTES), {"grid": grid})


def our_cells(rule: str, cells: pd.DataFrame, progress: Progress | None = None) -> pd.DataFrame:
    """The preset under one of ICES's rules, at each `ftarget` and `btrigger`."""
    settings = cells[_KEYS].add_prefix("rule.").to_dict("records")
    rows = sweep_cells(with_values(preset(NAME), RULES[rule]), settings, progress)
    names = {f"rule.{key}": key for key in _KEYS} | {"median_ssb": "ssb"}
    return rows.rename(columns=names)[[*_KEYS, "risk3", "catch", "ssb", "icv"]]


def _around(ftarget: float, btrigger: float) -> pd.DataFrame:
    targets = [round(ftarget + step / 100, 2) for step in range(-4, 5)]
    triggers = [btrigger + step * 10_000 for step in range(-3, 4)]
    return pd.DataFrame(product(targets, triggers), columns=_KEYS)


def _optimum(cells: pd.DataFrame, side: str = "") -> Any:
    return cells[cells[f"risk3{side}"] <= _LIMIT].nlargest(1, f"catch{side}").squeeze()


def _grid_findings(grid: pd.DataFrame) -> list[Finding]:
    unsafe, alarmed = (grid[f"risk3_{side}"] > _LIMIT for side in ("official", "ours"))
    missed, false = int((unsafe & ~alarmed).sum()), int((~unsafe & alarmed).sum())
    findings = [
        Finding(f"Rule A: unsafe cells, of {len(grid)}", int(unsafe.sum()), int(alarmed.sum())),
        Finding("Rule A: unsafe cells that we call safe", 0, missed, missed <= _MOST_MISSED),
        Finding(
            "Rule A: safe cells that we call unsafe",
            0,
            false,
            bool(false <= _MOST_FALSE_ALARMS * (~unsafe).sum()),
        ),
    ]
    for name, label in (("catch", "catch"), ("ssb", "SSB")):
        ratios = grid[f"{name}_ours"] / grid[f"{name}_official"]
        worst = ratios[(ratios - 1).abs().idxmax()]
        for where, value in (("median", ratios.median()), ("worst", worst)):
            what = f"Rule A: our {label} over the official, {where} cell"
            findings.append(Finding(what, 1.0, float(value), bool(abs(value - 1) <= _CLOSE)))
    risk = float(_optimum(grid, "_ours")["risk3_official"])
    what = "Rule A: official risk at the official optimum and at ours"
    return [*findings, Finding(what, OPTIMA["A"][3], risk, risk <= _LIMIT)]


def _optimum_findings(rule: str, cells: pd.DataFrame) -> list[Finding]:
    ftarget, btrigger, catch, risk, icv = OPTIMA[rule]
    there, best = cells.set_index(_KEYS).loc[ftarget, btrigger], _optimum(cells)
    near = bool(len(best)) and (
        abs(best["ftarget"] - ftarget) <= _NEAR_F + 1e-9
        and abs(best["btrigger"] - btrigger) <= _NEAR_BTRIGGER
    )
    ours = f"{best['ftarget']:.2f}, {best['btrigger']:,.0f} t" if len(best) else "none nearby"
    close = bool(abs(there["catch"] / catch - 1) <= _CLOSE)
    return [
        Finding(f"Rule {rule}: optimum", f"{ftarget:.2f}, {btrigger:,} t", ours, bool(near)),
        Finding(f"Rule {rule}: catch (t) at the official optimum", catch, there["catch"], close),
        Finding(f"Rule {rule}: risk there", risk, there["risk3"]),
        Finding(f"Rule {rule}: ICV there", icv, there["icv"]),
    ]
