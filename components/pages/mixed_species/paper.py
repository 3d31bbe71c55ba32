"""The studies of Harlyan et al. (2019), on the species and the feedback rule of the page."""

from typing import Any

import pandas as pd

from components.controls import hint, inline_controls, shortcut
from components.fishery.page import DISPLAY, Panels, Progress
from components.page import View
from components.pages.mixed_species import figures, results
from components.pages.mixed_species.scenarios import histories, kinds_of_data
from components.panels import FILL, figure_panel, row, study_panel, table_panel
from engine.measures.metrics import METRICS
from engine.runs.results import Result, run
from engine.runs.sweep import sweep
from engine.scenarios.keys import value_of, with_values
from engine.scenarios.scenario import Scenario
from engine.validation.mixed_species import MATCHING_DELTA

# The cases of the paper's Table 1.
PUBLISHED_K = (0.5, 1.0, 1.5, 2.0, 2.5)
_PASTS = {"ssb": "Past stock", "catch": "Past catch", "f": "Past fishing"}
_MEASURES = ("b_bmsy", "c_msy", "p_overfishing", "cv_biomass", "cv_catch", "failure")


def tab(view: View, sides: Any) -> Panels:
    as_printed = view.with_settings({"view.long_term": False})
    unread = (*DISPLAY, "observation.pooled", "rule.name")
    return [study_panel(as_printed, "Simulate the paper's cases", unread)]


def _swept(pasts: dict[str, Scenario], ks: list[float], progress: Progress) -> pd.DataFrame:
    """A row for each history, kind of data, k and stock."""
    runs = []
    for done, (history, past) in enumerate(pasts.items()):
        progress(done, len(pasts))
        runs += [
            sweep(side, {"rule.k": ks}).assign(history=history, data=label, pooled=side.pooled)
            for label, side in kinds_of_data(past).items()
            if side.rule.name == past.rule.name
        ]
    return pd.concat(runs, ignore_index=True)


def _after_each_history(view: View, progress: Progress) -> pd.DataFrame:
    return _swept(histories(view.scenario), [value_of(view.scenario, "rule.k")], progress)


def _drawn(view: View) -> dict[str, str]:
    return figures.drawn_stocks(results.status_of(run(view.scenario)))


def histories_study(view: View, progress: Progress) -> Panels:
    trade = figures.stock_against_catch(_after_each_history(view, progress), _drawn(view))
    calm = {name: _without_luck(past) for name, past in histories(view.scenario).items()}
    meaning = (
        "The same species and rule after steady, heavy or light fishing. Colour shows the species "
        "and shape the history. Filled markers are for pooled data, and open ones for data by "
        f"species. {figures.WEAKEST_ONLY}"
    )
    past = "All species together before the rule starts, with no natural variation."
    title = "Stock against catch, after each history"
    return [
        figure_panel("ms-trade", title, meaning, figure=trade, height=FILL),
        row(
            *(
                figure_panel(
                    f"ms-past-{name}", label, past, figure=figures.history_figure(calm, name)
                )
                for name, label in _PASTS.items()
            )
        ),
    ]


def _without_luck(scenario: Scenario) -> Result:
    changes: dict[str, Any] = {"iterations": 1, "years": 1}
    for name, stock in scenario.stock.items():
        if stock.model == "production":
            changes |= {f"stock.{name}.{field}": None for field in ("uncertain", "covariance")}
            changes[f"stock.{name}.process_error"] = 0
    return run(with_values(scenario, changes))


def table_study(view: View, progress: Progress) -> Panels:
    as_published = view.fishery in view.page.presets and view.scenario.stock == view.base.stock
    table = results.histories_table(_after_each_history(view, progress), as_published)
    meaning = "For the paper's three species, its Table 3 is shown beside your settings."
    match = f"The paper prints δ = 0.8 for this table, but {MATCHING_DELTA} matches it far better."
    return [
        inline_controls(
            hint(match), shortcut(f"Try δ = {MATCHING_DELTA}", {"rule.delta_low": MATCHING_DELTA})
        ),
        table_panel(
            "ms-table",
            "The measures after each history",
            meaning,
            table=table,
            whole=len(view.scenario.stock) <= 3,
        ),
    ]


def k_study(view: View, progress: Progress) -> Panels:
    k, drawn = value_of(view.scenario, "rule.k"), _drawn(view)
    cells = _swept({"": view.scenario}, sorted({k, *PUBLISHED_K}), progress)
    lines = "Solid lines are for pooled data, and dashed for data by species. Click to use a k."
    panels = [
        figure_panel(
            f"ms-k-{name}",
            METRICS[name].label,
            f"{METRICS[name].meaning} {lines}",
            figure=figures.measure_against_k(cells, name, drawn, k),
        )
        for name in _MEASURES
    ]
    return [inline_controls(hint(lines)), row(*panels[:3]), row(*panels[3:])]
