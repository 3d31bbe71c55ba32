"""A mix of species in words and numbers: cards, a sentence and tables."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from components.figures.fan import Fan, fan_chart
from components.figures.style import DASHES, INDIGO, ORANGE, Figure, steady_top
from components.formats import number, percent
from components.pages.mixed_species.figures import LABEL_COLUMNS
from components.pages.mixed_species.scenarios import HISTORIES
from components.panels import card, reading
from components.rule_comparison import Side, headline_cards
from components.tables import Column, metric_column, table_data
from engine.basics.lazy import lazy
from engine.measures.metrics import METRICS
from engine.runs.results import Result
from engine.validation.mixed_species import published

# The two results that are shown side by side, by their labels.
Sides = Mapping[str, Result]

COLOURS = (INDIGO, ORANGE)
_TABLE_3 = ("p_overfishing", "c_msy", "b_bmsy", "failure")
_SHORT_LABELS = {
    "failure": "Failure",
    "p_overfishing": "Overfishing",
    "c_msy": "Catch/MSY",
    "b_bmsy": "B/Bmsy",
}
# Catches that differ by less than this read as "about the same".
_NOTICEABLE = 0.02


def status_of(result: Result) -> dict[str, float]:
    summary = result.tables["summary"]
    return dict(zip(summary["stock"], summary["b_bmsy"], strict=True))


def weakest_of(result: Result) -> str:
    return min(result.scenario.stock, key=status_of(result).__getitem__)


def _overall(result: Result, name: str) -> float | None:
    """The total's value, or that of the only stock."""
    return result.tables["summary"].get(name, [None])[-1]


def _of_bmsy(status: float | None) -> str:
    # A stock below Bmsy must not read as 100%.
    return f"{min(status, 0.99) if status < 1 else status:.0%}" if status is not None else ""


class SpeciesSide(Side):
    """Its `summary` is that of all species together."""

    @lazy
    def summary(self) -> dict[str, Any]:
        return self.row("summary", -1)


def by_label(sides: Sequence[Side]) -> Sides:
    return {side.name: side.result for side in sides}


def cards(sides: Sequence[Side]) -> list[dict[str, Any]]:
    scenario = sides[0].scenario
    judged, several = scenario.years_judged, len(scenario.stock) > 1
    last = min(scenario.evaluation.status_years or judged, judged)
    risk, catch, *_ = headline_cards(sides)
    risk["meaning"] = "For the species most at risk. " * several + risk["meaning"]
    weakest = card(
        "Weakest against Bmsy" if several else "Stock against Bmsy",
        f"Its biomass over the last {last} years as a share of Bmsy, the size that gives the "
        "highest long-run catch. Below 100% it is overfished.",
        *(
            reading(
                _of_bmsy(status_of(s.result)[name]), s.short_name, s.colour, note=name * several
            )
            for s in sides
            for name in [weakest_of(s.result)]
        ),
    )
    failure = card(
        "Management failure",
        f"{METRICS['failure'].meaning} Judged over the last {judged} years.",
        *(reading(percent(s.summary.get("failure")), s.short_name, s.colour) for s in sides),
    )
    return [risk, catch, weakest, failure]


def comparison_sentence(sides: Sides) -> str:
    ours, theirs = sides.values()
    several, stock = len(ours.scenario.stock) > 1, weakest_of(ours)
    first, second = (f"the {label if label[:2].isupper() else label.lower()}" for label in sides)
    if several and ours.scenario.pooled:
        first, second = "one pooled quota", "a quota for each species"
    caught, other = (_overall(result, "catch") or 0 for result in (ours, theirs))
    if abs(caught - other) <= _NOTICEABLE * other:
        catch = "about the same catch as"
    else:
        change = abs(caught - other)
        size = percent(round(change / other, 2)) if change < 2 * other else f"{number(change)} t"
        catch = f"{size} {'more' if caught > other else 'less'} catch than"
    status, its_status = (status_of(result)[stock] for result in (ours, theirs))
    failure, its_failure = (_overall(result, "failure") for result in (ours, theirs))
    text = (
        f"{first[0].upper()}{first[1:]} gives {catch} {second}. It leaves '{stock}' "
        f"{'overfished, ' * (status < 1)}at {_of_bmsy(status)} of Bmsy "
        f"(against {_of_bmsy(its_status)}), and fails in {percent(failure)} of futures"
    )
    return f"{text}." if its_failure is None else f"{text} (against {percent(its_failure)})."


def projection(sides: Sides, stock: str, column: str) -> Figure:
    first = next(iter(sides.values()))
    fans = [
        Fan(label, shade, result.of_stock("years", stock), dash=dash)
        for (label, result), shade, dash in zip(sides.items(), COLOURS, DASHES, strict=False)
    ]
    point, label, title = {
        "ssb": ("bmsy", "Bmsy", "Biomass (t)"),
        "catch": ("msy", "MSY", "Catch (t)"),
    }[column]
    value = first.of_stock("stocks", stock)[point][0]
    past = first.of_stock("past", stock)
    drawn = [*past[column], *(v for fan in fans for v in fan.years[f"{column}_p95"])]
    top = steady_top(value * (3 if column == "ssb" else 1.5), pd.Series(drawn, dtype=float).max())
    return fan_chart(fans, column, title, past=past, levels={label: value}, top=top)


def _measure(name: str) -> Column:
    column = metric_column(name)
    if column.unit == "ratio":
        column = replace(column, unit="")
    return replace(column, label=_SHORT_LABELS.get(name, column.label))


def summary_table(sides: Sides) -> dict[str, Any]:
    """A row for each species under each kind of data."""
    cells = pd.concat(result.summary.assign(data=label) for label, result in sides.items())
    names = ("b_bmsy", "c_msy", "p_overfishing", "failure", "cv_biomass", "cv_catch", "risk3")
    several = len(next(iter(sides.values())).scenario.stock) > 1
    labels = [Column("stock", "Species"), Column("data", "Data" if several else "Rule")]
    measures = [_measure(name) for name in names if name in cells]
    columns = [*labels, metric_column("catch", shaded=False), *measures]
    return table_data(cells.sort_index(kind="stable"), columns)


def histories_table(cells: pd.DataFrame, with_published: bool) -> dict[str, Any]:
    """The paper's Table 3, from a row for each history, kind of data and stock."""
    if not with_published:
        return table_data(cells, [*LABEL_COLUMNS, *map(_measure, _TABLE_3)])
    paper = published()
    paper["history"] = ("species-" + paper["history"]).map(HISTORIES)
    keys = ["history", "pooled", "stock"]
    paper = paper.pivot(index=keys, columns="measure", values="published").add_prefix("paper_")
    columns = list(LABEL_COLUMNS)
    for ours in map(_measure, _TABLE_3):
        label, meaning = f"{ours.label} (paper)", "As printed in Table 3."
        columns += [ours, Column(f"paper_{ours.key}", label, ours.unit, meaning)]
    return table_data(cells.join(paper, on=keys), columns)
