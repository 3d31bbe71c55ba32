"""The advice page's settings. Those of the engine's models are borrowed under a prefix."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, StringConstraints, create_model

from components.controls import control, without_slider
from components.page import OPTION, Item, View
from components.pages.advice.files import MAX_INDEX_FILES, MAX_PACKED_BYTES
from components.pages.advice.wording import CHOICE_LABELS
from engine.advice.settings import RuleSettings
from engine.advice.spict import SpictSettings
from engine.basics.parameters import Settings, parameter
from engine.conditioning.life_history import LifeHistory
from engine.readers.tables import Reading

RULE, SPICT, LIFE, TRIAL = "set_", "spict_", "life_", "trial_"
# Where the page starts differently from the command.
SPICT_DEFAULTS = {"checks": "all", "year_basis": "ices"}

_Files = tuple[
    tuple[
        Annotated[str, StringConstraints(max_length=300)],
        Annotated[str, StringConstraints(max_length=MAX_PACKED_BYTES)],
    ],
    ...,
]


class _OwnOptions(Settings):
    tab: Literal["calculator", "simulation"] = parameter("calculator", "Part of the page", "")
    data: Literal["flatfish", "roundfish", "small-pelagic", "long-series", "own"] = parameter(
        "flatfish", "Data", "A made-up example, or the files that you have added."
    )
    method: Literal["rfb", "rb", "chr", "chr-short-lived", "one-over-two", "spict"] | None = (
        parameter(None, "Method", "Until you choose, it is the one that suits the data.")
    )
    file_index: _Files = parameter((), "Index", "", max_length=MAX_INDEX_FILES)
    file_catch: _Files = parameter((), "Catch and past advice", "", max_length=1)
    file_lengths: _Files = parameter((), "Lengths", "", max_length=1)

    trial_rule: Literal["rfb", "rb", "chr", "chr-short-lived", "one-over-two"] | None = parameter(
        None, "Rule", "Until you choose, it is the one that ICES gives this growth rate."
    )
    trial_multiplier: float | None = parameter(
        None, "Multiplier", "Scales the advice. A lower value is more cautious.", ge=0, le=5
    )
    trial_index_error: float | None = parameter(
        None,
        "Error in the index",
        "How far the survey scatters around the truth: the SD of its logarithm.",
        unit="share",
        ge=0,
        le=1,
        step=0.05,
    )
    trial_iterations: int | None = parameter(
        None, "Simulated futures", "More give a steadier estimate of risk.", ge=100, le=5000
    )


def _borrowed(prefix: str, settings: type[BaseModel], **defaults: Any) -> dict[str, Any]:
    return {
        prefix + name: (Annotated[field.annotation, field], defaults.get(name, field.default))
        for name, field in settings.model_fields.items()
    }


# Each value is checked alone. A user sets one at a time, so a clash between two is only reported.
Options: type[Settings] = create_model(
    "Options",
    __base__=_OwnOptions,
    **_borrowed(RULE, RuleSettings),
    **_borrowed(RULE, Reading),
    **_borrowed(SPICT, SpictSettings, **SPICT_DEFAULTS),
    **_borrowed(LIFE, LifeHistory, linf=58.0, k=0.15),
)


def chosen(view: View, prefix: str) -> dict[str, Any]:
    """What the user has set under a prefix, by the engine's names."""
    start = OPTION + prefix
    return {k.removeprefix(start): v for k, v in view.settings.items() if k.startswith(start)}


def from_format_1(settings: dict[str, Any]) -> dict[str, Any]:
    """SPiCT used to start on the first year after the data."""
    fitted = settings.get("view.method") == "spict" or settings.get("view.data") == "long-series"
    return settings | {f"{OPTION}{SPICT}year_basis": "first-free"} if fitted else settings


def box(view: View, prefix: str, name: str, value: Any = None) -> Item:
    """A control without a slider: an assessor's figures are typed, not explored."""
    item = control(view, OPTION + prefix + name, choices=CHOICE_LABELS.get(name))
    if value is not None:
        item["value"] = value
    return without_slider(item)
