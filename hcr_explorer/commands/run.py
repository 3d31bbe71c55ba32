from argparse import ArgumentParser, Namespace

from hcr_explorer import console

NAME = "run"
HELP = "Run one closed loop."


def add_arguments(parser: ArgumentParser) -> None:
    console.add_scenario_argument(parser)
    console.add_set_option(parser)
    console.add_format_option(parser)
    parser.add_argument(
        "--table",
        default="summary",
        help="summary (the default), years, fleets, periods, past, futures, status, kobe, stocks "
        "or value",
    )


def execute(arguments: Namespace) -> None:
    from hcr_explorer.scenarios import load

    scenario = load(arguments.scenario, console.settings_from(arguments))
    # Loaded second, so that bad input is reported without waiting for the compiler.
    from hcr_explorer.simulating import simulate

    result = simulate(scenario)
    table = result.table(arguments.table)
    for text in result.warnings:
        console.warn(text)
    if table.empty:
        console.warn(f"this scenario has no {arguments.table}.", "Note")
    console.print_table(table, arguments.format)
