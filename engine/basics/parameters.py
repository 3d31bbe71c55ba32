"""Declare a parameter once. Validation, sliders, `--set` and the reference all read it here."""

from dataclasses import dataclass
from functools import cache
from types import UnionType
from typing import Annotated, Any, Literal, TypeVar, Union, get_args, get_origin

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    StringConstraints,
    ValidationError,
)

from engine.basics.errors import InputError, in_brief, shortened, suggest
from engine.basics.limits import MAX_TONNES


def _one_or_many(value: Any) -> Any:
    return (value,) if isinstance(value, int | float | str) else value


OneOrMany = BeforeValidator(_one_or_many)
Amount = Annotated[float, Field(ge=0, le=MAX_TONNES)]
Share = Annotated[float, Field(ge=0, le=1)]
Rate = Annotated[float, Field(ge=0, le=50)]
Name = Annotated[str, StringConstraints(min_length=1, max_length=120)]

# How far shares that must sum to one may miss it.
SHARE_TOLERANCE = 1e-4

REQUIRED: Any = ...
T = TypeVar("T", bound=BaseModel)


def _stopping_at_first_fault(schema: Any) -> Any:
    """Only the first is reported, and the faults of a long list would take gigabytes."""
    if isinstance(schema, dict):
        if schema.get("type") in ("tuple", "dict"):
            schema["fail_fast"] = True
        parts = [part for name, part in schema.items() if name not in ("metadata", "default")]
    else:
        parts = schema if isinstance(schema, list) else []
    for part in parts:
        _stopping_at_first_fault(part)
    return schema


class Settings(BaseModel):
    """A frozen group of parameters that refuses unknown names and non-finite numbers."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @classmethod
    def __get_pydantic_core_schema__(cls, source: Any, handler: Any) -> Any:
        return _stopping_at_first_fault(handler(source))

    def uses(self, name: str) -> bool:
        """False for a parameter that the group's other settings switch off."""
        return True


def parameter(
    default: Any,
    label: str,
    meaning: str,
    *,
    unit: str = "",
    step: float | None = None,
    slider: tuple[float, float] | None = None,
    **bounds: Any,
) -> Any:
    """A field with its plain-language label and meaning.

    `bounds` are pydantic's (`ge`, `le`, `gt`, ...) and say what is valid. `slider` is the narrower
    range worth exploring. The unit "share" marks a fraction that pages show as a percentage.
    """
    extra: dict[str, Any] = {"unit": unit, "step": step, "slider": slider}
    return Field(default, title=label, description=meaning, json_schema_extra=extra, **bounds)


def tonnes(default: Any, label: str, meaning: str) -> Any:
    """A biomass or a catch."""
    return parameter(default, label, meaning, unit="t", ge=0, le=MAX_TONNES)


def fishing_mortality(default: Any, label: str, meaning: str) -> Any:
    """An instantaneous rate, averaged over the Fbar ages."""
    return parameter(default, label, meaning, unit="per year", ge=0, le=5, step=0.005)


@dataclass(frozen=True)
class Parameter:
    """What a control or a reference table needs to know about one field."""

    label: str
    meaning: str
    unit: str
    kind: Literal["number", "integer", "switch", "choice", "list", "text", "group"]
    choices: tuple[str, ...]
    default: Any
    minimum: float | None
    maximum: float | None
    step: float | None
    slider: tuple[float, float] | None


@cache
def describe(settings: type[BaseModel], name: str) -> Parameter:
    """Read a field's declaration back."""
    field = settings.model_fields[name]
    extra: dict[str, Any] = (
        field.json_schema_extra if isinstance(field.json_schema_extra, dict) else {}
    )
    annotation = _first_type(field.annotation)
    origin = get_origin(annotation)
    kinds: dict[Any, Any] = {float: "number", int: "integer", bool: "switch", str: "text"}
    kinds |= {Literal: "choice", tuple: "list"}

    def bound(*names: str) -> float | None:
        return next((getattr(m, n) for m in field.metadata for n in names if hasattr(m, n)), None)

    return Parameter(
        label=field.title or name,
        meaning=field.description or "",
        unit=extra.get("unit", ""),
        kind=kinds.get(origin or annotation, "group"),
        choices=get_args(annotation) if origin is Literal else (),
        default=None if field.is_required() else field.default,
        minimum=bound("ge", "gt"),
        maximum=bound("le", "lt"),
        step=extra.get("step"),
        slider=extra.get("slider"),
    )


def _first_type(annotation: Any) -> Any:
    while get_origin(annotation) in (Union, UnionType, Annotated):
        annotation = get_args(annotation)[0]
    return annotation


class SettingError(InputError):
    """A bad value at a known key, so that enclosing groups can complete the key."""

    def __init__(self, key: str, problem: str) -> None:
        super().__init__(key, problem)
        self.key, self.problem = key, problem

    def __str__(self) -> str:
        return shortened(f"{self.key}: {self.problem}" if self.key else self.problem)


def validated(settings: type[T], values: Any, key: str = "") -> T:
    """Build settings, or raise one error that names the first bad key."""
    try:
        return settings.model_validate(values)
    except ValidationError as error:
        first = error.errors(include_url=False)[0]
        place = [key, *map(str, first["loc"])]
        cause = first.get("ctx", {}).get("error")
        if isinstance(cause, SettingError):
            place.append(cause.key)
            problem = cause.problem
        elif first["type"] == "value_error":
            problem = str(cause)
        elif first["type"] == "extra_forbidden":
            known = _fields_at(settings, first["loc"][:-1])
            problem = f"unknown key. {suggest(place[-1], known)}"
        elif first["type"] == "missing":
            problem = "a value is needed."
        else:
            wanted = first["msg"].replace("Input should", "must").split(", unable to")[0]
            problem = f"{wanted} (got {in_brief(first['input'])})."
        raise SettingError(".".join(filter(None, place)), problem) from None


def _fields_at(settings: Any, path: tuple[int | str, ...]) -> list[str]:
    for part in path:
        if get_origin(settings) in (dict, tuple):
            settings = get_args(settings)[get_origin(settings) is dict]
        else:
            settings = settings.model_fields[part].annotation
        settings = _first_type(settings)
    return list(settings.model_fields)
