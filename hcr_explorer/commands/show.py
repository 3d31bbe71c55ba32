import json
from argparse import ArgumentParser, Namespace

from hcr_explorer import console

NAME = "show"
HELP = "Print a whole scenario as TOML."


def add_arguments(parser: ArgumentParser) -> None:
    console.add_scenario_argument(parser)
    console.add_set_option(parser)
    console.add_format_option(parser)
    parser.add_argument("--keys", action="store_true", help="list every key and what it means")


def execute(arguments: Namespace) -> None:
    from engine.scenarios.files import to_table
    from hcr_explorer.scenarios import keys, load, show

    scenario = load(arguments.scenario, console.settings_from(arguments))
    if arguments.keys or arguments.format == "csv":
        console.print_table(keys(scenario), arguments.format)
    elif arguments.format == "json":
        print(json.dumps(to_table(scenario), indent=2, ensure_ascii=False))
    else:
        print(show(scenario), end="")
