"""The workshop page's tabs. The shortlist arrives packed among the settings, as in a link."""

from collections.abc import Callable, Sequence
from typing import Any

from callbacks.views import answers
from components.capacity import check_size
from components.formats import roughly, with_unit, without_keys
from components.page import View
from components.pages.workshop import best_rule, compare, controls, priorities, trade_offs
from components.pages.workshop.discussion import Discussion, quoted, was_run
from components.pages.workshop.layout import PAGE, TABS
from components.pages.workshop.one_future import Story
from components.pages.workshop.options import Options
from components.panels import card, reading, warning
from engine.basics.errors import InputError
from engine.runs.results import run
from engine.workshop.candidates import Candidate
from engine.workshop.comparison import JUDGED, records
from engine.workshop.formats import Workshop, from_link, to_link
from engine.workshop.priorities import MAX_GROUPS, MAX_WEIGHT
from engine.workshop.stress import Stresses

Outputs = dict[str, Any]

_OUTPUTS = {
    "compare": (
        "ws-sentence.children",
        "ws-caveat-job.request",
        "ws-table.table",
        *(f"ws-{name}.figure" for name in ("radar", "ssb", "catch", "risk", "kobe")),
        "ws-kobe-caution.children",
        "ws-draws.children",
    ),
    "trade-offs": (
        "ws-grid.request",
        "ws-grid-ranges-controls.items",
        "ws-loaded-controls.items",
        "ws-loaded.cards",
        "ws-loaded-pin.offer",
    ),
    "tune": ("ws-tune.request", "ws-tune.automatic", "ws-tune-ranges-controls.items"),
    "stress": ("ws-stress.request",),
    "priorities": (
        "ws-compromise.children",
        "ws-weights.weights",
        "ws-ranking.table",
        "ws-regret.figure",
    ),
    "future": (
        "ws-year.children",
        "ws-steps.cards",
        "ws-future-ssb.figure",
        "ws-future-catch.figure",
        "ws-log.table",
    ),
    "room": (),
    "take-home": ("ws-report.request", "ws-excel.request"),
}


def discussion_of(view: View) -> Discussion | None:
    """None while the shortlist is empty."""
    return discussion_about(workshop_of(view).shortlist, view.options)


def workshop_of(view: View) -> Workshop:
    return from_link(view.options.shortlist) if view.options.shortlist else Workshop()


def discussion_about(shortlist: Sequence[Candidate], options: Options) -> Discussion | None:
    for candidate in shortlist:
        try:
            check_size(candidate.scenario)
        except InputError as error:
            raise InputError(f"{quoted([candidate.name])} is too large. {error}") from None
    return Discussion(shortlist, options) if shortlist else None


def stress_request(view: View) -> dict[str, Any]:
    """Only what the test depends on, so that no other choice starts it again."""
    chosen = view.options.model_dump(mode="json", include={"stocks", *Stresses.model_fields})
    settings = {f"view.{name}": value for name, value in chosen.items()}
    shortlist = to_link(Workshop(workshop_of(view).shortlist))
    return {"settings": settings | {"view.shortlist": shortlist}}


@answers(
    PAGE,
    "ws-tabs.hidden",
    "ws-cautions.children",
    *(f"ws-{tab}-controls.items" for tab in TABS),
    *(name for names in _OUTPUTS.values() for name in names),
)
def show_tab(view: View) -> Outputs:
    """A problem is shown on the page. Refusing the change would hide the way to mend it."""
    tab = view.options.tab
    outputs: Outputs = dict.fromkeys(_OUTPUTS[tab]) | {"ws-tabs.hidden": True}
    cautions: list[str] = []
    try:
        if discussion := discussion_of(view):
            outputs["ws-tabs.hidden"] = False
            outputs[f"ws-{tab}-controls.items"] = controls.fallback(view, discussion)
            outputs[f"ws-{tab}-controls.items"] = controls.OF_TAB[tab](view, discussion)
            cautions += discussion.cautions
            _FILL[tab](view, discussion, outputs)
    except InputError as error:
        cautions.append(str(error))
    return outputs | {"ws-cautions.children": [warning(without_keys(text)) for text in cautions]}


