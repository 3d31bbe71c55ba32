import json
import math

import plotly.graph_objects as go
import pytest

from components.controls import _narrow_bounds
from components.figures.bars import bars
from components.figures.fan import Fan, fan_chart
from components.figures.kobe import STATES, Cloud, kobe_plot
from components.figures.matrix import risk_matrix
from components.figures.radar import radar
from components.figures.style import BLUE, numbers
from components.formats import number, percent
from components.page import View
from components.pages import pages
from components.pages.long_lived.layout import PAGE
from components.rule_comparison import verdict_sentence
from components.tables import shades
from engine.basics.parameters import Settings, describe
from tests.support.panels import Shown

MARKUP = '<a href="x">%{y}</a>'


@pytest.mark.parametrize(
    "figure",
    [
        bars([MARKUP], {MARKUP: [1]}, MARKUP, levels={MARKUP: 1}),
        radar([MARKUP], {MARKUP: [1]}, ring=(MARKUP, 1)),
        kobe_plot([Cloud(MARKUP, BLUE, [1], [1], dict.fromkeys(STATES, 0.2))]),
        risk_matrix([[1]], ["2020"], [MARKUP], 20),
        fan_chart([Fan(MARKUP, BLUE, {"year": [1], "f": [2]})], "f", MARKUP, levels={MARKUP: 1}),
    ],
)
def test_figures_are_valid_plotly_and_keep_names_as_text(figure):
    go.Figure(figure)
    text = json.dumps(figure)
    assert "&lt;a href" in text
    assert "<a" not in text
    assert ">%{y}" not in text


def test_numbers_keep_their_leading_digits_and_leave_gaps():
    values = [123456.7, 0.00123456, 0.0, -2.5, None, math.nan, math.inf]
    assert numbers(values) == [123457, 0.0012346, 0, -2.5, None, None, None]


def test_only_zero_reads_as_no_risk():
    shares = [0, 0.0004, 0.054, 0.25, 0.996, 1, None]
    assert [percent(s) for s in shares] == ["0%", "<0.1%", "5.4%", "25%", ">99%", "100%", "–"]
    assert [number(v) for v in (1234567.8, 100, 0.025, 0)] == ["1,234,568", "100", "0.025", "0"]


def test_shading_follows_the_direction_that_is_better():
    assert shades([1, 2, 5], "higher") == [0, 0.25, 1]
    assert shades([1, 2, 5], "lower") == [1, 0.75, 0]


def test_a_radars_scale_spans_the_differences_and_the_ring():
    drawn = radar(list("abc"), {"rule": [0.9, 0.95, 0.97]}, ring=("Full uptake", 1), share=True)
    low, high = drawn["layout"]["polar"]["radialaxis"]["range"]
    assert 0.8 < low < 0.9
    assert 1 <= high < 1.05


def summary(risk, catch, icv, closures, verdict):
    interval = {"risk": risk, "risk_low": risk - 0.01, "risk_high": risk + 0.01}
    return interval | {"catch": catch, "icv": icv, "closures": closures, "verdict": verdict}


def test_the_sentence_names_gains_then_costs():
    safe, greedy = summary(0.02, 80, 0.4, 0.1, "within"), summary(0.3, 100, 0.1, 0, "over")
    assert verdict_sentence("Escapement rule", safe, "ICES rule", greedy) == (
        "Compared with the ICES rule, the escapement rule gives lower risk (2% against 30%), but "
        "20% less catch, less steady catches and more closures. It is within the risk limit."
    )
    assert "about the same" in verdict_sentence("ICES rule", safe, "Constant F", safe)
    closed = summary(0.02, 0, 0, 1, "within")
    assert "80 t more catch" in verdict_sentence("ICES rule", safe, "No fishing", closed)
    assert "stead" not in verdict_sentence("ICES rule", safe, "No fishing", closed)


@pytest.mark.parametrize(
    "settings",
    [
        {"rule.name": "no-fishing", "view.compare": "constant-f"},
        {"rule.name": "constant-catch", "rule.catch": 1e9, "view.compare": "constant-catch"},
        {"rule.ftarget": 0, "rule.btrigger": 0, "stock.blim": 0, "years": 1, "iterations": 1},
        {"fishery": "halibut-deterministic", "view.compare": "ices", "view.separate": False},
        {"fishery": "halibut-erratic", "rule.ftarget": 5, "stock.recruitment.multiplier": 0},
    ],
)
@pytest.mark.parametrize("tab", ["overview", "projections", "kobe", "matrices"])
def test_extreme_settings_still_fill_the_page(settings, tab):
    shown = Shown(
        View(PAGE, {"iterations": 5, "years": 12, "view.tuned": False, "view.tab": tab} | settings)
    )
    assert len(shown.cards) == 4
    assert shown.figures
    assert (
        "nan" not in json.dumps([shown.cards, shown.sentence, shown.text, shown.controls]).lower()
    )


def test_every_sliders_steps_are_round_numbers():
    pages()  # Loads every group of settings.
    groups, starts = [Settings], {}
    while groups:
        group = groups.pop()
        groups += group.__subclasses__()
        for name in group.model_fields:
            declared = describe(group, name)
            # A browser counts the steps from the slider's low end.
            if declared.step and (span := declared.slider or _narrow_bounds(declared)):
                starts[group.__name__, name] = span[0] / declared.step
    assert {("Ices", "fractile"), ("LifeHistory", "depletion")} <= starts.keys()
    assert starts == pytest.approx({key: round(start) for key, start in starts.items()})
