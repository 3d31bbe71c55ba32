"""The handle on the few browser-side components in assets/.

Each is one Dash component that draws itself from plain data. A page made of hundreds of small
Dash components could not repaint as fast as a slider moves.
"""

from typing import Any

from dash.development.base_component import Component


class Widget(Component):
    """The component `window.hcr[kind]`, with these props."""

    _namespace = "hcr"
    _type = "Widget"

    def __init__(self, kind: str, **props: Any) -> None:
        self._type = kind
        self._prop_names = self.available_properties = ["children", "id", *props]
        self._valid_wildcard_attributes: list[str] = []
        self.available_wildcard_properties: list[str] = []
        # Dash's own constructor tries to import the namespace once for each prop, which is slow.
        vars(self).update(props)