def _compare(view: View, discussion: Discussion, outputs: Outputs) -> None:
    everything = discussion.options.all_measures
    outputs |= {
        "ws-sentence.children": compare.sentence(discussion),
        "ws-caveat-job.request": stress_request(view) if discussion.period == JUDGED else None,
        "ws-table.table": compare.metrics_table(
            discussion, discussion.period, everything=everything
        ),
        "ws-radar.figure": compare.radar_figure(discussion),
        "ws-ssb.figure": compare.projection(discussion, "ssb", "SSB (t)"),
        "ws-catch.figure": compare.projection(discussion, "catch", "Catch (t)"),
        "ws-risk.figure": compare.risk_figure(discussion),
        "ws-kobe.figure": compare.kobe_figure(discussion),
        "ws-kobe-caution.children": compare.kobe_caution(discussion),
        "ws-draws.children": discussion.draws_text,
    }


def _trade_offs(view: View, discussion: Discussion, outputs: Outputs) -> None:
    outputs |= {
        "ws-grid.request": discussion.search,
        "ws-grid-ranges-controls.items": controls.ranges(view, discussion),
        "ws-loaded-controls.items": controls.loaded(view, discussion),
    }
    values = trade_offs.loaded_values(discussion)
    result = run(discussion.candidate.changed(values).scenario)
    row, overall = (
        records(result, "summary", stock=stock)[0]
        for stock in (discussion.stock, discussion.comparison.stocks[0])
    )
    outputs["ws-loaded.cards"] = [
        card(
            discussion.label(name)
            + ", any stock" * (name == "risk" and row["stock"] != overall["stock"]),
            discussion.comparison.metric(name).meaning,
            reading(with_unit(overall[name], "share"), verdict=overall["verdict"])
            if name == "risk"
            else reading(roughly(row[name], discussion.comparison.metric(name).unit)),
        )
        for name in dict.fromkeys(["risk", *reversed(trade_offs.axes_of(discussion))])
    ]
    outputs["ws-loaded-pin.offer"] = best_rule.offer("", discussion, values) if values else None


def _tune(view: View, discussion: Discussion, outputs: Outputs) -> None:
    request = best_rule.request_for(discussion)
    outputs |= {
        "ws-tune.request": request,
        "ws-tune.automatic": was_run(discussion.options.tuned, request),
        "ws-tune-ranges-controls.items": controls.ranges(view, discussion),
    }


def _stress(view: View, discussion: Discussion, outputs: Outputs) -> None:
    outputs["ws-stress.request"] = stress_request(view)


def _priorities(view: View, discussion: Discussion, outputs: Outputs) -> None:
    ranking = priorities.ranking_of(discussion)
    outputs |= {
        "ws-compromise.children": priorities.sentence(discussion, ranking),
        "ws-weights.weights": {
            "metrics": [
                [name, discussion.label(name), discussion.comparison.metric(name).meaning]
                for name in priorities.weighable(discussion)
            ],
            "groups": [group.model_dump() for group in discussion.options.groups],
            "mostGroups": MAX_GROUPS,
            "mostWeight": MAX_WEIGHT,
        },
        "ws-ranking.table": ranking and priorities.ranking_table(ranking),
        "ws-regret.figure": ranking and priorities.regret_figure(ranking),
    }


def _future(view: View, discussion: Discussion, outputs: Outputs) -> None:
    story = Story(discussion)
    outputs |= {
        "ws-year.children": f"Year {story.now['year']} under {quoted([discussion.candidate.name])}",
        "ws-steps.cards": story.cards(),
        "ws-future-ssb.figure": story.stock_figure(),
        "ws-future-catch.figure": story.catch_figure(),
        "ws-log.table": story.table(),
    }


def _take_home(view: View, discussion: Discussion, outputs: Outputs) -> None:
    outputs |= dict.fromkeys(_OUTPUTS["take-home"], view.data("view.tab"))


_FILL: dict[str, Callable[[View, Discussion, Outputs], None]] = {
    "compare": _compare,
    "trade-offs": _trade_offs,
    "tune": _tune,
    "stress": _stress,
    "priorities": _priorities,
    "future": _future,
    "room": lambda view, discussion, outputs: None,
    "take-home": _take_home,
}
