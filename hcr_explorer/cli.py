"""The `hcr-explorer` command. Each module of `commands` is one subcommand."""

import io
import os
import sys
from argparse import ArgumentParser
from collections.abc import Sequence
from contextlib import suppress
from typing import NoReturn

from engine import VERSION
from engine.basics.discovery import modules_of
from engine.basics.errors import InputError, shortage
from hcr_explorer.console import warn


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See '{self.prog} --help'.")


def build_parser() -> ArgumentParser:
    parser = _Parser(
        prog="hcr-explorer",
        description="See what a harvest control rule does to risk, catch and stability.",
    )
    parser.add_argument("--version", action="version", version=f"hcr-explorer {VERSION}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in modules_of("hcr_explorer.commands"):
        # An abbreviated flag would stop working when a later release adds a similar one.
        command = commands.add_parser(
            module.NAME, help=module.HELP, description=module.HELP, allow_abbrev=False
        )
        module.add_arguments(command)
        command.set_defaults(execute=module.execute)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command. The exit status is 2 for bad input."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    try:
        arguments = build_parser().parse_args(argv)
        status = arguments.execute(arguments)
        sys.stdout.flush()
    except InputError as error:
        warn(str(error), "Error")
        return 2
    except KeyboardInterrupt:
        warn("finished work is cached, so the same command goes on from here.", "Interrupted")
        return 130
    except BrokenPipeError:
        # The reader, such as `head`, has all it wants.
        _drop_output()
        return 0
    except (OSError, MemoryError) as error:
        if not (lack := shortage(error)):
            raise
        _drop_output()
        warn(f"This machine has run out of {lack}, so the output is missing or cut off.", "Error")
        return 1
    return int(status or 0)


def _drop_output() -> None:
    """Or Python would try once more to write it, on the way out."""
    with suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
