"""SPiCT's fit times and memory, on the cases that the R package was timed on."""

from functools import partial
from typing import Any

from benchmarks.measuring import ROOT, Figure, best_seconds, peak_megabytes
from engine.advice.sheet import Sheet
from tests.support.spict_cases import CASES, Case

PUBLISHED = ROOT.parent / "shared" / "data" / "ices-advice"


def example(**settings: Any) -> Sheet:
    case = Case("advice", "spict-index.csv", "spict-catch.csv", {"index_timing": "0.5"})
    return case.advise(ROOT / "examples", **settings)


def measure() -> list[Figure]:
    """Each time covers reading, the fit, intervals, forecasts and the five quick checks."""
    figures = [
        Figure("SPiCT, example", best_seconds(example, 2), "s"),
        Figure("SPiCT, example, all checks", best_seconds(lambda: example(checks="all"), 1), "s"),
    ]
    work = "example(checks='all')"
    if PUBLISHED.is_dir():
        for name, case in CASES.items():
            seconds = best_seconds(partial(case.advise, PUBLISHED), 2)
            r_seconds = case.expected(PUBLISHED)["fit_seconds"]["wall"]
            figures += [
                Figure(f"SPiCT, {name}", seconds, "s"),
                Figure(
                    f"SPiCT, {name}, against R's fit", seconds / r_seconds, "times", at_most=0.5
                ),
            ]
        work = "CASES['lobster'].advise(PUBLISHED, checks='all')"
    memory = peak_megabytes(f"from benchmarks.spict import *\n{work}")
    return [*figures, Figure("SPiCT, peak memory with all checks", memory, "MB", at_most=1000)]
