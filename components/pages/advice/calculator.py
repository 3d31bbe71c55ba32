"""The calculator's inputs: its data, its method and its column of controls."""

from dataclasses import dataclass
from typing import Any

from dash import dcc, html

from components.controls import control, more
from components.page import OPTION, Item, View
from components.pages.advice.files import EXAMPLES, OWN_DATA, unpack
from components.pages.advice.options import RULE, SPICT, SPICT_DEFAULTS, box, chosen
from components.pages.advice.spict_panel import SPICT_KEYS, SPICT_MORE_KEYS
from engine.advice.advise import Progress, Request, choose_method
from engine.advice.choice import METHODS, Recommendation
from engine.advice.settings import METHOD_KEYS, DataSettings, SeriesColumns
from engine.advice.sheet import Sheet
from engine.basics.errors import InputError
from engine.basics.lazy import lazy
from engine.readers.files import File
from engine.readers.tables import Reading

ROLES = {
    "index": ("Biomass index", "A year and an index column"),
    "catch": ("Catch and past advice", "Optional: year, catch, advice"),
    "lengths": ("Length frequencies", "For rfb and chr, long or wide"),
}
# The answers about a file, which a new one does not inherit.
ANSWERS = {
    "index": ("index_column", "index_series", "harvest_rate_basis"),
    "catch": ("catch_", "advice_column", "advice_landings_column", "discards_column"),
    "lengths": ("length_column", "numbers_column"),
}
_FIRST = ("k", "linf", "previous_advice", "harvest_rate", "multiplier", "discard_rate")
_FOLDS = {
    "Columns in the files": (*DataSettings.model_fields, *Reading.model_fields),
    "Reference catch and years": ("reference_catch", "reference_years", "advice_year", "interval"),
    "Index and trigger": (
        *("itrigger", "iloss_year", "iloss", "trigger_multiple", "istat_years"),
        *("recent_years", "earlier_years", "zero_catch"),
    ),
    "Lengths": (
        *("lc_method", "lc_years", "lc", "length_bin", "include_lc", "mean_length"),
        *("reference_length", "m_over_k", "k_over_m", "f_over_m"),
    ),
    "Harvest rate": ("harvest_rate_years", "harvest_rate_multiplier", "harvest_rate_basis"),
    "Limits on change": ("stability_clause", "max_increase", "max_decrease", "buffer"),
    "Discards": ("discard_rate_years", "discard_survival", "previous_landings"),
}


@dataclass(frozen=True)
class Inputs:
    """A view, read as the arguments of a calculation."""

    view: View

    def files(self, role: str) -> list[File]:
        if example := EXAMPLES.get(self.view.options.data):
            return example.read(role)
        return [unpack(packed) for packed in getattr(self.view.options, f"file_{role}")]

    def file_names(self, role: str) -> list[str]:
        if example := EXAMPLES.get(self.view.options.data):
            return [example.files[role]] if role in example.files else []
        return [name for name, _ in getattr(self.view.options, f"file_{role}")]

    @lazy
    def _data(self) -> tuple[list[File], File | None, File | None]:
        catch, lengths = (next(iter(self.files(role)), None) for role in ("catch", "lengths"))
        return self.files("index"), catch, lengths

    @property
    def rule_settings(self) -> dict[str, Any]:
        example = EXAMPLES.get(self.view.options.data)
        return (example.settings if example else {}) | chosen(self.view, RULE)

    @property
    def spict_settings(self) -> dict[str, Any]:
        example = EXAMPLES.get(self.view.options.data)
        usual = SPICT_DEFAULTS | (example.spict_settings if example else {})
        return usual | chosen(self.view, SPICT)

    @lazy
    def recommendation(self) -> Recommendation | None:
        """None while the data cannot be read; the calculation then says why."""
        try:
            return choose_method(*self._data, self.rule_settings)
        except InputError:
            return None

    @property
    def method(self) -> str:
        if self.view.options.method:
            return str(self.view.options.method)
        if example := EXAMPLES.get(self.view.options.data):
            return example.method
        return (self.recommendation and self.recommendation.method) or "rb"

    @property
    def keys(self) -> tuple[str, ...]:
        """The rule settings that this method reads. The others wait until theirs is chosen."""
        own = METHOD_KEYS.get(self.method) or tuple(SeriesColumns.model_fields)
        return (*own, *Reading.model_fields)

    @lazy
    def request(self) -> Request:
        values = {key: value for key, value in self.rule_settings.items() if key in self.keys}
        if self.method == "spict":
            values |= self.spict_settings
        return Request(self.method, *self._data, values)

    def sheet(self, progress: Progress | None = None) -> Sheet:
        return self.request.sheet(progress)


def controls(view: View) -> list[Item]:
    inputs = Inputs(view)
    sources = {name: example.label for name, example in EXAMPLES.items()} | {OWN_DATA: "Your data"}
    forgotten = [OPTION + start for start in (RULE, SPICT, "method")]
    items = [
        control(view, "view.data", choices=sources, resets=forgotten),
        control(view, "view.method", choices=METHODS, value=inputs.method),
    ]

    def boxes(names: tuple[str, ...]) -> list[Item]:
        given = inputs.rule_settings
        return [box(view, RULE, name, given.get(name)) for name in names if name in inputs.keys]

    def spict_boxes(names: Any) -> list[Item]:
        return [box(view, SPICT, name, inputs.spict_settings.get(name)) for name in names]

    folds = [more(*found, title=title) for title, keys in _FOLDS.items() if (found := boxes(keys))]
    if inputs.method == "spict":
        return [*items, *spict_boxes(SPICT_KEYS), *folds, more(*spict_boxes(SPICT_MORE_KEYS))]
    return [*items, *boxes(_FIRST), *folds]


def data_panel() -> html.Div:
    """A drop zone for each file, and a box to paste into."""
    zones = [
        html.Div(
            [
                # The label names the hidden file input and opens it.
                html.Label(
                    dcc.Upload(
                        [html.Strong(title), html.Span("Add file")],
                        id=f"advice-{role}-upload",
                        className="advice-drop",
                        multiple=True,
                        disable_click=True,
                    )
                ),
                html.Span(id=f"advice-{role}-name", className="hint"),
                html.Div(id=f"advice-{role}-remove"),
            ],
            className="advice-zone",
        )
        for role, (title, _) in ROLES.items()
    ]
    paste = html.Details(
        [
            html.Summary("Or paste from a spreadsheet"),
            html.Label("A table with its header row", htmlFor="advice-pasted"),
            dcc.Textarea(id="advice-pasted", placeholder="year\tindex\n2021\t5.3\n2022\t6.1"),
            html.Div(
                [
                    html.Button(f"Use as {title.lower()}", id=f"advice-{role}-paste")
                    for role, (title, _) in ROLES.items()
                ],
                className="advice-buttons",
            ),
            html.P(
                "Your data become part of this page's link, so share it with care.",
                className="hint",
            ),
        ]
    )
    read = html.Details(
        [
            html.Summary("Check the columns that were read"),
            html.Div(id="advice-read", className="stack"),
        ],
        id="advice-read-box",
    )
    parts = [html.Div(zones, className="advice-zones"), paste, read]
    return html.Div(parts, className="advice-data")
