"""Serve the dashboard: with gunicorn, or with waitress on Windows, where gunicorn cannot run."""

import os
import socket
import sys
from typing import Any

from engine.basics.environment import check_environment, path_prefix, whole_number
from engine.basics.errors import InputError
from engine.basics.machine import memory_megabytes
from hcr_explorer.console import warn

_MAX_WORKERS = 64
_THREADS_PER_WORKER = 4


def serve(host: str = "127.0.0.1", port: int = 8050, workers: int | None = None) -> None:
    """Serve the dashboard until interrupted."""
    # Read by NumPy as it loads. Its default is a thread for each of the host's cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from components.capacity import LEAST_MEGABYTES, usual_workers

    check_environment()
    workers = whole_number("HCR_WORKERS", usual_workers()) if workers is None else workers
    if not 1 <= workers <= _MAX_WORKERS:
        raise InputError(f"--workers must be from 1 to {_MAX_WORKERS} (got {workers}).")
    if memory_megabytes() < LEAST_MEGABYTES:
        warn(
            f"This server has {memory_megabytes():,} MB of memory. With under "
            f"{LEAST_MEGABYTES:,} MB, long jobs may be stopped when it is busy."
        )
    with _listen(host, port) as listener:
        print("Preparing the engine. The first start takes longest.", file=sys.stderr)
        from app import server

        shown = f"[{host}]" if ":" in host else host
        address = f"http://{shown}:{listener.getsockname()[1]}{path_prefix()}/"
        print(f"HCR Explorer is at {address} (Ctrl+C stops it).", file=sys.stderr, flush=True)
        run = with_waitress if sys.platform == "win32" else with_gunicorn
        run(server, listener, workers)


def _listen(host: str, port: int) -> socket.socket:
    """Take the port first, so that a busy one is reported before the slow start."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family, backlog=2048)
    except (OSError, OverflowError, TypeError) as error:
        cause = str(getattr(error, "strerror", None) or error).split(" (while")[0].rstrip(".")
        raise InputError(
            f"Cannot listen on {host}:{port}: {cause}. Choose another --host or --port."
        ) from None


def with_waitress(server: Any, listener: socket.socket, workers: int) -> None:
    import waitress

    # A room reads from the server's name whether phones can reach it.
    name, threads = listener.getsockname()[0], workers * _THREADS_PER_WORKER
    waitress.serve(server, sockets=[listener], threads=threads, server_name=name)


def with_gunicorn(server: Any, listener: socket.socket, workers: int) -> None:
    from gunicorn.app.base import BaseApplication

    from callbacks.fishery import rehearse

    options = {
        "bind": f"fd://{os.dup(listener.fileno())}",
        "workers": workers,
        "threads": _THREADS_PER_WORKER,
        "timeout": 120,
        "graceful_timeout": 5,
        "loglevel": "warning",
        # Links carry whole scenarios.
        "limit_request_line": 0,
        "control_socket_disable": True,
        "post_worker_init": lambda worker: rehearse(),
        "worker_tmp_dir": "/dev/shm" if os.access("/dev/shm", os.W_OK) else None,
    }

    class Dashboard(BaseApplication):
        def load_config(self) -> None:
            for name in options.keys() & self.cfg.settings.keys():
                self.cfg.set(name, options[name])

        def load(self) -> Any:
            return server

    Dashboard().run()
