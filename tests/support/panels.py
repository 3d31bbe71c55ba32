"""What a fishery's page answers, without a browser."""

import json

from plotly.io.json import to_json_plotly

import app  # noqa: F401  Links in the panels need Dash's configuration.
from components.fishery.skeleton import answer


def as_json(value):
    return json.loads(to_json_plotly(value))


def by_id(node):
    """The props of every panel that has an id."""
    if isinstance(node, list):
        return {id: props for each in node for id, props in by_id(each).items()}
    props = node.get("props", {}) if isinstance(node, dict) else {}
    return ({props["id"]: props} if "id" in props else {}) | by_id(props.get("children") or [])


class Shown:
    """A view's answer, with the panels of its tab's slow study too."""

    def __init__(self, view, progress=lambda *_: None):
        self.controls = as_json(view.page.controls(view))
        self.cards, self.sentence, _, panels = as_json(list(answer(view).values()))
        if study := view.page.tabs[view.options.tab].study:
            asked = by_id(panels).get(f"study-{view.options.tab}")
            if asked:
                panels += as_json(
                    study(view.page.view(asked["request"] | {"own": view.own}), progress)
                )
        self.panels = by_id(panels)
        self.text = json.dumps(panels, ensure_ascii=False)
        self.figures = [props["figure"] for props in self.panels.values() if "figure" in props]

    def column(self, table, label):
        columns = self.panels[table]["table"]["columns"]
        return next(found["values"] for found in columns if found["label"] == label)

    def drawn(self):
        """All that reaches Plotly."""
        parts = [
            [[t | {"meta": None, "customdata": None} for t in f["data"]], f["layout"]]
            for f in self.figures
        ]
        return json.dumps(parts, ensure_ascii=False)
