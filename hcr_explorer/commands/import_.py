import json
from argparse import ArgumentParser, Namespace

from hcr_explorer import console

NAME = "import"
HELP = "Make a scenario from assessment files: SAM, Stock Synthesis, TAF, FLStock and more."


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("paths", metavar="PATH", nargs="+", help="files, folders or zip archives")
    parser.add_argument(
        "-o", "--output", metavar="FILE", help="write the scenario here instead of printing it"
    )
    parser.add_argument(
        "--table",
        choices=("history", "files"),
        help="print each stock's past, or how each file was understood",
    )
    console.add_set_option(parser)
    console.add_format_option(parser)


def execute(arguments: Namespace) -> None:
    import pandas as pd

    from engine.scenarios.files import to_table
    from hcr_explorer.importing import history, imported
    from hcr_explorer.scenarios import keys, save, show
    from hcr_explorer.writing import SCENARIO, check_target

    if arguments.output:
        check_target(arguments.output, SCENARIO, arguments.paths)
    result = imported(arguments.paths, console.settings_from(arguments))
    for text in result.warnings:
        console.warn(text)
    if arguments.output:
        save(result.scenario, arguments.output)
    if arguments.table == "history":
        console.print_table(history(result.scenario), arguments.format)
    elif arguments.table == "files":
        console.print_table(pd.DataFrame(result.recognised), arguments.format)
    elif arguments.output:
        console.warn(f"{arguments.output} ({result.scenario.title})", "Saved")
    elif arguments.format == "json":
        print(json.dumps(to_table(result.scenario), indent=2, ensure_ascii=False))
    elif arguments.format == "csv":
        console.print_table(keys(result.scenario), "csv")
    else:
        print(show(result.scenario), end="")
