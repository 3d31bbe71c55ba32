"""Send a stock fitted by SPiCT to the simulator."""

from typing import Any

from dash import Input, Output, State, callback, dcc, no_update

from callbacks.own_fisheries import keep, typed_name
from components.shell import FISHERIES
from engine.advice.sheet import Sheet
from engine.advice.spict import spict_scenario
from engine.scenarios.files import to_toml

_FIT = (State("spict-name", "value"), State("advice-fit", "result"))


@callback(
    Output(FISHERIES, "data", allow_duplicate=True),
    Output("spict-sent", "children"),
    Input("spict-send", "n_clicks"),
    *_FIT,
    State(FISHERIES, "data"),
    prevent_initial_call=True,
)
def send_stock(clicks: int | None, name: str | None, fitted: Any, fisheries: Any) -> Any:
    # A button that has only just appeared triggers its callback too.
    if not clicks or not fitted:
        return no_update
    return keep(spict_scenario(Sheet(**fitted), typed_name(name)), fisheries)


@callback(
    Output("advice-download", "data", allow_duplicate=True),
    Input("spict-toml", "n_clicks"),
    *_FIT,
    prevent_initial_call=True,
)
def download_stock(clicks: int | None, name: str | None, fitted: Any) -> Any:
    if not clicks or not fitted:
        return no_update
    scenario = spict_scenario(Sheet(**fitted), typed_name(name))
    return dcc.send_string(to_toml(scenario), "spict-stock.toml")
