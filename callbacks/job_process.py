"""The low-priority process that runs long jobs, so that they never hold up a slider.

It reads one job per line and writes reports, one per line, all as JSON.
"""

import json
import os
import sys
import time
from importlib import import_module
from typing import Any, TextIO

NICENESS = 10
REPORT_SECONDS = 0.1


def serve() -> None:
    if hasattr(os, "nice"):
        os.nice(NICENESS)
    reports, sys.stdout = sys.stdout, sys.stderr
    for line in sys.stdin:
        _run(json.loads(line), reports)


def _run(job: dict[str, Any], reports: TextIO) -> None:
    # Imported here so that the slow imports already run at low priority.
    from plotly.io.json import to_json_plotly

    from callbacks.views import explain

    last_report = 0.0

    def report(**status: Any) -> None:
        print(to_json_plotly(status), file=reports, flush=True)

    def progress(done: float, total: float, partial: Any = None) -> None:
        nonlocal last_report
        if partial is not None or time.monotonic() - last_report > REPORT_SECONDS:
            last_report = time.monotonic()
            report(state="running", done=done, total=total, partial=partial)

    try:
        work = getattr(import_module(job["module"]), job["function"])
        report(state="done", result=work(job["request"], progress))
    except BrokenPipeError:
        os._exit(0)  # The server has gone.
    except Exception as error:
        report(state="failed", message=explain(error))


if __name__ == "__main__":
    serve()
