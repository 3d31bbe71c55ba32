"""A SPiCT fit on the advice page: its figures, its checks and the way to the simulator."""

from typing import Any

from dash import dcc, html

from components.pages.advice import spict_figures as figures
from components.pages.advice.wording import in_page_words
from components.panels import figure_panel, row, section, warning
from engine.advice.rounding import ices_round, round_tonnes
from engine.advice.sheet import Sheet
from engine.advice.spict import SpictSettings, spict_scenario
from engine.advice.spict.checks import LABELS
from engine.advice.spict.table import VERDICTS
from engine.basics.errors import InputError

SPICT_KEYS = (
    *("index_timing", "fix_n", "prior_r", "fractile", "cautious"),
    *("advice_year", "intermediate_catch", "interval"),
)
SPICT_MORE_KEYS = tuple(key for key in SpictSettings.model_fields if key not in SPICT_KEYS)
SPICT_EXAMPLE = {"index_timing": "0.5", "fix_n": 2, "prior_r": "0.5,0.4"}

_BAND = "The band is the 95% interval; a very wide one runs off the top."
_VERDICT_STYLES = {True: "within", False: "over", None: "too-close"}


def spict_results(sheet: Sheet) -> list[Any]:
    """A fit that failed has only its checks to show."""
    if sheet.problem:
        return [_checks(sheet)]
    details, values = sheet.details, sheet.values
    stock = row(
        figure_panel(
            "spict-biomass",
            "Stock size",
            f"Biomass against the biomass that gives MSY, with each index on that scale. {_BAND}",
            figure=figures.status_chart(details, "b_bmsy"),
        ),
        figure_panel(
            "spict-fishing",
            "Fishing pressure",
            f"Fishing mortality against the one that gives MSY. {_BAND}",
            figure=figures.status_chart(details, "f_fmsy"),
        ),
    )
    status = row(
        figure_panel(
            "spict-kobe",
            "Kobe plot",
            "The stock's path, year by year. The large point is the latest, and the bars "
            "are its 95% intervals.",
            height=330,
            figure=figures.kobe_path(details),
        ),
        figure_panel(
            "spict-production",
            "Production curve",
            "How much the stock grows in a year at each size. Its peak is near MSY. The fit is "
            "more trustworthy when the years lie on both sides of the peak.",
            height=330,
            figure=figures.production_curve(details, values["bmsy"]),
        ),
    )
    summary = html.P(_summary(sheet), id="spict-sentence", className="sentence")
    return [summary, stock, status, _checks(sheet, *_diagnostics(sheet)), _to_simulator(sheet)]


def _summary(sheet: Sheet) -> str:
    values = sheet.values
    year, size = values["advice_year"], ices_round(values["start_b_bmsy"])
    start = f"The stock is forecast to start {year} at {size} times Bmsy"
    if values["ramp"] == 0:
        return f"{start}, too low for the rule to allow any catch."
    cut = f", after a cut to {values['ramp']:.0%} for a low stock," if values["ramp"] < 1 else ""
    target, advice = (round_tonnes(values[name]) for name in ("catch_at_target", "advice"))
    caution = f"; allowing for uncertainty, the advice is {advice} t" if advice != target else ""
    return f"{start}. The target F{cut} would catch about {target} t{caution}."


def _checks(sheet: Sheet, *diagnostics: Any) -> html.Section:
    items = [
        html.Li(
            [
                html.Span(VERDICTS[check["passed"]], className=_VERDICT_STYLES[check["passed"]]),
                html.Strong(check["label"]),
                html.Span(in_page_words(check["evidence"]), className="hint"),
            ]
        )
        for check in map(sheet.values["checks"].get, LABELS)
    ]
    return section(
        "Can the fit be trusted?",
        html.Ol(items, id="spict-checks", className="panel spict-checks"),
        *diagnostics,
        lead="ICES accepts a SPiCT assessment only if it meets all seven criteria. "
        "Otherwise it turns to the rfb, chr or rb rule.",
    )


def _diagnostics(sheet: Sheet) -> list[Any]:
    details = sheet.details
    rows = [
        row(
            figure_panel(
                "spict-catch",
                "Fit to the catch",
                "The catch that the model gives, against the catch reported.",
                figure=figures.catch_chart(details, sheet.values["msy"]),
            ),
            figure_panel(
                "spict-residuals",
                "One-step-ahead residuals",
                "How far each value fell from what the earlier ones predicted. There should be no "
                "pattern, and about 19 in 20 should lie between the dotted lines.",
                figure=figures.residual_chart(details),
            ),
        )
    ]
    if details.get("peels"):
        meaning = f"Fits without the last years (peels) should stay near the full one. {_BAND}"
        panels = (
            figure_panel(
                f"spict-peels-{what.split()[0]}",
                f"Retrospective: {what}",
                meaning,
                figure=figures.retrospective_chart(details, name),
            )
            for name, what in (("b_bmsy", "stock size"), ("f_fmsy", "fishing pressure"))
        )
        rows.append(row(*panels))
    return rows


def _to_simulator(sheet: Sheet) -> html.Section:
    title = "Test harvest rules on this stock"
    try:
        spict_scenario(sheet)
    except InputError as error:
        return section(title, warning(in_page_words(str(error))))
    buttons = [
        html.Label("Name", htmlFor="spict-name"),
        dcc.Input("My SPiCT stock", id="spict-name", type="text", maxLength=80),
        html.Button("Send to the simulator", id="spict-send", className="primary"),
        html.Button("Download scenario file", id="spict-toml"),
        html.Span(id="spict-sent", role="status"),
    ]
    return section(
        title,
        html.Div(buttons, className="advice-buttons"),
        lead="The stock joins your fisheries in this browser. Each simulated future draws its "
        "own growth and starting biomass from the fit's uncertainty, and the rule advises the "
        "same fractile of the catch as here.",
    )
