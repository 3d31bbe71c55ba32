"""Routes that take JSON and answer with JSON. See `request` in assets/common/2-desk.js."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from flask import request

from callbacks.views import explain
from engine.basics.errors import InputError

MAX_MESSAGE_BYTES = 20_000

Json = dict[str, Any]


def replies(
    most_bytes: int | None = MAX_MESSAGE_BYTES,
) -> Callable[[Callable[[Json], Json]], Callable[[], Json]]:
    """The function gets the request's body. If it raises, the reply is `{"refused": why}`."""

    def decorate(function: Callable[[Json], Json]) -> Callable[[], Json]:
        @wraps(function)
        def reply() -> Json:
            if most_bytes and not 0 < (request.content_length or 0) <= most_bytes:
                return {"refused": f"A message to a room may be at most {most_bytes // 1000} kB."}
            body = request.get_json()
            try:
                if not isinstance(body, dict):
                    raise InputError("The page sent something unreadable. Reload it.")
                return function(body)
            except Exception as error:
                return {"refused": explain(error)}

        return reply

    return decorate
