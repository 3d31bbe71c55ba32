"""Testing and tuning a multiplier on a stock built from life-history values."""

from typing import Any

import numpy as np
from dash import dcc, html

from components.controls import control, group, more, pin
from components.formats import number
from components.page import OPTION, Item, View
from components.pages.advice.options import LIFE, box
from components.panels import (
    cards_panel,
    figure_panel,
    job_panel,
    notes_panel,
    row,
    section,
    sentence,
)
from engine.advice.settings import METHOD_KEYS
from engine.basics.parameters import validated
from engine.conditioning.life_history import LifeHistory, life_history_scenario
from engine.rules import rule_class
from engine.rules.category_three_formulas import rfb_multiplier
from engine.runs.tuning import Tuning
from engine.scenarios.keys import with_values
from engine.scenarios.scenario import Scenario

MULTIPLIER = "view.trial_multiplier"
MULTIPLIERS = np.round(np.arange(0.1, 1.501, 0.05), 2).tolist()
_FIRST = ("linf", "k", "m", "l50", "lc", "depletion")


def life_history(view: View) -> LifeHistory:
    values = {name: getattr(view.options, LIFE + name) for name in LifeHistory.model_fields}
    return validated(LifeHistory, values)


def scenario_of(view: View, name: str = "Life-history stock") -> Scenario:
    options = view.options
    changes = {
        "rule.name": options.trial_rule,
        "rule.multiplier": options.trial_multiplier,
        "observation.spread": options.trial_index_error,
        "iterations": options.trial_iterations,
    }
    scenario = life_history_scenario(life_history(view), name)
    return with_values(scenario, {k: v for k, v in changes.items() if v is not None})


def generic_multiplier(view: View) -> float:
    default = type(view.scenario.rule).model_fields["multiplier"].default
    return float(default or rfb_multiplier(life_history(view).k))


def multiplier(view: View) -> float:
    chosen = view.options.trial_multiplier
    return generic_multiplier(view) if chosen is None else float(chosen)


def controls(view: View) -> list[Item]:
    scenario, life = view.scenario, life_history(view)
    assumed = {"m": life.mortality, "l50": life.maturity_length, "lc": life.capture_length}

    def boxes(names: Any) -> list[Item]:
        return [box(view, LIFE, name, assumed.get(name)) for name in names]

    rules = {name: rule_class(name).label for name in METHOD_KEYS}
    span = (MULTIPLIERS[0], MULTIPLIERS[-1])
    return [
        control(
            view, "view.trial_rule", choices=rules, value=scenario.rule.name, resets=[MULTIPLIER]
        ),
        control(view, MULTIPLIER, value=multiplier(view), slider=span, step=0.01),
        group("The stock", *boxes(_FIRST)),
        pin(f"{scenario.rule.name} {number(multiplier(view))}"),
        more(
            *boxes(name for name in LifeHistory.model_fields if name not in _FIRST),
            control(view, OPTION + "trial_index_error", value=scenario.observation.spread),
            box(view, "trial_", "iterations", scenario.iterations),
        ),
    ]


def layout() -> list[Any]:
    band = "The thick line is the median, and the band holds 90% of futures."
    keeping = html.Div(
        [
            html.Label("Name", htmlFor="advice-name"),
            dcc.Input("My stock", id="advice-name", type="text", maxLength=80),
            html.Button("Keep among my fisheries", id="advice-keep", className="primary"),
            html.Button("Download scenario file", id="advice-toml"),
            html.Span(id="advice-kept"),
        ],
        className="advice-buttons",
    )
    return [
        cards_panel("advice-trial-cards"),
        sentence("advice-trial-sentence"),
        html.Div(id="advice-trial-warnings", className="stack advice-optional"),
        row(
            figure_panel("advice-trial-ssb", "Spawning stock", band, height=300),
            figure_panel("advice-trial-catch", "Catch", band, height=300),
        ),
        section(
            "Tune the multiplier",
            job_panel("advice-tuning", "Tune the multiplier", automatic=True),
            html.Div(id="advice-tuned", className="advice-buttons", role="status"),
            row(
                figure_panel("advice-tuning-risk", "Risk at each multiplier"),
                figure_panel("advice-tuning-catch", "Catch at each multiplier"),
            ),
            lead="Every multiplier meets the same good and bad years. The result holds for this "
            "one stock model, so try other plausible values of M, depletion and steepness too.",
        ),
        section("Keep this stock", keeping, lead="It can then be used on the other pages."),
        notes_panel("advice-trial-notes"),
    ]


def tuning_sentence(tuning: Tuning) -> str:
    if tuning.best is None:
        return tuning.message
    value, catch = tuning.best["rule.multiplier"], tuning.summary["catch"].iloc[0]
    edge = " It is the highest value tried." if value == MULTIPLIERS[-1] else ""
    return (
        f"A multiplier of {value:g} gives the most catch within the risk limit, "
        f"{number(catch)} t a year.{edge} {tuning.message}"
    )
