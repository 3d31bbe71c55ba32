"""What a kind of fishery declares. The skeleton does the rest."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from components.page import Item, Page, View
from components.rule_comparison import Side, headline_cards, sides_sentence
from engine.basics.parameters import Settings, parameter
from engine.runs.results import Result, run_all
from engine.scenarios.scenario import Scenario

Panels = list[Any]
Progress = Callable[..., None]

TAB = "view.tab"
# Options that choose what is drawn, and change no simulation.
DISPLAY = (TAB, "view.kobe", "view.shown", "view.fleet", "view.typed", "view.all_rules")


class FisheryOptions(Settings):
    tab: str = parameter("overview", "Results", "Which results are shown.", max_length=40)
    kobe: Literal["agreed", "model"] = parameter(
        "agreed",
        "Judge against",
        "The agreed Btrigger and Fmsy, or the Bmsy and Fmsy of the simulated population. Where "
        "nothing is agreed, the two are the same.",
    )


@dataclass(frozen=True)
class Contender:
    """One of the two things that a page compares, before it is run."""

    name: str
    colour: str
    dash: str
    scenario: Scenario
    # Up to two sliders, shaded by risk and spanned by the matrices: scenario keys by slider key.
    levers: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Tab:
    """Tabs that share a `label` are the `part`s of one."""

    label: str
    draw: Callable[[View, Any], Panels]
    part: str = ""
    # Slow work for the `study_panel` that `draw` gives. Its panels appear beneath that.
    study: Callable[[View, Progress], Panels] | None = None


@dataclass(frozen=True, kw_only=True)
class FisheryPage(Page):
    """Make one with `skeleton.fishery_page`."""

    contenders: Callable[[View], Sequence[Contender]]
    # The choice of rule and its main settings.
    sliders: Callable[[View], list[Item]]
    # The choice of what it is compared with.
    comparison: Callable[[View], list[Item]] = lambda view: []
    # Everything else, folded away.
    assumptions: Callable[[View], list[Item]]
    tabs: Mapping[str, Tab]
    # The presets in the gallery, each with the question that it answers.
    questions: Mapping[str, str]
    # The cards may read only the sides' summaries, which is all that a dragged slider has.
    cards: Callable[[Any], list[dict[str, Any]]] = headline_cards
    sentence: Callable[[View, Any], str] = lambda view, sides: sides_sentence(*sides[:2])
    side: type[Side] = Side
    # Values that replace the usual ones along the matrices' axes, by scenario key.
    grid: Callable[[View], Mapping[str, Sequence[float]]] = lambda view: {}

    def side_of(self, contender: Contender, result: Result) -> Side:
        sliders = {key.rpartition(".")[2]: slider for slider, key in contender.levers.items()}
        style = contender.name, contender.colour, contender.dash
        return self.side(*style, contender.scenario, result, sliders)

    def sides(self, view: View) -> list[Side]:
        contenders = self.contenders(view)
        brief = view.options.tab == "overview"
        results = run_all([contender.scenario for contender in contenders], brief=brief)
        return [self.side_of(*pair) for pair in zip(contenders, results, strict=True)]

    def slider(self, view: View, key: str) -> Item:
        """The control of a lever."""
        items = flattened([*self.sliders(view), *self.comparison(view)])
        return next(item for item in items if item.get("key") == key)


def flattened(items: Sequence[Item]) -> list[Item]:
    return [each for item in items for each in [item, *flattened(item.get("items", []))]]


def page_of(view: View) -> FisheryPage:
    assert isinstance(view.page, FisheryPage)
    return view.page
