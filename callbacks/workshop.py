"""The workshop page's tabs. The shortlist arrives packed among the settings, as in a link."""

from collections.abc import Callable
from typing import Any

from callbacks.views import answers
from components.formats import with_unit
from components.page import MAX_ITERATIONS, View
from components.pages.workshop import PAGE, TABS
from components.panels import card, reading, warning
from components.workshop import best_rule, compare, controls, priorities, trade_offs
from components.workshop.one_future import Story
from components.workshop.room import Room, fingerprint, quoted
from engine.errors import InputError
from engine.results import run
from engine.scenario import Scenario
from engine.workshop.comparison import records
from engine.workshop.formats import from_link
from engine.workshop.priorities import MAX_GROUPS, MAX_WEIGHT
from engine.workshop.stress import Stresses

Outputs = dict[str, Any]

_OUTPUTS = {
    "compare": (
        "ws-sentence.children",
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
    "take-home": ("ws-report.request", "ws-excel.request"),
}


def check_size(scenario: Scenario, name: str = "This candidate") -> None:
    if scenario.iterations > MAX_ITERATIONS:
        raise InputError(
            f"{name} has {scenario.iterations:,} futures, and this server runs at most "
            f"{MAX_ITERATIONS:,}. Remove it, or use the command line: hcr-explorer report."
        )


def room_of(view: View) -> Room | None:
    """None while the shortlist is empty."""
    shortlist = from_link(view.options.shortlist).shortlist if view.options.shortlist else ()
    for candidate in shortlist:
        check_size(candidate.scenario, quoted([candidate.name]))
    return Room(shortlist, view.options) if shortlist else None


def stress_request(view: View) -> dict[str, Any]:
    """Only what the test depends on, so that no other choice starts it again."""
    names = ("shortlist", "stocks", *Stresses.model_fields)
    return {"settings": {f"view.{name}": getattr(view.options, name) for name in names}}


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
        if room := room_of(view):
            outputs["ws-tabs.hidden"] = False
            outputs[f"ws-{tab}-controls.items"] = controls.fallback(view, room)
            outputs[f"ws-{tab}-controls.items"] = controls.OF_TAB[tab](view, room)
            cautions += room.cautions
            _FILL[tab](view, room, outputs)
    except InputError as error:
        cautions.append(str(error))
    return outputs | {"ws-cautions.children": [warning(text) for text in cautions]}


def _compare(view: View, room: Room, outputs: Outputs) -> None:
    everything = room.options.all_measures
    outputs |= {
        "ws-sentence.children": compare.sentence(room),
        "ws-table.table": compare.metrics_table(room, room.period, everything=everything),
        "ws-radar.figure": compare.radar_figure(room),
        "ws-ssb.figure": compare.projection(room, "ssb", "SSB (t)"),
        "ws-catch.figure": compare.projection(room, "catch", "Catch (t)"),
        "ws-risk.figure": compare.risk_figure(room),
        "ws-kobe.figure": compare.kobe_figure(room),
        "ws-kobe-caution.children": compare.kobe_caution(room),
        "ws-draws.children": room.draws_text,
    }


def _trade_offs(view: View, room: Room, outputs: Outputs) -> None:
    outputs |= {
        "ws-grid.request": room.search,
        "ws-grid-ranges-controls.items": controls.ranges(view, room),
        "ws-loaded-controls.items": controls.loaded(view, room),
    }
    values = trade_offs.loaded_values(room)
    result = run(room.candidate.changed(values).scenario)
    row, overall = (
        records(result, "summary", stock=stock)[0]
        for stock in (room.stock, room.comparison.stocks[0])
    )
    outputs["ws-loaded.cards"] = [
        card(
            room.label(name)
            + ", any stock" * (name == "risk" and row["stock"] != overall["stock"]),
            room.comparison.metric(name).meaning,
            reading(with_unit(overall[name], "share"), verdict=overall["verdict"])
            if name == "risk"
            else reading(with_unit(row[name], room.comparison.metric(name).unit)),
        )
        for name in dict.fromkeys(["risk", *reversed(trade_offs.axes_of(room))])
    ]
    outputs["ws-loaded-pin.offer"] = best_rule.offer("", room, values) if values else None


def _tune(view: View, room: Room, outputs: Outputs) -> None:
    request = best_rule.request_for(room)
    outputs |= {
        "ws-tune.request": request,
        "ws-tune.automatic": room.options.tuned == fingerprint(request),
        "ws-tune-ranges-controls.items": controls.ranges(view, room),
    }


def _stress(view: View, room: Room, outputs: Outputs) -> None:
    outputs["ws-stress.request"] = stress_request(view)


def _priorities(view: View, room: Room, outputs: Outputs) -> None:
    ranking = priorities.ranking_of(room)
    outputs |= {
        "ws-compromise.children": priorities.sentence(room, ranking),
        "ws-weights.weights": {
            "metrics": [
                [name, room.label(name), room.comparison.metric(name).meaning]
                for name in priorities.weighable(room)
            ],
            "groups": [group.model_dump() for group in room.options.groups],
            "mostGroups": MAX_GROUPS,
            "mostWeight": MAX_WEIGHT,
        },
        "ws-ranking.table": ranking and priorities.ranking_table(ranking),
        "ws-regret.figure": ranking and priorities.regret_figure(ranking),
    }


def _future(view: View, room: Room, outputs: Outputs) -> None:
    story = Story(room)
    outputs |= {
        "ws-year.children": f"Year {story.now['year']} under {quoted([room.candidate.name])}",
        "ws-steps.cards": story.cards(),
        "ws-future-ssb.figure": story.stock_figure(),
        "ws-future-catch.figure": story.catch_figure(),
        "ws-log.table": story.table(),
    }


def _take_home(view: View, room: Room, outputs: Outputs) -> None:
    outputs |= dict.fromkeys(_OUTPUTS["take-home"], view.data("view.tab"))


_FILL: dict[str, Callable[[View, Room, Outputs], None]] = {
    "compare": _compare,
    "trade-offs": _trade_offs,
    "tune": _tune,
    "stress": _stress,
    "priorities": _priorities,
    "future": _future,
    "take-home": _take_home,
}
