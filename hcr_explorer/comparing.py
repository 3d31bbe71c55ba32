"""Compare candidate rules, stress them, and write the report."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from components.pages.workshop.discussion import Discussion
from components.pages.workshop.options import Options
from components.pages.workshop.report import TITLE, Report
from engine.basics.errors import InputError
from engine.basics.parameters import validated
from engine.readers.files import read_bytes
from engine.runs.sweep import Progress
from engine.scenarios.files import preset_names
from engine.scenarios.keys import with_values
from engine.scenarios.scenario import Scenario
from engine.workshop.candidates import MAX_CANDIDATES, Candidate, by_fishery, free_name, tidy_name
from engine.workshop.formats import from_file
from engine.workshop.minutes import Minute
from engine.workshop.stress import stress_test
from hcr_explorer.scenarios import Source, Values, load
from hcr_explorer.writing import REPORT, REPORT_WORKBOOK, Kind, check_target, write_whole

__all__ = ["compare", "report", "stress"]

Sources = Source | Sequence[Source] | Mapping[str, Source]
Alternatives = Mapping[str, Mapping[str, Any]] | None


def compare(scenarios: Sources, settings: Values = None) -> pd.DataFrame:
    """A summary row for each candidate, period and stock, on the same draws.

    `scenarios` are presets, files or scenarios, in a list or by name. A workshop file (.json)
    gives its whole shortlist. `settings` change every one.
    """
    discussions = _discussions(*_shortlist(scenarios, settings)[:2])
    _warn(discussions)
    return pd.DataFrame([row for discussion in discussions for row in discussion.comparison.rows])


def stress(
    scenarios: Sources,
    settings: Values = None,
    *,
    strengths: Values = None,
    alternatives: Alternatives = None,
    progress: Progress | None = None,
) -> pd.DataFrame:
    """A summary row for each candidate, stress and stock.

    `strengths` are shares, for any of `recruitment`, `mortality`, `assessment` and `overshoot`.
    Zero leaves one out, and so it does for `other_period` and `other_curves`. `alternatives` are
    tests of your own: by name, the keys that differ and their values.
    """
    shortlist, options, _ = _shortlist(scenarios, settings)
    stresses = options.stresses.changed(strengths, alternatives)
    alike = [
        each
        for discussion in _discussions(shortlist, options)
        for each in discussion.comparison.candidates
    ]
    return stress_test(alike, stresses, progress)


def report(
    scenarios: Sources,
    path: str | Path,
    settings: Values = None,
    *,
    title: str = TITLE,
    stress: bool = True,
    strengths: Values = None,
    alternatives: Alternatives = None,
    excel: str | Path | None = None,
    progress: Progress | None = None,
) -> pd.DataFrame:
    """Write one HTML file that needs no network, and return the table of `compare`.

    `strengths` and `alternatives` are as in the function `stress`.
    """
    if not isinstance(scenarios, Scenario | str | Path | Mapping):
        scenarios = list(scenarios)
    inputs = [source for _, source in _named(scenarios)]
    _check_target(path, (".html", ".htm"), REPORT, inputs)
    if excel is not None:
        _check_target(excel, (".xlsx",), REPORT_WORKBOOK, inputs)
    shortlist, options, minutes = _shortlist(scenarios, settings)
    options = options.model_copy(update=dict(options.stresses.changed(strengths, alternatives)))
    built = Report(shortlist, options, minutes=minutes, stressed=stress, progress=progress)
    files = {Path(path): built.html(title).encode()}
    if excel is not None:
        files[Path(excel)] = built.excel()
    write_whole(files)
    _warn(built.discussions)
    return pd.DataFrame(
        [row for discussion in built.discussions for row in discussion.comparison.rows]
    )


def _named(scenarios: Sources) -> list[tuple[str, Source]]:
    if isinstance(scenarios, Mapping):
        return list(scenarios.items())
    if isinstance(scenarios, Scenario | str | Path):
        scenarios = [scenarios]
    return [("", source) for source in scenarios]


def _shortlist(
    scenarios: Sources, settings: Values
) -> tuple[list[Candidate], Options, list[Minute]]:
    candidates: dict[str, Candidate] = {}
    options = Options()
    minutes: list[Minute] = []
    for name, source in _named(scenarios):
        if not isinstance(source, Scenario) and Path(source).suffix.lower() == ".json":
            workshop = from_file(read_bytes(Path(source)), str(source))
            found, options = workshop.shortlist, validated(Options, workshop.view, "view")
            minutes += workshop.minutes
        else:
            scenario = load(source)
            usual = scenario.name
            if not isinstance(source, Scenario) and source not in preset_names():
                usual = Path(source).stem
            found = (Candidate(tidy_name(str(name) or usual), scenario),)
        for candidate in found:
            unique = free_name(candidate.name, candidates)
            scenario = with_values(candidate.scenario, settings or {})
            candidates[unique] = replace(candidate, name=unique, scenario=scenario)
    if not 1 <= len(candidates) <= MAX_CANDIDATES:
        raise InputError(f"Give from 1 to {MAX_CANDIDATES} candidates (got {len(candidates)}).")
    return list(candidates.values()), options, minutes


def _discussions(shortlist: list[Candidate], options: Options) -> list[Discussion]:
    return [Discussion(group, options) for group in by_fishery(shortlist).values()]


def _warn(discussions: Sequence[Discussion]) -> None:
    for discussion in discussions:
        for text in [
            *discussion.cautions,
            *[discussion.draws_text] * discussion.comparison.aligned,
        ]:
            warnings.warn(text, stacklevel=3)


def _check_target(
    path: str | Path, suffixes: tuple[str, ...], kind: Kind, inputs: Sequence[Source]
) -> None:
    if Path(path).suffix.lower() not in suffixes:
        raise InputError(f"'{path}' must end in {suffixes[0]}.")
    check_target(path, kind, inputs)
