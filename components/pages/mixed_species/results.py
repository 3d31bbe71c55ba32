"""A mix of species in words and numbers: cards, a sentence and tables."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from components.figures.fan import Fan, fan_chart
from components.figures.style import DASHES, INDIGO, OLIVE, Figure, steady_top
from components.formats import number, percent, with_unit
from components.pages.mixed_species.figures import LABEL_COLUMNS
from components.pages.mixed_species.scenarios import HISTORIES
from components.panels import card, reading
from components.tables import Column, metric_column, table_data
from engine.measures.metrics import METRICS
from engine.runs.results import Result
from engine.validation.mixed_species import published

# The two results that are shown side by side, by their labels.
Sides = Mapping[str, Result]

_COLOURS = (INDIGO, OLIVE)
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


def headline_cards(sides: Sides) -> list[dict[str, Any]]:
    scenario = next(iter(sides.values())).scenario
    judged = scenario.years_judged
    last = min(scenario.evaluation.status_years or judged, judged)
    status = (
        f"Its biomass over the last {last} years as a share of Bmsy, the size that gives the "
        "highest long-run catch. Below 100% it is overfished."
    )
    pairs = list(zip(sides.items(), _COLOURS, strict=True))

    def plain(name: str, label: str) -> dict[str, Any]:
        metric = METRICS[name]
        readings = (
            reading(with_unit(_overall(result, name), metric.unit), side, shade)
            for (side, result), shade in pairs
        )
        return card(label, f"{metric.meaning} Judged over the last {judged} years.", *readings)

    several = len(scenario.stock) > 1
    whole = card(
        "Total against Bmsy" if several else "Stock against Bmsy",
        status,
        *(reading(_of_bmsy(_overall(r, "b_bmsy")), side, shade) for (side, r), shade in pairs),
    )
    fishery = [plain("catch", "Yearly catch"), plain("failure", "Management failure")]
    if not several:
        return [whole, plain("p_overfishing", "Years of overfishing"), *fishery]
    weakest = card(
        "Weakest species against Bmsy",
        status,
        *(
            reading(_of_bmsy(status_of(r)[weakest_of(r)]), side, shade, note=weakest_of(r))
            for (side, r), shade in pairs
        ),
    )
    return [whole, weakest, *fishery]


def comparison_sentence(sides: Sides) -> str:
    ours, theirs = sides.values()
    several, stock = len(ours.scenario.stock) > 1, weakest_of(ours)
    first, second = (
        ("One pooled quota", "a quota for each species")
        if several
        else ("The feedback rule", "a constant catch")
    )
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
        f"{first} gives {catch} {second}. It leaves '{stock}' "
        f"{'overfished, ' * (status < 1)}at {_of_bmsy(status)} of Bmsy "
        f"(against {_of_bmsy(its_status)}), and fails in {percent(failure)} of futures"
    )
    return f"{text}." if its_failure is None else f"{text} (against {percent(its_failure)})."


def warnings_of(sides: Sides) -> list[str]:
    """One of each kind, from the first side that has it."""
    found: dict[str, list[str]] = {}
    for place, (label, result) in enumerate(sides.items()):
        for kind, texts in result.tables.get("warnings", {}).items():
            found[kind] = found.get(kind) or [f"{label}: " * place + text for text in texts]
    return [text for texts in found.values() for text in texts]


def projection(sides: Sides, stock: str, column: str) -> Figure:
    first = next(iter(sides.values()))
    fans = [
        Fan(label, shade, result.of_stock("years", stock), dash=dash)
        for (label, result), shade, dash in zip(sides.items(), _COLOURS, DASHES, strict=False)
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
    columns = [*labels, metric_column("catch", shaded=False), *map(_measure, names)]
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
