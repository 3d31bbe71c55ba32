from argparse import ArgumentParser, Namespace

from hcr_explorer import console

NAME = "next-year"
HELP = "Next year's catch against the single-stock advice, for each way that fleets could stop."


def add_arguments(parser: ArgumentParser) -> None:
    console.add_scenario_argument(parser)
    console.add_set_option(parser)
    console.add_format_option(parser)


def execute(arguments: Namespace) -> None:
    from hcr_explorer.mixed_fisheries import next_year

    table = next_year(arguments.scenario, console.settings_from(arguments))
    console.print_table(table, arguments.format)
