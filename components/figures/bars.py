"""Bars, side by side or stacked."""

from collections.abc import Mapping, Sequence

from components.figures.style import (
    INK,
    Figure,
    Trace,
    axis,
    colour,
    escape,
    figure,
    level,
    numbers,
)

# Colour is never the only signal.
_PATTERNS = ("", "/", ".", "\\", "x", "-")


def bars(
    categories: Sequence[object],
    series: Mapping[str, Sequence[float | None]],
    value_title: str,
    *,
    category_title: str = "",
    colours: Mapping[str, str] | None = None,
    levels: Mapping[str, float] | None = None,
    top: float | None = None,
    share: bool = False,
    stacked: bool = False,
    horizontal: bool = False,
    labelled: bool = False,
) -> Figure:
    along, up = ("y", "x") if horizontal else ("x", "y")
    traces: list[Trace] = [
        {
            "type": "bar",
            "name": escape(name),
            "orientation": "h" if horizontal else "v",
            along: [escape(category) for category in categories],
            up: numbers(values),
            "marker": {
                "color": (colours or {}).get(name) or colour(position),
                "pattern": {
                    "shape": _PATTERNS[position % len(_PATTERNS)],
                    "solidity": 0.15,
                    "fillmode": "overlay",
                    "fgcolor": "white",
                },
            },
        }
        for position, (name, values) in enumerate(series.items())
    ]
    for trace in traces if labelled else []:
        text = f"<b>%{{{up}:{'.0%' if share else ',.3~r'}}}</b>"
        trace |= {"texttemplate": text, "textangle": 0, "insidetextanchor": "middle"}
    axes = {
        along: axis(category_title, type="category", showgrid=False),
        up: axis(value_title, top=top, share=share),
    }
    if horizontal:
        axes["y"] |= {"autorange": "reversed", "dtick": 1}
    return figure(
        traces,
        axes["x"],
        axes["y"],
        barmode="stack" if stacked else "group",
        shapes=[
            level(k, v, upright=horizontal, colour=INK, side="start" if labelled else "end")
            for k, v in (levels or {}).items()
        ],
        showlegend=len(series) > 1,
    )
