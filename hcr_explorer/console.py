"""What the commands share: options, output and progress."""

import json
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

# Seconds before a command counts as long enough to show progress.
_PROGRESS_DELAY = 1.0


def add_scenario_argument(parser: ArgumentParser) -> None:
    parser.add_argument("scenario", metavar="SCENARIO", help="a preset's name or a TOML file")


def add_set_option(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="change one setting; repeat for more, and separate a list with commas",
    )


def add_format_option(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--format",
        choices=("table", "csv", "json"),
        default="table",
        help="csv and json give full precision",
    )


def add_scheduler_option(parser: ArgumentParser) -> None:
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler")


def settings_from(arguments: Namespace) -> dict[str, str]:
    from engine.scenarios.keys import parse_assignment

    return dict(map(parse_assignment, arguments.set))


def print_table(table: "pd.DataFrame", output_format: str) -> None:
    if output_format == "csv":
        from engine.basics.exports import to_csv

        sys.stdout.write(to_csv(table))
    elif output_format == "json":
        rows = table.astype(object).where(table.notna(), None).to_dict("records")
        print(json.dumps(rows, indent=2, ensure_ascii=False, default=lambda value: value.item()))
    else:
        _print_aligned(table)


def _print_aligned(table: "pd.DataFrame") -> None:
    columns = []
    for name, values in table.items():
        cells = [str(name), *map(_readable, values)]
        pad = str.ljust if any(isinstance(value, str) for value in values) else str.rjust
        width = max(map(len, cells))
        columns.append([pad(cell, width) for cell in cells])
    for line in zip(*columns, strict=True):
        print("  ".join(line).rstrip())


def _readable(value: Any) -> str:
    if value is None or value != value:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.0f}" if abs(value) >= 1000 else f"{value:.4g}"
    return _printable(str(value))


def _printable(text: str) -> str:
    """Names come from files, and must not steer the terminal."""
    return "".join(letter if letter.isprintable() or letter == "\n" else " " for letter in text)


def warn(text: str, label: str = "Warning") -> None:
    print(f"{label}: {_printable(text)}", file=sys.stderr)


@contextmanager
def progress_bar(unit: str) -> Iterator[Callable[[int, int], None]]:
    """A `progress(done, total)` callback that draws on standard error."""
    from tqdm import tqdm

    interval = 0.1 if sys.stderr.isatty() else 2.0
    with tqdm(unit=f" {unit}", delay=_PROGRESS_DELAY, mininterval=interval, leave=False) as bar:

        def show(done: int, total: int) -> None:
            bar.total = total
            bar.update(done - bar.n)

        yield show
