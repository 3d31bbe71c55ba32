from argparse import ArgumentParser, Namespace

from hcr_explorer import console

NAME = "flexibilities"
HELP = "The catch that each flexibility of the landing obligation recovers, and its risk."


def add_arguments(parser: ArgumentParser) -> None:
    console.add_scenario_argument(parser)
    console.add_set_option(parser)
    console.add_format_option(parser)


def execute(arguments: Namespace) -> None:
    from hcr_explorer.mixed_fisheries import flexibilities

    settings = console.settings_from(arguments)
    with console.progress_bar("runs") as progress:
        table = flexibilities(arguments.scenario, settings, progress=progress)
    console.print_table(table, arguments.format)
