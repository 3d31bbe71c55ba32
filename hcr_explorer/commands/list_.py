from argparse import ArgumentParser, Namespace

from hcr_explorer.console import add_format_option, print_table

NAME = "list"
HELP = "List the presets."


def add_arguments(parser: ArgumentParser) -> None:
    add_format_option(parser)


def execute(arguments: Namespace) -> None:
    from hcr_explorer.scenarios import presets

    print_table(presets(), arguments.format)
