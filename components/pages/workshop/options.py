"""The workshop's settings. Links and workshop files hold them under these names."""

from typing import Any, Literal, Self

from pydantic import Field, model_validator

from components.fishery.page import FisheryOptions
from engine.basics.parameters import SettingError, parameter
from engine.workshop.comparison import JUDGED
from engine.workshop.priorities import EXAMPLE_GROUPS, MAX_GROUPS, Group
from engine.workshop.stress import Stresses

_KOBE: Any = FisheryOptions.model_fields["kobe"]
Tab = Literal[
    "compare", "trade-offs", "tune", "stress", "priorities", "future", "room", "take-home"
]


def _limit(label: str, meaning: str, most: float = 1) -> Any:
    return parameter(None, label, meaning, unit="share", ge=0, le=most)


def _end(label: str) -> Any:
    return parameter(None, label, "The range of this setting to explore.")


def _loaded() -> Any:
    return parameter(None, "Value", "The value that is loaded from the chart.")


class Options(Stresses):
    """A choice that names something no longer on the shortlist falls back to the first one."""

    tab: Tab = parameter("compare", "Steps of the workshop", "")
    # The candidates, packed by `engine.workshop.formats.to_link`.
    shortlist: str = ""

    stocks: str = parameter("", "Fishery", "Only rules for the same stocks can be compared.")
    stock: str = parameter(
        "", "Stock", "For all stocks together, the risk is that of the stock most at risk."
    )
    period: str = parameter(
        JUDGED, "Period", "A rule that costs catch in the short term may repay it in the long term."
    )
    picture: Literal["strengths", "years", "kobe"] = parameter("strengths", "Figures", "")
    kobe: Literal["agreed", "model"] = _KOBE
    stressed: Literal["risk", "bars", "catch"] = parameter("risk", "Results under stress", "")
    all_measures: bool = parameter(False, "All measures", "Show every metric of this fishery.")

    candidate: str = parameter("", "Candidate", "The pinned rule to work with.")
    first: str = parameter("", "Vary", "A setting of the rule to try at many values.")
    first_low: float | None = _end("From")
    first_high: float | None = _end("To")
    first_value: float | None = _loaded()
    second: str = parameter("", "And vary", "A second setting, tried in every combination.")
    second_low: float | None = _end("From")
    second_high: float | None = _end("To")
    second_value: float | None = _loaded()
    x: str = parameter("icv", "Across", "The measure on the horizontal axis.")
    y: str = parameter("catch", "Up", "The measure on the vertical axis.")

    aim: str = parameter("catch", "Aim for", "The measure to make as good as the limits allow.")
    risk: Literal["risk1", "risk2", "risk3"] | None = parameter(
        None, "Risk of falling below Blim", "How the risk is counted. ICES uses the worst year."
    )
    risk_limit: float | None = _limit("Risk at most", "It must hold for every stock.")
    icv_limit: float | None = _limit(
        "Yearly change at most", "The average change in catch from one year to the next.", 1.99
    )
    closures_limit: float | None = _limit("Years closed at most", "The share of years with no TAC.")
    other: str = parameter("", "One more limit on", "Any other measure to keep within bounds.")
    other_limit: float | None = parameter(None, "Its limit", "The worst acceptable value.")
    under_stress: bool = parameter(
        False,
        "Also under the stress tests",
        "The limits must hold in every test that is chosen on the tab Stress test.",
    )
    # Fingerprints of the grid and the tuning that were run, so that a link brings them back.
    charted: str = ""
    tuned: str = ""

    own_setting: str = parameter("", "Your own test: change", "An assumption that you doubt.")
    own_value: float | None = parameter(None, "To", "Its value in the test.")

    groups: tuple[Group, ...] = Field(default=EXAMPLE_GROUPS, max_length=MAX_GROUPS)
    safe_only: bool = parameter(
        True,
        "Leave out candidates over the risk limit",
        "The limit is then a condition for everyone, and cannot be traded for catch.",
    )

    future: int = parameter(1, "Future", "Each future has its own good and bad years.", ge=1)
    step: int = parameter(10, "Year of management", "Move one year at a time.", ge=1)

    @model_validator(mode="after")
    def _groups_differ(self) -> Self:
        if len({group.name for group in self.groups}) < len(self.groups):
            raise SettingError("groups", "two groups have the same name.")
        return self

    @property
    def stresses(self) -> Stresses:
        return Stresses(**{name: getattr(self, name) for name in Stresses.model_fields})
