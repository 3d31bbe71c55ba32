"""The participant's page. What it sends to the room goes through the workshop's routes."""

from contextlib import suppress
from typing import Any

from callbacks.views import answers
from components.formats import with_unit
from components.page import View
from components.pages.join.layout import PAGE, rule_controls
from components.panels import card, reading
from engine.measures.metrics import METRICS
from engine.runs.results import run
from engine.workshop.comparison import overall
from engine.workshop.rooms import NoRoom


@answers(PAGE, "join-cards.cards", "join-rule.items")
def show(view: View) -> dict[str, Any]:
    with suppress(NoRoom):
        if view.options.room:
            row = overall(run(view.scenario))
            cards = [
                card(
                    METRICS[n].label,
                    METRICS[n].meaning,
                    reading(with_unit(row[n], METRICS[n].unit)),
                )
                for n in ("risk3", "catch", "icv", "closures")
            ]
            return {"join-cards.cards": cards, "join-rule.items": rule_controls(view)}
    return {"join-cards.cards": None, "join-rule.items": None}
