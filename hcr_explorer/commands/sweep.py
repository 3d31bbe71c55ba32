from argparse import ArgumentParser, Namespace

from engine.basics.errors import InputError
from hcr_explorer import console

NAME = "sweep"
HELP = "Summarise every combination of some settings, on the same draws."


def add_arguments(parser: ArgumentParser) -> None:
    console.add_scenario_argument(parser)
    parser.add_argument(
        "--grid",
        action="extend",
        nargs="+",
        required=True,
        metavar="KEY=V1,V2",
        help="the values of one key; repeat for more keys",
    )
    console.add_set_option(parser)
    console.add_format_option(parser)
    console.add_scheduler_option(parser)


def execute(arguments: Namespace) -> None:
    from engine.scenarios.keys import parse_assignment
    from hcr_explorer.simulating import sweep

    grid: dict[str, list[str]] = {}
    for key, text in map(parse_assignment, arguments.grid):
        if key in grid:
            raise InputError(f"--grid names {key} twice. Give all its values in one list.")
        grid[key] = [value.strip() for value in text.split(",")]
        if "" in grid[key]:
            raise InputError(f"--grid {key}={text} has an empty value.")
    with console.progress_bar("cells") as progress:
        table = sweep(
            arguments.scenario,
            grid,
            console.settings_from(arguments),
            scheduler=arguments.scheduler,
            progress=progress,
        )
    console.print_table(table, arguments.format)
