"""The simulation part of the ICES advice page."""

from collections.abc import Callable
from typing import Any

import pandas as pd
from dash import Input, Output, State, callback, dcc, html
from dash.exceptions import PreventUpdate

from callbacks.jobs import long_job
from callbacks.own_fisheries import keep, typed_name
from callbacks.views import output
from components import rule_comparison
from components.controls import inline_controls, shortcut
from components.figures.style import INK, rule_colour
from components.formats import number, percent
from components.page import OPTION, View
from components.pages.advice import simulation
from components.pages.advice.figures import multiplier_figure
from components.pages.advice.layout import PAGE
from components.pages.advice.options import RULE, SPICT
from components.pages.advice.simulation import MULTIPLIER, MULTIPLIERS
from components.pages.advice.wording import cautions
from components.panels import notes_of
from components.rule_comparison import Side
from components.shell import FISHERIES
from engine.runs.results import run
from engine.runs.sweep import sweep
from engine.runs.tuning import goal_for, tune
from engine.scenarios.files import to_toml
from engine.scenarios.keys import with_values
from engine.scenarios.scenario import Scenario

TRIAL_OUTPUTS = (
    "advice-trial-cards.cards",
    "advice-trial-sentence.children",
    "advice-trial-warnings.children",
    "advice-trial-ssb.figure",
    "advice-trial-catch.figure",
    "advice-trial-notes.notes",
    "advice-tuning.request",
)
_TUNING_OUTPUTS = (
    "advice-tuned.children",
    "advice-tuning-risk.figure",
    "advice-tuning-catch.figure",
)
_NOT_TUNED_ON = (
    MULTIPLIER,
    OPTION + RULE,
    OPTION + SPICT,
    "view.file_",
    "view.data",
    "view.method",
)


def trial_results(view: View) -> dict[str, Any]:
    """The chosen multiplier, beside the guideline's where they differ."""
    scenario, generic = view.scenario, simulation.generic_multiplier(view)
    chosen, rule = simulation.multiplier(view), scenario.rule.name
    ours = Side(f"m = {chosen:g}", rule_colour(rule), "solid", scenario, run(scenario), {})
    sides, sentence = [ours], _alone(ours)
    if chosen != generic:
        usual = with_values(scenario, {"rule.multiplier": None})
        sides.append(Side(f"ICES's {generic:g}", INK, "dash", usual, run(usual), {}))
        sentence = rule_comparison.verdict_sentence(
            f"a multiplier of {chosen:g}", ours.summary, sides[1].name, sides[1].summary
        )
    return {
        "advice-trial-cards.cards": rule_comparison.headline_cards(sides),
        "advice-trial-sentence.children": sentence,
        "advice-trial-warnings.children": cautions(ours.result.warnings),
        "advice-trial-ssb.figure": rule_comparison.projection(sides, "ssb"),
        "advice-trial-catch.figure": rule_comparison.projection(sides, "catch"),
        "advice-trial-notes.notes": notes_of(scenario),
        "advice-tuning.request": view.data(*_NOT_TUNED_ON),
    }


def _alone(side: Side) -> str:
    summary = side.summary
    return (
        f"With ICES's own multiplier, the {side.scenario.rule.label} takes "
        f"{percent(summary['catch'] / side.points['msy'])} of MSY ({number(side.points['msy'])} t) "
        f"in the long term, at a risk of {percent(summary['risk'])}. Try another multiplier."
    )


@long_job("advice-tuning")
def tune_multiplier(request: dict[str, Any], progress: Callable[..., None]) -> list[Any]:
    view = PAGE.view(request)
    scenario, key = view.scenario, "rule.multiplier"
    cells = sweep(scenario, {key: MULTIPLIERS}, lambda done, total: progress(done / total, 2))
    goal = goal_for(scenario, {key: (MULTIPLIERS[0], MULTIPLIERS[-1])})
    tuning = tune(scenario, goal, lambda done, total: progress(1 + done / total, 2))
    verdict: list[Any] = [html.P(simulation.tuning_sentence(tuning))]
    marks = {"ICES": simulation.generic_multiplier(view)}
    if tuning.best:
        marks["Tuned"] = value = tuning.best[key]
        verdict.append(inline_controls(shortcut(f"Use {value:g}", {MULTIPLIER: value})))
    cells = pd.concat([cells, tuning.tried]).drop_duplicates(key).sort_values(key)
    titles = {"risk": "Risk of falling below Blim", "catch": "Yearly catch (t)"}
    return [verdict, *(multiplier_figure(cells, *t, MULTIPLIER, marks) for t in titles.items())]


@callback(
    [output(name) for name in _TUNING_OUTPUTS],
    Input("advice-tuning", "result"),
    prevent_initial_call=True,
)
def show_tuning(result: list[Any] | None) -> list[Any]:
    return result or [None] * len(_TUNING_OUTPUTS)


def _named(clicks: int | None, data: Any, name: str | None) -> Scenario:
    # Dash also calls when a button first appears, if an output was already on the page.
    if not clicks:
        raise PreventUpdate
    return simulation.scenario_of(PAGE.view(data), typed_name(name))


@callback(
    Output(FISHERIES, "data", allow_duplicate=True),
    Output("advice-kept", "children"),
    Input("advice-keep", "n_clicks"),
    State("advice-name", "value"),
    State(PAGE.view_id, "data"),
    State(FISHERIES, "data"),
    prevent_initial_call=True,
)
def keep_stock(clicks: int, name: str | None, data: Any, fisheries: Any) -> tuple[Any, html.A]:
    return keep(_named(clicks, data, name), fisheries)


@callback(
    Output("advice-download", "data", allow_duplicate=True),
    Input("advice-toml", "n_clicks"),
    State("advice-name", "value"),
    State(PAGE.view_id, "data"),
    prevent_initial_call=True,
)
def download_scenario(clicks: int, name: str | None, data: Any) -> Any:
    return dcc.send_string(to_toml(_named(clicks, data, name)), "life-history-stock.toml")
