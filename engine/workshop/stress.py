"""Run candidates in other worlds than the one they were chosen for."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from functools import partial
from typing import Any, Self

import pandas as pd
from pydantic import Field, model_validator

from engine.basics.errors import InputError, suggest
from engine.basics.parameters import Name, SettingError, Settings, describe, parameter, validated
from engine.runs.results import run
from engine.runs.sweep import Progress, sweep_cells
from engine.runs.verdict import TAIL_RISK, caveat
from engine.runs.worlds import AS_ASSUMED, World, stressed
from engine.scenarios.keys import parameter_of
from engine.scenarios.scenario import Scenario
from engine.stocks.curve_fitting import CURVE_LABELS, recruitment_alternatives
from engine.stocks.recruitment import Curve
from engine.workshop.candidates import Candidate

MAX_ALTERNATIVES = 6
EVERY_TEST = "all"
STRENGTHS = ("recruitment", "mortality", "assessment", "overshoot")
SWITCHES = ("other_period", "other_curves")
# The one of `recruitment_alternatives` that is no curve.
_PERIOD = "period"

Changes = dict[str, Any]


def _strength(default: float, label: str, meaning: str) -> Any:
    return parameter(default, label, meaning, unit="share", ge=0, le=0.9, step=0.05)


class Alternative(Settings):
    """A world of the user's own: other values for some of a scenario's keys."""

    name: Name
    changes: Changes = Field(min_length=1)
    # The stocks of the fishery that it is meant for. With none, it is for every fishery.
    stocks: tuple[Name, ...] = ()

    def suits(self, scenario: Scenario) -> bool:
        return not self.stocks or set(self.stocks) == set(scenario.stock)


class Stresses(Settings):
    """Which tests are run, and how hard each presses. Zero leaves one out."""

    recruitment: float = _strength(
        0.25,
        "Poorer recruitment",
        "Every future year class is this much smaller. A stock that is modelled as one biomass "
        "grows this much more slowly, in any lead-in years too.",
    )
    mortality: float = _strength(
        0.2,
        "Higher natural mortality",
        "Natural deaths are this much higher at every age. Assessments follow the change, but "
        "the rule and its reference points stay as agreed.",
    )
    assessment: float = _strength(
        0.2, "Biased assessment", "The stock is overestimated by this much more, year after year."
    )
    overshoot: float = _strength(
        0.2, "Quota overshoot", "This much more is caught than the TAC allows, year after year."
    )
    other_period: bool = parameter(
        True,
        "The other recruitment period",
        "Recruitment is that of other years than those assumed. The forecast keeps its own.",
    )
    other_curves: bool = parameter(
        True,
        "Other stock-recruit curves",
        "Each curve that might fit the past is taken in turn to be the true one.",
    )
    alternatives: tuple[Alternative, ...] = Field(default=(), max_length=4 * MAX_ALTERNATIVES)

    @model_validator(mode="after")
    def _names_differ(self) -> Self:
        reserved = {AS_ASSUMED, EVERY_TEST, *STRENGTHS, *SWITCHES}
        names = [(own.name, own.stocks) for own in self.alternatives]
        for name, stocks in names:
            if name in reserved or names.count((name, stocks)) > 1:
                raise SettingError("alternatives", f"the name '{name}' is taken.")
        return self

    def changed(
        self, strengths: Mapping[str, Any] | None, alternatives: Mapping[str, Any] | None
    ) -> "Stresses":
        """With other strengths or switches, and more alternatives: changes by name."""
        more = [{"name": name, "changes": values} for name, values in (alternatives or {}).items()]
        own = {"alternatives": [*self.alternatives, *more]}
        return validated(Stresses, dict(self) | dict(strengths or {}) | own)


def stress_test(
    candidates: Sequence[Candidate], stresses: Stresses, progress: Progress | None = None
) -> pd.DataFrame:
    """A summary row for each candidate, stress and stock, on the same draws."""

    def report(place: int, first: int, count: int, done: int, total: int) -> None:
        if progress:
            progress(100 * place + 100 * (first + done) // count, 100 * len(candidates))

    rows = []
    for place, candidate in enumerate(candidates):
        try:
            base = World(AS_ASSUMED, "As assumed", candidate.scenario)
            worlds = [base, *worlds_of(candidate.scenario, stresses)]
            for number, world in enumerate(worlds):
                table = sweep_cells(
                    world.scenario, [{}], partial(report, place, number, len(worlds))
                )
                names = {"candidate": candidate.name, "stress": world.name}
                words = {"stress_label": world.label, "stress_meaning": world.meaning}
                rows += [names | row | words for row in table.to_dict("records")]
        except InputError as error:
            raise InputError(f"'{candidate.name}' cannot be stressed so. {error}") from None
    return pd.DataFrame(rows)


def caveat_for(scenario: Scenario, progress: Progress | None = None) -> str:
    """What qualifies one rule's verdict. The usual tests run only if it is within the limit."""
    if run(scenario).tables["summary"]["verdict"][-1] != "within":
        return TAIL_RISK
    results = stress_test([Candidate("This rule", scenario)], Stresses(), progress)
    return caveat(with_stock_labels(results, scenario), str)


