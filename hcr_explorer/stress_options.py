"""The options by which a command is told of stress tests."""

from argparse import ArgumentParser, Namespace
from typing import Any

from engine.basics.errors import InputError


def add_stress_options(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--strength",
        action="append",
        default=[],
        metavar="STRESS=SHARE",
        help="how hard one stress test presses, such as recruitment=0.4; 0 leaves it out",
    )
    parser.add_argument(
        "--alternative",
        action="append",
        nargs="+",
        default=[],
        metavar=("NAME KEY=VALUE", "KEY=VALUE"),
        help="a stress test of your own: its name, then the assumptions that differ",
    )


def stresses_from(arguments: Namespace) -> dict[str, Any]:
    """The library's `strengths` and `alternatives`."""
    alternatives: dict[str, dict[str, str]] = {}
    for name, *changes in arguments.alternative:
        if "=" in name or not changes:
            raise InputError(f"--alternative needs a name and then KEY=VALUE (got '{name}').")
        if name in alternatives:
            raise InputError(f"--alternative names {name} twice.")
        alternatives[name] = by_name("--alternative", changes)
    return {"strengths": by_name("--strength", arguments.strength), "alternatives": alternatives}


def by_name(flag: str, assignments: list[str]) -> dict[str, str]:
    from engine.scenarios.keys import parse_assignment

    values: dict[str, str] = {}
    for name, text in map(parse_assignment, assignments):
        if name in values:
            raise InputError(f"{flag} names {name} twice.")
        values[name] = text
    return values
