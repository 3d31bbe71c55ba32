"""What every request passes on its way in, so that none can take the server down."""

import threading
from collections.abc import Callable
from contextlib import nullcontext
from typing import Any

from flask import abort, request
from werkzeug.wsgi import get_content_length

from components.capacity import REQUEST
from engine.basics.limits import too_many_values
from engine.runs.budget import spending

Application = Callable[[dict[str, Any], Any], Any]

# Uploads travel as base64, a third larger than the files themselves.
MAX_REQUEST_BYTES = 80_000_000
# A request is held several times over while it is read.
_LARGE_BYTES = 4_000_000
_one_large_at_a_time = threading.Lock()


def on_a_budget(application: Application) -> Application:
    def serve(environ: dict[str, Any], start_response: Any) -> Any:
        large = (get_content_length(environ) or 0) > _LARGE_BYTES
        with _one_large_at_a_time if large else nullcontext(), spending(REQUEST):
            return application(environ, start_response)

    return serve


def refuse_endless_json() -> None:
    if request.method == "POST" and too_many_values(request.get_data()):
        abort(413)
