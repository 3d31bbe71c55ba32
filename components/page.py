"""What a page declares, and the view of it that one browser is asking for."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from components.capacity import check_size
from engine.basics.errors import InputError, suggest
from engine.basics.lazy import lazy
from engine.basics.parameters import Settings, validated
from engine.rules import rule_class, rules
from engine.scenarios.files import from_table, preset
from engine.scenarios.keys import value_of, with_values
from engine.scenarios.scenario import Scenario

FISHERY = "fishery"
# Marks a fishery that is kept in the user's browser, as in "own:North Sea cod".
OWN = "own:"
# Marks a setting of the page rather than of the scenario, as in "view.tab".
OPTION = "view."
# The futures of a first answer, where the whole one would be slow.
PROVISIONAL_ITERATIONS = 100

Item = dict[str, Any]


@dataclass(frozen=True)
class Page:
    """One route of the dashboard."""

    path: str
    title: str
    # One or two sentences for the home page: what this page answers.
    summary: str
    order: int
    # Built once, when the page opens. Callbacks fill it in.
    layout: Callable[["View"], Any]
    # The left column, rebuilt with every answer. Without it the layout takes the whole width.
    controls: Callable[["View"], list[Item]] | None = None
    # Labels by preset name. The first is the default.
    presets: Mapping[str, str] = field(default_factory=dict)
    # Whether one of the user's own fisheries can be shown here.
    suits: Callable[[Scenario], bool] = lambda scenario: False
    # Settings that are not part of the scenario. Their keys start with "view.".
    options: type[Settings] = Settings
    # For a page whose options shape the scenario. The default is `view.changed(view.base)`.
    build: Callable[["View"], Scenario] | None = None
    # Whether moving between presets of the same stocks keeps the other settings.
    keeps_settings: bool = False
    # Whether a slow answer may be given first with fewer futures, and then refined.
    provisional: bool = False
    # From the settings of a format 1 link to those that show the same numbers today.
    from_format_1: Callable[[dict[str, Any]], dict[str, Any]] = dict
    # Whether a fishery that suits several pages opens on this one. The default is `suits`.
    fits: Callable[[Scenario], bool] | None = None
    # For a page that offers no choice of fishery, the one that it shows.
    fishery_of: Callable[["View"], Scenario] | None = None

    @property
    def name(self) -> str:
        return self.path.strip("/") or "home"

    @property
    def view_id(self) -> str:
        """The store whose `data` changes with every setting. Read it with `view`."""
        return f"{self.name}-view"

    @property
    def controls_id(self) -> str:
        return f"{self.name}-controls"

    def view(self, data: Any) -> "View":
        """The view that a browser sent, or that `View.data` wrote."""
        if not isinstance(data, dict) or not isinstance(data.get("settings"), dict):
            raise InputError("The page sent no settings. Reload it.")
        return View(self, data["settings"], data.get("own"))


@dataclass(frozen=True)
class View:
    """A page with the user's settings. It comes whole with each request: the server keeps none."""

    page: Page
    # Only what the user has changed, by key.
    settings: Mapping[str, Any] = field(default_factory=dict)
    # The scenario table of the chosen fishery, when it is the user's own.
    own: Any = None
    # For a provisional answer, the iterations that stand in for those asked for.
    few: int | None = None

    @property
    def fishery(self) -> str:
        return str(self.settings.get(FISHERY) or next(iter(self.page.presets), ""))

    @property
    def changes(self) -> dict[str, Any]:
        """The settings that are scenario keys."""
        return {
            key: value
            for key, value in self.settings.items()
            if key != FISHERY and not key.startswith(OPTION)
        }

    @lazy
    def options(self) -> Any:
        """An instance of the page's `options`."""
        chosen = {
            key.removeprefix(OPTION): value
            for key, value in self.settings.items()
            if key.startswith(OPTION)
        }
        return validated(self.page.options, chosen, OPTION.rstrip("."))

    @lazy
    def base(self) -> Scenario:
        """The chosen fishery before any change."""
        if self.page.fishery_of:
            return self.page.fishery_of(self)
        if not self.fishery.startswith(OWN):
            if self.fishery not in self.page.presets:
                hint = suggest(self.fishery, self.page.presets) if self.page.presets else ""
                raise InputError(f"This page has no fishery '{self.fishery}'. {hint}")
            return preset(self.fishery)
        name = self.fishery.removeprefix(OWN)
        if not isinstance(self.own, dict):
            raise InputError(
                f"The fishery '{name}' is not saved in this browser. "
                "Open its scenario file on the page 'Your data'."
            )
        scenario = from_table(self.own)
        if not self.page.suits(scenario):
            raise InputError(f"The fishery '{name}' does not suit this page.")
        return scenario

    @lazy
    def scenario(self) -> Scenario:
        """The fishery with the user's changes."""
        scenario = self.page.build(self) if self.page.build else self.changed(self.base)
        check_size(scenario)
        return scenario.model_copy(update={"iterations": self.few}) if self.few else scenario

    def changed(self, scenario: Scenario) -> Scenario:
        """Apply the changes. Those of a rule that is not chosen wait until it is chosen again."""
        changes = self.changes
        chosen = rule_class(str(changes.get("rule.name") or scenario.rule.name))
        of_any_rule = {name for rule in rules().values() for name in rule.model_fields}
        waiting = {f"rule.{name}" for name in of_any_rule - chosen.model_fields.keys()}
        return with_values(scenario, {k: v for k, v in changes.items() if k not in waiting})

    def check(self) -> None:
        """Raise InputError if any setting is bad."""
        _ = self.options
        if self.fishery:
            _ = self.scenario
        elif self.changes and not self.page.fishery_of:
            raise InputError(f"This page has no setting '{next(iter(self.changes))}'.")

    def has(self, key: str) -> bool:
        try:
            value_of(self.scenario, key)
        except InputError:
            return False
        return True

    def with_settings(self, settings: Mapping[str, Any]) -> "View":
        return replace(self, settings={**self.settings, **settings})

    @lazy
    def _by_rule(self) -> dict[str, "View"]:
        """A large scenario takes milliseconds to check, so each rule's is built only once."""
        return {self.scenario.rule.name: self}

    def with_rule(self, name: str) -> "View":
        return self._by_rule.setdefault(name, self.with_settings({"rule.name": name}))

    def under_rule(self, name: str) -> Scenario:
        """The same settings under another rule. What the two do not share is as in the fishery."""
        return self.with_rule(name).scenario

    def data(self, *without: str) -> dict[str, Any]:
        """The view as JSON, less the keys that start with any of `without`. Suits a long job."""
        kept = {key: value for key, value in self.settings.items() if not key.startswith(without)}
        return {"settings": kept, "own": self.own}
