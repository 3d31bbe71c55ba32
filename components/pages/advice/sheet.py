"""An advice sheet on the page: cards, a sentence and the calculation table."""

from itertools import groupby
from typing import Any

from dash import html

from components.panels import card, reading
from engine.advice.rounding import ices_round, round_tonnes
from engine.advice.sheet import Sheet, shown
from engine.advice.years import years_text

# The label of each card, its meaning, and the note on either side of 1.
_RATIOS = {
    "r": (
        "Index trend (r)",
        "The latest index values against those just before.",
        "Rising or level",
        "Falling",
    ),
    "f": (
        "Fish length (f)",
        "Mean length in the catch against the length expected at MSY. Fishing shortens the catch.",
        "Fishing is at or below the MSY proxy",
        "Fishing is above the MSY proxy",
    ),
    "b": (
        "Biomass safeguard (b)",
        "It cuts the advice in proportion while the index is below its trigger.",
        "Index at or above trigger",
        "Index below trigger",
    ),
    "b_bmsy": (
        "B / Bmsy",
        "The latest biomass against the biomass that gives MSY.",
        "At or above Bmsy",
        "Below Bmsy",
    ),
    "f_fmsy": (
        "F / Fmsy",
        "The latest fishing mortality against the one that gives MSY.",
        "At or above Fmsy",
        "Below Fmsy",
    ),
}


def cards(sheet: Sheet) -> list[dict[str, Any]]:
    values = sheet.values
    # SPiCT's advice differs between its years.
    years = years_text(
        [values["advice_year"]] if "advice_year" in values else values["advice_years"]
    )
    note, verdict = "", ""
    if "change" in values:
        note = f"{_change(values['change'])} {round_tonnes(values['previous_advice'])} t"
    elif "accepted" in values:
        note, verdict = {
            True: ("Passes all seven checks", "within"),
            False: ("Fails acceptance checks", "over"),
            None: ("Not fully checked", "too-close"),
        }[values["accepted"]]
    advice = card(
        f"Advice for {years}",
        "The most that should be caught in each year, discards included.",
        reading(f"{round_tonnes(values['advice'])} t", note=note, verdict=verdict),
    )
    later = []
    if "second_advice" in values:
        later = [
            card(
                f"Advice for {values['advice_year'] + 1}",
                "The rule applied again, with the first year's advice caught.",
                reading(f"{round_tonnes(values['second_advice'])} t"),
            )
        ]
    return [advice, *later] + [
        card(
            label, meaning, reading(ices_round(values[key]), note=high if values[key] >= 1 else low)
        )
        for key, (label, meaning, high, low) in _RATIOS.items()
        # SPiCT has an r, f and b too, which mean other things.
        if key in values and key.endswith("msy") == (sheet.method == "spict")
    ]


def _change(share: float) -> str:
    if abs(share) < 1e-12:
        return "Unchanged from"
    return f"{'Up' if share > 0 else 'Down'} {ices_round(abs(100 * share))}% from"


def summary_sentence(sheet: Sheet) -> str:
    values = sheet.values
    advice = f"{round_tonnes(values['advice'])} t"
    before = f"{round_tonnes(values['advice_before_clause'])} t"
    if "dead_advice" in values:
        before += " of dead catch"
    start = f"Catches should be no more than {advice} a year"
    if "zero_catch" in values:
        return "There should be no catch, because you judge the stock to be below Blim."
    if values["clause_applied"]:
        limit = "cap on the trend" if sheet.method == "one-over-two" else "stability clause"
        return f"{start}. Without the {limit} it would be {before}."
    if values["b"] < 1:
        cut = ices_round(100 * (1 - values["b"]))
        return f"{start}, after a cut of {cut}% because the index is below its trigger."
    return f"{start}. Neither the safeguard nor a limit on change came into play."


def calculation_table(sheet: Sheet) -> html.Table:
    """Steps under their headings, rounded as ICES prints them."""
    bodies = []
    for section, rows in groupby(sheet.rows, key=lambda row: row["section"]):
        # SPiCT's own panel lists its checks.
        if section != "Acceptance checks":
            heading = html.Tr(html.Th(section, colSpan=2, scope="rowgroup"))
            kind = "result" if section == "Advice" else ""
            bodies.append(html.Tbody([heading, *map(_line, rows)], className=kind))
    return html.Table(bodies, className="advice-sheet")


def _line(row: dict[str, Any]) -> html.Tr:
    label = [row["label"], html.Small(row["note"])] if row["note"] else row["label"]
    return html.Tr([html.Td(label), html.Td(shown(row))])


def table_frame(prefix: str, table: Any = None) -> html.Div:
    """The panel around a calculation table, with its download buttons."""
    tools = [
        html.Button(text, id={"advice-download": prefix, "kind": kind}, title=f"Download as {text}")
        for kind, text in (("csv", "CSV"), ("xlsx", "Excel"))
    ]
    heading = [html.Div("The calculation", className="title"), html.Div(tools, className="tools")]
    return html.Div(
        [
            html.Div(heading, className="heading"),
            html.Div(table, id=f"{prefix}-table"),
            html.P(
                "Figures are rounded as ICES prints them. Downloads hold them in full.",
                className="hint",
            ),
        ],
        className="panel",
    )
