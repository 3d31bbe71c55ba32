"""A shortlist with the choices made about it. The page and the report both draw from this."""

import hashlib
import json
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import pandas as pd

from components.controls import RISK_CHOICES
from components.figures.style import DASHES, PALETTE, colour, rule_colour
from components.formats import number
from components.pages.workshop.options import Options
from engine.basics.errors import InputError, listed
from engine.basics.lazy import lazy
from engine.basics.parameters import validated
from engine.runs.sweep import Progress
from engine.scenarios.files import from_table, to_table
from engine.scenarios.keys import parameter_of
from engine.scenarios.scenario import TOTAL, Scenario
from engine.workshop.candidates import Candidate, by_fishery
from engine.workshop.comparison import JUDGED, Comparison, compare
from engine.workshop.frontier import current_value, explorable, usual_range
from engine.workshop.stress import Stresses

NOTHING = "none"
_PERIODS = {
    JUDGED: "Years judged",
    "short": "Short term",
    "medium": "Medium term",
    "long": "Long term",
}
_MOST_KEYS_NAMED = 6
_FORMAT_1_FINGERPRINT = 8


@dataclass(frozen=True)
class Discussion:
    shortlist: Sequence[Candidate]
    options: Options
    progress: Progress | None = None

    @lazy
    def fisheries(self) -> dict[str, list[Candidate]]:
        return by_fishery(self.shortlist)

    @lazy
    def fishery(self) -> str:
        return chosen(self.options.stocks, self.fisheries)

    @lazy
    def comparison(self) -> Comparison:
        return compare(self.fisheries[self.fishery], self.progress)

    @lazy
    def stock(self) -> str:
        return chosen(self.options.stock, self.comparison.stocks)

    @lazy
    def period(self) -> str:
        return chosen(self.options.period, self.comparison.periods)

    @lazy
    def table(self) -> pd.DataFrame:
        """A row for each candidate, in the chosen period."""
        return self.comparison.table(self.period, self.stock)

    @lazy
    def colours(self) -> dict[str, str]:
        return colours_of(self.comparison.candidates)

    @lazy
    def dashes(self) -> dict[str, str]:
        return {name: DASHES[n % len(DASHES)] for n, name in enumerate(self.comparison.names)}

    @lazy
    def candidate(self) -> Candidate:
        """The one that is explored, tuned and stepped through."""
        named = {candidate.name: candidate for candidate in self.comparison.candidates}
        return named[chosen(self.options.candidate, named)]

    @lazy
    def explorable(self) -> list[str]:
        return explorable(self.candidate.scenario)

    @lazy
    def varied(self) -> dict[str, str]:
        """The key in the slot "first", and in "second" if there is one."""
        first = chosen(self.options.first, self.explorable)
        others = [key for key in self.explorable if key != first]
        # Limits on the TAC are varied only on request.
        usual = [key for key in others if not key.startswith("tac.")]
        second = chosen(self.options.second, [*usual, NOTHING, *others])
        return {"first": first} if second == NOTHING else {"first": first, "second": second}

    @lazy
    def ranges(self) -> dict[str, list[float]]:
        ranges = {}
        for slot, key in self.varied.items():
            given = (getattr(self.options, f"{slot}_{end}") for end in ("low", "high"))
            usual = usual_range(self.candidate.scenario, key)
            ranges[key] = [u if g is None else g for g, u in zip(given, usual, strict=True)]
        return ranges

    @property
    def search(self) -> dict[str, Any]:
        """What a grid or a tuning runs over, as JSON."""
        return {"scenario": to_table(self.candidate.scenario), "vary": list(self.ranges.items())}

    def period_label(self, period: str) -> str:
        first, last = self.comparison.periods[period]
        return f"{_PERIODS[period]} ({first if first == last else f'{first}–{last}'})"

    def stock_label(self, stock: str) -> str:
        return (
            "All stocks" if stock == TOTAL else self.comparison.scenario.stock[stock].label or stock
        )

    def label(self, metric: str) -> str:
        measures = {candidate.scenario.evaluation.risk for candidate in self.comparison.candidates}
        if metric == "risk" and len(measures) > 1:
            return "Risk, each by its own measure"
        return self.comparison.metric(metric).label

    @lazy
    def cautions(self) -> list[str]:
        """What a reader must know before trusting the comparison."""
        comparison, cautions = self.comparison, []
        if keys := comparison.unequal_assumptions:
            labels = list(dict.fromkeys(map(self._assumption_label, keys)))
            more = " and more" if len(labels) > _MOST_KEYS_NAMED else ""
            cautions.append(
                "These candidates differ in their assumptions as well as their rules, so the "
                f"comparison is not like for like: {'; '.join(labels[:_MOST_KEYS_NAMED])}{more}."
            )
        whose: dict[str, list[str]] = {}
        for name, result in comparison.results.items():
            for text in result.warnings:
                whose.setdefault(text, []).append(name)
        return cautions + [
            text if names == comparison.names else f"{listed(names)}: {text}"
            for text, names in whose.items()
        ]

    def _assumption_label(self, key: str) -> str:
        for candidate in self.comparison.candidates:
            with suppress(InputError):
                return key_label(candidate.scenario, key)
        return "The kind of model"

    @property
    def draws_text(self) -> str:
        scenario = self.comparison.scenario
        text = f"All meet the same {scenario.iterations:,} futures (seed {scenario.seed})."
        return text + " Some were pinned with other draws." * self.comparison.aligned


