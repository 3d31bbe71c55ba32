import json
from argparse import ArgumentParser, Namespace
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

from engine.basics.errors import InputError
from hcr_explorer import console

if TYPE_CHECKING:
    from engine.advice.sheet import Sheet

NAME = "advise"
HELP = "Give one year's ICES advice for a data-limited stock."
_METHODS = ("rfb", "rb", "chr", "chr-short-lived", "one-over-two", "spict", "choose")


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "method",
        choices=_METHODS,
        metavar="METHOD",
        help=f"{', '.join(_METHODS[:-1])}; or choose, for the guideline's recommendation",
    )
    parser.add_argument(
        "--index",
        action="append",
        default=[],
        metavar="FILE",
        help="the biomass index by year; repeat for several. Only choose can do without",
    )
    parser.add_argument(
        "--catch", metavar="FILE", help="catches and past advice by year (default: the index file)"
    )
    parser.add_argument("--lengths", metavar="FILE", help="length frequencies, long or wide")
    parser.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        help="with spict, also save the fitted stock as a scenario",
    )
    console.add_set_option(parser)
    console.add_format_option(parser)


def execute(arguments: Namespace) -> None:
    from engine.advice.advise import advice_sheet, choose_method
    from hcr_explorer.advising import as_files

    if arguments.output and arguments.method != "spict":
        raise InputError("--output saves a fitted stock, and only spict fits one.")
    if not arguments.index and not (arguments.method == "choose" and arguments.catch):
        raise InputError("A biomass index is needed: give its file with --index.")
    files = as_files(arguments.index, arguments.catch, arguments.lengths)
    settings = console.settings_from(arguments)
    if arguments.method == "choose":
        _print_choice(asdict(choose_method(*files, settings)), arguments.format)
        return
    with console.progress_bar("fits") as progress:
        sheet = advice_sheet(arguments.method, *files, settings, progress)
    for text in sheet.warnings:
        console.warn(text)
    # A script can read from the JSON which check a failed fit stopped at.
    if not sheet.problem or arguments.format == "json":
        _print_sheet(sheet, arguments.format)
    if sheet.problem:
        raise InputError(sheet.problem)
    if arguments.output:
        from engine.advice.spict import spict_scenario
        from hcr_explorer.scenarios import save

        save(spict_scenario(sheet, Path(arguments.output).stem or "spict-stock"), arguments.output)


def _print_choice(choice: dict[str, object], output_format: str) -> None:
    import pandas as pd

    if output_format == "table":
        print(choice["reason"])
    elif output_format == "json":
        print(json.dumps(choice, indent=2, ensure_ascii=False))
    else:
        console.print_table(pd.DataFrame([choice]), output_format)


def _print_sheet(sheet: "Sheet", output_format: str) -> None:
    if output_format == "json":
        print(json.dumps(sheet.values | {"warnings": sheet.warnings}, indent=2, ensure_ascii=False))
    elif output_format == "csv":
        console.print_table(sheet.summary(), output_format)
    else:
        table = sheet.table()
        table["section"] = table["section"].mask(table["section"].eq(table["section"].shift()), "")
        names = {"section": "section", "label": "step", "shown": "value", "note": "note"}
        console.print_table(table[list(names)].rename(columns=names), output_format)
