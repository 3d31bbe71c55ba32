"""The home page's gallery. Its live example is answered like any fishery's page."""

from typing import Any

from dash import Input, Output, callback

from components.pages.home.gallery import tiles
from components.pages.home.layout import GALLERY
from components.shell import FISHERIES


@callback(Output(GALLERY, "children"), Input(FISHERIES, "data"))
def show_gallery(fisheries: Any) -> list[Any]:
    return tiles(fisheries if isinstance(fisheries, dict) else {})
