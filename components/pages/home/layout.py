"""The home page: what each of the other pages answers."""

from typing import Any

from dash import get_relative_path, html

from components.page import Page, View
from components.pages import pages
from components.panels import section

STUDIES = ("/long-lived", "/mixed-fishery", "/mixed-species", "/anchovy", "/advice")


def layout(view: View) -> list[Any]:
    others = [page for page in pages().values() if page.path not in ("/", "/join")]
    return [
        html.P(view.page.summary, className="lead intro"),
        section("Five studies", _tiles([page for page in others if page.path in STUDIES])),
        section("Make it yours", _tiles([page for page in others if page.path not in STUDIES])),
    ]


def _tiles(shown: list[Page]) -> html.Div:
    return html.Div(
        [
            html.A([html.H3(page.title), html.P(page.summary)], href=get_relative_path(page.path))
            for page in shown
        ],
        className="tiles",
    )


PAGE = Page(
    path="/",
    title="See what a harvest control rule would do",
    summary="A harvest control rule turns what is known about a fish stock into next year's catch "
    "limit. Move a slider, and a thousand possible futures are simulated while you watch: how "
    "risky the rule is, how much it catches, and how steady that catch is.",
    order=0,
    layout=layout,
)
