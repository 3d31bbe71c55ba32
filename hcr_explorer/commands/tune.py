from argparse import ArgumentParser, Namespace

from hcr_explorer import console
from hcr_explorer.stress_options import add_stress_options, by_name, stresses_from

NAME = "tune"
HELP = "Find the best setting that keeps some limits, and confirm it on fresh draws."
NOTHING_FEASIBLE = 1


def add_arguments(parser: ArgumentParser) -> None:
    console.add_scenario_argument(parser)
    for flag, form, meaning in (
        ("--vary", "KEY=LOW:HIGH", "the range of one key; repeat for more keys"),
        ("--limit", "METRIC=MAX", "such as risk3=0.05 (default: the scenario's own risk limit)"),
        ("--at-least", "METRIC=MIN", "the lowest acceptable value of a metric"),
    ):
        parser.add_argument(
            flag,
            action="extend",
            nargs="+",
            default=[],
            required=flag == "--vary",
            metavar=form,
            help=meaning,
        )
    aim = parser.add_mutually_exclusive_group()
    aim.add_argument("--maximise", "--maximize", metavar="METRIC", help="default: catch")
    aim.add_argument("--minimise", "--minimize", metavar="METRIC")
    parser.add_argument(
        "--under",
        action="extend",
        nargs="+",
        default=[],
        metavar="STRESS",
        help="the limits must also hold under these stress tests: all, or any of recruitment, "
        "mortality, assessment, overshoot, other_period and other_curves",
    )
    add_stress_options(parser)
    parser.add_argument(
        "--table",
        default="summary",
        help="summary (the default), confirmation (the checks on fresh draws), tried, or stress "
        "(the best setting under each stress test)",
    )
    console.add_set_option(parser)
    console.add_format_option(parser)
    console.add_scheduler_option(parser)


def execute(arguments: Namespace) -> int:
    from hcr_explorer.tuning import Infeasible, tune

    try:
        with console.progress_bar("settings") as progress:
            table = tune(
                arguments.scenario,
                by_name("--vary", arguments.vary),
                by_name("--limit", arguments.limit),
                console.settings_from(arguments),
                maximise=arguments.maximise,
                minimise=arguments.minimise,
                at_least=by_name("--at-least", arguments.at_least),
                under=[name for names in arguments.under for name in names.split(",")],
                **stresses_from(arguments),
                table=arguments.table,
                scheduler=arguments.scheduler,
                progress=progress,
            )
    except Infeasible as outcome:
        console.warn(str(outcome), "Infeasible")
        return NOTHING_FEASIBLE
    feasible = table.attrs["best"] is not None
    console.warn(table.attrs["message"], "Note" if feasible else "Infeasible")
    for note in table.attrs["notes"]:
        console.warn(note, "Note")
    console.print_table(table, arguments.format)
    return 0 if feasible else NOTHING_FEASIBLE