def with_stock_labels(results: pd.DataFrame, scenario: Scenario) -> pd.DataFrame:
    """For sentences, which call a stock by its full name."""
    labels = {name: stock.label for name, stock in scenario.stock.items() if stock.label}
    return results.assign(stock=[labels.get(name, name) for name in results["stock"]])


def worlds_of(
    scenario: Scenario, stresses: Stresses, chosen: Collection[str] = (EVERY_TEST,)
) -> list[World]:
    """The tests that this scenario's model can show. One that is `chosen` by name has to be.

    A name is that of a test or of a field of `Stresses`, so "other_curves" is every curve.
    """
    tests = list(_tests(scenario, stresses))
    names = [name for _, name, _, _ in tests]
    known = dict.fromkeys([EVERY_TEST, *(kind for kind, *_ in tests if kind), *names])
    for name in chosen:
        if name not in known:
            raise InputError(f"This scenario has no stress test '{name}'. {suggest(name, known)}")
    worlds = []
    for kind, name, label, changes in tests:
        if names.count(name) > 1:
            raise InputError(f"Two stress tests have the name '{name}'. Rename your own.")
        if {EVERY_TEST, kind, name} & set(chosen):
            meaning = describe(Stresses, kind).meaning if kind else "An alternative of your own."
            try:
                worlds.append(World(name, label, stressed(scenario, changes), meaning))
            except InputError as error:
                raise InputError(f"{label}: {error}") from None
    return worlds


def _tests(scenario: Scenario, stresses: Stresses) -> Iterator[tuple[str, str, str, Changes]]:
    """Each test's field in `Stresses` (none for the user's own), name, label and changes."""
    for name, changes in _harsher(scenario, stresses).items():
        if changes and (strength := getattr(stresses, name)):
            yield name, name, f"{describe(Stresses, name).label} ({100 * strength:.3g}%)", changes
    for name, (label, changes) in _other_recruitment(scenario).items():
        kind = "other_period" if name == _PERIOD else "other_curves"
        if getattr(stresses, kind):
            yield kind, name, label, changes
    for own in stresses.alternatives:
        if own.suits(scenario):
            yield "", own.name, own.name, own.changes


def _harsher(scenario: Scenario, stresses: Stresses) -> dict[str, Changes]:
    def biased(key: str, bias: float, more: float) -> Changes:
        return {key: min((1 + bias) * (1 + more) - 1, parameter_of(scenario, key).maximum or 0)}

    def for_each_stock(change: Callable[[Any, float], Changes], factor: float) -> Changes:
        return _by_key({name: change(stock, factor) for name, stock in scenario.stock.items()})

    return {
        "recruitment": for_each_stock(_productivity, 1 - stresses.recruitment),
        "mortality": for_each_stock(_mortality, 1 + stresses.mortality),
        "assessment": biased("observation.bias", scenario.observation.bias, stresses.assessment),
        "overshoot": biased(
            "implementation.bias", scenario.implementation.bias, stresses.overshoot
        ),
    }


def _other_recruitment(scenario: Scenario) -> dict[str, tuple[str, Changes]]:
    """Each alternative changes all the stocks that have it."""
    offers = {
        name: recruitment_alternatives(stock) or _stated_curves(stock)
        for name, stock in scenario.stock.items()
    }
    found = {}
    for test in dict.fromkeys(test for offer in offers.values() for test in offer):
        having = {name: offer[test] for name, offer in offers.items() if test in offer}
        first, *others = {label for label, _ in having.values()}
        label = describe(Stresses, "other_period").label if others and test == _PERIOD else first
        found[test] = label, _by_key({name: changes for name, (_, changes) in having.items()})
    return found


def _stated_curves(stock: Any) -> dict[str, tuple[str, Changes]]:
    """Where a scenario shares its futures among given curves, each of them alone."""
    if not (hasattr(stock, "recruitment") and stock.recruitment.alternatives):
        return {}
    return {
        curve.curve: (
            f"Only the {CURVE_LABELS[curve.curve]} curve",
            {f"recruitment.{name}": getattr(curve, name) for name in Curve.model_fields}
            | {"recruitment.alternatives": ()},
        )
        for curve in (*stock.recruitment.alternatives, stock.recruitment)
    }


def _by_key(by_stock: Mapping[str, Changes]) -> Changes:
    return {
        f"stock.{name}.{key}": value
        for name, changes in by_stock.items()
        for key, value in changes.items()
    }


def _productivity(stock: Any, factor: float) -> Changes:
    if hasattr(stock, "recruitment"):
        return {"recruitment.multiplier": stock.recruitment.multiplier * factor}
    return {"r": stock.r * factor} if hasattr(stock, "r") else {}


def _mortality(stock: Any, factor: float) -> Changes:
    if hasattr(stock, "m"):
        return {"m": [m * factor for m in stock.m]}
    return {"g": stock.g * factor} if hasattr(stock, "g") else {}
