import os
from argparse import ArgumentParser, Namespace

from engine.basics.environment import whole_number

NAME = "serve"
HELP = "Serve the dashboard."


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--host",
        default=os.environ.get("HCR_HOST") or "127.0.0.1",
        help="the address to listen on (HCR_HOST); by default only this machine can connect",
    )
    parser.add_argument(
        "--port",
        type=int,
        help="the port (HCR_PORT); 8050 by default",
    )
    parser.add_argument(
        "--workers",
        type=int,
        help="server processes (HCR_WORKERS); by default two for each core, as memory allows",
    )


def execute(arguments: Namespace) -> None:
    from hcr_explorer.serving import serve

    port = whole_number("HCR_PORT", 8050) if arguments.port is None else arguments.port
    serve(arguments.host, port, arguments.workers)
