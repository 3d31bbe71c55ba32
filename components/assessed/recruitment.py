"""The panels on a fitted stock's recruitment and Blim, for any page that shows such a stock."""

from typing import Any

import pandas as pd

from components.figures.recruitment import period_figure, stock_recruit_figure
from components.panels import figure_panel, table_panel
from components.tables import Column, table_data
from engine.stocks.base import Stock
from engine.stocks.blim import blim_candidates


def recruitment_panels(id: str, stock: Stock, period_key: str, height: int = 310) -> list[Any]:
    """Recruitment by year and against SSB. A click on a year sets `period_key`."""
    return [
        figure_panel(
            f"{id}-period",
            "Recruitment period",
            "The future is taken to be like the shaded years."
            + " Click a year to start from it." * bool(period_key),
            figure=period_figure(stock, period_key),
            height=height,
        ),
        figure_panel(
            f"{id}-recruitment",
            "Stock and recruitment",
            "Each point is a year class. Recruitment scatters around each future's curve.",
            figure=stock_recruit_figure(stock),
            height=height,
        ),
    ]


def blim_panel(id: str, stock: Stock, *blim_keys: str) -> Any:
    """The Blim of each ICES stock type, with a button that gives it to these keys."""
    found = [one for one in blim_candidates(stock).values() if one.tonnes]
    frame = pd.DataFrame(
        [(one.label, one.suits, one.basis[0].upper() + one.basis[1:], one.tonnes) for one in found],
        columns=["type", "suits", "basis", "blim"],
    )
    columns = [
        Column("type", "ICES type"),
        Column("suits", "When the plot shows"),
        Column("basis", "Blim is"),
        Column("blim", "Blim", "t"),
    ]
    settings = [dict.fromkeys(blim_keys, float(f"{one.tonnes:.4g}")) for one in found]
    return table_panel(
        f"{id}-blim",
        "Blim by type of stock",
        "Which type fits is a judgement, and an agreed Blim comes first. Where recruitment rises "
        "over the whole range of SSB, or falls over it (types 3 and 4), the plot gives no Blim.",
        table=table_data(frame, columns, settings if blim_keys else None),
        whole=True,
    )
