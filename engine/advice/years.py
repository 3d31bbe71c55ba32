"""Sets of years, as people type and read them."""

import re
from collections.abc import Iterable
from itertools import groupby
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

_RANGE = re.compile(r"(\d{1,4})(?:\s*(?:[-–:]|to|\.\.)\s*(\d{1,4}))?")


def parse_years(value: Any) -> Any:
    """Expand text such as `2003-2010,2014`. Anything else is left for pydantic to judge."""
    if isinstance(value, int):
        return (value,)
    if not isinstance(value, str):
        return value
    years: set[int] = set()
    for part in value.split(","):
        match = _RANGE.fullmatch(part.strip())
        if not match or int(match[2] or match[1]) < int(match[1]):
            raise ValueError(f"write years as 2017-2021 or 2016,2019 (got {value[:60]}).")
        years.update(range(int(match[1]), int(match[2] or match[1]) + 1))
    return tuple(sorted(years))


Years = Annotated[tuple[Annotated[int, Field(ge=0, le=9999)], ...], BeforeValidator(parse_years)]


def years_text(years: Iterable[float]) -> str:
    """The shortest way to write them: `2003-2010, 2014`."""
    runs = groupby(enumerate(sorted(set(years))), key=lambda pair: pair[1] - pair[0])
    spans = [[year for _, year in run] for _, run in runs]
    return ", ".join(f"{s[0]:g}-{s[-1]:g}" if len(s) > 1 else f"{s[0]:g}" for s in spans)
