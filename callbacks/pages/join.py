"""The participant's page. What it sends to the room goes through the workshop's routes."""

from contextlib import suppress
from typing import Any

from callbacks.views import answers
from components.page import View
from components.pages.join.layout import PAGE, cards, rule_controls
from engine.workshop.rooms import NoRoom


@answers(PAGE, "join-cards.cards", "join-rule.items")
def show(view: View) -> dict[str, Any]:
    # The page learns by itself that a room has closed, and says so.
    with suppress(NoRoom):
        if view.options.room:
            return {"join-cards.cards": cards(view), "join-rule.items": rule_controls(view)}
    return {"join-cards.cards": None, "join-rule.items": None}
