"""The glossary. Rules and measures describe themselves, so it cannot fall behind them."""

import inspect
from collections.abc import Iterable
from typing import Any, Literal

from dash import html

from components.controls import tabs
from components.figures.kobe import KOBE_MEANING
from components.page import Page, View
from components.panels import section
from engine.basics.parameters import Settings, parameter
from engine.measures.metrics import METRICS
from engine.rules import rules

_TERMS = {
    "The stock": {
        "Stock": "The fish of one species in one area that are managed together.",
        "SSB": "Spawning stock biomass: the total weight of the fish that are old enough to breed.",
        "Recruitment": "The young fish that join the stock each year. It varies widely, and "
        "tends to fall when the spawning stock is small.",
        "Year class": "All the fish born in one year.",
        "F (fishing mortality)": "How hard the stock is fished. An F of 0.1 takes a little under "
        "10% of the fish that the gear can catch in a year, and an F of 0.5 about a third.",
        "M (natural mortality)": "Deaths from everything but fishing, on the same scale as F.",
        "Harvest rate": "The catch as a share of the stock's weight.",
        "Selectivity": "How easily the gear catches fish of each age.",
        "Assessment": "The scientists' estimate of the stock's size and of F, from catches and "
        "surveys. It arrives late and is never exact.",
        "Index": "A number that rises and falls with the stock, such as a survey's catch per hour.",
        "Data-limited stock": "One with too little data for a full assessment. ICES calls those "
        "with an index category 3.",
        "SPiCT": "A model that estimates a stock's status from its catches and an index alone.",
    },
    "Reference points": {
        "Blim": "The spawning stock below which recruitment may fail. Risk is measured against it.",
        "Btrigger": "The spawning stock below which a rule starts to cut fishing.",
        "Ftarget": "The F that a rule aims for while the stock is healthy.",
        "MSY": "Maximum sustainable yield: the highest average catch that can be taken for ever.",
        "Fmsy": "The F that gives MSY. The agreed value may be set lower, to keep the risk down.",
        "Bmsy": "The size that the stock settles around when it is fished at Fmsy.",
        "Flower and Fupper": "The ends of an agreed range of F around Fmsy.",
        "Kobe status": KOBE_MEANING,
    },
    "Management": {
        "Harvest control rule (HCR)": "A formula, agreed beforehand, that turns what is known "
        "about the stock into next year's catch limit.",
        "TAC": "Total allowable catch: the limit for one stock in one year.",
        "Quota": "One fleet's or one country's share of a TAC.",
        "Closure (moratorium)": "A year in which the TAC is zero.",
        "Stability limit": "A cap on how far the TAC may rise or fall from one year to the next.",
        "ICV": "Interannual catch variability: the average change in catch from year to year.",
        "Escapement": "The fish that are left in the sea to spawn.",
        "Mixed fishery": "One in which several stocks are caught together.",
        "Métier": "One way of fishing: a gear, an area and the species it aims for.",
        "Choke stock": "The stock whose quota runs out first, and so stops a fleet.",
        "Landing obligation": "The duty to land all that is caught, so that a fleet must stop "
        "when its first quota is used up.",
        "Discards": "Fish that are caught and thrown back.",
        "ICES": "The International Council for the Exploration of the Sea, which advises on "
        "catches in the north-east Atlantic.",
    },
    "Testing a rule": {
        "Management strategy evaluation (MSE)": "Trying rules on a simulated fishery before "
        "using one on the real fishery.",
        "Scenario": "Everything that one simulation depends on: the stocks, the rule, the errors "
        "and the seed.",
        "Future (iteration)": "One run through the years, with its own good and bad luck.",
        "Seed": "The number that fixes the luck. Rules compared on the same seed meet the same "
        "good and bad years (the same draws).",
        "Median": "The middle future: half do better and half do worse.",
        "Risk": "The share of futures in which the spawning stock falls below Blim. ICES calls a "
        "rule precautionary when this is at most 5% in every year.",
        "Too close to call": "The risk is so near its limit that other luck could put it on "
        "either side. More futures narrow the doubt.",
        "Best safe": "Of the settings that are clearly within the risk limit, the one with the "
        "most catch. A slider is green where the rule is safe, yellow where it is too close to "
        "call, and hatched where it is over the limit.",
        "Years judged": "The years that a fishery's headline numbers cover.",
        "Short, medium and long term": "The first five managed years, the next five, and the rest.",
        "Candidate": "A rule with its settings, pinned to the shortlist under a name.",
        "Frontier": "The safe settings at which one measure can only be improved by giving up "
        "some of another.",
        "Tuning": "Searching for the settings that do best while keeping some limits.",
        "Stress test": "Running a rule in a harsher world than the one it was chosen for.",
        "Shortfall (regret)": "How far a candidate scores below a group's favourite. The "
        "compromise is the candidate whose largest shortfall is smallest.",
    },
}


class Options(Settings):
    tab: Literal["terms", "measures", "rules"] = parameter("terms", "Show", "Which words.")


def _terms(entries: Iterable[tuple[str, str]]) -> html.Dl:
    terms = [html.Div([html.Dt(term), html.Dd(text)]) for term, text in entries]
    return html.Dl(terms, className="terms panel")


def _first_paragraph(documented: Any) -> str:
    return " ".join((inspect.getdoc(documented) or "").split("\n\n")[0].split())


def layout(view: View) -> list[Any]:
    measures = ((metric.label, metric.meaning) for metric in METRICS.values())
    known = ((rule.label or name, _first_paragraph(rule)) for name, rule in rules().items())
    terms = [section(title, _terms(terms.items())) for title, terms in _TERMS.items()]
    panes = {
        "terms": ("Terms", terms),
        "measures": ("Measures", _terms(measures)),
        "rules": ("Rules", _terms(known)),
    }
    return [tabs(view, "view.tab", panes)]


PAGE = Page(
    path="/glossary",
    title="Glossary",
    summary="Every term, measure and rule on these pages, in plain words.",
    order=90,
    layout=layout,
    options=Options,
)
