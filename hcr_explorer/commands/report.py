import warnings
from argparse import ArgumentParser, Namespace

from hcr_explorer import console
from hcr_explorer.stress_options import add_stress_options, stresses_from

NAME = "report"
HELP = "Compare scenarios in one HTML file that works offline and prints well."


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "scenarios",
        nargs="+",
        metavar="SCENARIO",
        help="a preset's name, a TOML file or a workshop file (.json)",
    )
    parser.add_argument("-o", "--output", required=True, metavar="FILE.html")
    parser.add_argument("--excel", metavar="FILE.xlsx", help="also write the tables to a workbook")
    parser.add_argument("--title", help="the report's heading")
    parser.add_argument("--no-stress", action="store_true", help="leave out the stress test")
    add_stress_options(parser)
    console.add_set_option(parser)


def execute(arguments: Namespace) -> None:
    from hcr_explorer.comparing import TITLE, report

    with (
        warnings.catch_warnings(record=True) as cautions,
        console.progress_bar("steps") as progress,
    ):
        report(
            arguments.scenarios,
            arguments.output,
            console.settings_from(arguments),
            title=arguments.title or TITLE,
            stress=not arguments.no_stress,
            excel=arguments.excel,
            progress=progress,
            **stresses_from(arguments),
        )
    for caution in cautions:
        console.warn(str(caution.message))
    console.warn(arguments.output, "Written")