def chosen(wanted: str, offered: Iterable[str]) -> str:
    choices = list(offered)
    return wanted if wanted in choices else choices[0]


def fingerprint(request: Any) -> str:
    """Saved files hold it, so settings at their defaults, which releases add to, do not count.

    It is the same after a trip through a browser, which writes 1.0 as 1.
    """
    chosen_parts = dict(request)
    if "scenario" in request:
        scenario = from_table(request["scenario"])
        kinds = [scenario.rule.name, *(stock.model for stock in scenario.stock.values())]
        chosen_parts["scenario"] = [kinds, scenario.model_dump(mode="json", exclude_defaults=True)]
    if "stresses" in request:
        stresses = validated(Stresses, request["stresses"])
        chosen_parts["stresses"] = stresses.model_dump(mode="json", exclude_defaults=True)
    alike = json.loads(json.dumps(chosen_parts), parse_int=float)
    return hashlib.sha256(json.dumps(alike, sort_keys=True).encode()).hexdigest()[:12]


def was_run(remembered: str, request: Any) -> bool:
    """Format 1's shorter fingerprints cannot be checked, since scenarios have gained settings."""
    return len(remembered) == _FORMAT_1_FINGERPRINT or remembered == fingerprint(request)


def colours_of(candidates: Sequence[Candidate]) -> dict[str, str]:
    """The first candidate with each rule has that rule's colour, and the rest a free one."""
    own: dict[str, str] = {}
    for candidate in candidates:
        own.setdefault(rule_colour(candidate.scenario.rule.name), candidate.name)
    colours = {name: shade for shade, name in own.items()}
    free = iter(shade for shade in PALETTE if shade not in own)
    return {
        candidate.name: colours.get(candidate.name) or next(free, colour(place))
        for place, candidate in enumerate(candidates)
    }


def quoted(names: Iterable[str]) -> str:
    return listed(f"“{name}”" for name in names)


def key_label(scenario: Scenario, key: str) -> str:
    label = parameter_of(scenario, key).label
    if key.startswith("stock.") and len(scenario.stock) > 1:
        stock = next((name for name in scenario.stock if key.startswith(f"stock.{name}.")), "")
        return f"{label} of {stock}"
    return label


def value_text(scenario: Scenario, key: str, value: Any) -> str:
    """A setting, with enough digits to type it in again."""
    unit = parameter_of(scenario, key).unit
    if isinstance(value, bool):
        return "yes" if value else "no"
    if not isinstance(value, int | float):
        words = RISK_CHOICES.get(value) or str(value).replace("-", " ")
        return "default" if value is None else words
    if unit == "share":
        return f"{number(100 * value, 4)}%"
    return number(value, 4) + (" t" if unit == "t" else "")


def settings_text(scenario: Scenario, values: dict[str, Any]) -> str:
    return "; ".join(
        f"{key_label(scenario, key)} {value_text(scenario, key, value)}"
        if not isinstance(value, bool | str)
        else f"{key_label(scenario, key)}: {value_text(scenario, key, value)}"
        for key, value in values.items()
    )


def rule_text(scenario: Scenario, differences: Sequence[str] = ()) -> str:
    """The rule, its settings that are not the usual ones, and those that set it apart."""
    keys = [f"rule.{name}" for name, _ in scenario.rule if name != "name"]
    keys += [f"tac.{name}" for name, _ in scenario.tac]
    telling = [*explorable(scenario)[:2], "rule.option"]
    values = {
        key: value
        for key in keys
        if (value := _known_value(scenario, key)) is not None
        and (key in telling or value != parameter_of(scenario, key).default)
    }
    for key in differences[:_MOST_KEYS_NAMED]:
        if key not in keys and isinstance(value := _known_value(scenario, key), int | float | str):
            values[key] = value
    label = scenario.rule.label or scenario.rule.name
    return f"{label}. {settings_text(scenario, values)}" if values else label


def _known_value(scenario: Scenario, key: str) -> Any:
    try:
        return current_value(scenario, key)
    except InputError:
        # Such as a key that only another candidate's stock model has.
        return None
