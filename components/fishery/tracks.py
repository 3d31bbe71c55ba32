"""Sliders that show the limit: the verdict and the cards at every step, worked out beforehand.

A track does not depend on its own slider, so moving that slider never asks for it again.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from components.fishery.page import DISPLAY, Contender, page_of
from components.page import Item, View
from engine.measures.summary import Row
from engine.runs.results import Result
from engine.runs.scan import Scan, best_safe, scan

_MOST_STEPS = 400


def with_track(view: View, item: Item, contenders: Sequence[Contender]) -> Item:
    """A lever gets the request for its track, free of all that the track does not depend on."""
    if "items" in item:
        return item | {"items": [with_track(view, each, contenders) for each in item["items"]]}
    key = item.get("key", "")
    moved = [contender for contender in contenders if key in contender.levers]
    if not moved or "min" not in item:
        return item
    kept = {lever for contender in moved for lever in contender.levers} - {key}
    unused = {lever for contender in contenders for lever in contender.levers} - kept
    settings = {k: v for k, v in view.data(*DISPLAY)["settings"].items() if k not in unused}
    return item | {"track": {"page": view.page.path, "key": key, "settings": settings}}


def steps_of(slider: Item) -> list[float]:
    """Every value that the thumb can take."""
    count = int((slider["max"] - slider["min"]) / slider["step"] + 1e-9) + 1
    values = slider["min"] + slider["step"] * np.arange(0, count, 1 + count // _MOST_STEPS)
    return [float(f"{value:.10g}") for value in values]


def track(view: View, key: str) -> dict[str, Any]:
    """For each step its verdict and the cards' readings, and the safe step with the most catch."""
    page = page_of(view)
    moved = [contender for contender in page.contenders(view)[:2] if key in contender.levers]
    values = steps_of(page.slider(view, key))
    # Fleets are slow to simulate, so there the comparison waits for the exact answer.
    scanned = moved[:1] if view.scenario.fleets else moved
    scans = [scan(each.scenario, each.levers[key], values) for each in scanned]
    steps = []
    for value in values:
        if not all(min(found) <= value <= max(found) for found in scans):
            steps.append({"value": value, "verdict": "", "readings": []})
            continue
        sides = [
            page.side_of(each, Result(each.scenario, {"summary": _summary_at(found, value)}))
            for each, found in zip(scanned, scans, strict=True)
        ]
        readings = [card["readings"] for card in page.cards(sides)]
        steps.append({"value": value, "verdict": sides[0].summary["verdict"], "readings": readings})
    return {"steps": steps, "best": best_safe(scans[0]), "movesAll": len(moved) > 1}


def _summary_at(found: Scan, value: float) -> dict[str, list[Any]]:
    """Between the two nearest runs. A scan leaves no change of verdict between steps unlocated."""
    low, high = max(v for v in found if v <= value), min(v for v in found if v >= value)
    share = (value - low) / (high - low) if high > low else 0

    def between(below: Row, above: Row, name: str) -> Any:
        a, b = below[name], above[name]
        return a + share * (b - a) if isinstance(a, float) else a

    pairs = list(zip(found[low], found[high], strict=True))
    return {name: [between(*pair, name) for pair in pairs] for name in found[low][0]}
