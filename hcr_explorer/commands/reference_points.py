from argparse import ArgumentParser, Namespace

from hcr_explorer import console

NAME = "reference-points"
HELP = "Find Fmsy with its range, Fp.05 and Flim, as ICES does."


def add_arguments(parser: ArgumentParser) -> None:
    console.add_scenario_argument(parser)
    console.add_set_option(parser)
    console.add_format_option(parser)
    parser.add_argument(
        "--table",
        default="summary",
        help="summary (the default), curve (yield and risk against F) or blim (by ICES stock type)",
    )


def execute(arguments: Namespace) -> None:
    from hcr_explorer.scenarios import load

    scenario = load(arguments.scenario, console.settings_from(arguments))
    # Loaded second, so that bad input is reported without waiting for the compiler.
    from hcr_explorer.reference import reference_table

    with console.progress_bar("scans") as progress:
        table, warnings = reference_table(scenario, arguments.table, progress)
    for text in warnings:
        console.warn(text)
    console.print_table(table, arguments.format)
