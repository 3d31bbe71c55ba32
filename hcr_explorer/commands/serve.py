import os
from argparse import ArgumentParser, Namespace

NAME = "serve"
HELP = "Serve the dashboard."


def add_arguments(parser: ArgumentParser) -> None:
    # argparse converts a default that is text, so a bad variable gets the same message as a flag.
    parser.add_argument(
        "--host",
        default=os.environ.get("HCR_HOST") or "127.0.0.1",
        help="the address to listen on (HCR_HOST); by default only this machine can connect",
    )
    parser.add_argument(
        "--port",
        type=int,
        default=os.environ.get("HCR_PORT") or "8050",
        help="the port (HCR_PORT); 8050 by default",
    )
    parser.add_argument(
        "--workers",
        type=int,
        default=os.environ.get("HCR_WORKERS") or None,
        help="server processes (HCR_WORKERS); by default two for each core, up to 8",
    )


def execute(arguments: Namespace) -> None:
    from hcr_explorer.serving import serve

    serve(arguments.host, arguments.port, arguments.workers)
