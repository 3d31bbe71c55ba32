"""The mixed-species page."""

from collections.abc import Callable
from typing import Any

import pandas as pd
from dash import Input, callback

from callbacks.jobs import long_job
from callbacks.views import answers, output
from components.page import View
from components.pages.mixed_species import figures, results
from components.pages.mixed_species.layout import (
    HISTORY_FIGURES,
    MEASURES,
    PAGE,
    SIDES,
    shown_stock,
    stock_chooser,
)
from components.pages.mixed_species.scenarios import histories, kinds_of_data, table_rows
from components.panels import notes_of, warning
from engine.rules.feedback import Feedback
from engine.runs.results import Result, run, run_all
from engine.runs.sweep import sweep
from engine.scenarios.keys import value_of, with_values
from engine.scenarios.scenario import Scenario

# The cases of the paper's Table 1.
_PUBLISHED_K = (0.5, 1.0, 1.5, 2.0, 2.5)
_TITLES = {"Pooled": "Pooled data", "By species": "Data by species"}
_STUDY_OUTPUTS = [
    *(f"ms-history-{name}.figure" for name in HISTORY_FIGURES),
    "ms-trade.figure",
    "ms-table.table",
    *(f"ms-k-{name}.figure" for name in MEASURES),
]


@answers(
    PAGE,
    "ms-cards.cards",
    "ms-warnings.children",
    "ms-sentence.children",
    *(f"ms-{name}.figure" for name in ("curve", "ssb", "catch")),
    *(f"ms-{name}-{side}.figure" for name in ("status", "kobe") for side in SIDES),
    "ms-species.rows",
    "ms-summary.table",
    "ms-shown.items",
    "ms-study.request",
    "ms-notes.notes",
)
def show_both_kinds_of_data(view: View) -> dict[str, Any]:
    scenarios, rule = kinds_of_data(view.scenario), view.scenario.rule
    assert isinstance(rule, Feedback)
    sides = dict(zip(scenarios, run_all(scenarios.values()), strict=True))
    first = next(iter(sides.values()))
    drawn = figures.drawn_stocks(results.status_of(first))
    weakest, shown = results.weakest_of(first), shown_stock(view)
    outputs = {
        "ms-cards.cards": results.headline_cards(sides),
        "ms-warnings.children": [warning(text) for text in results.warnings_of(sides)],
        "ms-sentence.children": results.comparison_sentence(sides),
        "ms-curve.figure": figures.feedback_curve(rule),
        "ms-ssb.figure": results.projection(sides, shown, "ssb"),
        "ms-catch.figure": results.projection(sides, shown, "catch"),
        "ms-species.rows": table_rows(view),
        "ms-summary.table": results.summary_table(sides),
        "ms-shown.items": stock_chooser(view),
        "ms-study.request": view.data("view.shown", "observation.pooled"),
        "ms-notes.notes": notes_of(view.scenario),
    }
    statuses = [figures.status_over_time(result, drawn, weakest) for result in sides.values()]
    # Figures that are read side by side share their scale.
    span = max(status["layout"]["yaxis"]["range"] for status in statuses)
    for side, status, (label, result) in zip(SIDES, statuses, sides.items(), strict=True):
        title = {"title": _TITLES.get(label, label)}
        status["layout"]["yaxis"]["range"] = span
        outputs[f"ms-status-{side}.figure"] = status | title
        outputs[f"ms-kobe-{side}.figure"] = figures.kobe_with_paths(result, drawn) | title
    return outputs


@long_job("ms-study")
def simulate_histories_and_k(request: Any, progress: Callable[..., None]) -> dict[str, Any]:
    view = PAGE.view(request)
    scenario, pasts = view.scenario, histories(view.scenario)
    k = value_of(scenario, "rule.k")
    runs = []
    for done, (history, past) in enumerate(pasts.items()):
        progress(done, len(pasts))
        grid = {"rule.k": sorted({k, *_PUBLISHED_K}) if past == scenario else [k]}
        runs += [
            sweep(side, grid).assign(
                history=history, data=label, pooled=side.pooled, chosen=past == scenario
            )
            for label, side in kinds_of_data(past).items()
            if side.rule.name == scenario.rule.name
        ]
    cells = pd.concat(runs, ignore_index=True)
    at_k = cells[cells["rule.k"] == k]
    now = at_k[at_k["chosen"]].drop_duplicates("stock")
    drawn = figures.drawn_stocks(dict(zip(now["stock"], now["b_bmsy"], strict=True)))
    calm = {history: _without_luck(past) for history, past in pasts.items()}
    as_published = view.fishery in PAGE.presets and scenario.stock == view.base.stock
    return {
        **{f"ms-history-{n}.figure": figures.history_figure(calm, n) for n in HISTORY_FIGURES},
        "ms-trade.figure": figures.stock_against_catch(at_k, drawn),
        "ms-table.table": results.histories_table(at_k, as_published),
        **{
            f"ms-k-{name}.figure": figures.measure_against_k(cells[cells["chosen"]], name, drawn, k)
            for name in MEASURES
        },
    }


def _without_luck(scenario: Scenario) -> Result:
    changes: dict[str, Any] = {"iterations": 1, "years": 1}
    for name, stock in scenario.stock.items():
        if stock.model == "production":
            changes |= {f"stock.{name}.{field}": None for field in ("uncertain", "covariance")}
            changes[f"stock.{name}.process_error"] = 0
    return run(with_values(scenario, changes))


@callback(
    [output(name) for name in _STUDY_OUTPUTS],
    Input("ms-study", "result"),
    prevent_initial_call=True,
)
def show_histories_and_k(outputs: dict[str, Any] | None) -> list[Any]:
    return [(outputs or {}).get(name) for name in _STUDY_OUTPUTS]
