"""A tile for each fishery, with its question and a picture of its stocks."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any
from urllib.parse import quote, urlencode

import numpy as np
from dash import get_relative_path, html

from components.figures.style import INK, RED, colour
from components.fishery.page import FisheryPage
from components.links import LINK_FORMAT
from components.page import FISHERY, OWN, Page
from components.pages import page_for, pages
from engine.basics.errors import InputError
from engine.runs.budget import OverBudget
from engine.runs.results import Result, run
from engine.scenarios.files import from_table, preset
from engine.scenarios.keys import with_values
from engine.scenarios.scenario import Scenario

# Enough for a picture the size of a stamp.
_FUTURES, _MOST_YEARS, _MOST_STOCKS = 40, 50, 4
_WIDTH, _HEIGHT = 200, 56


def tiles(own: Mapping[str, Any]) -> list[html.A]:
    found = []
    for name, table in own.items():
        with suppress(InputError):
            scenario = from_table(table if isinstance(table, dict) else {})
            if page := page_for(scenario):
                found.append(_tile(page, OWN + name, f"Yours: {name}", page.summary, scenario))
    return found + [
        _tile(page, name, page.presets[name].partition(",")[0], question, preset(name))
        for page in pages().values()
        if isinstance(page, FisheryPage)
        for name, question in page.questions.items()
    ]


def _tile(page: Page, fishery: str, title: str, question: str, scenario: Scenario) -> html.A:
    small = {"iterations": _FUTURES, "years": min(scenario.years, _MOST_YEARS)}
    picture = None
    with suppress(OverBudget):
        picture = html.Img(
            src=f"data:image/svg+xml,{quote(_picture(run(with_values(scenario, small))))}",
            alt="",
            title="Spawning stock, past and projected. The dashed line is Blim.",
        )
    query = urlencode({FISHERY: fishery, "v": LINK_FORMAT})
    return html.A(
        [picture, html.H3(title), html.P(page.title, className="hint"), html.P(question)],
        href=f"{get_relative_path(page.path)}?{query}",
    )


def _picture(result: Result) -> str:
    """Each stock's SSB as a multiple of its Blim: the past, then the median and its band."""
    stocks = list(result.scenario.stock)[:_MOST_STOCKS]
    series = []
    for stock in stocks:
        past, years = (result.of_stock(table, stock) for table in ("past", "years"))
        blim = result.of_stock("stocks", stock)["blim"][0] or 1
        ssb = [past["ssb"][-_MOST_YEARS:] + years[name] for name in ("ssb", "ssb_p05", "ssb_p95")]
        series.append(np.array(ssb, float) / blim)
    count, start = series[0].shape[1], series[0].shape[1] - result.scenario.years
    top = 1.05 * max(1, *(np.nanmax(each[0]) for each in series), np.median(series[0][2, start:]))

    def path(places: Iterable[int], values: Any, style: str) -> str:
        points = [(place, values[n]) for n, place in enumerate(places) if np.isfinite(values[n])]
        text = " ".join(
            f"{_WIDTH * x / max(count - 1, 1):.1f},{_HEIGHT * (1 - y / top):.1f}" for x, y in points
        )
        return f'<polyline points="{text}" {style}/>'

    ahead, parts = list(range(start, count)), []
    for place, (median, low, high) in enumerate(series):
        band = f'fill="{colour(place)}" opacity=".2"'
        parts.append(path(ahead + ahead[::-1], [*low[start:], *high[start:][::-1]], band))
        parts.append(path(range(count), median, f'stroke="{colour(place)}"'))
        parts.append(path(range(start * (len(series) == 1)), median, f'stroke="{INK}"'))
    parts.append(
        path([0, count - 1], [1, 1], f'stroke="{RED}" stroke-dasharray="4 3" stroke-width="1"')
    )
    frame = f'viewBox="0 0 {_WIDTH} {_HEIGHT}" preserveAspectRatio="none"'
    frame += ' fill="none" stroke-width="1.6"'
    return f'<svg xmlns="http://www.w3.org/2000/svg" {frame}>{"".join(parts)}</svg>'
