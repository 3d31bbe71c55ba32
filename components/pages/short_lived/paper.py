"""The figures of Sánchez et al. (2019): the harvest-rate rule at every rate, on both calendars."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
from dash import html

from components.figures.style import INDIGO, ORANGE
from components.fishery.page import Panels, page_of
from components.page import View
from components.pages.short_lived import figures
from components.pages.short_lived.scenarios import CALENDARS, without_fleets
from components.panels import FILL, figure_panel, row, table_panel
from components.rule_comparison import Side, verdict_sentence
from engine.runs.results import run
from engine.runs.sweep import sweep
from engine.scenarios.keys import with_values
from engine.scenarios.scenario import Scenario

_RATES = [tenths / 10 for tenths in range(11)]
_CALENDAR_STYLES = {"jan-dec": (INDIGO, "solid"), "jul-jun": (ORANGE, "dash")}
_CLICK = "Click a point to move the slider there."
_SMALLER_GAIN = (
    "At equal harvest rates the gain in catch is smaller than the published 15%. The paper may "
    "instead compare the old Rule E (July to June) with G3 (January to December); that pairing was "
    "found after seeing the results. The Validation page shows both."
)


def _under(calendar: str, scenario: Scenario, brief: bool = False) -> Side:
    changed = without_fleets(with_values(scenario, {"calendar": calendar}))
    return Side(
        CALENDARS[calendar], *_CALENDAR_STYLES[calendar], changed, run(changed, brief=brief), {}
    )


def calendar_sentence(ours: Side) -> str:
    calendar = ours.scenario.calendar
    other = next(name for name in CALENDARS if name != calendar)
    name, other_name = (f"a TAC for {CALENDARS[key]}" for key in (calendar, other))
    theirs = _under(other, ours.scenario, brief=True)
    return verdict_sentence(name, ours.summary, other_name, theirs.summary)


def _swept(sides: Sequence[Side]) -> list[tuple[Side, pd.DataFrame]]:
    return [(side, sweep(side.scenario, {figures.RATE: _RATES})) for side in sides]


def rates(view: View, sides: Any) -> Panels:
    sweeps = _swept(page_of(view).sides(view.with_rule("harvest-rate")))
    panels = [
        figure_panel(
            f"anchovy-rate-{name}",
            title,
            _CLICK,
            figure=figures.against_rate(sweeps, name),
            height=FILL,
        )
        for name, title in (("risk", "Risk"), ("closures", "Closures"), ("catch", "Mean catch"))
    ]
    return [row(*panels)]


def calendars(view: View, _: Any) -> Panels:
    sides = [_under(calendar, view.with_rule("harvest-rate").scenario) for calendar in CALENDARS]
    meaning = f"Each point is one harvest rate, and the rings are the chosen one. {_CLICK}"
    trade = figures.trade_off(_swept(sides))
    return [
        row(
            figure_panel(
                "anchovy-trade-off", "Catch against risk", meaning, figure=trade, height=FILL
            ),
            figures.risk_panel(sides, FILL),
        ),
        *([html.P(_SMALLER_GAIN, className="hint")] if view.fishery in view.page.presets else []),
        table_panel(
            "anchovy-calendars",
            "The two calendars in numbers",
            table=figures.statistics_table(sides),
        ),
        row(*(figures.projection_panel(sides, name, view.base, 280) for name in ("ssb", "catch"))),
    ]
