"""The tables that every scenario has."""

import numpy as np

from engine.basics.arrays import Floats
from engine.measures.metrics.catch import closed
from engine.measures.metrics.variability import is_data_limited
from engine.measures.tables.base import Columns, crossed, percentiles, table
from engine.measures.window import Window
from engine.scenarios.scenario import Scenario
from engine.simulation.management import BRANCHES_WITHOUT_ADVICE
from engine.simulation.track import Track

_KOBE_POINTS = 200


def _by_year(window: Window, values: dict[str, Floats]) -> Columns:
    """Rows by stock and year, from arrays [year, stock, variant]."""
    columns = {name: value[..., 0].T for name, value in values.items()}
    return crossed({"stock": window.stocks, "year": window.years}, columns)


def _spreads(window: Window, *names: str) -> dict[str, Floats]:
    spreads: dict[str, Floats] = {}
    for name in names:
        series = getattr(window, name, None)
        series = window.series(getattr(window.track, name)) if series is None else series
        spreads |= percentiles(name, series)
    return {name: spreads[name] for name in names} | spreads


@table("years")
def years(scenario: Scenario, track: Track) -> Columns:
    window = Window.managed(scenario, track)
    small, pressed = window.b_bmsy < 1, window.overfishing

    def chance(flags: np.ndarray) -> Floats:
        return np.asarray(np.count_nonzero(flags, axis=-1) / scenario.iterations)

    values = _spreads(window, "ssb", "tac", "catch", "f", "recruitment") | {
        "p_below_blim": window.with_worst(chance(window.below_blim), axis=1),
        "p_closed": chance(closed(window)),
        "kobe_green": chance(~small & ~pressed),
        "kobe_yellow": chance(small & ~pressed),
        "kobe_orange": chance(~small & pressed),
        "kobe_red": chance(small & pressed),
    }
    return _by_year(window, values)


@table("past")
def past(scenario: Scenario, track: Track) -> Columns:
    """The assessed years and the lead-in. What was not assessed is NaN."""
    timeline = track.timeline
    window = Window.past(scenario, track)
    values = _spreads(window, "ssb", "catch", "f", "recruitment")
    assessed_years = timeline.simulated - timeline.assessed
    for place, stock in enumerate(scenario.stock.values()):
        for column, value in values.items():
            name = column.split("_p")[0]
            given = getattr(stock.history, "fbar" if name == "f" else name, ())
            known = len(given) or len(getattr(stock, "recent_numbers", ()))
            value[: assessed_years - known, [place, -1 if window.several else place]] = np.nan
    return _by_year(window, values)


@table("futures")
def futures(scenario: Scenario, track: Track) -> Columns:
    """The first few iterations, with the reason for each TAC."""
    rows = slice(track.timeline.managed, track.timeline.rows)
    count = track.decisions["branch"].shape[-1]
    names = ("ssb", "tac", "catch", "f", "recruitment", "advised_f")
    values = {name: getattr(track, name)[rows, :, :count] for name in names} | track.decisions
    labels = {"stock": list(scenario.stock), "future": range(1, count + 1)}
    columns = crossed(
        labels | {"year": track.timeline.years(rows)},
        {name: value.transpose(1, 2, 0) for name, value in values.items()},
    )
    branches = BRANCHES_WITHOUT_ADVICE | dict(enumerate(scenario.rule.branches))
    columns["branch"] = [branches.get(int(code), f"Case {code:g}") for code in columns["branch"]]
    columns["limited"] = list(map(bool, columns["limited"]))
    return columns


@table("kobe")
def kobe(scenario: Scenario, track: Track) -> Columns:
    """Status in the last year of the first iterations."""
    window = Window(scenario, track, slice(track.timeline.rows - 1, track.timeline.rows))
    count = min(_KOBE_POINTS, scenario.iterations)
    return crossed(
        {"stock": window.stocks, "future": range(1, count + 1)},
        {"b_bmsy": window.b_bmsy[0, :, 0, :count], "f_fmsy": window.f_fmsy[0, :, 0, :count]},
    )


@table("stocks")
def stocks(scenario: Scenario, track: Track) -> Columns:
    window = Window.judged(scenario, track)
    return crossed({"stock": window.stocks}, {k: v.ravel() for k, v in window.points.items()})


def _one_bad_year_fails(scenario: Scenario) -> bool:
    # A mix of species is judged on Bmsy, not on Blim.
    is_mix = len(scenario.stock) > 1 and is_data_limited(scenario)
    return scenario.evaluation.risk != "risk1" and not is_mix


@table("warnings", _one_bad_year_fails)
def low_start(scenario: Scenario, track: Track) -> Columns:
    """Warn where the starting stock alone breaks the risk limit, whatever the rule."""
    window = Window.judged(scenario, track)
    # Fishing before spawning lowers the first SSB, and that is the rule's doing.
    low_already = track.extra["starting_ssb"] < window.true_point("blim")[: len(scenario.stock), 0]
    chances = (window.below_blim[0, :, 0] & low_already).mean(-1)
    from_the_start = window.rows.start == track.timeline.managed
    if not from_the_start or chances.max() <= scenario.evaluation.risk_limit:
        return {"low_start": []}
    name, stock = list(scenario.stock.items())[chances.argmax()]
    text = (
        f"{stock.label or name} starts below Blim in {chances.max():.0%} of futures, which counts "
        "against every rule. To judge its recovery, lower Years judged (evaluation.last_years)."
    )
    return {"low_start": [text]}
