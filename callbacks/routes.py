"""What the browser asks for outside Dash's callbacks: health, long jobs and table downloads."""

from typing import Any

import pandas as pd
from flask import Blueprint, Response, abort, request

from callbacks.jobs import JOBS, ask, cancel
from engine.basics.errors import InputError
from engine.basics.exports import to_csv, to_excel

MAX_DOWNLOAD_CELLS = 500_000
_EXCEL = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"

routes = Blueprint("hcr", __name__)


@routes.get("/healthz")
def health() -> Response:
    return Response("ok", mimetype="text/plain")


@routes.post("/_jobs/<name>")
def job(name: str) -> dict[str, Any]:
    body = request.get_json()
    if name not in JOBS or not isinstance(body, dict):
        abort(404)
    try:
        if body.get("cancel"):
            cancel(name, body.get("request"))
            return {"state": "cancelled"}
        return ask(name, body.get("request"))
    except InputError as error:
        return {"state": "failed", "message": str(error)}


@routes.post("/_download/<any(csv, xlsx):kind>")
def download(kind: str) -> Response:
    """A table that the browser already holds, as a file that is safe to open in a spreadsheet."""
    body = request.get_json()
    try:
        labels, rows = [str(label) for label in body["labels"]], body["rows"]
        if len(labels) * len(rows) > MAX_DOWNLOAD_CELLS:
            abort(413)
        table = pd.DataFrame(rows, columns=labels, dtype=object)
    except (KeyError, TypeError, ValueError):
        abort(400)
    if kind == "xlsx":
        return Response(to_excel({"Table": table}), mimetype=_EXCEL)
    # Without the byte-order mark, Excel misreads accents.
    return Response(to_csv(table).encode("utf-8-sig"), mimetype="text/csv")
