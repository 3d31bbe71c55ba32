"""Sending less: scripts travel compressed, and a browser fetches each only once."""

import gzip
import zlib

from flask import Response, request

_STATIC = ("/assets/", "/_dash-component-suites/")
_YEAR_SECONDS = 365 * 24 * 3600
# By path and checksum. Plotly alone takes a fifth of a second to compress.
_packed: dict[tuple[str, int], bytes] = {}
_MOST_PACKED = 200


def compressed(response: Response) -> Response:
    is_text = (response.mimetype or "").endswith(("javascript", "css"))
    if response.status_code != 200 or not is_text or not request.path.startswith(_STATIC):
        return response
    response.vary.add("Accept-Encoding")
    if not request.accept_encodings["gzip"] or response.content_encoding:
        return response
    response.direct_passthrough = False
    content = response.get_data()
    key = request.path, zlib.crc32(content)
    packed = _packed.get(key) or gzip.compress(content, 6, mtime=0)
    if len(_packed) < _MOST_PACKED:
        _packed[key] = packed
    response.set_data(packed)
    response.content_encoding = "gzip"
    return response


def kept_by_browser(response: Response) -> Response:
    """Dash stamps an asset's address with its date, so that address never goes out of date."""
    if response.status_code == 200 and request.path.startswith(_STATIC) and "m" in request.args:
        response.headers["Cache-Control"] = f"public, max-age={_YEAR_SECONDS}, immutable"
    return response
