"""Harlyan et al. (2019): Table 3, and what the paper concludes from it."""

import pandas as pd

from engine.runs.sweep import Progress, sweep
from engine.scenarios.files import preset
from engine.validation.base import Finding, Reproduction

NAME = "mixed-species"
HISTORIES = ("high-low", "mid-mid", "low-high")
ALIASES = ("harlyan", "species", "feedback", *(f"species-{name}" for name in HISTORIES))
TITLE = "Data-limited mixed species: the feedback rule"
SOURCE = (
    "Harlyan, Wu, Kinashi, Kaewnern and Matsuishi (2019), Canadian Journal of Fisheries and "
    "Aquatic Sciences 76: 1885-1893, Table 3."
)

PRINTED_DELTA, MATCHING_DELTA = 0.8, 0.9
MEAN_ERROR_LIMIT, WORST_ERROR_LIMIT = 0.025, 0.13
_STOCKS = ("slow", "medium", "fast", "total")
_CELL = ["history", "pooled", "stock", "measure"]

# Table 3, in hundredths: for each measure and history, the stocks with pooled data and then with
# data by species. The paper gives no probability of overfishing for the total.
_TABLE_3: dict[str, dict[str, tuple[tuple[int, ...], ...]]] = {
    "p_overfishing": {
        "high-low": ((83, 5, 0), (49, 13, 1)),
        "mid-mid": ((37, 0, 0), (35, 1, 0)),
        "low-high": ((0, 0, 0), (0, 0, 0)),
    },
    "c_msy": {
        "high-low": ((23, 66, 45, 45), (12, 59, 50, 43)),
        "mid-mid": ((56, 53, 31, 47), (45, 53, 33, 44)),
        "low-high": ((24, 12, 6, 14), (20, 11, 6, 13)),
    },
    "b_bmsy": {
        "high-low": ((27, 144, 167, 74), (31, 133, 166, 73)),
        "mid-mid": ((87, 160, 176, 116), (89, 159, 174, 117)),
        "low-high": ((162, 182, 185, 170), (164, 184, 188, 172)),
    },
    "failure": {
        "high-low": ((0, 0, 1, 1), (44, 7, 1, 48)),
        "mid-mid": ((0, 0, 1, 1), (7, 0, 1, 7)),
        "low-high": ((0, 0, 1, 1), (0, 0, 1, 0)),
    },
}

_NOTES = [
    "The paper prints δ = 0.8 for a low index, and that stays the default. Its Table 3 is not "
    "what that rule gives here: 0.8 cuts the catch harder, so the slow species is overfished less "
    "often and ends larger. With δ = 0.9 the table is matched closely. We cannot tell which value "
    "the authors ran, so both are shown.",
    "Where the paper is silent we read it so: measures are means over 1,000 iterations; the "
    "thresholds are percentiles of the latest 20 index values; γ is never negative; and a species "
    "gives no catch from its failure on. The text swaps two formulas: MSY is rK/4, and Bmsy K/2.",
    "The limits on the error are ours. They allow for the luck of 1,000 iterations on both sides "
    "and for these readings.",
]


def published() -> pd.DataFrame:
    """Table 3, with a row for each cell."""
    rows = [
        (history, pooled, stock, measure, value / 100)
        for measure, histories in _TABLE_3.items()
        for history, halves in histories.items()
        for pooled, values in zip((True, False), halves, strict=True)
        for stock, value in zip(_STOCKS, values, strict=False)
    ]
    return pd.DataFrame(rows, columns=[*_CELL, "published"])


def table_3(progress: Progress | None = None) -> pd.DataFrame:
    """Each published cell beside ours, in the columns `delta_low_0.8` and `delta_low_0.9`."""
    grid: dict[str, list[float]] = {
        "observation.pooled": [True, False],
        "rule.delta_low": [PRINTED_DELTA, MATCHING_DELTA],
    }
    runs = []
    for history in HISTORIES:
        runs.append(sweep(preset(f"species-{history}"), grid).assign(history=history))
        if progress:
            progress(len(runs), len(HISTORIES))
    ours = pd.concat(runs).rename(columns={"observation.pooled": "pooled"})
    ours = ours.melt([*_CELL[:-1], "rule.delta_low"], list(_TABLE_3), "measure")
    ours = ours.pivot(index=_CELL, columns="rule.delta_low", values="value")
    return published().join(ours.add_prefix("delta_low_"), on=_CELL)


def reproduce(progress: Progress | None = None) -> Reproduction:
    table = table_3(progress)
    findings = [
        finding for delta in (MATCHING_DELTA, PRINTED_DELTA) for finding in _agreement(table, delta)
    ]
    findings += [
        finding
        for delta in (MATCHING_DELTA, PRINTED_DELTA)
        for finding in _conclusions(table, delta)
    ]
    return Reproduction(findings, list(_NOTES), {"table3": table})


def _label(delta: float) -> str:
    return f"δ_low = {delta}" + (" as printed" if delta == PRINTED_DELTA else "")


def _agreement(table: pd.DataFrame, delta: float) -> list[Finding]:
    errors = (table[f"delta_low_{delta}"] - table["published"]).abs()
    return [
        Finding(
            f"Table 3, {_label(delta)}: {kind} absolute error of {len(errors)} cells "
            f"(limit {limit})",
            0.0,
            float(error),
            bool(error <= limit),
        )
        for kind, error, limit in (
            ("mean", errors.mean(), MEAN_ERROR_LIMIT),
            ("worst", errors.max(), WORST_ERROR_LIMIT),
        )
    ]


def _conclusions(table: pd.DataFrame, delta: float) -> list[Finding]:
    cells = table.set_index(_CELL)

    def ranking(text: str, higher: tuple[object, ...], lower: tuple[object, ...]) -> Finding:
        theirs, ours = (
            (cells.at[higher, column], cells.at[lower, column])
            for column in ("published", f"delta_low_{delta}")
        )
        pair = "{:.2f} against {:.2f}".format
        holds = bool(ours[0] > ours[1])
        return Finding(f"{text} ({_label(delta)})", pair(*theirs), pair(*ours), holds)

    def extreme(text: str, chosen: str, how: str, above_one: bool) -> Finding:
        found = table.query(chosen).agg({"published": how, f"delta_low_{delta}": how})
        theirs, ours = found.tolist()
        return Finding(f"{text} ({_label(delta)})", theirs, ours, (ours > 1) == above_one)

    heavy = "history == 'high-low' and pooled and measure == 'b_bmsy'"
    return [
        extreme(
            "After heavy fishing the slow species stays below Bmsy: B/Bmsy",
            f"{heavy} and stock == 'slow'",
            "max",
            above_one=False,
        ),
        extreme(
            "The faster species always end above Bmsy: lowest B/Bmsy",
            "measure == 'b_bmsy' and stock in ('medium', 'fast')",
            "min",
            above_one=True,
        ),
        extreme("Catch stays below MSY: highest C/MSY", "measure == 'c_msy'", "max", False),
        ranking(
            "After heavy fishing, pooled data overfish the slow species more often",
            ("high-low", True, "slow", "p_overfishing"),
            ("high-low", False, "slow", "p_overfishing"),
        ),
        ranking(
            "After heavy fishing, quotas by species fail more often",
            ("high-low", False, "total", "failure"),
            ("high-low", True, "total", "failure"),
        ),
        ranking(
            "After steady fishing, the total's B/Bmsy is above the slow species'",
            ("mid-mid", True, "total", "b_bmsy"),
            ("mid-mid", True, "slow", "b_bmsy"),
        ),
    ]
