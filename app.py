"""The dashboard. `python app.py` serves it on loopback, and so does `gunicorn app:server`."""

import gc
import os
import re
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from dash import Dash
from flask import Blueprint, Response

from callbacks import __name__ as callbacks_package
from callbacks.admission import MAX_REQUEST_BYTES, on_a_budget, refuse_endless_json
from callbacks.delivery import compressed, kept_by_browser
from callbacks.views import answered_pages, answers, explain, tell
from components.pages import pages
from components.shell import shell
from engine.basics.discovery import import_tree
from engine.basics.environment import check_environment, path_prefix, whole_number
from engine.basics.errors import InputError
from engine.simulation.loop import warm_up

# The icon is inline because browsers fetch a linked one again whenever the address changes.
_INDEX = """<!DOCTYPE html>
<html lang="en">
<head>
{%metas%}<title>{%title%}</title>{%css%}
<link rel="icon" href="data:image/svg+xml,%3Csvg xmlns='http://www.w3.org/2000/svg'
 viewBox='0 0 16 16'%3E%3Crect width='16' height='16' rx='3' fill='%230b3c55'/%3E%3Cpath
 d='M2 13l6-8h6' fill='none' stroke='white' stroke-width='2'/%3E%3C/svg%3E">
</head>
<body>{%app_entry%}{%config%}{%scripts%}{%renderer%}</body>
</html>"""


class _Dashboard(Dash):
    def interpolate_index(self, *arguments: Any, **parts: Any) -> str:
        """Leave out the polyfill for old browsers: its stand-ins make Plotly a quarter slower."""
        page = super().interpolate_index(*arguments, **parts)
        return re.sub(r'<script src="[^"]*/polyfill@[^"]*"></script>', "", page)


@cache
def create_app() -> Dash:
    """The app, ready to serve. One per process, since Dash registers callbacks globally."""
    for text in check_environment():
        print(f"Warning: {text}", file=sys.stderr)
    prefix = path_prefix()
    app = _Dashboard(
        __name__,
        title="HCR Explorer",
        update_title=None,
        assets_folder=str(Path(__file__).with_name("assets")),
        requests_pathname_prefix=f"{prefix}/",
        routes_pathname_prefix="/",
        suppress_callback_exceptions=True,
        on_error=lambda error: tell(explain(error)),
        shared_storage=None,
        enable_mcp=False,
    )
    app.index_string = _INDEX
    _register_callbacks()
    app.layout = shell()
    for blueprint in _blueprints():
        app.server.register_blueprint(blueprint)
    app.server.config["MAX_CONTENT_LENGTH"] = MAX_REQUEST_BYTES
    app.server.after_request(_security_headers(app))
    app.server.after_request(compressed)
    app.server.after_request(kept_by_browser)
    app.server.before_request(refuse_endless_json)
    app.server.wsgi_app = on_a_budget(app.server.wsgi_app)
    if prefix:
        app.server.wsgi_app = _without_prefix(app.server.wsgi_app, prefix)
    warm_up()
    # All that is loaded stays for good. Searching it for garbage would stall a request for 0.1 s.
    gc.freeze()
    return app


def _register_callbacks() -> None:
    import_tree(callbacks_package)
    # A page without results of its own still has its settings checked.
    for path in pages().keys() - answered_pages.keys():
        answers(pages()[path])(lambda view: {})


def _blueprints() -> set[Blueprint]:
    """The `routes` of every module of callbacks."""
    ours = [m for name, m in list(sys.modules.items()) if name.startswith(f"{callbacks_package}.")]
    return {m.routes for m in ours if isinstance(getattr(m, "routes", None), Blueprint)}


def _security_headers(app: Dash) -> Callable[[Response], Response]:
    policy = (
        f"default-src 'self'; script-src 'self' {' '.join(app.csp_hashes())}; "
        # Plotly and the editable grids write their own styles, and draw through data addresses.
        "style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; font-src 'self' data:; "
        "object-src 'none'; base-uri 'none'; form-action 'self'; frame-ancestors 'self'"
    )

    def add(response: Response) -> Response:
        response.headers["Content-Security-Policy"] = policy
        response.headers["X-Content-Type-Options"] = "nosniff"
        response.headers["Referrer-Policy"] = "no-referrer"
        return response

    return add


def _without_prefix(application: Any, prefix: str) -> Any:
    """Some proxies strip the prefix and some pass it on. Accept both."""

    def strip(environ: dict[str, Any], start_response: Any) -> Any:
        path = environ.get("PATH_INFO", "")
        if path == prefix or path.startswith(f"{prefix}/"):
            environ["PATH_INFO"] = path.removeprefix(prefix) or "/"
        return application(environ, start_response)

    return strip


try:
    server = create_app().server
    if __name__ == "__main__":
        host, port = os.environ.get("HCR_HOST") or "127.0.0.1", whole_number("HCR_PORT", 8050)
        create_app().run(host=host, port=port, debug=False)
except InputError as mistake:
    print(f"Error: {mistake}", file=sys.stderr)
    # The status by which gunicorn knows not to start another worker.
    sys.exit(4)
