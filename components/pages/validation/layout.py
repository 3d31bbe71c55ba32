"""This engine's figures beside the published ones, from the same code as `reproduce`."""

from typing import Any, Self

from dash import html
from pydantic import model_validator

from components.controls import control, inline_controls
from components.page import Page, View
from components.panels import job_panel, section, table_panel
from components.tables import Column, table_data
from engine.basics.parameters import Settings, parameter
from engine.validation import studies, study
from engine.validation.base import Reproduction

_OUTCOMES = {True: ("within", "Holds"), False: ("over", "Does not hold"), None: ("", "Not judged")}


class Options(Settings):
    study: str = parameter("long-lived", "Study", "The published study to check against.")

    @model_validator(mode="after")
    def _known(self) -> Self:
        study(self.study)
        return self


def layout(view: View) -> list[Any]:
    names = {name: module.TITLE.partition(":")[0] for name, module in studies().items()}
    chooser = control(view, "view.study", choices=names) | {"kind": "tabs", "value": "long-lived"}
    return [
        html.P(view.page.summary, className="lead"),
        inline_controls(chooser),
        html.Div(id="validation-heading"),
        job_panel("validation-job", "Run the study", automatic=True),
        html.Div(id="validation-results", className="stack"),
    ]


def heading(name: str) -> html.Section:
    return section(study(name).TITLE, lead=study(name).SOURCE)


def reproduction_panels(name: str, reproduction: Reproduction) -> list[Any]:
    outcomes = [_OUTCOMES[finding.holds] for finding in reproduction.findings]
    findings = reproduction.table.assign(outcome=[words for _, words in outcomes])
    table = table_data(
        findings,
        [Column(key, key.capitalize()) for key in ("finding", "published", "ours", "outcome")],
    )
    table["columns"][-1]["tints"] = [tint for tint, _ in outcomes]
    judged = [finding.holds for finding in reproduction.findings if finding.holds is not None]
    return [
        table_panel(
            f"validation-{name}",
            f"Findings: {sum(judged)} of {len(judged)} hold",
            table=table,
            whole=True,
        ),
        html.Ul([html.Li(note) for note in reproduction.notes], className="lead"),
        *(
            table_panel(f"validation-{name}-{key}", f"In detail: {key}", table=table_data(frame))
            for key, frame in reproduction.details.items()
        ),
    ]


PAGE = Page(
    path="/validation",
    title="Validation",
    summary="Can the numbers be trusted? Each study is run here and now, and set beside its "
    "published results, misses included.",
    order=80,
    layout=layout,
    options=Options,
)
