from argparse import ArgumentParser, Namespace

from hcr_explorer import console

NAME = "template"
HELP = "Write an example to fill in with your own fishery and then import."


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "kind", metavar="KIND", help="age-structured, life-history, species-mix or fleets"
    )
    parser.add_argument(
        "-o",
        "--output",
        metavar="PATH",
        help="a workbook (.xlsx), or else a folder for CSV files; default: KIND.xlsx",
    )


def execute(arguments: Namespace) -> None:
    from hcr_explorer.importing import write_template

    path = arguments.output or f"{arguments.kind}.xlsx"
    write_template(arguments.kind, path)
    console.warn(path, "Saved")
