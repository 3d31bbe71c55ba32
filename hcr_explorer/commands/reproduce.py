import textwrap
from argparse import ArgumentParser, Namespace

from hcr_explorer import console

NAME = "reproduce"
HELP = "Set this engine's figures beside those of a published study."


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "study",
        metavar="STUDY",
        help="long-lived, mixed-fishery, mixed-species, anchovy, north-sea-cod or advice",
    )
    parser.add_argument("--table", default="findings", help="one of the study's detailed tables")
    console.add_format_option(parser)


def execute(arguments: Namespace) -> None:
    from hcr_explorer.simulating import reproduce

    with console.progress_bar("runs") as progress:
        table = reproduce(arguments.study, table=arguments.table, progress=progress)
    console.print_table(table, arguments.format)
    notes = table.attrs["notes"]
    if others := [name for name in table.attrs["tables"] if name != arguments.table]:
        notes.append(f"More with --table: {', '.join(others)}.")
    for note in notes:
        if arguments.format == "table":
            print(f"\n{textwrap.fill(note, 100)}")
        else:
            console.warn(note, "Note")
