"""The one layout of a fishery's page, and what fills it."""

from collections.abc import Mapping
from typing import Any

from components.controls import pin
from components.fishery.page import DISPLAY, TAB, FisheryPage, Panels, Tab, flattened, page_of
from components.fishery.tracks import with_track
from components.formats import number, percent, without_keys
from components.page import Item, View
from components.panels import headline, sentence, warning
from components.widgets import Widget
from engine.basics.errors import InputError, suggest
from engine.runs.verdict import TAIL_RISK

# What `answer` fills, as "id.property" after the page's name.
_OUTPUTS = ("cards.cards", "sentence.children", "caveat.request", "results.panels")


def fishery_page(**declared: Any) -> FisheryPage:
    return FisheryPage(layout=_layout, controls=_controls, provisional=True, **declared)


def _layout(view: View) -> list[Any]:
    page = page_of(view)
    opens = {tab.label: value for value, tab in reversed(list(page.tabs.items()))}
    labels = {opens[tab.label]: tab.label for tab in page.tabs.values()}
    parts = {value: opens[tab.label] for value, tab in page.tabs.items()}
    return frame(view, _tab_bar("Results", labels, parts=parts))


def frame(view: View, *tab_bar: Widget) -> list[Any]:
    name = view.page.name
    return [
        headline(f"{name}-cards"),
        sentence(f"{name}-sentence"),
        Widget("Caveat", id=f"{name}-caveat", text=TAIL_RISK, request=None),
        *tab_bar,
        Widget("Results", id=f"{name}-results", panels=None),
    ]


def _tab_bar(label: str, choices: Mapping[str, str], **more: Any) -> Widget:
    bar = {"key": TAB, "kind": "tabs", "label": label, "value": "overview"}
    return Widget("Controls", items=[bar | {"choices": [*map(list, choices.items())]} | more])


def _controls(view: View) -> list[Item]:
    page = page_of(view)
    _tab_of(view)
    contenders, sliders = page.contenders(view), page.sliders(view)
    values = [
        percent(item["value"]) if item["unit"] == "share" else number(item["value"])
        for item in flattened(sliders)
        if item.get("key") in contenders[0].levers and item["value"] is not None
    ]
    name = f"{view.scenario.rule.label.removesuffix(' rule')} {' / '.join(values)}".strip()
    shaded = [with_track(view, item, contenders) for item in [*sliders, *page.comparison(view)]]
    return [*shaded, pin(name), *page.assumptions(view)]


def _tab_of(view: View) -> Tab:
    tabs = page_of(view).tabs
    if view.options.tab not in tabs:
        raise InputError(f"There is no tab '{view.options.tab}'. {suggest(view.options.tab, tabs)}")
    return tabs[view.options.tab]


def answer(view: View) -> dict[str, Any]:
    """The cards, the sentence and the panels of the tab that is open, by output."""
    page, tab = page_of(view), _tab_of(view)
    sides = page.sides(view)
    parts = {value: each.part for value, each in page.tabs.items() if each.label == tab.label}
    above: Panels = [_tab_bar(tab.label, parts, minor=True)] if len(parts) > 1 else []
    below: Panels = []
    if view.options.tab == "overview":
        ours, theirs = (
            side.result.tables.get("warnings", {}) for side in (sides[0], sides[:2][-1])
        )
        above += [warning(without_keys(text)) for texts in ours.values() for text in texts]
        others = [text for kind, texts in theirs.items() if not ours.get(kind) for text in texts]
        below += [warning(f"{sides[1].name}: {without_keys(text)}") for text in others]
    # Only a verdict of safe can be too confident, so only that is put through the stress tests.
    stress = {"page": page.path, "settings": view.data(*DISPLAY)["settings"]}
    values = (
        page.cards(sides[:2]),
        page.sentence(view, sides),
        stress if sides[0].summary["verdict"] == "within" else None,
        [*above, *tab.draw(view, sides), *below],
    )
    return dict(zip(outputs_of(page), values, strict=True))


def outputs_of(page: FisheryPage) -> list[str]:
    return [f"{page.name}-{output}" for output in _OUTPUTS]
