"""The low-priority process that runs long jobs, so that they never hold up a slider.

It reads one job per line and writes reports, one per line, all as JSON.
"""

import json
import os
import signal
import sys
import time
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any, TextIO

NICENESS = 10
REPORT_SECONDS = 0.1
# The argument of a process that is started before it has a job.
AHEAD = "--ahead"


def serve() -> None:
    # Ctrl+C is for the server. This process ends when the server closes its input.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if hasattr(os, "nice"):
        os.nice(NICENESS)
    # Should memory run out after all, Linux is to stop a job and spare the server.
    with suppress(OSError):
        Path("/proc/self/oom_score_adj").write_text("1000")
    reports, sys.stdout = sys.stdout, sys.stderr
    if AHEAD in sys.argv:
        _load_everything()
    for line in sys.stdin:
        _run(json.loads(line), reports)


def _load_everything() -> None:
    from engine.basics.discovery import import_tree
    from engine.simulation.loop import warm_up

    import_tree(__package__)
    warm_up()


def _run(job: dict[str, Any], reports: TextIO) -> None:
    # Imported here so that the slow imports already run at low priority.
    from plotly.io.json import to_json_plotly

    from callbacks.views import explain
    from components.capacity import JOB, large_job
    from engine.runs.budget import OverBudget, spending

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
        with spending(large_job() if job["large"] else JOB):
            report(state="done", result=work(job["request"], progress))
    except BrokenPipeError:
        os._exit(0)  # The server has gone.
    except Exception as error:
        if isinstance(error, OverBudget) and not job["large"]:
            report(state="waiting", large=True)
        else:
            report(state="failed", message=explain(error))


if __name__ == "__main__":
    serve()
