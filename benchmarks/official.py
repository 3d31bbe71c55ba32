"""An import that sets nothing, against ICES's own results. It needs the reference material."""

import warnings

import pandas as pd

import hcr_explorer as hcr
from benchmarks.measuring import ROOT, Figure
from engine.conditioning.importing import condition, read_files
from engine.readers.files import local_files
from engine.runs.sweep import sweep_cells

_SHARED = ROOT.parent / "shared"
_LIMIT, _NEAR = 0.05, 1.5
# ICES's first TAC, its rule A, and how it judged that rule.
_AS_ICES_JUDGED = {
    "stock.first_tac": 53058,
    "rule.close_below_blim": False,
    "years": 21,
    "evaluation.last_years": 10,
    "evaluation.statistic": "pooled-median",
}


def measure() -> list[Figure]:
    warnings.simplefilter("ignore", UserWarning)
    return [*_north_sea_cod(), *_starting_f(), *_assumed_blim()] if _SHARED.is_dir() else []


def _north_sea_cod() -> list[Figure]:
    folder = _SHARED / "reference" / "wknsmse-cod"
    official = pd.read_csv(folder / "official_rule_a.csv")
    cells = official[["ftarget", "btrigger"]].add_prefix("rule.").to_dict("records")
    ours = sweep_cells(hcr.import_files(folder, _AS_ICES_JUDGED), cells)
    unsafe, alarmed = official["risk3_long"] > _LIMIT, ours["risk3"] > _LIMIT
    catch, best = official["catch_median_long"], ours["catch"][~alarmed].idxmax()
    gap, of_best = (ours["catch"] / catch).median() - 1, catch[best] / catch[~unsafe].max()
    risk = official["risk3_long"][best]
    missed, false = (unsafe & ~alarmed).sum(), alarmed[~unsafe].mean()
    return [
        Figure(f"Cod: of {unsafe.sum()} unsafe cells, those called safe", missed, "", at_most=6),
        Figure(
            f"Cod: of {(~unsafe).sum()} safe cells, called unsafe", 100 * false, "%", at_most=15
        ),
        Figure("Cod: catch above the official, median cell", 100 * gap, "%", -10, 10),
        Figure("Cod: official risk of our best cell", risk, "", at_most=_LIMIT),
        Figure("Cod: its official catch against the best", 100 * of_best, "%", at_least=95),
    ]


def _starting_f() -> list[Figure]:
    ratios = _against_agreed("Fmsy", "ftarget", hidden=("fmsy", "ftarget", "flower", "fupper"))
    near = 100 * ratios.between(1 / _NEAR, _NEAR).mean()
    worst = ratios[pd.concat([ratios, 1 / ratios]).nlargest(4).index]
    return [
        Figure(f"Starting F of {len(ratios)} stocks within 1.5 times Fmsy", near, "%", at_least=70),
        *(Figure(f"Starting F of {name}", f, "times Fmsy") for name, f in worst.items()),
    ]


def _assumed_blim() -> list[Figure]:
    ratios = _against_agreed("Blim", "blim", hidden=("blim", "btrigger"))
    near, low = ratios.between(1 / _NEAR, _NEAR).sum(), (ratios < 1 / _NEAR).sum()
    extremes = ratios[[ratios.idxmin(), ratios.idxmax()]]
    return [
        Figure(f"Assumed Blim of {len(ratios)} stocks: within 1.5 times the agreed", near, ""),
        Figure("Assumed Blim: lower still, which understates risk", low, ""),
        *(Figure(f"Assumed Blim of {name}", b, "times the agreed") for name, b in extremes.items()),
    ]


def _against_agreed(column: str, point: str, hidden: tuple[str, ...]) -> pd.Series:
    """Each stock's `point` over ICES's, when the import cannot see the `hidden` agreed values."""
    folder = _SHARED / "data" / "assessments" / "ices-39-stocks"
    official = pd.read_csv(folder / "expected.csv", index_col="stock")[column].dropna()
    fishery = read_files(local_files([folder]), {})
    for assessment in fishery.stocks.values():
        for stated in hidden:
            assessment.stated.pop(stated, None)
    ours = {}
    for name in official[official > 0].index:
        stock = condition(fishery, {"stocks": name}).scenario.stock[name]
        ours[name] = getattr(stock.reference_points(), point) / official[name]
    return pd.Series(ours)
